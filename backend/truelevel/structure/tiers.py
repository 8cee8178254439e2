"""Tiers: the levels of a building as steps of an elimination from the ground up.

A tier eliminates the unknowns that no higher tier touches, and hands up a dense stiffness on the rest, its front.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from truelevel.arrays import Flags, Floats, Ints
from truelevel.structure.assembly import Cohorts
from truelevel.structure.elimination import Elimination, Step, eliminate_dense, eliminate_level, eliminate_sparse
from truelevel.structure.matrices import Matrix, dense_corners, with_values

WIDEST_FRONT = 4000
"""Levels that share more unknowns than this form one tier, since a dense front would be too large."""
FEWEST_SPARSE = 300
"""With this many unknowns inside a tier's walls and plates, they get a sparse factor of their own."""


class Front(NamedTuple):
    """What a tier hands up."""

    unknowns: Ints
    stiffness: Floats
    diagonal: Floats
    """Before any elimination."""


NO_FRONT = Front(np.empty(0, np.intp), np.empty((0, 0)), np.empty(0))


@dataclass
class Tier:
    """One level's modes, and the latest elimination of its unknowns."""

    unknowns: Ints
    """Those inside the tier, those that come from below and end here, then those that go on up."""
    inner: int
    ending: int
    modes: slice
    strain: Matrix
    steps: tuple[Step, ...] = ()
    loose: Ints = field(default_factory=lambda: NO_FRONT.unknowns)
    front: Front | None = NO_FRONT
    """None once it has been dropped to save memory."""


class TierFactoring:
    """Eliminates tiers, each in the cheapest way that its shape allows."""

    def __init__(self, *, exact: bool) -> None:
        self._exact = exact
        self._last_stiffness: tuple[Matrix, Floats, Matrix] | None = None
        self._last_inside: tuple[Matrix, tuple[Elimination, Floats]] | None = None

    def factor(self, tier: Tier, weights: Floats, is_free: Flags, below: Front) -> None:
        """Give a tier new steps and a new front, for the moduli of all modes and the unknowns that are free."""
        free = is_free[tier.unknowns]
        tier.steps, tier.loose, tier.front = (), NO_FRONT.unknowns, NO_FRONT
        if not free.any():
            return
        stiffness = self._stiffness(tier.strain, weights[tier.modes])
        diagonal = np.zeros(len(free)) if stiffness is None else stiffness.diagonal()
        place = np.empty(len(is_free), dtype=np.intp)
        place[tier.unknowns] = np.arange(len(tier.unknowns))
        diagonal[place[below.unknowns]] += below.diagonal
        chosen = np.flatnonzero(free & (diagonal > 0))
        untouched = tier.unknowns[: tier.ending][(free & (diagonal == 0))[: tier.ending]]
        if stiffness is not None and len(chosen) < len(free):
            stiffness = stiffness[chosen][:, chosen]
        inner, ending = np.searchsorted(chosen, [tier.inner, tier.ending]).tolist()
        arriving = below._replace(unknowns=np.searchsorted(chosen, place[below.unknowns]))
        unknowns, diagonal = tier.unknowns[chosen], diagonal[chosen]
        is_level = inner < FEWEST_SPARSE and arriving.unknowns.max(initial=0) < ending < len(chosen)
        if stiffness is not None and is_level:
            tier.steps, front = self._as_level(stiffness, arriving, unknowns, diagonal, ending)
        else:
            tier.steps, front = self._in_two_steps(stiffness, arriving, unknowns, diagonal, inner, ending)
        tier.loose = np.concatenate([untouched, *(step.loose for step in tier.steps)])
        tier.front = Front(unknowns[ending:], front, diagonal[ending:])

    def _stiffness(self, strain: Matrix, weights: Floats) -> "Matrix | None":
        """Return a tier's own stiffness, or None if nothing of it is built. A typical floor has that of the last."""
        if not weights.any():
            return None
        last = self._last_stiffness
        if last is None or not (np.array_equal(last[1], weights) and _has_same_modes(last[0], strain)):
            scaled = with_values(strain, strain.data * np.repeat(weights, np.diff(strain.indptr)))
            self._last_stiffness = last = strain, weights.copy(), strain.T.tocsr() @ scaled
        return last[2]

    def _as_level(
        self, stiffness: Matrix, below: Front, unknowns: Ints, diagonal: Floats, ending: int
    ) -> tuple[tuple[Step, ...], Floats]:
        """Nothing passes straight through the tier, so only its own members couple it to its front."""
        own, front = dense_corners(stiffness, ending)
        _add_block(own, below.unknowns, below.stiffness)
        elimination, relief = eliminate_level(own, stiffness[ending:, :ending], diagonal, exact=self._exact)
        front -= relief
        return (Step(elimination, unknowns, ending),), front

    def _in_two_steps(
        self, stiffness: "Matrix | None", below: Front, unknowns: Ints, diagonal: Floats, inner: int, ending: int
    ) -> tuple[tuple[Step, ...], Floats]:
        """First the inside, if it is large, and then the rest as one dense block."""
        steps, done = [], inner if inner >= FEWEST_SPARSE else 0
        dense = np.zeros((len(unknowns),) * 2) if stiffness is None else stiffness[done:, done:].toarray()
        if stiffness is not None and done:
            elimination, relief = self._eliminate_inside(stiffness[:done])
            steps.append(Step(elimination, unknowns, done))
            dense -= relief
        _add_block(dense, below.unknowns - done, below.stiffness)
        if ending > done:
            elimination, dense = eliminate_dense(dense, diagonal[done:], ending - done, exact=self._exact)
            steps.append(Step(elimination, unknowns[done:], ending - done))
        return tuple(steps), dense

    def _eliminate_inside(self, rows: Matrix) -> tuple[Elimination, Floats]:
        """Typical floors repeat, so the last elimination often serves again."""
        if self._last_inside is None or not _is_same(self._last_inside[0], rows):
            count = rows.shape[0]
            self._last_inside = rows, eliminate_sparse(rows[:, :count], rows[:, count:], exact=self._exact)
        return self._last_inside[1]


