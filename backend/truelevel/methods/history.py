"""Record every stage, and the envelope of its forces."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Floats
from truelevel.methods.job import Job
from truelevel.methods.reading import Reader, absent_on
from truelevel.methods.state import State
from truelevel.results.method import STAGE_FORCES
from truelevel.results.stored import prefixed
from truelevel.structure.recovery import stacked

MOST_KEPT_FORCES = 40_000_000
"""Past this many values only evenly chosen stages keep their forces. The envelope still sees every stage."""
_MOVEMENTS = ("before_loads_mm", "after_mm", "elastic_mm", "shrinkage_mm", "sway_x_mm", "sway_y_mm")


class Recorder:
    """Fills the arrays of a `History`, in single precision since there are many."""

    def __init__(self, job: Job, reader: Reader, stages: dict[float, str]) -> None:
        self._layout, self._reader, self._stages = job.layout, reader, stages
        structure, members = job.structure, len(job.layout.members)
        self._forces = stacked([structure.forces[name] for name in STAGE_FORCES])
        reactions = structure.reactions
        self._up: list[Floats] = [
            np.asarray(part[2::6].sum(axis=0)) for part in (reactions.of_stress, reactions.of_loads)
        ]
        self._movements = np.empty((len(_MOVEMENTS), len(stages), len(job.layout.joints)), dtype=np.float32)
        self._reaction = np.empty(len(stages))
        every = math.ceil(len(stages) * members * len(STAGE_FORCES) / MOST_KEPT_FORCES) or 1
        self._force_rows = {day: n for n, day in enumerate(list(stages)[::-every][::-1])}
        self._kept_forces = np.empty((len(STAGE_FORCES), len(self._force_rows), members), dtype=np.float32)
        shape = len(STAGE_FORCES), members
        self._least, self._greatest = np.full(shape, np.inf, np.float32), np.full(shape, -np.inf, np.float32)
        self._least_stage, self._greatest_stage = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        self._stage = 0

    def before_loads(self, state: State) -> None:
        """Read the next stage before its loads act."""
        self._movements[0, self._stage] = self._reader.down(state.movement.sum(axis=0))

    def after_loads(self, state: State, day: float) -> None:
        """Read the rest of it."""
        reader, stage = self._reader, self._stage
        sway_x, sway_y, after = reader.movements(state)[:3]
        shrinkage = reader.down(state.movement[1:].sum(axis=0))
        self._movements[1:, stage] = after, reader.down(state.elastic), shrinkage, sway_x, sway_y
        self._movements[:, stage, absent_on(self._layout.joints, day)] = np.nan
        stress = state.stress.sum(axis=0)
        self._reaction[stage] = self._up[0] @ stress + self._up[1] @ state.sizes
        if len(state.solver.loose):
            self._reaction[stage] += state.holding_forces()[2]
        forces = self._forces(stress, state.sizes).reshape(len(STAGE_FORCES), -1).astype(np.float32)
        # Rounded, so that round-off cannot choose the stage that governs.
        forces = forces.round(4) + np.where(absent_on(self._layout.members, day), np.float32("nan"), np.float32(0))
        if day in self._force_rows:
            self._kept_forces[:, self._force_rows[day]] = forces
        # Stages only count up, so the greater number is the later extreme.
        np.maximum(self._least_stage, (forces < self._least) * np.int32(stage), out=self._least_stage)
        np.maximum(self._greatest_stage, (forces > self._greatest) * np.int32(stage), out=self._greatest_stage)
        np.fmin(self._least, forces, out=self._least)
        np.fmax(self._greatest, forces, out=self._greatest)
        self._stage += 1

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the history."""
        days = np.array(list(self._stages))
        forces = {"days": np.array(list(self._force_rows)), **dict(zip(STAGE_FORCES, self._kept_forces, strict=True))}
        envelope = {
            "least": self._least,
            "least_day": days[self._least_stage],
            "greatest": self._greatest,
            "greatest_day": days[self._greatest_stage],
        }
        history = {
            "days": days,
            "labels": np.array(list(self._stages.values()), dtype=str),
            "reaction_kn": self._reaction,
            **dict(zip(_MOVEMENTS, self._movements, strict=True)),
            **prefixed("forces", forces),
            **prefixed("envelope", envelope),
        }
        return prefixed("history", history)
