"""Record every stage."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Floats
from truelevel.methods.force_history import ForceRecorder
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.result_reader import Reader, absent_on
from truelevel.methods.state import State
from truelevel.results.stored import prefixed

_BEFORE_LOADS = ("before_loads_sway_x_mm", "before_loads_sway_y_mm", "before_loads_mm")
_MOVEMENTS = (*_BEFORE_LOADS, "after_mm", "elastic_mm", "shrinkage_mm", "sway_x_mm", "sway_y_mm")


class Recorder:
    """Fills a `History`, in single precision since it is large."""

    def __init__(self, prepared: PreparedModel, reader: Reader, stages: dict[float, str]) -> None:
        self._layout, self._reader, self._stages = prepared.layout, reader, stages
        self._movements = np.empty((len(_MOVEMENTS), len(stages), len(prepared.layout.joints)), dtype=np.float32)
        self._forces = ForceRecorder(prepared, list(stages))
        reactions = prepared.structure.reactions
        self._up: list[Floats] = [
            np.asarray(part[2::6].sum(axis=0)) for part in (reactions.of_stress, reactions.of_loads)
        ]
        self._reaction = np.empty(len(stages))
        self._stage = 0

    def before_events(self, state: State) -> None:
        """Read what creep has built up, which the next stage may relieve."""
        self._forces.add_before(self._stage, state.stress.sum(axis=0), state.sizes)

    def before_loads(self, state: State) -> None:
        """Read the next stage before its loads act."""
        self._movements[:3, self._stage] = self._reader.translations(state)

    def after_loads(self, state: State, day: float) -> None:
        """Read the rest of it."""
        stress = state.stress.sum(axis=0)
        self._reaction[self._stage] = self._up[0] @ stress + self._up[1] @ state.sizes
        self._reader.holding.look(state)
        self._forces.add(self._stage, stress, state.sizes)
        sway_x, sway_y, after = self._reader.translations(state)
        self._movements[3:, self._stage] = after, *self._reader.parts(state), sway_x, sway_y
        np.copyto(self._movements[:, self._stage], np.nan, where=absent_on(self._layout.joints, day))
        self._stage += 1

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the history."""
        stages = {"days": np.array(list(self._stages)), "labels": np.array(list(self._stages.values()), dtype=str)}
        movements = dict(zip(_MOVEMENTS, self._movements, strict=True))
        return prefixed("history", stages | movements | {"reaction_kn": self._reaction, **self._forces.arrays()})
