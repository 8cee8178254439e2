"""The structure as it stands, and the step that brings it into equilibrium."""

import numpy as np

from truelevel.arrays import Floats
from truelevel.methods.job import Job
from truelevel.structure.solver import Solver
from truelevel.structure.stability import StabilityCheck


class State:
    """Movements and stresses, with one row for each cause: the loads and, where there is a second, shrinkage.

    Every step solves for all that is out of balance. So a removed member hands its force back with no special
    treatment, and what one iterative step leaves over is put right by the next.
    """

    def __init__(self, job: Job, causes: int = 1) -> None:
        self.structure = structure = job.structure
        self.solver = Solver(structure.strain, structure.cohorts)
        self.stability = StabilityCheck(structure, self.solver)
        self.movement = np.zeros((causes, structure.strain.shape[1]))
        self.elastic = np.zeros(structure.strain.shape[1])
        """The sum of the instantaneous responses to the loads."""
        self.stress = np.zeros((causes, structure.strain.shape[0]))
        self.sizes = np.zeros(structure.loads.shape[1])
        self._loads = np.zeros(structure.strain.shape[1])
        self._present = np.zeros(len(structure.cohorts.size), dtype=bool)
        self._when = ""

    def stand(self, day: float, when: str, moduli: Floats, drift: float = 0) -> None:
        """Let members join and leave. `moduli` are those of every cohort, and `when` names the day in messages."""
        cohorts, self._when = self.structure.cohorts, when
        present = cohorts.present_on(day)
        if (gone := self._present & ~present).any():
            self.stress[:, np.repeat(gone, cohorts.size)] = 0
        self._present = present
        if self.solver.factor(moduli * present, self.structure.unknowns.free_on(day), drift):
            self.stability.after_change(moduli * present, when)

    def load(self, sizes: Floats, moduli: Floats | None = None, tolerance: float = 0) -> Floats:
        """Change the loads at once. Returns the change of stress. Without `moduli`, the factored ones are exact."""
        self.sizes, self._loads = sizes, self.structure.loads @ sizes
        before = self.movement[0].copy()
        change = self.balance(moduli, tolerance)
        self.elastic += self.movement[0] - before
        if len(self.solver.loose):
            self.stability.after_loading(self.unbalanced().sum(axis=0), float(np.abs(self._loads).max()), self._when)
        return change

    def balance(self, moduli: Floats | None, tolerance: float, imposed: Floats | None = None) -> Floats:
        """Restore equilibrium after the modes have taken on an `imposed` strain. Returns the change of stress."""
        solver = self.solver
        weights = solver.weights(solver.moduli if moduli is None else moduli * self._present)
        acting = self.stress[:, : len(weights)]
        change = np.zeros_like(acting) if imposed is None else -weights * imposed
        acting += change
        if moduli is None:
            movement = solver.solve(self.unbalanced())
            strain = solver.strains(movement)
        else:
            movement, strain = solver.iterate(weights, self.unbalanced(), tolerance)
        self.movement += movement
        strain *= weights
        acting += strain
        return change + strain

    def unbalanced(self) -> Floats:
        """Return the loads on the unknowns that the stresses do not yet carry."""
        unbalanced = -self.solver.resistance(self.stress[:, : self.solver.strain.shape[0]])
        unbalanced[0] += self._loads
        return unbalanced

    def holding_forces(self) -> Floats:
        """Return the total force, along x, y and z, with which mechanisms are held."""
        loose, movement = self.solver.loose, self.structure.unknowns.movement
        slides = abs(movement[:, loose]).T.tocoo()
        axes = np.full(len(loose), -1)
        np.maximum.at(axes, slides.row, slides.col % 6)
        return np.bincount(axes, -self.unbalanced().sum(axis=0)[loose], 6)[:3].astype(float)
