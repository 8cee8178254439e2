"""The differences between two revisions, in words."""

import pytest

from truelevel.web.change_words import place_in_words, value_in_words


@pytest.mark.parametrize(
    ("path", "value", "units", "words"),
    [
        (["sections", "C", "inertia_b_mm4"], 5208333334.0, "si", "5208333334 mm⁴"),
        (["sections", "C", "b_mm"], 254, "us", "10 in"),
        (["grid", "x_m", "b_mm"], 3.048, "us", "10 ft"),
        (["grid", "y_m"], {"a": 0, "b": 3.048}, "us", "a 0 ft; b 10 ft"),
        (["slabs", 0, "outline"], ["A1", [3.048, -6.096]], "us", "A1, (10 ft; -20 ft)"),
        (["slabs", 0, "openings"], [["A1", "B1", "B2"], ["C1", "D1", "D2"]], "si", "A1, B1, B2 | C1, D1, D2"),
        (["beams", 0], {"storeys": [2, 4], "spans": [["A1", "B1"]]}, "si", "Storeys 2 to 4; Spans A1-B1"),
        (["combinations", 0, "cases"], {"live_m": 1.6}, "us", "live_m 1.6"),
        (["report_days"], [365, 1825], "si", "365 days, 1825 days"),
    ],
)
def test_a_value_keeps_its_digits_its_unit_and_the_users_names(path, value, units, words):
    assert value_in_words(value, path, units) == words


def test_a_name_is_not_taken_for_a_key():
    assert place_in_words(["cases", "points", "factor"]) == "Load cases › points › Sustained share"
    assert place_in_words(["columns", 2, "section"]) == "Columns › row 3 › Section"
