"""Find what stands on each storey, once later entries have replaced earlier ones."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from truelevel.building.expansion.lines import overlaps
from truelevel.building.expansion.nodes import NodeSet
from truelevel.building.plan import TOLERANCE_M, Pair, Plan
from truelevel.building.schema.members import Beam, Brace, Column, Entry
from truelevel.building.schema.panels import Slab, Wall
from truelevel.errors import InputError, Problem

_Placed = TypeVar("_Placed")
SLIVER_M2 = 1e-6


class Line(NamedTuple):
    """A member or a wall between two named points. `whole` is its span before later entries cut it short."""

    entry: int
    start: str
    end: str
    whole: Pair


class Piece(NamedTuple):
    """One connected piece of slab."""

    entry: int
    drop: float
    polygon: Polygon


def place_lines(
    key: str, entries: Sequence[Column | Beam | Brace | Wall], plan: Plan, nodes: NodeSet
) -> list[tuple[int, list[Line]]]:
    """Return each storey with its columns, beams, braces or walls."""

    def resolve(active: tuple[int, ...]) -> list[Line]:
        by_place: dict[frozenset[tuple[int, float, int]], Line] = {}
        for n in active:
            rise = getattr(entries[n], "rise", 0)
            for start, end in _spans(entries[n], plan):
                a, b = plan.spots[start], plan.spots[end]
                place = frozenset([(nodes.place_at(a.x, a.y), a.drop, rise), (nodes.place_at(b.x, b.y), b.drop, 0)])
                if len(place) == 1:
                    raise InputError(Problem(f"'{start}' and '{end}' are in the same place", (key, n)))
                by_place.pop(place, None)
                by_place[place] = Line(n, start, end, (start, end))
        level: dict[float | None, list[Line]] = defaultdict(list)
        for place, line in by_place.items():
            (_, drop, rise), (_, other_drop, other_rise) = place
            level[drop if (drop, rise) == (other_drop, other_rise) else None].append(line)
        lines = level.pop(None, []) + [line for group in level.values() for line in _uncovered(group, plan)]
        standing = [line for line in lines if not entries[line.entry].omit]
        return sorted(standing, key=lambda line: (plan.order[line.start], plan.order[line.end]))

    return _by_storey(entries, resolve)


def place_slabs(entries: Sequence[Slab], plan: Plan) -> list[tuple[int, list[Piece]]]:
    """Return each level with its pieces of slab."""
    regions = [plan.region(slab.bays, slab.outline, ("slabs", n)) for n, slab in enumerate(entries)]
    drops = [plan.drop(slab.outline, ("slabs", n)) for n, slab in enumerate(entries)]

    def resolve(active: tuple[int, ...]) -> list[Piece]:
        tree = shapely.STRtree([regions[n] for n in active])
        pieces: list[Piece] = []
        for n in (n for n in active if not entries[n].omit):
            later = [active[k] for k in tree.query(regions[n]) if active[k] > n]
            cuts = [regions[k] for k in later if abs(drops[k] - drops[n]) <= TOLERANCE_M]
            for k, corners in enumerate(entries[n].openings):
                cuts.append(plan.polygon(corners, ("slabs", n, "openings", k)))
                if not cuts[-1].intersects(regions[n]):
                    raise InputError(Problem("the opening lies outside its slab", ("slabs", n, "openings", k)))
            rest = regions[n].difference(shapely.union_all(cuts)) if cuts else regions[n]
            pieces += [Piece(n, drops[n], polygon) for polygon in polygons(rest)]
        return pieces

    return _by_storey(entries, resolve)


def polygons(geometry: BaseGeometry) -> list[Polygon]:
    """Return the parts of a geometry that have an area."""
    parts = [geometry] if isinstance(geometry, Polygon) else shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and part.area > SLIVER_M2]


def _by_storey(
    entries: Sequence[Entry], resolve: Callable[[tuple[int, ...]], list[_Placed]]
) -> list[tuple[int, list[_Placed]]]:
    active = defaultdict(list)
    for n, entry in enumerate(entries):
        for storey in range(entry.storeys[0], entry.storeys[1] + 1):
            active[storey].append(n)
    resolved = {kind: resolve(kind) for kind in dict.fromkeys(map(tuple, active.values()))}
    return [(storey, resolved[tuple(active[storey])]) for storey in sorted(active)]


def _spans(entry: Column | Beam | Brace | Wall, plan: Plan) -> list[Pair]:
    if isinstance(entry, Column):
        return [(entry.foot or point, point) for point in plan.points(entry.at)]
    return plan.spans(entry.spans)


def _uncovered(lines: list[Line], plan: Plan) -> Iterator[Line]:
    """Cut out of each level line the stretches along which a later one runs."""
    ends = np.array([[plan.spots[line.start][:2], plan.spots[line.end][:2]] for line in lines])
    covers = overlaps(ends)
    for n, line in enumerate(lines):
        reached, name = 0.0, line.start
        stretches = (sorted([(a, lines[k].start), (b, lines[k].end)]) for k, a, b in covers.get(n, ()))
        for (near, near_name), far in sorted(stretches):
            if near > reached + TOLERANCE_M:
                yield line._replace(start=name, end=near_name)
            reached, name = max((reached, name), far)
        if reached < math.dist(*ends[n]) - TOLERANCE_M:
            yield line._replace(start=name)
