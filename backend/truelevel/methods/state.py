"""The structure as it stands, and the step that brings it into equilibrium."""

import numpy as np

from truelevel.arrays import Floats
from truelevel.methods.job import Job
from truelevel.structure.matrices import times
from truelevel.structure.solver import Solver
from truelevel.structure.stability import StabilityCheck


class State:
    """Movements and stresses, with one row for each cause: the loads and, where there is a second, shrinkage.

    A step in time solves for all that is out of balance, so what one iteration leaves over is put right by the next.
    In the same way a removed member hands its force back.
    """

    def __init__(self, job: Job, causes: int = 1) -> None:
        self.structure = structure = job.structure
        self.solver = Solver(structure.strain, structure.cohorts, exact=causes == 1)
        self.stability = StabilityCheck(structure, self.solver)
        self.movement = np.zeros((causes, structure.strain.shape[1]))
        self.elastic = np.zeros(structure.strain.shape[1])
        """The sum of the instantaneous responses to the loads."""
        self.stress = np.zeros((causes, structure.strain.shape[0]))
        self.sizes: Floats = np.zeros(structure.loads.shape[1])
        self._loads: Floats = np.zeros(structure.strain.shape[1])
        self._present = np.zeros(len(structure.cohorts.size), dtype=bool)
        self._when = ""
        self._released = False

    def stand(self, day: float, when: str, moduli: Floats, drift: float = 0) -> None:
        """Let members join and leave. `moduli` are those of every cohort, and `when` names the day in messages."""
        cohorts, self._when = self.structure.cohorts, when
        present = cohorts.present_on(day)
        free, gone = self.structure.unknowns.free_on(day), self._present & ~present
        if gone.any():
            self.stress[:, np.repeat(gone, cohorts.size)] = 0
        self._present = present
        was_loose = self.solver.loose
        if self.solver.factor(moduli * present, free, drift):
            self.stability.after_change(moduli * present, when)
            freed = day in self.structure.model.ties.freed
            self._released |= bool(gone.any() or freed or self.solver.moving[was_loose].any())

    def load(self, sizes: Floats, moduli: Floats | None = None, tolerance: float = 0) -> Floats:
        """Change the loads at once. Returns the change of stress. Without `moduli`, the factored ones are exact."""
        loads = times(self.structure.loads, sizes)
        added = (loads - self._loads)[None]
        self.sizes, self._loads = sizes, loads
        before = self.movement[0].copy()
        # Unless a member or a hold has gone, only the new loads are out of balance, and only one cause responds.
        change = self._respond(moduli, tolerance, self.unbalanced() if self._released else added)
        self._released = False
        self.elastic += self.movement[0] - before
        if len(self.solver.loose):
            self.stability.after_loading(added[0], self._when)
        return change

    def balance(self, moduli: Floats, tolerance: float, imposed: Floats) -> Floats:
        """Restore equilibrium after the modes have taken on an `imposed` strain. Returns the change of stress."""
        change = imposed * -self.solver.weights(moduli * self._present)
        self.stress[:, : change.shape[1]] += change
        change += self._respond(moduli, tolerance, self.unbalanced())
        return change

    def _respond(self, moduli: Floats | None, tolerance: float, loads: Floats) -> Floats:
        solver = self.solver
        weights = solver.weights(solver.moduli if moduli is None else moduli * self._present)
        if moduli is None:
            movement = solver.solve(loads)
            change = solver.strains(movement)
        else:
            movement, change = solver.iterate(weights, loads, tolerance)
        change *= weights
        self.movement[: len(loads)] += movement
        self.stress[: len(loads), : len(weights)] += change
        return change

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
