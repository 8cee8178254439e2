"""Solve the equations of any stage by eliminating from the ground up.

Each level is a tier. A tier eliminates the unknowns that no higher tier touches, and hands up a dense stiffness on the
rest, its front. A change to the structure therefore spoils only its own tier and those above: adding a storey costs one
storey's work. Nothing here assumes an order of construction.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from truelevel.arrays import Flags, Floats, Ints
from truelevel.structure.assembly import Cohorts
from truelevel.structure.elimination import Elimination, Step, eliminate_dense, eliminate_level, eliminate_sparse
from truelevel.structure.matrices import Matrix, first_rows

WIDEST_FRONT = 4000
"""Levels that share more unknowns than this form one tier, since a dense front would be too large."""
FEWEST_SPARSE = 300
_FRONTS_KEPT = 8
"""The top so many tiers keep their fronts, and one in so many of the rest."""
_MOST_ITERATIONS = 200

_Front = tuple[Ints, Floats, Floats]
"""The unknowns that a tier hands up, their stiffness, and its diagonal before any elimination."""
_NO_FRONT: _Front = np.empty(0, np.intp), np.empty((0, 0)), np.empty(0)


@dataclass
class _Tier:
    unknowns: Ints
    """Those inside the tier, those that come from below and end here, then those that go on up."""
    inner: int
    ending: int
    modes: slice
    strain: Matrix
    steps: list[Step] = field(default_factory=list)
    loose: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    front: _Front | None = _NO_FRONT


class Solver:
    """Solves Bᵀ·diag(E)·B·x = loads, for loads of the shape (right-hand sides, unknowns)."""

    def __init__(self, strain: Matrix, cohorts: Cohorts, *, exact: bool = True) -> None:
        """Factors that are not `exact` take half the memory, and serve only to `iterate`."""
        self._exact = exact
        self._last_inside: tuple[Matrix, tuple[Elimination, Floats]] | None = None
        self._whole_strain, self._sizes = strain, cohorts.size
        self._tiers, self._tier_of_cohort, self._first_tier = _split_into_tiers(strain, cohorts)
        self.moduli = np.zeros(len(cohorts.size))
        """The factored modulus of each cohort."""
        self._free = np.zeros(strain.shape[1], dtype=bool)
        self._steps: list[Step] = []
        self.strain = first_rows(strain, 0)
        """The rows of the modes up to the highest one that acts."""
        self._transposed = self.strain.T
        self.moving = self._free
        """The unknowns that are solved for."""
        self.loose: Ints = np.empty(0, np.intp)
        """The free unknowns that nothing holds. They are kept at zero."""
        self.least_pivot = 1.0

    def factor(self, moduli: Floats, free: Flags, drift: float = 0) -> bool:
        """Take on a modulus for each cohort, keeping the tiers in which none has changed by more than `drift`.

        Returns whether anything has joined or left.
        """
        switched = np.r_[self._tier_of_cohort[(moduli > 0) != (self.moduli > 0)], self._first_tier[free != self._free]]
        drifted = self._tier_of_cohort[np.abs(moduli - self.moduli) > drift * moduli]
        if not len(switched) + len(drifted):
            return False
        lowest = int(np.r_[switched, drifted].min())
        while lowest and self._tiers[lowest - 1].front is None:
            lowest -= 1
        self.moduli = np.where(self._tier_of_cohort >= lowest, moduli, self.moduli)
        self._free = free
        weights = np.repeat(self.moduli, self._sizes)
        for n in range(lowest, len(self._tiers)):
            self._factor_tier(self._tiers[n], weights, (self._tiers[n - 1].front if n else None) or _NO_FRONT)
            self._forget_front(n - _FRONTS_KEPT)
        self._steps = [step for tier in self._tiers for step in tier.steps]
        self.loose = np.concatenate(
            [np.flatnonzero(free & (self._first_tier == len(self._tiers))), *(t.loose for t in self._tiers)]
        )
        self.moving = free.copy()
        self.moving[self.loose] = False
        self.least_pivot = min((step.elimination.least_pivot for step in self._steps), default=1.0)
        self.strain = first_rows(
            self._whole_strain, int(self._sizes[: np.flatnonzero(moduli).max(initial=-1) + 1].sum())
        )
        self._transposed = self.strain.T
        return bool(len(switched))

    def weights(self, moduli: Floats) -> Floats:
        """Return the modulus of each row of `strain`."""
        return np.repeat(moduli, self._sizes)[: self.strain.shape[0]]

    def strains(self, movements: Floats) -> Floats:
        """Return B·x."""
        return np.array([self.strain @ movement for movement in movements])

    def resistance(self, stresses: Floats) -> Floats:
        """Return Bᵀ·σ."""
        return np.array([self._transposed @ stress for stress in stresses])

    def solve(self, loads: Floats) -> Floats:
        """Solve with the factored moduli."""
        values = loads * self.moving
        for step in self._steps:
            step.forward(values)
        values[:, self.loose] = 0
        for step in reversed(self._steps):
            step.backward(values)
        return values

    def iterate(self, weights: Floats, loads: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Solve with other moduli by conjugate gradients, with the factors as preconditioner. Returns x and B·x."""
        residual = loads * self.moving
        movement, direction, strain = np.zeros_like(loads), np.zeros_like(loads), np.zeros((len(loads), len(weights)))
        energy, gains = np.zeros((len(loads), 1)), []
        for _ in range(_MOST_ITERATIONS):
            correction = self.solve(residual)
            previous, energy = energy, np.vecdot(residual, correction)[:, None]
            direction = correction + _ratio(energy, previous) * direction
            strained = self.strains(direction)
            stressed = strained * weights
            step = _ratio(energy, np.vecdot(stressed, strained)[:, None])
            movement += step * direction
            strain += step * strained
            # The energy gained falls about geometrically, which tells the error that is left without another solve.
            gains.append(float((step * energy).sum()))
            if gains[-1] <= 0 or (
                len(gains) > 1 and gains[-1] * min(gains[-1] / gains[-2], 1) <= tolerance**2 * sum(gains)
            ):
                return movement, strain
            residual -= step * self.resistance(stressed) * self.moving
        raise ArithmeticError("conjugate gradients did not converge")

    def _forget_front(self, n: int) -> None:
        """A front is needed only to start again above it, which deep in the building can be done from a little lower."""
        if n >= 0 and (n + 1) % _FRONTS_KEPT and self._tiers[n + _FRONTS_KEPT].steps:
            self._tiers[n].front = None

    def _factor_tier(self, tier: _Tier, weights: Floats, below: _Front) -> None:
        free = self._free[tier.unknowns]
        tier.steps, tier.loose, tier.front = [], _NO_FRONT[0], _NO_FRONT
        if not free.any():
            return
        stiffness = _stiffness(tier.strain, weights[tier.modes])
        diagonal = np.zeros(len(free)) if stiffness is None else stiffness.diagonal()
        place = np.empty(len(self._free), dtype=np.intp)
        place[tier.unknowns] = np.arange(len(tier.unknowns))
        diagonal[place[below[0]]] += below[2]
        chosen = np.flatnonzero(free & (diagonal > 0))
        untouched = tier.unknowns[: tier.ending][(free & (diagonal == 0))[: tier.ending]]
        inner, ending = np.searchsorted(chosen, [tier.inner, tier.ending]).tolist()
        if stiffness is not None and len(chosen) < len(free):
            stiffness = stiffness[chosen][:, chosen]
        places, unknowns = np.searchsorted(chosen, place[below[0]]), tier.unknowns[chosen]
        if stiffness is not None and inner < FEWEST_SPARSE and places.max(initial=0) < ending < len(chosen):
            own = stiffness[:ending, :ending].toarray()
            _add_block(own, places, below[1])
            elimination, relief = eliminate_level(own, stiffness[:ending, ending:], diagonal[chosen], exact=self._exact)
            tier.steps.append(Step(elimination, unknowns, ending))
            dense = stiffness[ending:, ending:].toarray() - relief
        else:
            done = inner if inner >= FEWEST_SPARSE else 0
            dense = np.zeros((len(chosen),) * 2) if stiffness is None else stiffness[done:, done:].toarray()
            if stiffness is not None and done:
                elimination, relief = self._eliminate_inside(stiffness[:done])
                tier.steps.append(Step(elimination, unknowns, done))
                dense -= relief
            _add_block(dense, places - done, below[1])
            if ending > done:
                elimination, dense = eliminate_dense(dense, diagonal[chosen[done:]], ending - done, exact=self._exact)
                tier.steps.append(Step(elimination, unknowns[done:], ending - done))
        tier.loose = np.concatenate([untouched, *(step.loose for step in tier.steps)])
        tier.front = unknowns[ending:], dense, diagonal[chosen[ending:]]

    def _eliminate_inside(self, rows: Matrix) -> tuple[Elimination, Floats]:
        """Typical floors repeat, so the last elimination often serves again."""
        if self._last_inside is None or not _is_same(self._last_inside[0], rows):
            count = rows.shape[0]
            self._last_inside = rows, eliminate_sparse(rows[:, :count], rows[:, count:], exact=self._exact)
        return self._last_inside[1]


def _stiffness(strain: Matrix, weights: Floats) -> "Matrix | None":
    """Return a tier's own stiffness, or None if nothing of it is built."""
    if not weights.any():
        return None
    scaled = strain.data * np.repeat(weights, np.diff(strain.indptr))
    return strain.T.tocsr() @ sparse.csr_array((scaled, strain.indices, strain.indptr), shape=strain.shape)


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


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def _split_into_tiers(strain: Matrix, cohorts: Cohorts) -> tuple[list[_Tier], Ints, Ints]:
    """Return the tiers, the tier of each cohort, and each unknown's lowest tier (past the last, if it has none)."""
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
            _Tier(unknowns, int((role == 0).sum()), int((role < 2).sum()), slice(starts[n], starts[n + 1]), rows)
        )
    return tiers, tier_of_cohort, first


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
