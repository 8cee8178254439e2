"""Small buildings whose movements have closed forms."""

import json
from pathlib import Path

import numpy as np

from truelevel.building import parse_building
from truelevel.methods import analyse

PINNED = {"release_start": ["pinned"], "release_end": ["pinned"]}


def case(name):
    return json.loads((Path(__file__).parents[1] / "cases" / name / "building.json").read_text(encoding="utf-8"))


def analysed(document, methods=("one-step", "staged", "time-dependent")):
    building = parse_building(document)
    return building, analyse(building, methods)


def two_columns(**keys):
    """The uniform column at A1 (5 storeys of 4 m, PL/EA = 1 mm), and 6 m off an unloaded one, with pinned beams."""
    document = case("uniform-column")
    document["grid"]["x_m"]["B"] = 6
    document["beams"] = [{"spans": "all", "storeys": [1, 5], "section": "column 1-5", **PINNED}]
    return document | keys


def with_cladding(days_after_topping_out=10):
    """`two_columns`, where half as much again comes later on every floor of A1."""
    document = two_columns()
    document["cases"]["cladding"] = {"applied": {"days_after_topping_out": days_after_topping_out}}
    document["loads"].append({"case": "cladding", "storeys": [1, 5], "at": ["A1"], "down_kn": 500})
    return document


def concrete_pair(storeys=8, **keys):
    """A hard-worked column beside a lightly loaded one of another concrete, so that creep and shrinkage differ."""
    square = {"shape": "rectangle", "b_mm": 500, "h_mm": 500, "steel_mm2": 4000}
    every = [1, storeys]
    return {
        "format": 1,
        "name": "Two concrete columns",
        "storeys": [{"count": storeys, "height_m": 4}],
        "grid": {"x_m": {"A": 0, "B": 6}, "y_m": {"1": 0}},
        "materials": {"C50": {"kind": "concrete", "fc_mpa": 50}, "C30": {"kind": "concrete", "fc_mpa": 30}},
        "sections": {"heavy": square | {"material": "C50"}, "light": square | {"material": "C30"}},
        "columns": [
            {"at": ["A1"], "storeys": every, "section": "heavy"},
            {"at": ["B1"], "storeys": every, "section": "light"},
        ],
        "beams": [{"spans": "all", "storeys": every, "section": "light", **PINNED}],
        "cases": {"floor": {}, "finishes": {"applied": {"days_after_topping_out": 60}}},
        "loads": [
            {"case": "floor", "storeys": every, "at": ["A1"], "down_kn": 2400 / storeys},
            {"case": "floor", "storeys": every, "at": ["B1"], "down_kn": 400 / storeys},
            {"case": "finishes", "storeys": every, "at": ["A1"], "down_kn": 1200 / storeys},
        ],
        "schedule": {"cycle_days": 21, "age_at_joining_days": 7, "start_date": "2027-03-01"},
        "report_days": [1000, 10000],
    } | keys


def righted_portal():
    """It leans as its heavier column creeps, until a load on the other rights it on day 45."""
    document = concrete_pair(2)
    document["beams"] = [{"spans": "all", "storeys": [1, 2], "section": "light"}]
    document["cases"]["finishes"] = {"applied": {"day": 45}}
    document["loads"][2] |= {"at": ["B1"], "down_kn": 700}
    return document


def synthetic_readings(document, factors, days, noise_mm, seed=0):
    """Readings of every support on some days, from an analysis that has those days and the given concrete."""
    materials = {
        name: material
        | {"time": dict(zip(("modulus_factor", "creep_factor", "shrinkage_factor"), factors[name], strict=True))}
        for name, material in document["materials"].items()
    }
    _, truth = analysed(document | {"materials": materials, "report_days": list(days)}, "time-dependent")
    joints, after, noise = truth.layout.joints, truth["time-dependent"].after_mm, np.random.default_rng(seed)
    readings = []
    for joint in np.flatnonzero(joints.reported):
        built = np.flatnonzero(np.isfinite(after[:, joint]))
        for state in built[1:]:
            movement = after[state, joint] - after[built[0], joint] + noise.normal(0, noise_mm)
            place = {"storey": int(joints.storey[joint]), "point": str(joints.name[joint])}
            readings.append(place | {"day": days[state], "first_day": days[built[0]], "movement_mm": float(movement)})
    return readings


def rows_of(table, **wanted):
    """The rows of a table whose columns have these values."""
    kept = np.all([table[name] == value for name, value in wanted.items()], axis=0)
    return {name: values[kept] for name, values in table.items()}
