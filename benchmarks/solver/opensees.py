"""Analyse a grid building in OpenSees, as one growing model, and print the largest movement since joining in mm.

    python benchmarks/solver/opensees.py FILE one-step|staged|time-dependent

It reads only what the benchmark buildings use. Where a choice was open, the one that is quicker for OpenSees was
taken: slab loads are uniform along beams, only columns creep, and no forces are read or written.
"""

import json
import sys
from collections import defaultdict
from itertools import count, pairwise, product
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

DIVISIONS = 4
COLUMN, BEAM = 1, 2


class GrowingModel:
    """Adds storeys to OpenSees's one global model. Units are kN and m."""

    def __init__(self, building: dict, *, creeps: bool) -> None:
        self.building, self.creeps = building, creeps
        self.xs, self.ys = (list(building["grid"][axis].values()) for axis in ("x_m", "y_m"))
        grid = product(building["grid"]["x_m"].items(), building["grid"]["y_m"].items())
        self.points = {a + b: (x, y) for (a, x), (b, y) in grid}
        self.height = building["storeys"][0]["height_m"]
        self.tags, self.nodes = count(10), {}
        self.weights = defaultdict(lambda: defaultdict(float))
        self.areas = defaultdict(lambda: defaultdict(float))
        """By storey, then by ("node", tag) or ("beam", tag): weight, and loaded area; per metre for a beam."""
        self.heads = []
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("Linear", COLUMN, 0, 1, 0)
        ops.geomTransf("Linear", BEAM, 0, 0, 1)
        ops.timeSeries("Constant", 1)
        ops.uniaxialMaterial("Elastic", 1, 200e6)

    def entry(self, key: str, storey: int) -> dict | None:
        found = [entry for entry in self.building.get(key, []) if entry["storeys"][0] <= storey <= entry["storeys"][1]]
        return found[-1] if found else None

    def node(self, x: float, y: float, level: float) -> int:
        place = round(x, 6), round(y, 6), level
        if place not in self.nodes:
            self.nodes[place] = next(self.tags)
            ops.node(self.nodes[place], x, y, level * self.height)
            if level == 0:
                ops.fix(self.nodes[place], *[1] * 6)
        return self.nodes[place]

    def add_storey(self, storey: int, cast_day: float) -> None:
        self.add_columns(storey, cast_day)
        slab = self.entry("slabs", storey)
        if wall := self.entry("walls", storey):
            for a, b in wall["spans"]:
                self.add_panel(wall, storey, (*self.points[a], storey - 1), (*self.points[b], storey - 1), (0, 0, 1))
        if slab["action"] == "plate":
            for (x0, x1), (y0, y1) in product(pairwise(self.xs), pairwise(self.ys)):
                self.add_panel(slab, storey, (x0, y0, storey), (x1, y0, storey), (0, y1 - y0, 0))
        else:
            self.add_beams(storey)
        for target, area in self.areas[storey].items():
            self.weights[storey][target] += area * 25 * slab["thickness_mm"] / 1000
        master = next(self.tags)
        ops.node(master, np.mean(self.xs), np.mean(self.ys), storey * self.height)
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, master, *(tag for place, tag in self.nodes.items() if place[2] == storey))

    def section(self, entry: dict) -> tuple[float, ...]:
        section = self.building["sections"][entry["section"]]
        b, h = section["b_mm"] / 1000, section["h_mm"] / 1000
        modulus = 1000 * self.building["materials"][section["material"]]["e_mpa"]
        torsion = max(b, h) * min(b, h) ** 3 * (1 / 3 - 0.21 * min(b, h) / max(b, h))
        return b, h, section.get("steel_mm2", 0) / 1e6, modulus, torsion

    def add_columns(self, storey: int, cast_day: float) -> None:
        entry = self.entry("columns", storey)
        b, h, bars, modulus, torsion = self.section(entry)
        if self.creeps:
            tag = next(self.tags)
            ops.uniaxialMaterial("TDConcrete", tag, -1e6, 1e6, modulus, 0.4, 3, -400e-6, 35, 28, 1.5, 0.6, 10, cast_day)
            ops.section("Fiber", tag, "-GJ", modulus / 2.4 * torsion)
            for y, z in product((-1, 1), repeat=2):
                ops.fiber(y * b / 12**0.5, z * h / 12**0.5, (b * h - bars) / 4, tag)
            ops.fiber(0, 0, bars, 1)
            ops.beamIntegration("Legendre", tag, tag, 2)
        for name in self.points if entry["at"] == "all" else entry["at"]:
            ends = [self.node(*self.points[name], level) for level in (storey - 1, storey)]
            if self.creeps:
                ops.element("dispBeamColumn", next(self.tags), *ends, COLUMN, tag)
            else:
                area = b * h + bars * (200e6 / modulus - 1)
                properties = area, modulus, modulus / 2.4, torsion, b * h**3 / 12, h * b**3 / 12
                ops.element("elasticBeamColumn", next(self.tags), *ends, *properties, COLUMN)
            self.heads.append(ends[1])
            for end in ends:
                self.weights[storey]["node", end] += 25 * b * h * self.height / 2

    def add_beams(self, storey: int) -> None:
        """Bays are square, so each beam takes a quarter of a bay from each side."""
        b, h, _, modulus, torsion = self.section(self.entry("beams", storey))
        spans = [((x0, y), (x1, y), y in self.ys[1:-1]) for y in self.ys for x0, x1 in pairwise(self.xs)]
        spans += [((x, y0), (x, y1), x in self.xs[1:-1]) for x in self.xs for y0, y1 in pairwise(self.ys)]
        for start, end, is_inner in spans:
            tag, ends = next(self.tags), [self.node(*place, storey) for place in (start, end)]
            ops.element(
                "elasticBeamColumn",
                tag,
                *ends,
                b * h,
                modulus,
                modulus / 2.4,
                torsion,
                b * h**3 / 12,
                h * b**3 / 12,
                BEAM,
            )
            self.weights[storey]["beam", tag] = 25 * b * h
            self.areas[storey]["beam", tag] = np.hypot(*np.subtract(end, start)) / 4 * (1 + is_inner)

    def add_panel(self, entry: dict, storey: int, origin: tuple, far: tuple, across: tuple) -> None:
        section, thickness = next(self.tags), entry["thickness_mm"] / 1000
        modulus = 1000 * self.building["materials"][entry["material"]]["e_mpa"]
        ops.section("ElasticMembranePlateSection", section, modulus, 0.2, thickness, 0)
        u, v = np.subtract(far, origin) / DIVISIONS, np.divide(across, DIVISIONS)
        area = np.linalg.norm(np.cross(u, v * [1, 1, self.height]))
        for i, j in product(range(DIVISIONS), repeat=2):
            corners = [
                self.node(*(origin + u * a + v * b).tolist())
                for a, b in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))
            ]
            ops.element("ShellMITC4", next(self.tags), *corners, section)
            for corner in corners:
                if "spans" in entry:
                    self.weights[storey]["node", corner] += 25 * thickness * area / 4
                else:
                    self.areas[storey]["node", corner] += area / 4

    def add_load(self, storey: int, case: str) -> None:
        keys = self.building["cases"][case]
        pressure = sum(load["area_kn_m2"] for load in self.building["loads"] if load["case"] == case)
        shape, size = (self.weights, 1) if keys.get("self_weight") else (self.areas, pressure * keys.get("factor", 1))
        for (kind, tag), value in shape[storey].items():
            if kind == "node":
                ops.load(tag, 0, 0, -size * value, 0, 0, 0)
            else:
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", 0, -size * value)


