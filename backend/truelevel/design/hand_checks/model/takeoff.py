"""The gravity loads of each level, taken off the building file."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from truelevel.arrays import Floats
from truelevel.building import Building
from truelevel.building.plan import Plan
from truelevel.building.schema.loads import Load
from truelevel.building.schema.panels import Slab
from truelevel.design.hand_checks.model.structure import XY, Structure

GRAVITY = ("dead", "live")
"""A load is an array of these two."""


def gravity_cases(building: Building, kind: str) -> list[str]:
    """The cases of one kind that stay on the finished building."""
    return [name for name, case in building.cases.items() if case.kind == kind and case.removed is None]


@dataclass(frozen=True)
class Strip:
    """A load along a line in plan, or at a point if its ends coincide."""

    a: XY
    b: XY
    kn: Floats
    """In all."""
    is_uniform: bool = True
    taper: float = 0.0
    """The load for each metre is its mean times 1 − taper at a, and times 1 + taper at b."""


@dataclass
class Floor:
    """The loads on one level, apart from the weight of the members."""

    area_m2: float = 0.0
    patches: list[tuple[BaseGeometry, Floats]] = field(default_factory=list)
    """Areas and their loads in kN/m², the slabs' weight included. They add where they overlap."""
    strips: list[Strip] = field(default_factory=list)

    @property
    def spread_kn(self) -> Floats:
        """The sum of the loads over areas."""
        return sum((region.area * load for region, load in self.patches), np.zeros(2))

    def load_at(self, point: shapely.Point) -> Floats:
        """The load in kN/m² at a point."""
        return sum((load for region, load in self.patches if region.intersects(point)), np.zeros(2))


class Takeoff:
    """Dead and live load, each case at a factor of 1."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        building = structure.building
        self.plan = Plan(building)
        self._unit = {name: np.eye(2)[n] for n, kind in enumerate(GRAVITY) for name in gravity_cases(building, kind)}
        self.own_weight: Floats = sum(
            (
                unit * building.cases[name].self_weight_factor
                for name, unit in self._unit.items()
                if building.cases[name].self_weight
            ),
            np.zeros(2),
        )
        """How many times the structure's weight acts as dead and as live load."""
        self.floors: dict[int, Floor] = defaultdict(Floor)
        self._outlines = {
            level: shapely.union_all([area for area, _ in slabs]) for level, slabs in structure.slabs.items()
        }
        for level, slabs in structure.slabs.items():
            self.floors[level].area_m2 = self._outlines[level].area
            self.floors[level].patches += [(area, self.own_weight * self.slab_kn_m2(slab)) for area, slab in slabs]
        for load in building.loads:
            if load.case in self._unit:
                self._add(load, self._unit[load.case])

    def slab_kn_m2(self, slab: Slab) -> float:
        """A slab's own weight."""
        material = self.structure.building.materials[slab.material or ""]
        return (slab.thickness_mm or 0) / 1000 * material.unit_weight_kn_m3 * slab.modifiers.weight

    def members_kn(self, level: int) -> Floats:
        """The weight of a level's beams and of the columns and braces under it."""
        structure = self.structure
        members = structure.beams[level] + structure.columns[level] + structure.braces[level]
        return self.own_weight * sum(member.weight_kn for member in members)

    def walls_and_strips_kn(self, level: int) -> Floats:
        """The weight of the walls under a level, and its line and point loads."""
        walls = self.own_weight * sum(wall.weight_kn for wall in self.structure.walls[level])
        return sum((strip.kn for strip in self.floors[level].strips), walls)

    def total_kn(self, level: int) -> Floats:
        """Everything on a level and in the storey under it."""
        return self.floors[level].spread_kn + self.members_kn(level) + self.walls_and_strips_kn(level)

    def stretches(self, load: Load, level: int) -> Iterator[tuple[XY, XY, float, bool]]:
        """Where a line or point load acts: its ends in plan, its length (0 at a point), and whether it fills a span."""
        for name in self.plan.points(load.at) if load.at else ():
            yield self.plan.spots[name][:2], self.plan.spots[name][:2], 0.0, False
        elevations = self.structure.elevations_m
        for first, second in self.plan.spans(load.spans) if load.spans else ():
            a, b = self.plan.spots[first], self.plan.spots[second]
            rise = elevations[level] - b.drop - elevations[max(level - load.rise, 0)] + a.drop
            length = math.hypot(b.x - a.x, b.y - a.y, rise)
            start, end = (load.from_m or 0, load.to_m or length) if load.at_m is None else (load.at_m, load.at_m)
            ends = [(a.x + (b.x - a.x) * along / length, a.y + (b.y - a.y) * along / length) for along in (start, end)]
            yield ends[0], ends[1], end - start, end - start > 0.99 * length

    def _add(self, load: Load, unit: Floats) -> None:
        region = self.plan.region(load.bays, load.outline, ()) if load.bays or load.outline else None
        for level in range(load.storeys[0], load.storeys[1] + 1):
            floor = self.floors[level]
            if load.area_kn_m2 and level in self._outlines:
                area = self._outlines[level] if region is None else self._outlines[level] & region
                if area.area:
                    floor.patches.append((area, unit * load.area_kn_m2))
            line = load.line_kn_m or 0
            mean = line if load.line_end_kn_m is None else (line + load.line_end_kn_m) / 2
            if mean or load.down_kn:
                taper = 1 - line / mean if mean else 0.0
                floor.strips += [
                    Strip(a, b, unit * (load.down_kn or mean * length), fills_span and not taper, taper)
                    for a, b, length, fills_span in self.stretches(load, level)
                ]
