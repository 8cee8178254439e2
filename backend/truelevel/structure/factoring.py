"""Factor the equations of any stage by eliminating tier after tier from the ground up.

A change to the structure spoils only its own tier and those above, so adding a storey costs one storey's work. Nothing
here assumes an order of construction.
"""

import numpy as np

from truelevel.arrays import Flags, Floats
from truelevel.structure.assembly import Cohorts
from truelevel.structure.matrices import Matrix, first_rows
from truelevel.structure.solver import Solver
from truelevel.structure.tiers import NO_FRONT, TierFactoring, split_into_tiers

_FRONTS_KEPT = 8
"""The top so many tiers keep their fronts, and one in so many of the rest."""


class Factoring:
    """Gives the solver of one stage after another."""

    def __init__(self, strain: Matrix, cohorts: Cohorts, *, exact: bool = True) -> None:
        """Factors that are not `exact` take half the memory, and serve only to `iterate`."""
        self._of_tiers = TierFactoring(exact=exact)
        self._strain, self._sizes = strain, cohorts.size
        self._tiers, self._tier_of_cohort, self._first_tier, self._last_tier = split_into_tiers(strain, cohorts)
        self.latest = self._solver(np.zeros(len(cohorts.size)), np.zeros(strain.shape[1], dtype=bool))

    def factor(self, moduli: Floats, free: Flags, drift: float = 0) -> Solver:
        """Take on a modulus for each cohort, keeping the tiers in which none has changed by more than `drift`."""
        factored = self.latest.moduli
        changed = ((moduli > 0) != (factored > 0)) | (np.abs(moduli - factored) > drift * moduli)
        spoilt = np.concatenate([self._tier_of_cohort[changed], self._first_tier[free != self.latest.free]])
        if not len(spoilt):
            return self.latest
        lowest = int(spoilt.min())
        while lowest and self._tiers[lowest - 1].front is None:
            lowest -= 1
        moduli = np.where(self._tier_of_cohort >= lowest, moduli, factored)
        weights = np.repeat(moduli, self._sizes)
        highest = self._last_tier[free | self.latest.free].max(initial=-1)
        for n in range(lowest, highest + 1):
            below = self._tiers[n - 1].front if n else None
            self._of_tiers.factor(self._tiers[n], weights, free, below or NO_FRONT)
            self._forget_front(n - _FRONTS_KEPT)
        self.latest = self._solver(moduli, free)
        return self.latest

    def _solver(self, moduli: Floats, free: Flags) -> Solver:
        untouched = np.flatnonzero(free & (self._first_tier == len(self._tiers)))
        modes = int(self._sizes[: np.flatnonzero(moduli).max(initial=-1) + 1].sum())
        return Solver(
            strain=first_rows(self._strain, modes),
            cohort_sizes=self._sizes,
            moduli=moduli,
            free=free,
            loose=np.concatenate([untouched, *(tier.loose for tier in self._tiers)]),
            tiers=[tier.steps for tier in self._tiers],
        )

    def _forget_front(self, n: int) -> None:
        """A front serves only to start again above it, which deep in the building can be done from a little lower."""
        if n >= 0 and (n + 1) % _FRONTS_KEPT and self._tiers[n + _FRONTS_KEPT].steps:
            self._tiers[n].front = None
