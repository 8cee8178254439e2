"""Small buildings for tests, and ways to read their results."""

import json
from pathlib import Path

import numpy as np

import truelevel

CASES = Path(__file__).parents[1] / "cases"
E_STEEL, E_CONCRETE = 200e6, 30e6  # kN/m²
NO_POISSON = {"concrete": {"kind": "concrete", "fc_mpa": 35, "e_mpa": 30_000, "poisson": 0, "weight_kn_m3": 25}}
PINNED = {"release_start": ["pinned"], "release_end": ["pinned"]}
SLENDER = {"shear_deformation": False}
EI_BAR = E_STEEL * 0.1 * 0.2**3 / 12


def case(name):
    return json.loads((CASES / name / "building.json").read_text(encoding="utf-8"))


def building(x=(0,), y=(0,), heights=(3,), **keys):
    """A grid A, B, … by 1, 2, …, with a weightless case 'load' and a few sections. `keys` add to it or replace."""
    return {
        "format": 1,
        "storeys": [{"height_m": height} for height in heights],
        "grid": {"x_m": dict(zip("ABCDEFG", x, strict=False)), "y_m": dict(zip("1234567", y, strict=False))},
        "materials": {
            "steel": {"kind": "steel", "e_mpa": 200_000, "poisson": 0.3, "weight_kn_m3": 78.5},
            "concrete": {"kind": "concrete", "fc_mpa": 35, "e_mpa": 30_000, "poisson": 0.2, "weight_kn_m3": 25},
            **keys.pop("materials", {}),
        },
        "sections": {
            "bar": rectangle(100, 200, "steel"),
            "column": rectangle(400, 400),
            "beam": rectangle(300, 600),
            **keys.pop("sections", {}),
        },
        "cases": {"load": {}, **keys.pop("cases", {})},
        "schedule": {"cycle_days": 7, "age_at_joining_days": 5, **keys.pop("schedule", {})},
        "report_days": [10_000],
        **keys,
    }


def rectangle(b, h, material="concrete", **keys):
    return {"shape": "rectangle", "material": material, "b_mm": b, "h_mm": h, **keys}


def _storeys(storeys):
    return list(storeys) if isinstance(storeys, tuple) else [storeys, storeys]


def _spans(spans):
    return spans if spans == "all" else [span.split("-") for span in spans.split()]


def columns(at="all", storeys=1, section="column", **keys):
    return {"at": at if at == "all" else at.split(), "storeys": _storeys(storeys), "section": section, **keys}


def beams(spans="all", storeys=1, section="beam", **keys):
    return {"spans": _spans(spans), "storeys": _storeys(storeys), "section": section, **keys}


def walls(spans, storeys=1, thickness=250, **keys):
    return {
        "spans": _spans(spans),
        "storeys": _storeys(storeys),
        "thickness_mm": thickness,
        "material": "concrete",
        **keys,
    }


def slabs(storeys=1, thickness=200, **keys):
    place = {} if "outline" in keys else {"bays": "all"}
    return {"storeys": _storeys(storeys), "thickness_mm": thickness, "material": "concrete", **place, **keys}


def load(storeys=1, case="load", at=None, spans=None, **keys):
    place = {"at": at.split()} if at else {"spans": _spans(spans)} if spans else {}
    return {"case": case, "storeys": _storeys(storeys), **place, **keys}


def analyse(document, methods=("one-step", "staged", "time-dependent"), **options):
    return truelevel.analyse(truelevel.parse_building(document), methods, **options)


class Results:
    """One method's last state, by name."""

    def __init__(self, document, method="one-step", **options):
        self.analysis = analyse(document, method, **options)
        self.layout, self.result = self.analysis.layout, self.analysis[method]

    def joint(self, point, level=1):
        joints = self.layout.joints
        return np.flatnonzero((joints.name == point) & (joints.storey == level)).item()

    def member(self, name, storey=1, kind=None):
        members = self.layout.members
        kind = kind or ("beam" if "-" in name else "column")
        return np.flatnonzero((members.name == name) & (members.storey == storey) & (members.kind == kind)).item()

    def moved(self, point, level=1, quantity="after_mm"):
        return getattr(self.result, quantity)[-1, self.joint(point, level)]

    def force(self, name, quantity="axial_kn", storey=1, kind=None):
        return self.result.array(quantity)[-1, self.member(name, storey, kind)]

    def carried(self, name, storey=1):
        """The load along a beam."""
        return self.force(name, "v_start_kn", storey) - self.force(name, "v_end_kn", storey)

    @property
    def reaction(self):
        return self.result.reactions[-1, :, 2].sum()


def cantilever(section, analysis=SLENDER, extra=None, forces=None, **keys):
    sections = {"own": section, **(extra or {})}
    loads = [load(at="A1", **(forces or {"down_kn": 100, "x_kn": 10, "y_kn": 10, "mz_knm": 5}))]
    return Results(
        building(sections=sections, columns=[columns(section="own", **keys)], loads=loads, analysis=analysis)
    )


GENERAL = {
    "shape": "general",
    "material": "steel",
    "area_mm2": 5e3,
    "inertia_h_mm4": 8e7,
    "inertia_b_mm4": 2e7,
    "torsion_mm4": 1e6,
}
