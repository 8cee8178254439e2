"""Load from a piece of slab along straight supports: the exact shapes of one-way and two-way action.

Pieces have a handful of corners, so plain Python is quicker here than arrays.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely import Polygon

from truelevel.building.expansion.nodes import XY
from truelevel.building.plan import TOLERANCE_M

Side = tuple[XY, XY]
Share = tuple[int, float, float, float, float]
"""A support, where on it a load starts and ends (0 to 1), and the loaded area per that stretch at each of the two."""

_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))


class Axes:
    """Coordinates along a direction, and to its left."""

    def __init__(self, origin: XY, towards: XY) -> None:
        self.length = math.dist(origin, towards)
        self._x, self._y = origin
        self._cos, self._sin = (towards[0] - self._x) / self.length, (towards[1] - self._y) / self.length

    def __call__(self, point: XY) -> XY:
        x, y = point[0] - self._x, point[1] - self._y
        return x * self._cos + y * self._sin, y * self._cos - x * self._sin


def rings(polygon: Polygon) -> list[list[XY]]:
    """Return the corners of a polygon's outline, then those of each hole."""
    return [[(x, y) for x, y in shapely.get_coordinates(ring)[:-1].tolist()] for ring in shapely.get_rings(polygon)]


def to_nearest_side(piece: list[list[XY]], sides: list[tuple[Axes, dict[int, Side]]]) -> Iterator[Share]:
    """Share a piece of a convex panel among its supported sides, along the bisectors: 45° lines in a rectangle.

    Each side has the panel on its left, and comes with its supports in its own axes.
    """
    for axes, supports in sides:
        nearest = piece
        for other, _ in sides:
            if other is not axes:
                nearest = [_clip(ring, [other(p)[1] - axes(p)[1] for p in ring]) for ring in nearest]
        outlines = [[axes(p) for p in ring] for ring in nearest]
        reach = [s for support in supports.values() for s, _ in support]
        for s0, s1 in pairwise(sorted({*(s for ring in outlines for s, _ in ring), *reach})):
            if s1 - s0 > 1e-9:
                widths = [sum(b - a for a, b in _chords(outlines, s0 + g * (s1 - s0))) for g in _GAUSS]
                if any(widths):
                    middle = (s0 + s1) / 2
                    n = min(supports, key=lambda n: _outside(middle, supports[n]))
                    yield _share(n, supports[n], s0, s1, widths)


def one_way(piece: list[list[XY]], supports: dict[int, Side], angle: float) -> tuple[list[Share], list[Polygon]]:
    """Carry strips that span at `angle` to the supports at their ends, by the lever rule.

    Also returns the strips that cross no support.
    """
    across = (math.sin(angle), -math.cos(angle))
    axes = Axes((0, 0), across)
    outlines = [[axes(p) for p in ring] for ring in piece]
    sides = {n: (axes(a), axes(b)) for n, (a, b) in supports.items()}
    sides = {n: (a, b) for n, (a, b) in sides.items() if abs(a[0] - b[0]) > TOLERANCE_M}
    corners = [s for ring in outlines for s, _ in ring]
    cuts = {*corners, *(s for side in sides.values() for s, _ in side if min(corners) < s < max(corners))}
    shares, unsupported = [], []
    for s0, s1 in ((s0, s1) for s0, s1 in pairwise(sorted(cuts)) if s1 - s0 > 1e-9):
        crossed = [n for n, side in sides.items() if _outside((s0 + s1) / 2, side) <= 0]
        if not crossed:
            low, high = (pick(t for ring in outlines for _, t in ring) for pick in (min, max))
            box = ((s0, low), (s1, low), (s1, high), (s0, high))
            unsupported.append(
                Polygon([(s * across[0] - t * across[1], s * across[1] + t * across[0]) for s, t in box])
            )
            continue
        widths: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for k, g in enumerate(_GAUSS):
            s = s0 + g * (s1 - s0)
            bearings = sorted((_ordinate(sides[n], s), n) for n in crossed)
            for start, end in _chords(outlines, s):
                for n, width in _lever(bearings, start, end):
                    widths[n][k] += width
        shares += [_share(n, sides[n], s0, s1, pair) for n, pair in widths.items()]
    return shares, unsupported


def _lever(bearings: list[tuple[float, int]], start: float, end: float) -> Iterator[tuple[int, float]]:
    """Share a unit load from start to end among bearings. An overhang goes to the last bearing."""
    yield bearings[0][1], max(min(end, bearings[0][0]) - start, 0)
    yield bearings[-1][1], max(end - max(start, bearings[-1][0]), 0)
    for (left, first), (right, second) in pairwise(bearings):
        a, b = max(start, left), min(end, right)
        if b > a:
            share = ((a + b) / 2 - left) / (right - left)
            yield first, (b - a) * (1 - share)
            yield second, (b - a) * share


def _share(n: int, support: Side, s0: float, s1: float, widths: list[float]) -> Share:
    """Draw a line through the widths at the two Gauss points. What lies past the support's end lands on that end."""
    mean, half = (widths[0] + widths[1]) / 2, (widths[1] - widths[0]) * math.sqrt(3) / 2
    (start, _), (end, _) = support
    a, b = (min(max((s - start) / (end - start), 0), 1) for s in (s0, s1))
    first, last = (mean - half) * (s1 - s0), (mean + half) * (s1 - s0)
    return (n, a, b, first, last) if a <= b else (n, b, a, last, first)


def _outside(s: float, side: Side) -> float:
    return max(min(side[0][0], side[1][0]) - s, s - max(side[0][0], side[1][0]))


def _ordinate(side: Side, s: float) -> float:
    (s0, t0), (s1, t1) = side
    return t0 + (t1 - t0) * (s - s0) / (s1 - s0)


def _chords(outlines: list[list[XY]], s: float) -> Iterator[tuple[float, float]]:
    """Return the stretches of the line through s that lie inside the outlines."""
    crossed = sorted(
        _ordinate((a, b), s) for ring in outlines for a, b in pairwise([*ring, *ring[:1]]) if (a[0] < s) != (b[0] < s)
    )
    return zip(crossed[::2], crossed[1::2], strict=True)


def _clip(ring: list[XY], levels: list[float]) -> list[XY]:
    """Keep the part of a ring where a linear function, given at its corners, is not negative."""
    kept = []
    for n, (b, level) in enumerate(zip(ring, levels, strict=True)):
        a, before = ring[n - 1], levels[n - 1]
        if (before < 0) != (level < 0):
            share = before / (before - level)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
        if level >= 0:
            kept.append(b)
    return kept
