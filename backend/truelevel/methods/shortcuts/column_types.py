"""Sort columns into corner, edge and interior ones by their neighbours, with no need of a grid."""

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.building.plan import TOLERANCE_M
from truelevel.results.layout import Joints

TYPES = ("C1", "C2", "C3-I", "C3-II")
"""Corner, edge, interior next to the perimeter, and the rest."""
_WITHIN = np.cos(np.radians(30))
_ROWS_AT_ONCE = 256


def classify(joints: Joints) -> tuple[Ints, Floats]:
    """Return each joint's place in `TYPES`, and the mean distance to its neighbours: NaN where it has none."""
    kind, span = np.zeros(len(joints), dtype=np.intp), np.full(len(joints), np.nan)
    supports = joints.reported & np.isinf(joints.removed_day)
    known: dict[bytes, tuple[Ints, Floats]] = {}
    for level in np.unique(joints.storey[supports]):
        chosen = np.flatnonzero(supports & (joints.storey == level))
        plan = joints.xyz_m[chosen, :2]
        if plan.tobytes() not in known:
            known[plan.tobytes()] = _one_level(plan)
        kind[chosen], span[chosen] = known[plan.tobytes()]
    return kind, span


def _one_level(plan: Floats) -> tuple[Ints, Floats]:
    nearest, distance = _nearest(plan, np.zeros((1, 2)), -np.inf)
    x, y = (plan[nearest[:, 0]] - plan)[np.isfinite(distance[:, 0])].T
    # Four times the angle is the same for all four sides of a grid, however it is turned.
    turn = np.angle(np.exp(4j * np.arctan2(y, x)).sum()) / 4 + np.arange(4) * np.pi / 2
    neighbour, distance = _nearest(plan, np.column_stack([np.cos(turn), np.sin(turn)]), _WITHIN)
    found = np.isfinite(distance)
    sides = found.sum(axis=1)
    next_to_edge = (sides[neighbour] < 4).any(axis=1)
    kind = np.select([sides <= 2, sides == 3, next_to_edge], [0, 1, 2], 3)
    return kind, np.where(found, distance, 0).sum(axis=1) / np.where(sides, sides, np.nan)


def _nearest(plan: Floats, directions: Floats, least_cosine: float) -> tuple[Ints, Floats]:
    """Return, for each point and direction, the nearest other point that lies that way, and its distance."""
    found, distances = [], []
    for start in range(0, len(plan), _ROWS_AT_ONCE):
        offsets = plan - plan[start : start + _ROWS_AT_ONCE, None]
        length = np.linalg.norm(offsets, axis=2, keepdims=True)
        ahead = (length > TOLERANCE_M) & (offsets @ directions.T / np.maximum(length, TOLERANCE_M) >= least_cosine)
        reach = np.where(ahead, length, np.inf)
        found.append(reach.argmin(axis=1))
        distances.append(reach.min(axis=1))
    return np.vstack(found), np.vstack(distances)
