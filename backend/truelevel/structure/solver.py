"""Solve the equations of one stage with its factors, or those of many stages in one sweep."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from scipy import sparse

from truelevel.arrays import Flags, Floats, Ints
from truelevel.structure.elimination import Step
from truelevel.structure.matrices import Matrix
from truelevel.structure.products import sparse_product

_MOST_ITERATIONS = 200


@dataclass(frozen=True, eq=False)
class Solver:
    """Solves Bᵀ·diag(E)·B·x = loads for one stage. Loads have the shape (right-hand sides, unknowns)."""

    strain: Matrix
    """The rows of B up to the highest mode that acts."""
    cohort_sizes: Ints
    moduli: Floats
    """The factored modulus of each cohort."""
    free: Flags
    loose: Ints
    """The free unknowns that nothing holds. They are kept at zero."""
    tiers: Sequence[tuple[Step, ...]]
    """The steps of each tier. Stages share those of the tiers that did not change."""

    @cached_property
    def moving(self) -> Flags:
        """The unknowns that are solved for."""
        moving = self.free.copy()
        moving[self.loose] = False
        return moving

    @cached_property
    def steps(self) -> list[Step]:
        """Every step, from the ground up."""
        return [step for tier in self.tiers for step in tier]

    @property
    def least_pivot(self) -> float:
        """The least share of its own stiffness that elimination left to an unknown."""
        return min((step.elimination.least_pivot for step in self.steps), default=1.0)

    @cached_property
    def _transposed(self) -> "sparse.csc_array[np.float64]":
        return self.strain.T

    def weights(self, moduli: Floats) -> Floats:
        """Return the modulus of each row of `strain`."""
        return np.repeat(moduli, self.cohort_sizes)[: self.strain.shape[0]]

    def strains(self, movements: Floats) -> Floats:
        """Return B·x."""
        return sparse_product(self.strain, movements)

    def resistance(self, stresses: Floats) -> Floats:
        """Return Bᵀ·σ."""
        return sparse_product(self._transposed, stresses)

    def solve(self, loads: Floats) -> Floats:
        """Solve with the factored moduli."""
        values = loads * self.moving
        for step in self.steps:
            step.forward(values)
        values[:, self.loose] = 0
        for step in reversed(self.steps):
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


def solve_each(solvers: Sequence[Solver], loads: Floats) -> Floats:
    """Solve each row of loads with its own solver. A step that several stages share is read once for them all."""
    values = loads * [solver.moving for solver in solvers]
    shared = []
    for tier in zip(*(solver.tiers for solver in solvers), strict=True):
        first = 0
        for steps, stages in groupby(tier):
            rows = values[first : first + len(list(stages))]
            shared += [(step, rows) for step in steps]
            first += len(rows)
    for step, rows in shared:
        step.forward(rows)
    for solver, row in zip(solvers, values, strict=True):
        row[solver.loose] = 0
    for step, rows in reversed(shared):
        step.backward(rows)
    return values


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)
