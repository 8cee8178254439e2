"""The load in each column and wall by tributary areas: every load goes to the nearest support under its level."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from truelevel.arrays import Floats
from truelevel.design.hand_checks.model.spans import Span
from truelevel.design.hand_checks.model.structure import NEAR_M, XY, Member, Panel
from truelevel.design.hand_checks.model.takeoff import Strip, Takeoff

WALL_STEP_M = 0.5
_ALONG_A_STRIP = (np.arange(4) + 0.5) / 4


@dataclass(frozen=True)
class Carried:
    """What a column or a wall carries at its foot. Loads are dead and live, in kN."""

    floors: int
    area_m2: float
    """Summed over the floors."""
    spread_kn: Floats
    other_kn: Floats
    """Beams, line and point loads, and whatever stands on the floors."""
    own_kn: Floats

    @property
    def total_kn(self) -> Floats:
        """The axial force."""
        return self.spread_kn + self.other_kn + self.own_kn

    def __add__(self, other: "Carried") -> "Carried":
        return Carried(
            max(self.floors, other.floors),
            self.area_m2 + other.area_m2,
            self.spread_kn + other.spread_kn,
            self.other_kn + other.other_kn,
            self.own_kn + other.own_kn,
        )


def take_down(takeoff: Takeoff, runs: dict[int, list[list[Span]]]) -> dict[Member | Panel, Carried]:
    """Return what each column and wall carries."""
    structure = takeoff.structure
    carried: dict[Member | Panel, Carried] = {}
    handed_down: dict[int, list[Strip]] = {level: [] for level in range(structure.top + 1)}
    tributaries: dict[bytes, _Tributaries] = {}
    for level in range(structure.top, 0, -1):
        columns, walls, floor = structure.columns[level], structure.walls[level], takeoff.floors[level]
        supports: list[Member | Panel] = [*columns, *walls]
        strips = floor.strips + handed_down[level]
        strips += [
            Strip(m.a, m.b, takeoff.own_weight * m.weight_kn) for m in structure.beams[level] + structure.braces[level]
        ]
        if not supports:
            handed_down[level - 1] += strips
            continue
        points = [[column.b] for column in columns] + [_along(wall) for wall in walls]
        key = repr(points).encode()
        if key not in tributaries:
            tributaries[key] = _Tributaries(points)
        shares = tributaries[key]
        area = sum((shares.areas(outline) for outline, _ in structure.slabs[level]), np.zeros(len(supports)))
        spread = sum(
            (np.outer(shares.areas(region), load) for region, load in floor.patches), np.zeros((len(supports), 2))
        )
        other = shares.of_strips(strips)
        for n, support in enumerate(supports):
            load = Carried(1, float(area[n]), spread[n], other[n], takeoff.own_weight * support.weight_kn)
            above = structure.column_over.get(support.end) if isinstance(support, Member) else None
            if above in carried:
                upper = carried[above]
                load = Carried(upper.floors + 1, 0.0, *np.zeros((3, 2))) + load + upper
            carried[support] = load
            if isinstance(support, Panel):
                handed_down[level - 1].append(Strip(support.a, support.b, load.total_kn))
            elif support.start not in structure.column_under:
                foot_level = int(structure.layout.joints.storey[support.start])
                handed_down[min(foot_level, level - 1)] += _transferred(
                    support, load.total_kn, runs.get(foot_level, [])
                )
    return carried


def _transferred(column: Member, load_kn: Floats, runs: list[list[Span]]) -> list[Strip]:
    """A column that stands on a beam loads the beam's two supports by the lever rule."""
    under = [
        span
        for run in runs
        for span in run
        if all(span.supports) and any(piece.start == column.start for piece in span.pieces[1:])
    ]
    if not under:
        return [Strip(column.a, column.a, load_kn)]
    span = max(under, key=lambda span: span.member.profile.gross.inertia_h / span.length_m**3)
    a, b = span.pieces[0].a, span.pieces[-1].b
    share = math.dist(a, column.a) / span.length_m
    return [Strip(a, a, (1 - share) * load_kn), Strip(b, b, share * load_kn)]


def _along(wall: Panel) -> list[XY]:
    count = math.ceil(math.dist(wall.a, wall.b) / WALL_STEP_M)
    return [
        (x, y) for x, y in (wall.a + np.outer((np.arange(count) + 0.5) / count, np.subtract(wall.b, wall.a))).tolist()
    ]


class _Tributaries:
    """The plan shared between supports, each of which is one or more points."""

    def __init__(self, supports: list[list[XY]]) -> None:
        self.count = len(supports)
        owners = np.repeat(np.arange(self.count), [len(points) for points in supports])
        self.points, first = np.unique(np.concatenate(supports).round(4), axis=0, return_index=True)
        self.owners = owners[first]
        self.tree = shapely.STRtree(np.asarray(shapely.points(self.points)))
        reach = shapely.box(*(self.points.min(axis=0) - 1000), *(self.points.max(axis=0) + 1000))
        cells = shapely.voronoi_polygons(shapely.multipoints(self.points), extend_to=reach, ordered=True)
        self.cells = shapely.make_valid(shapely.get_parts(cells)) if len(self.points) > 1 else np.array([reach])
        self._areas: dict[bytes, Floats] = {}

    def areas(self, region: shapely.Geometry) -> Floats:
        key = shapely.to_wkb(region)
        if key not in self._areas:
            parts = shapely.area(shapely.intersection(self.cells, region))
            self._areas[key] = np.bincount(self.owners, parts, self.count).astype(float)
        return self._areas[key]

    def of_strips(self, strips: list[Strip]) -> Floats:
        """Supports that are equally near share a load equally."""
        loads = np.zeros((self.count, 2))
        if strips:
            a, b, kn = (np.array([getattr(strip, key) for strip in strips]) for key in ("a", "b", "kn"))
            samples = shapely.points((a[:, None] + _ALONG_A_STRIP[:, None] * (b - a)[:, None]).reshape(-1, 2))
            _, distance = self.tree.query_nearest(samples, return_distance=True, all_matches=False)
            sample, point = self.tree.query(samples, predicate="dwithin", distance=distance + NEAR_M / 10)
            share = 1 / np.bincount(sample)[sample] / len(_ALONG_A_STRIP)
            np.add.at(loads, self.owners[point], kn[sample // len(_ALONG_A_STRIP)] * share[:, None])
        return loads
