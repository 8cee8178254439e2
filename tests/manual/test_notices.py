"""The third-party notices keep up with what is shipped and installed."""

import re

from tests.manual.records import ROOT

NOTICES = (ROOT / "THIRD_PARTY_NOTICES.md").read_text(encoding="utf-8")


def test_every_runtime_package_is_listed():
    packages = re.findall(r"^([\w.-]+)==", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE)
    assert "numpy" in packages
    assert [name for name in packages if f"`{name}`" not in NOTICES] == []


def test_every_vendored_library_is_listed_and_has_its_licence():
    for folder in (ROOT / "frontend" / "static" / "vendor").iterdir():
        assert f"frontend/static/vendor/{folder.name}/" in NOTICES
        assert (folder / "LICENSE").is_file()
