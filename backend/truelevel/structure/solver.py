"""Solve the equations of any stage by eliminating tier after tier from the ground up.

A change to the structure spoils only its own tier and those above, so adding a storey costs one storey's work. Nothing
here assumes an order of construction.
"""

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.structure.assembly import Cohorts
from truelevel.structure.elimination import Step
from truelevel.structure.matrices import Matrix, first_rows
from truelevel.structure.tiers import NO_FRONT, TierFactoring, split_into_tiers

_FRONTS_KEPT = 8
"""The top so many tiers keep their fronts, and one in so many of the rest."""
_MOST_ITERATIONS = 200


class Solver:
    """Solves Bᵀ·diag(E)·B·x = loads, for loads of the shape (right-hand sides, unknowns)."""

    def __init__(self, strain: Matrix, cohorts: Cohorts, *, exact: bool = True) -> None:
        """Factors that are not `exact` take half the memory, and serve only to `iterate`."""
        self._factoring = TierFactoring(exact=exact)
        self._whole_strain, self._sizes = strain, cohorts.size
        self._tiers, self._tier_of_cohort, self._first_tier = split_into_tiers(strain, cohorts)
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
            below = self._tiers[n - 1].front if n else None
            self._factoring.factor(self._tiers[n], weights, free, below or NO_FRONT)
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
        """A front serves only to start again above it, which deep in the building can be done from a little lower."""
        if n >= 0 and (n + 1) % _FRONTS_KEPT and self._tiers[n + _FRONTS_KEPT].steps:
            self._tiers[n].front = None


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)
