"""Choose an amount for each family in each zone of storeys, so that the worst step between neighbours is least.

A pair of neighbours whose step ranges from `low` to `high` stays within T if the difference of their presets lies
between high - T and low + T. In whole rounding steps these are difference constraints, which have a solution exactly
when their graph has no negative cycle (Cormen et al., Introduction to Algorithms, 3rd ed., 24.4). So the least T of a
zone is found by bisection, and the zones by dynamic programming. Everything here is in rounding steps.

The input is `excess`, of shape (storeys, families, families): the most that a support of the second family ever lies
under a neighbour of the first, or minus infinity where they do not meet. Family 0 is built as drawn.
"""

import functools
from itertools import combinations

import numpy as np

from truelevel.arrays import Flags, Floats, Ints

_PRECISION = 1e-3
_SIZE_WEIGHT = 0.05
"""Of amounts that do about as well, the smaller leave the younger building more level."""


def worst_step(excess: Floats, amounts: Ints) -> Floats:
    """Return the worst step that some amounts leave. The leading axes broadcast."""
    worst: Floats = _left(excess, amounts).max(axis=(-2, -1), initial=0)
    return worst


def least_step(excess: Floats) -> Floats:
    """Return the least worst step that whole amounts can leave, for each of a stack of tables."""
    high = excess.max(axis=(1, 2), initial=0)
    low = ((excess + excess.swapaxes(1, 2)) / 2).max(axis=(1, 2), initial=0)
    while (unsettled := np.flatnonzero(high - low > _PRECISION)).size:
        middle = (low[unsettled] + high[unsettled]) / 2
        can = (np.einsum("nii->ni", _shortest_paths(excess[unsettled], middle)) >= 0).all(axis=1)
        high[unsettled[can]], low[unsettled[~can]] = middle[can], middle[~can]
    least: Floats = high
    return least


def choose_amounts(excess: Floats, within: float) -> Ints:
    """Return amounts that keep one zone within a step that it can reach, and that suit its other pairs too."""
    paths = _shortest_paths(excess[None], np.array([within + 1e-9]))[0]
    start = paths.min(axis=1)
    amounts: Ints = (start - start[0]).astype(np.intp)
    moves = _moves(len(amounts))
    while True:
        left = _left(excess, amounts + moves).clip(min=0)
        cost = (np.maximum(left, left.swapaxes(1, 2)) ** 2).sum(axis=(1, 2)) / 2
        cost += _SIZE_WEIGHT * np.abs(amounts + moves).sum(axis=1)
        cost[1:][left[1:].max(axis=(1, 2)) > within + 1e-9] = np.inf
        if not (best := int(cost.round(9).argmin())):
            return amounts
        amounts = amounts + moves[best]


@functools.cache
def _moves(count: int) -> Ints:
    """No move, then each set of the families but the first one step up, and then down."""
    groups = [group for size in range(1, count) for group in combinations(range(1, count), size)]
    shifts = np.array([np.isin(np.arange(count), group) for group in groups], dtype=np.intp).reshape(-1, count)
    return np.vstack([np.zeros(count, dtype=np.intp), shifts, -shifts])


def choose_zones(excess: Floats, *, most: int, allowance: float, may_start: Flags) -> list[tuple[slice, float]]:
    """Return each zone with the least step that it can have.

    The worst is within `allowance` of the least that `most` zones can give. Beyond that, one more zone must lessen the
    mean over the storeys by the allowance. A zone starts only on a storey that `may_start`.
    """
    edges = np.r_[0, np.flatnonzero(may_start[1:]) + 1, len(excess)]
    blocks, count = np.maximum.reduceat(excess, edges[:-1]), len(edges)
    steps = np.full((count, count), np.inf)
    spans = np.concatenate([np.maximum.accumulate(blocks[first:]) for first in range(count - 1)])
    steps[np.triu_indices(count, 1)] = least_step(spans)
    worst = steps[0]
    for _ in range(most - 1):
        worst = np.minimum(worst, np.maximum(worst[:, None], steps).min(axis=0))
    shares = (edges - edges[:, None]).clip(min=1) / len(excess)
    costs = np.where(steps <= worst[-1] + allowance, steps * shares + allowance + _PRECISION, np.inf)
    totals, starts = [costs[0]], [np.zeros(count, dtype=np.intp)]
    for _ in range(most - 1):
        through = totals[-1][:, None] + costs
        totals.append(through.min(axis=0))
        starts.append(through.argmin(axis=0))
    zones, end = [], count - 1
    for back in starts[int(np.argmin([total[-1] for total in totals])) :: -1]:
        zones.append((slice(int(edges[back[end]]), int(edges[end])), float(steps[back[end], end])))
        end = int(back[end])
    return zones[::-1]


def _left(excess: Floats, amounts: Ints) -> Floats:
    left: Floats = excess - (amounts[..., None, :] - amounts[..., :, None])
    return left


def _shortest_paths(excess: Floats, within: Floats) -> Floats:
    """Entry (a, b) is the most by which a's amount may exceed b's, by Floyd and Warshall's method."""
    count = excess.shape[1]
    paths: Floats = np.floor(within[:, None, None] - excess)
    paths[:, range(count), range(count)] = np.minimum(paths[:, range(count), range(count)], 0)
    for via in range(count):
        np.minimum(paths, paths[:, :, via, None] + paths[:, None, via, :], out=paths)
    return paths
