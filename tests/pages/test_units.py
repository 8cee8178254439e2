import numpy as np
import pytest

from truelevel.web.units import converted, quantity, split_unit, unit

# One US unit in the SI unit, from NIST Special Publication 811, appendix B.
NIST = {
    "m": 0.3048,
    "m2": 0.09290304,
    "mm": 25.4,
    "mm2": 645.16,
    "mm4": 416231.4,
    "kn": 4.448222,
    "knm": 1.355818,
    "kn_m": 14.59390,
    "kn_m2": 0.04788026,
    "kn_m3": 16.01846 * 9.80665 / 1000,
    "mpa": 6.894757,
    "kg_m3": 0.5932764,
}


@pytest.mark.parametrize("suffix", NIST)
def test_factors_match_nist(suffix):
    assert unit(suffix, "us").from_si(NIST[suffix]) == pytest.approx(1, rel=1e-6)
    assert unit(suffix, "si").from_si(2.5) == 2.5


def test_temperature_has_an_offset():
    assert unit("c", "us").from_si(20) == pytest.approx(68)


def test_the_longest_suffix_wins():
    assert [split_unit(key)[1] for key in ("line_kn_m", "area_kn_m2", "x_m", "m_start_knm", "storey")] == [
        *("kn_m", "kn_m2", "m", "knm", "")
    ]


def test_a_table_is_converted_and_renamed():
    table = converted({"point": np.array(["A1"]), "storey": np.array([3]), "after_mm": np.array([50.8])}, "us")
    assert {name: values.tolist() for name, values in table.items()} == {
        "point": ["A1"],
        "storey": [3],
        "after_in": [pytest.approx(2)],
    }


def test_a_quantity_keeps_its_precision_and_has_no_negative_zero():
    written = [quantity(-12.7, "mm", "us"), quantity(-0.01, "mm", "si"), quantity(float("nan"), "mm", "si")]
    assert [text.replace("\xa0", " ") for text in written] == ["−0.500 in", "0.0 mm", "–"]
