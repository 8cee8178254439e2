"""The load in each column and wall by tributary areas: every load goes to the nearest support under its level."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely

from truelevel.arrays import Floats, Ints
from truelevel.design.hand_checks.model.spans import Span
from truelevel.design.hand_checks.model.structure import NEAR_M, XY, Member, Panel, Structure
from truelevel.design.hand_checks.model.takeoff import Strip, Takeoff

WALL_STEP_M = 0.5
STRIP_STEP_M = 0.25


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
            self.floors + other.floors,
            self.area_m2 + other.area_m2,
            self.spread_kn + other.spread_kn,
            self.other_kn + other.other_kn,
            self.own_kn + other.own_kn,
        )


_NOTHING = Carried(0, 0.0, *np.zeros((3, 2)))


def take_down(takeoff: Takeoff, runs: dict[int, list[list[Span]]]) -> dict[Member | Panel, Carried]:
    """Return what each column and wall carries."""
    structure = takeoff.structure
    carried: dict[Member | Panel, Carried] = defaultdict(lambda: _NOTHING)
    handed_down: dict[int, list[Strip]] = defaultdict(list)
    on_heads: dict[int, Carried] = defaultdict(lambda: _NOTHING)
    tributaries: dict[bytes, _Tributaries] = {}
    columns: list[Member] = []
    for level in range(structure.top, 0, -1):
        # A column may pass through several levels, and a landing may cut one in two.
        columns = sorted([*columns, *structure.columns[level]], key=lambda column: -structure.xyz_m[column.end, 2])
        walls, members = structure.walls[level], structure.beams[level] + structure.braces[level]
        strips = takeoff.floors[level].strips + handed_down[level]
        strips += [Strip(member.a, member.b, takeoff.own_weight * member.weight_kn) for member in members]
        bearing = _under_the_floor(structure, level, columns, strips)
        supports: list[Member | Panel] = [*bearing, *walls]
        if supports:
            points = [[point] for point in bearing.values()] + [_along(wall) for wall in walls]
            key = repr(points).encode()
            if key not in tributaries:
                tributaries[key] = _Tributaries(points)
            for support, load in zip(supports, tributaries[key].of_level(takeoff, level, strips), strict=True):
                carried[support] += load
        else:
            handed_down[level - 1] += strips
        for wall in walls:
            carried[wall] += _weight(takeoff, wall)
            handed_down[level - 1].append(Strip(wall.a, wall.b, carried[wall].total_kn))
        for column in (column for column in columns if structure.level_of(column.start) >= level - 1):
            carried[column] += _weight(takeoff, column) + on_heads.pop(column.end, _NOTHING)
            if column.start in structure.column_under:
                on_heads[column.start] += carried[column]
            else:
                under = runs.get(structure.level_of(column.start), [])
                handed_down[level - 1] += _transferred(column, carried[column].total_kn, under)
        columns = [column for column in columns if structure.level_of(column.start) < level - 1]
    return dict(carried)


def _weight(takeoff: Takeoff, support: Member | Panel) -> Carried:
    return replace(_NOTHING, own_kn=takeoff.own_weight * support.weight_kn)


def _under_the_floor(structure: Structure, level: int, columns: list[Member], strips: list[Strip]) -> dict[Member, XY]:
    """The columns that a level's slabs, beams or loads touch, and where. One that passes through a void takes none."""
    places = {}
    for column in columns:
        foot, head = structure.xyz_m[[column.start, column.end], 2].tolist()
        share = 1 if column.storey == level else (structure.elevations_m[level] - foot) / (head - foot)
        x, y = (a + share * (b - a) for a, b in zip(column.a, column.b, strict=True))
        places[column] = (x, y)
    if not places:
        return places
    points = np.asarray(shapely.points(list(places.values())))
    touched = set(shapely.STRtree([area for area, _ in structure.slabs[level]]).query(points, "dwithin", NEAR_M)[0])
    if strips and len(touched) < len(places):
        lines = shapely.convex_hull(shapely.multipoints([(strip.a, strip.b) for strip in strips]))
        touched |= set(shapely.STRtree(np.asarray(lines)).query(points, "dwithin", NEAR_M)[0])
    return {column: place for n, (column, place) in enumerate(places.items()) if n in touched or not touched}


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
        self._strips: dict[tuple[XY, XY, float], tuple[Ints, Floats]] = {}

    def of_level(self, takeoff: Takeoff, level: int, strips: list[Strip]) -> list[Carried]:
        """What each support takes from one level."""
        area, (spread, other) = np.zeros(self.count), np.zeros((2, self.count, 2))
        for outline, _ in takeoff.structure.slabs[level]:
            area += self.areas(outline)
        for region, load in takeoff.floors[level].patches:
            spread += np.outer(self.areas(region), load)
        for strip in strips:
            owners, shares = self.shares(strip)
            other[owners] += shares[:, None] * strip.kn
        return [Carried(int(area[n] > 0), float(area[n]), spread[n], other[n], np.zeros(2)) for n in range(self.count)]

    def areas(self, region: shapely.Geometry) -> Floats:
        key = shapely.to_wkb(region)
        if key not in self._areas:
            parts = shapely.area(shapely.intersection(self.cells, region))
            self._areas[key] = np.bincount(self.owners, parts, self.count).astype(float)
        return self._areas[key]

    def shares(self, strip: Strip) -> tuple[Ints, Floats]:
        """The supports that take a strip, and their shares of it. Those that are equally near share equally."""
        key = strip.a, strip.b, strip.taper
        if key not in self._strips:
            count = 2 * math.ceil(math.dist(strip.a, strip.b) / STRIP_STEP_M / 2 - 1e-9) or 1
            along = (np.arange(count) + 0.5) / count
            samples = shapely.points(strip.a + np.outer(along, np.subtract(strip.b, strip.a)))
            _, distance = self.tree.query_nearest(samples, return_distance=True, all_matches=False)
            sample, point = self.tree.query(samples, predicate="dwithin", distance=distance + NEAR_M / 10)
            share = (1 + strip.taper * (2 * along[sample] - 1)) / np.bincount(sample)[sample] / count
            owners, owner = np.unique(self.owners[point], return_inverse=True)
            self._strips[key] = owners, np.bincount(owner, share).astype(float)
        return self._strips[key]
