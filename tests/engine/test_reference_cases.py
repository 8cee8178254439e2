"""Whole buildings against other solvers and published values. Each folder's case.json names its source."""

import csv
import io
import json
from collections import defaultdict

import pytest
from tests.engine.builders import CASES, analyse, case

from truelevel import table_csv

NAMES = [
    "concrete-20",
    "core-15",
    "flat-slab",
    "portal",
    "reinforced-column",
    "sap2000-column",
    "steel-30",
    "transfer-frame",
    "uniform-column",
]
KEYS = ("method", "day", "storey", "point", "start", "end")


def read(text):
    return list(csv.DictReader(io.StringIO(text)))


def computed_rows(analysis, table):
    if table != "totals":
        return read(table_csv(analysis, table))
    totals = defaultdict(float)
    for row in read(table_csv(analysis, "reactions")):
        totals[row["method"], row["day"]] += float(row["up_kn"])
    return [{"method": method, "day": day, "up_kn": total} for (method, day), total in totals.items()]


@pytest.mark.parametrize("name", NAMES)
def test_reference_case(name):
    """A tolerance is a share of the largest expected value of a quantity, for one method and day."""
    tolerances = json.loads((CASES / name / "case.json").read_text())["tolerance"]
    expected = {path.stem: read(path.read_text()) for path in (CASES / name).glob("*.csv")}
    analysis = analyse(case(name), {row["method"] for rows in expected.values() for row in rows})
    for table, rows in expected.items():
        keys = [key for key in KEYS if key in rows[0]]
        computed = {tuple(row[key] for key in keys): row for row in computed_rows(analysis, table)}
        groups = defaultdict(list)
        for row in rows:
            for quantity in (quantity for quantity, text in row.items() if text and quantity not in keys):
                found = computed[tuple(row[key] for key in keys)][quantity]
                groups[row["method"], row["day"], quantity].append((float(found), float(row[quantity])))
        for (method, day, quantity), pairs in groups.items():
            found, wanted = zip(*pairs, strict=True)
            share = tolerances[table] if table in tolerances else tolerances[method]
            allowed = max(share * max(map(abs, wanted)), 0.002)
            assert found == pytest.approx(wanted, rel=0, abs=allowed), (table, method, day, quantity)
