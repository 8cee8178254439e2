"""Step the Kelvin chains by the exponential algorithm (Bažant, 1971), which is stable for steps of any length."""

import numpy as np

from truelevel.arrays import Floats
from truelevel.concrete.kelvin import RETARDATION_DAYS, growth
from truelevel.methods.ageing import Ageing
from truelevel.methods.state import State


class Creep:
    """Holds, for each mode and Kelvin unit, the creep that past stresses have yet to cause."""

    def __init__(self, state: State, ageing: Ageing) -> None:
        self._state, self._ageing = state, ageing
        self._sizes = state.structure.cohorts.size
        self._to_come = np.zeros((len(RETARDATION_DAYS), *state.stress.shape))

    def load(self, day: float, sizes: Floats, tolerance: float) -> None:
        """Change the loads at once."""
        elastic, amplitudes = self._ageing.compliances(day)
        self._remember(self._state.load(sizes, 1 / elastic, tolerance), amplitudes)

    def wait(self, start: float, end: float, shrinkage: Floats, tolerance: float) -> None:
        """Let time pass, while each cohort shrinks freely by `shrinkage`. Stress changes evenly through the step."""
        state = self._state
        count = state.solver.strain.shape[0]
        elastic, amplitudes = self._ageing.compliances((start + end) / 2)
        developed = growth(np.array(end - start))
        left = developed * RETARDATION_DAYS / (end - start)
        imposed = np.zeros((len(state.stress), count))
        for unit, share in zip(self._to_come[:, :, :count], developed, strict=True):
            part = unit * share
            imposed += part
            unit -= part
        imposed[1] += state.solver.weights(shrinkage) * state.structure.free_shrinkage[:count]
        change = state.balance(1 / (elastic + amplitudes @ (1 - left)), tolerance, imposed)
        self._remember(change, amplitudes * left)

    def _remember(self, change: Floats, amplitudes: Floats) -> None:
        count = change.shape[1]
        for unit, amplitude in zip(self._to_come[:, :, :count], amplitudes.T, strict=True):
            unit += change * np.repeat(amplitude, self._sizes)[:count]
