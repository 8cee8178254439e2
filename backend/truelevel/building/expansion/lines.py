"""How straight lines in plan overlap and cross. Lines have the shape (lines, 2 ends, 2)."""

from collections import defaultdict

import numpy as np
import shapely

from truelevel.arrays import Floats, Ints
from truelevel.building.plan import TOLERANCE_M


def overlaps(lines: Floats) -> dict[int, list[tuple[int, float, float]]]:
    """Return, for each line, the later lines that run along it, with the distance of both their ends from its start."""
    first, second, along, across, length = _neighbours(lines)
    shared = np.minimum(along.max(axis=1), length) - np.maximum(along.min(axis=1), 0)
    found = defaultdict(list)
    for n in np.flatnonzero((np.abs(across).max(axis=1) <= TOLERANCE_M) & (shared > 2 * TOLERANCE_M)):
        found[int(first[n])].append((int(second[n]), float(along[n, 0]), float(along[n, 1])))
    return found


def crossings(lines: Floats) -> Floats:
    """Return the points at which two lines cross, away from the ends of both."""
    first, _, along, across, length = _neighbours(lines)
    opposite = (across[:, 0] * across[:, 1] < 0) & (np.abs(across).min(axis=1) > TOLERANCE_M)
    first, along, across, length = first[opposite], along[opposite], across[opposite], length[opposite]
    distance = along[:, 0] + (along[:, 1] - along[:, 0]) * across[:, 0] / (across[:, 0] - across[:, 1])
    inside = (distance > TOLERANCE_M) & (distance < length - TOLERANCE_M)
    start, end = lines[first[inside], 0], lines[first[inside], 1]
    points: Floats = start + (end - start) * (distance / length)[inside, None]
    return points


def _neighbours(lines: Floats) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """Return each pair of lines that touch, the second's ends in the axes of the first, and the first's length."""
    lines = lines.reshape(-1, 2, 2)
    shapes = np.asarray(shapely.linestrings(lines))
    first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=TOLERANCE_M)
    first, second = first[first < second], second[first < second]
    span = lines[first, 1] - lines[first, 0]
    length = np.hypot(span[:, 0], span[:, 1])
    unit = (span / length[:, None])[:, None]
    offsets = lines[second] - lines[first, :1]
    along = (offsets * unit).sum(axis=2)
    across = offsets[..., 1] * unit[..., 0] - offsets[..., 0] * unit[..., 1]
    return first, second, along, across, length