def start_analysis() -> None:
    """UmfPack cannot change its size, so each new storey needs a new analysis."""
    ops.wipeAnalysis()
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 0)
    ops.analysis("Static")


def step(days: float = 0) -> None:
    ops.setCreep(int(days > 0))
    ops.integrator("LoadControl", days)
    if ops.analyze(1):
        raise RuntimeError("OpenSees did not solve a step")


def analyse(building: dict, method: str) -> float:
    """Return the largest `after` of a column head, in mm."""
    model, schedule = GrowingModel(building, creeps=method == "time-dependent"), building["schedule"]
    age = schedule["age_at_joining_days"]
    joins = {k + 1: k * schedule["cycle_days"] + age for k in range(building["storeys"][0]["count"])}
    loads = defaultdict(list)
    for (storey, day), (case, keys) in product(joins.items(), building["cases"].items()):
        ((since, delay),) = keys["applied"].items()
        loads[delay + (day if since == "days_after_floor" else max(joins.values()))].append((storey, case))
    if method == "one-step":
        joins, loads = dict.fromkeys(joins, 0), {0: [load for day in loads.values() for load in day]}
    days = sorted(loads)
    ops.setTime(days[0])
    for day, following in pairwise([*days, None]):
        for storey in (storey for storey, joined in joins.items() if joined == day):
            model.add_storey(storey, day - age)
        if day in joins.values():
            start_analysis()
        ops.pattern("Plain", next(model.tags), 1)
        for load in loads[day]:
            model.add_load(*load)
        step()
        if model.creeps:
            waits = (
                [following - day] if following else np.diff([0, *np.geomspace(3, building["report_days"][-1] - day, 8)])
            )
            for wait in waits:
                step(float(wait))
    return -1000 * min(ops.nodeDisp(head, 3) for head in model.heads)


if __name__ == "__main__":
    print(analyse(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")), sys.argv[2]))