def _has_same_modes(first: Matrix, second: Matrix) -> bool:
    """Compare entry by entry, to round-off."""
    places = (first.shape, second.shape), (first.indptr, second.indptr), (first.indices, second.indices)
    return all(np.array_equal(*pair) for pair in places) and bool(
        (np.abs(first.data - second.data) <= 1e-13 * np.abs(first.data)).all()
    )


def _is_same(first: Matrix, second: Matrix) -> bool:
    """Compare entry by entry, to round-off in the stiffness of each row."""
    if first.shape != second.shape:
        return False
    return bool((abs(first - second).sum(axis=1) <= 1e-13 * abs(first).sum(axis=1)).all())


def _add_block(dense: Floats, places: Ints, block: Floats) -> None:
    if len(places) and (np.diff(places) == 1).all():
        dense[places[0] : places[-1] + 1, places[0] : places[-1] + 1] += block
    else:
        dense[np.ix_(places, places)] += block


def split_into_tiers(strain: Matrix, cohorts: Cohorts) -> tuple[list[Tier], Ints, Ints, Ints]:
    """Return the tiers, the tier of each cohort, and each unknown's lowest and highest tier.

    An unknown that no mode touches has its lowest tier past the last, and -1 as its highest.
    """
    _, level = np.unique(cohorts.level, return_inverse=True)
    first, last = _reach(strain, _first_modes(level, cohorts.size))
    touched = last >= 0
    levels = level.max(initial=-1) + 1
    widths = np.cumsum(np.bincount(first[touched], minlength=levels) - np.bincount(last[touched], minlength=levels))
    tier_of_cohort = np.r_[0, np.cumsum(widths <= WIDEST_FRONT)][level]
    starts = _first_modes(tier_of_cohort, cohorts.size)
    first, last = _reach(strain, starts)
    tiers = []
    place = np.empty(strain.shape[1], dtype=np.int32)
    for n in range(len(starts) - 1):
        here = np.flatnonzero((first <= n) & (n <= last))
        role = np.where(last[here] > n, 2, first[here] < n)
        unknowns = here[np.argsort(role, kind="stable")]
        place[unknowns] = np.arange(len(unknowns))
        pointers = strain.indptr[starts[n] : starts[n + 1] + 1]
        entries = slice(pointers[0], pointers[-1])
        shape = len(pointers) - 1, len(unknowns)
        rows = sparse.csr_array(
            (strain.data[entries], place[strain.indices[entries]], pointers - pointers[0]), shape=shape
        )
        tiers.append(
            Tier(unknowns, int((role == 0).sum()), int((role < 2).sum()), slice(starts[n], starts[n + 1]), rows)
        )
    return tiers, tier_of_cohort, first, last


def _first_modes(group: Ints, sizes: Ints) -> Ints:
    return np.asarray(np.r_[0, np.cumsum(np.bincount(group, sizes))].astype(np.intp))


def _reach(strain: Matrix, starts: Ints) -> tuple[Ints, Ints]:
    """Return the lowest and the highest run of modes that touches each unknown."""
    count = len(starts) - 1
    first, last = np.full(strain.shape[1], count), np.full(strain.shape[1], -1)
    bounds = strain.indptr[starts]
    for n in range(count):
        last[strain.indices[bounds[n] : bounds[n + 1]]] = n
        first[strain.indices[bounds[count - 1 - n] : bounds[count - n]]] = count - 1 - n
    return first, last
