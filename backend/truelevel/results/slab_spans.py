"""Which supports face each other across the slabs of one floor.

Two supports are neighbours when no third stands in or on the circle that has them as its diameter (Gabriel's graph).
On a rectangular grid that gives the sides of each bay, and not its diagonals.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from truelevel.arrays import Flags, Floats, Ints

_NEAREST = 24
"""How many of its nearest supports each one is tried against."""
_ON_LINE_M = 0.01
_EDGE_M = 0.5
"""A slab's outline may stop at the face of a column, this far from its centre."""
_NEAR_SUPPORT = 0.2
"""A wall is read at a support of its own, if one is within this share of the span of the nearest place."""


class Floor(NamedTuple):
    """A level in plan. Walls and beams have the shape (lines, 2, 2)."""

    supports: Floats
    walls: Floats
    beams: Floats
    slabs: list[shapely.Polygon]
    is_plate: list[bool]


class SlabSpans(NamedTuple):
    """Pairs of supports, numbered as the floor's own and then as `wall_places`, and the slab between each."""

    pairs: Ints
    slab: Ints
    wall_places: list[tuple[int, float]]
    """A wall, and a share of its length."""


def slab_spans(floor: Floor) -> SlabSpans:
    """Return the spans that lie in a slab, cross no wall and, unless the slab is a plate, cross no beam."""
    count = len(floor.supports)
    if count < 2:
        return SlabSpans(np.empty((0, 2), np.intp), np.empty(0, np.intp), [])
    facing, wall, share = _facing_walls(floor)
    feet = floor.walls[wall, 0] + share[:, None] * (floor.walls[wall, 1] - floor.walls[wall, 0])
    places = np.vstack([floor.supports, feet])
    to_walls = np.column_stack([facing, count + np.arange(len(feet))])
    to_walls = to_walls[_are_unobstructed(places[to_walls], floor.supports)]
    near = _distances(floor.supports, floor.supports).argsort(axis=1, kind="stable")[:, : _NEAREST + 1]
    between = np.column_stack([np.repeat(np.arange(count), near.shape[1]), np.ravel(near)])
    between = np.unique(np.sort(between[between[:, 0] != between[:, 1]], axis=1), axis=0)
    between = between[_are_unobstructed(places[between], np.vstack([floor.supports, places[to_walls[:, 1]]]))]
    pairs = np.vstack([between, to_walls])
    pairs = pairs[np.hypot(*(places[pairs[:, 1]] - places[pairs[:, 0]]).T) > 4 * _ON_LINE_M]

    ends = places[pairs]
    along = (ends[:, 1] - ends[:, 0]) / np.hypot(*(ends[:, 1] - ends[:, 0]).T)[:, None]
    inner = _lines(ends + 2 * _ON_LINE_M * np.stack([along, -along], axis=1))
    middles = shapely.points(ends.mean(axis=1))
    slab = shapely.distance(np.array(floor.slabs, dtype=object)[:, None], middles).argmin(axis=0)
    kept = shapely.covers(shapely.union_all(floor.slabs).buffer(_EDGE_M), inner) & ~_meet(inner, floor.walls)
    kept &= np.array(floor.is_plate)[slab] | ~_meet(inner, floor.beams)
    pairs, slab = pairs[kept], slab[kept]
    on_wall = pairs[:, 1] >= count
    used = pairs[on_wall, 1] - count
    pairs[on_wall, 1] = count + np.arange(len(used))
    return SlabSpans(pairs, slab, list(zip(wall[used].tolist(), share[used].tolist(), strict=True)))


def _facing_walls(floor: Floor) -> tuple[Ints, Ints, Floats]:
    """Return the supports that face a bare stretch of a wall, that wall, and the share of its length at which."""
    start, along = floor.walls[:, 0], floor.walls[:, 1] - floor.walls[:, 0]
    offset = floor.supports[:, None] - start
    share = (offset * along).sum(axis=2) / (along**2).sum(axis=1)
    distance = np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * along, axis=2)
    stands_free = distance.min(axis=1, initial=np.inf) > _ON_LINE_M
    support, wall = np.nonzero((share > 0) & (share < 1) & stands_free[:, None])
    feet = start[wall] + share[support, wall, None] * along[wall]
    bare = _distances(feet, floor.supports).min(axis=1) > _NEAR_SUPPORT * distance[support, wall]
    return support[bare], wall[bare], share[support, wall][bare]


def _are_unobstructed(ends: Floats, others: Floats) -> Flags:
    radius = np.hypot(*(ends[:, 1] - ends[:, 0]).T) / 2
    tree = shapely.STRtree(np.asarray(shapely.points(others)))
    middles = np.asarray(shapely.points(ends.mean(axis=1)))
    span, other = tree.query(middles, predicate="dwithin", distance=radius + _ON_LINE_M)
    is_third = np.linalg.norm(ends[span] - others[other, None], axis=2).min(axis=1) > _ON_LINE_M
    return ~np.isin(np.arange(len(ends)), span[is_third])


def _distances(these: Floats, those: Floats) -> Floats:
    distances: Floats = np.hypot(these[:, :1] - those[:, 0], these[:, 1:] - those[:, 1])
    return distances


def _lines(ends: Floats) -> NDArray[Any]:
    return np.asarray(shapely.linestrings(ends)) if len(ends) else np.empty(0, dtype=object)


def _meet(spans: NDArray[Any], lines: Floats) -> Flags:
    hits = shapely.STRtree(_lines(lines)).query(spans, predicate="dwithin", distance=_ON_LINE_M / 2)[0]
    return np.isin(np.arange(len(spans)), hits)
