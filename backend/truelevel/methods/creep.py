"""Step the Kelvin chains by the exponential algorithm (Bažant, 1971), which is stable for steps of any length."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Floats, Ints
from truelevel.concrete.kelvin import RETARDATION_DAYS, growth
from truelevel.methods.ageing import Ageing
from truelevel.methods.state import SHRINKAGE, State

_SHARES = (np.arange(32) + 0.5) / 32
_MODES_AT_ONCE = 4096
_SINKING_TOLERANCE = 1e-4
"""A support that is lowered while all else is held puts far more out of balance than will remain."""


def stress_moments(start: float, end: float, loaded_on: float) -> Floats:
    """Return the days on which equal shares of a step's change of stress are taken to arrive.

    Stress follows creep, which is quickest just after an event, so it is taken to grow with the root of the time since
    then. This lets one step do for a whole cycle.
    """
    first, last = np.sqrt([start - loaded_on, end - loaded_on])
    moments: Floats = loaded_on + (first + (last - first) * _SHARES) ** 2
    return moments


class Creep:
    """Holds, for each mode and Kelvin unit, the creep that past stresses have yet to cause."""

    def __init__(self, state: State, ageing: Ageing) -> None:
        self._state, self._ageing = state, ageing
        self._runs = list(_runs(state.structure.cohorts.starts))
        # Single precision is ample for a history, and halves the time of a step.
        self._to_come = np.zeros((len(state.stress), len(RETARDATION_DAYS), state.stress.shape[1]), dtype=np.float32)
        self._loaded_on = 0.0

    def load(self, day: float, sizes: Floats, tolerance: float, response: Floats | None) -> None:
        """Change the loads at once. `response` is the movement under the added loads, if it is known."""
        elastic, amplitudes = self._ageing.compliances(day)
        self._remember(self._state.load(sizes, 1 / elastic, tolerance, response=response), amplitudes)
        self._loaded_on = day

    def wait(self, start: float, end: float, shrinkage: Floats, tolerance: float, slack: float) -> None:
        """Let time pass, while each cohort shrinks freely by `shrinkage`.

        Over the step Δσ = E″·(Δε − Δε″), with the incremental modulus E″ and the inelastic strain Δε″.
        """
        state = self._state
        count = state.solver.strain.shape[0]
        moments = stress_moments(start, end, self._loaded_on)
        elastic, amplitudes = self._ageing.compliances(float(moments.mean()))
        # The share of each unit's creep that develops in the step: under old stresses, and under the step's own.
        developed = growth(np.array(end - start))
        developed_by_new = growth(end - moments).mean(axis=0)
        incremental_moduli = 1 / (elastic + amplitudes @ developed_by_new)

        inelastic = np.vecmat(developed.astype(np.float32), self._to_come[..., :count]).astype(float)
        inelastic[SHRINKAGE] += state.solver.weights(shrinkage) * state.structure.free_shrinkage[:count]
        # A spent unit goes straight to zero, since numbers near underflow are slow.
        left = np.where(developed < 1 - 1e-9, 1 - developed, 0)

        sunk = state.sink(end, incremental_moduli)
        if sunk is None:
            change = state.balance(incremental_moduli, tolerance, inelastic, slack)
        else:
            change = state.balance(incremental_moduli, min(tolerance, _SINKING_TOLERANCE), inelastic)
            change[:1] += sunk
        self._remember(change, amplitudes * (1 - developed_by_new), left.astype(np.float32)[:, None])

    def settle(self, day: float, tolerance: float) -> None:
        """Put right what the iterations have left out of balance, which a very stiff support would show."""
        elastic, amplitudes = self._ageing.compliances(day)
        nothing = np.zeros((len(self._to_come), self._state.solver.strain.shape[0]))
        self._remember(self._state.balance(1 / elastic, tolerance, nothing), amplitudes)

    def _remember(self, change: Floats, amplitudes: Floats, left: NDArray[np.float32] | None = None) -> None:
        """Add the creep that a change of stress will cause, to the share of the earlier creep that is `left`.

        It takes a run of modes at a time, so that they stay in the cache.
        """
        stress, of_cohorts = change.astype(np.float32), amplitudes.T.astype(np.float32)
        for modes, cohorts, sizes in self._runs:
            own = stress[:, None, modes]
            count = own.shape[2]
            if not count:  # The rest are not yet built.
                break
            to_come = self._to_come[:, :, modes][..., :count]
            if left is not None:
                to_come *= left
            to_come[: len(stress)] += np.repeat(of_cohorts[:, cohorts], sizes, axis=1)[:, :count] * own


def _runs(starts: Ints) -> Iterator[tuple[slice, slice, Ints]]:
    """Yield each run of modes, the cohorts that reach into it, and how many of its modes each has."""
    for start in range(0, starts[-1], _MODES_AT_ONCE):
        sizes = np.diff(starts.clip(start, start + _MODES_AT_ONCE))
        first, last = np.flatnonzero(sizes)[[0, -1]]
        yield slice(start, start + _MODES_AT_ONCE), slice(first, last + 1), sizes[first : last + 1]
