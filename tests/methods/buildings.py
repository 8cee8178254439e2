"""Buildings for the tests of the shortcuts, combinations and studies."""

import json
from pathlib import Path

import numpy as np

from truelevel import analyse, parse_building
from truelevel.paths import data_dir

CASES = Path(__file__).parents[1] / "cases"


def case(name):
    return json.loads((CASES / name / "building.json").read_text(encoding="utf-8"))


def example(name):
    return json.loads((data_dir("examples") / f"{name}.json").read_text(encoding="utf-8"))


def frame(storeys=6, xs=(0, 6, 12, 18), ys=(0, 5, 10), **keys):
    """A concrete frame with 2 kN/m² of finishes and 3 of live load, of which 30% is sustained."""
    every = [1, storeys]
    return {
        "format": 1,
        "storeys": [{"count": storeys, "height_m": 3.5}],
        "grid": {"x_m": dict(zip("ABCDEFGH", xs, strict=False)), "y_m": {str(n + 1): y for n, y in enumerate(ys)}},
        "materials": {"C30": {"kind": "concrete", "fc_mpa": 30, "e_mpa": 30000}},
        "sections": {
            "column": {"shape": "rectangle", "material": "C30", "b_mm": 500, "h_mm": 600, "steel_mm2": 6000},
            "beam": {"shape": "rectangle", "material": "C30", "b_mm": 300, "h_mm": 600},
        },
        "columns": [{"at": "all", "storeys": every, "section": "column"}],
        "beams": [{"spans": "all", "storeys": every, "section": "beam"}],
        "slabs": [{"bays": "all", "storeys": every, "thickness_mm": 160, "material": "C30"}],
        "cases": {"own": {"self_weight": True}, "finishes": {}, "live": {"kind": "live", "factor": 0.3}},
        "loads": [
            {"case": "finishes", "storeys": every, "area_kn_m2": 2},
            {"case": "live", "storeys": every, "area_kn_m2": 3},
        ],
        "report_days": [1000, 10000],
    } | keys


def lone_wall(storeys=6):
    """A 4 m wall with no sideways strain, under its weight and a line load on each floor."""
    building = frame(storeys, xs=(0, 4), ys=(0,), columns=[], beams=[], slabs=[])
    building["materials"]["C30"]["poisson"] = 0
    wall = {"spans": "all", "storeys": [1, storeys], "thickness_mm": 250, "material": "C30", "steel_percent": 1}
    load = {"case": "finishes", "storeys": [1, storeys], "spans": "all", "line_kn_m": 200}
    return building | {"walls": [wall], "loads": [load]}


def run(building, *methods, **options):
    return analyse(parse_building(building), methods, **options)


def joint(results, point, storey):
    joints = results.layout.joints
    return np.flatnonzero((joints.name == point) & (joints.storey == storey)).item()


def member(results, kind, name, storey):
    members = results.layout.members
    return np.flatnonzero((members.kind == kind) & (members.name == name) & (members.storey == storey)).item()


def warned(results, words):
    return any(words in warning for warning in results.summary()["warnings"])
