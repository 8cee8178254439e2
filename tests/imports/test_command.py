"""`truelevel import`."""

from tests.imports.models import SCHEDULE, frame

from truelevel.building import read_building
from truelevel.cli import main


def run(tmp_path, name, text, *words, out="building.json"):
    if text is not None:
        (tmp_path / name).write_text(text, encoding="utf-8")
    return main(["import", str(tmp_path / name), "--out", str(tmp_path / out), *words])


def test_a_model_with_answers_then_a_newer_one(tmp_path, capsys):
    assert run(tmp_path, "tower.E2K", frame(), "--set", "cycle_days=4", "--set", "cases.Live.factor=0.5") == 0
    assert "Case Dead: 519.0 kN down" in capsys.readouterr().out
    assert run(tmp_path, "new.$et", frame(), "--previous", str(tmp_path / "building.json"), out="new.json") == 0
    building = read_building(tmp_path / "new.json")
    assert (building.schedule.cycle_days, building.cases["Live"].factor) == (4, 0.5)


def test_out_to_a_workbook_and_back(tmp_path):
    assert run(tmp_path, "s.csv", SCHEDULE) == 0
    assert run(tmp_path, "building.json", None, out="book.xlsx") == 0
    assert run(tmp_path, "book.xlsx", None, out="again.json") == 0
    assert read_building(tmp_path / "again.json") == read_building(tmp_path / "building.json")


def test_a_table_that_cannot_be_read_prints_its_mapping(tmp_path, capsys):
    text = SCHEDULE.replace("Height (m)", "Rise")
    assert run(tmp_path, "s.csv", text) == 2
    assert "concrete: column F, 'fck (MPa)', in MPa" in capsys.readouterr().err
    assert not (tmp_path / "building.json").exists()
    assert run(tmp_path, "s.csv", text, "--set", "table.columns.height=Rise") == 0


def test_bad_input_exits_with_2(tmp_path, capsys):
    assert run(tmp_path, "absent.e2k", None) == 2
    assert run(tmp_path, "a.e2k", frame(), "--set", "cycle=4") == 2
    assert run(tmp_path, "a.e2k", frame(), out="a.e2k") == 2
    assert "did you mean 'cycle_days'" in capsys.readouterr().err
