"""What differs between two building files."""

import json
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from truelevel.errors import Path, Problem

# Aligning two lists costs up to the product of their lengths; past this, entries are compared by position.
_MOST_PAIRS = 4_000_000


def changes_between(old: Any, new: Any, path: Path = ()) -> Iterator[dict[str, Any]]:
    """Yield `{change, place, path, old, new}` for each value that was added, removed or changed."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in new | old:
            if key not in old:
                yield _change("added", (*path, key), None, new[key])
            elif key not in new:
                yield _change("removed", (*path, key), old[key], None)
            else:
                yield from changes_between(old[key], new[key], (*path, key))
    elif _is_table(old) and _is_table(new):
        yield from _changed_rows(old, new, path)
    else:
        yield _change("changed", path, old, new)


def _is_table(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _changed_rows(old: list[Any], new: list[Any], path: Path) -> Iterator[dict[str, Any]]:
    """Align the rows first, so that one inserted row does not count as a change to all that follow."""
    if len(old) * len(new) > _MOST_PAIRS:
        start = _common_length(old, new)
        end = _common_length(old[start:][::-1], new[start:][::-1])
        blocks = [(start, len(old) - end, start, len(new) - end)]
    else:
        before, after = ([json.dumps(row, sort_keys=True) for row in rows] for rows in (old, new))
        blocks = [code[1:] for code in SequenceMatcher(None, before, after).get_opcodes() if code[0] != "equal"]
    for old_start, old_end, new_start, new_end in blocks:
        paired = min(old_end - old_start, new_end - new_start)
        for step in range(paired):
            yield from changes_between(old[old_start + step], new[new_start + step], (*path, new_start + step))
        for index in range(old_start + paired, old_end):
            yield _change("removed", (*path, index), old[index], None)
        for index in range(new_start + paired, new_end):
            yield _change("added", (*path, index), None, new[index])


def _common_length(old: list[Any], new: list[Any]) -> int:
    return next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))


def _change(change: str, path: Path, old: Any, new: Any) -> dict[str, Any]:
    return {"change": change, "place": Problem("", path).place, "path": list(path), "old": old, "new": new}
