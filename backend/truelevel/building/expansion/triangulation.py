"""Mesh a floor of any outline: rectangles where the plan is square, and triangles elsewhere."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from truelevel.arrays import Floats, Ints
from truelevel.building.expansion.walls import divide
from truelevel.building.plan import TOLERANCE_M

Edge = tuple[int, int]
_CLEARANCE = 0.3
"""A new point keeps this share of the mesh size away from the given ones, to avoid slivers."""
_RECOVERY_ROUNDS = 12


def mesh_floor(
    plates: list[Polygon], points: Floats, edges: list[Edge], wall_edges: list[Edge], size: float
) -> tuple[Floats, Ints, Ints]:
    """Return the points (the given ones first), each cell's four points (-1 for a triangle's last), and its plate.

    The mesh has every given point and follows every edge. `wall_edges` are not divided, since walls are meshed first.
    """
    lattice = [_lattice_lines(points[:, axis], size) for axis in (0, 1)]
    found: list[list[float]] = points.tolist()
    followed = list(wall_edges)
    for start, end in edges:
        between = _points_along(points[start], points[end], lattice, size).tolist()
        followed += pairwise([start, *range(len(found), len(found) + len(between)), end])
        found += between
    grid = np.stack(np.meshgrid(*lattice), axis=-1).reshape(-1, 2)
    candidates, xy = shapely.points(grid), np.array(found)
    obstacles = shapely.STRtree(np.r_[shapely.linestrings(xy[np.array(followed)]), shapely.points(points)])
    crowded = obstacles.query(candidates, predicate="dwithin", distance=0.95 * _CLEARANCE * size)[0]
    tree = shapely.STRtree(plates)
    free = np.setdiff1d(tree.query(candidates, predicate="within")[0], crowded)
    xy, triangles, followed = _conforming(np.vstack([xy, grid[free]]), followed)
    hit, plate = tree.query(shapely.points(xy[triangles].mean(axis=1)), predicate="intersects")
    hit, first = np.unique(hit, return_index=True)
    return xy, *_join_rectangles(xy, triangles[hit], plate[first], {frozenset(edge) for edge in followed})


def _lattice_lines(coordinates: Floats, size: float) -> Floats:
    """Draw lines through the given points, the most used coordinates first, and fill in between them."""
    lines = [float(coordinates.min()), float(coordinates.max())]
    for value, _ in Counter(np.round(coordinates, 9).tolist()).most_common():
        if min(abs(value - line) for line in lines) >= _CLEARANCE * size:
            lines.append(value)
    return np.array(divide(sorted(lines), size))


def _points_along(start: Floats, end: Floats, lattice: list[Floats], size: float) -> Floats:
    span = end - start
    axis = int(np.abs(span).argmax())
    length = math.hypot(*span)
    if abs(span[1 - axis]) <= TOLERANCE_M:
        distances = np.sort((lattice[axis] - start[axis]) * np.sign(span[axis]))
        margin = 0.95 * _CLEARANCE * size
        distances = distances[(distances > margin) & (distances < length - margin)]
    else:
        distances = np.array(divide([0, length], size)[1:-1])
    return np.asarray(start + np.outer(distances / length, span))


def _conforming(xy: Floats, edges: list[Edge]) -> tuple[Floats, Ints, list[Edge]]:
    """Triangulate, halving each edge that the triangles do not follow until they do."""
    from scipy.spatial import Delaunay

    # Far corners keep points in a row off the hull, where they would give flat triangles.
    far = 3 * np.ptp(xy, axis=0).max() * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    for rounds_left in reversed(range(_RECOVERY_ROUNDS)):
        triangles = Delaunay(np.vstack([xy - xy.mean(axis=0), far])).simplices.astype(np.intp)
        sides = {frozenset(side) for side in triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()}
        missing = {e for e in edges if frozenset(e) not in sides and math.dist(xy[e[0]], xy[e[1]]) > 10 * TOLERANCE_M}
        if not missing or not rounds_left:
            break
        edges = [edge for edge in edges if edge not in missing]
        for middle, (start, end) in enumerate(sorted(missing), start=len(xy)):
            edges += [(start, middle), (middle, end)]
        xy = np.vstack([xy, xy[np.array(sorted(missing))].mean(axis=1)])
    triangles = triangles[(triangles < len(xy)).all(axis=1)]
    a, b, c = xy[triangles].transpose(1, 0, 2)
    twice_area = (b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]
    longest = np.linalg.norm([b - a, c - b, a - c], axis=2).max(axis=0)
    return xy, triangles[twice_area > 2 * TOLERANCE_M * longest], edges


def _join_rectangles(xy: Floats, triangles: Ints, plate: Ints, followed: set[frozenset[int]]) -> tuple[Ints, Ints]:
    """Join the two halves of each rectangle, whose diagonal is arbitrary and would spoil a symmetric floor."""
    opposite = np.linalg.norm(xy[triangles[:, [1, 2, 0]]] - xy[triangles[:, [2, 0, 1]]], axis=2)
    turned = np.take_along_axis(triangles, (opposite.argmax(axis=1)[:, None] + np.arange(3)) % 3, axis=1)
    apex, first, second = xy[turned].transpose(1, 0, 2)
    square = np.abs(((first - apex) * (second - apex)).sum(axis=1)) < 1e-7
    halves = {
        (a, b): n for n, (_, a, b) in enumerate(turned.tolist()) if square[n] and frozenset((a, b)) not in followed
    }
    cells = np.column_stack([turned, np.full(len(turned), -1)])
    kept = np.ones(len(cells), dtype=bool)
    for (a, b), n in halves.items():
        other = halves.get((b, a), -1)
        if other > n and np.abs(apex[n] + apex[other] - first[n] - second[n]).max() < 1e-7:
            cells[n], kept[other] = (turned[n, 0], a, turned[other, 0], b), False
    return cells[kept], plate[kept]
