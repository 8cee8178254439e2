"""Tables as CSV."""

import csv
import io

import numpy as np

from truelevel.results import to_csv


def test_numbers_are_written_to_six_decimals_and_no_longer_than_they_need():
    values = np.array([0, -1e-9, 10, 100.0, -20.05, 1 / 3, 1234567.8912345678, np.nan, np.inf, -np.inf])
    lines = to_csv({"name": np.full(len(values), "1.0,"), "a": values, "b": values}).splitlines()
    written = ["0", "0", "10", "100", "-20.05", "0.333333", "1234567.891235", "", "inf", "-inf"]
    assert lines == ["name,a,b", *(f'"1.0,",{text},{text}' for text in written)]


def test_numbers_of_any_size_read_back():
    random = np.random.default_rng(0)
    values = random.normal(size=2000) * 10.0 ** random.integers(-8, 20, 2000)
    rows = csv.DictReader(io.StringIO(to_csv({"value": values, "count": np.arange(2000)})))
    read = np.array([(float(row["value"]), int(row["count"])) for row in rows])
    np.testing.assert_allclose(read, np.column_stack([values, np.arange(2000)]), rtol=1e-15, atol=5e-7)


def test_a_table_with_no_rows_is_its_header():
    assert to_csv({"a": np.empty(0), "b": np.empty(0)}) == "a,b\n"
