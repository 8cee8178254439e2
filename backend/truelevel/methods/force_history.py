"""Record the forces of every stage, and their envelope."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from truelevel.arrays import Floats
from truelevel.methods.prepared import PreparedModel
from truelevel.results.method import STAGE_FORCES
from truelevel.results.stored import prefixed
from truelevel.structure.matrices import first_rows, times
from truelevel.structure.recovery import stacked

MOST_KEPT_FORCES = 40_000_000
"""Past this many values only evenly chosen stages keep their forces. The envelope still sees every stage."""


class ForceRecorder:
    """Works through the members in the order in which they join, so that a stage reads only those that are built."""

    def __init__(self, prepared: PreparedModel, days: list[float]) -> None:
        members, self._days = prepared.layout.members, days
        order = np.argsort(members.joins_day, kind="stable")
        self._built = len(STAGE_FORCES) * np.searchsorted(members.joins_day[order], days, side="right")
        self._removed_day = np.repeat(members.removed_day[order], len(STAGE_FORCES))
        self._first_removal = self._removed_day.min(initial=np.inf)
        self._place = len(STAGE_FORCES) * np.argsort(order) + np.arange(len(STAGE_FORCES))[:, None]
        """Where each force of each member stands in that order."""
        forces = stacked([prepared.structure.forces[name] for name in STAGE_FORCES])
        rows = (order[:, None] + len(members) * np.arange(len(STAGE_FORCES))).ravel()
        self._reading = sparse.hstack([forces.of_stress, forces.of_loads], format="csr")[rows]
        thinning = math.ceil(len(days) * len(rows) / MOST_KEPT_FORCES)
        every = (thinning if prepared.stage_forces else len(days)) or 1
        self._kept_rows = {stage: n for n, stage in enumerate(range(len(days))[::-every][::-1])}
        self._kept = np.empty((len(STAGE_FORCES), len(self._kept_rows), len(members)), dtype=np.float32)
        self._latest = np.full(len(rows), np.nan, np.float32)
        self._least, self._greatest = np.full(len(rows), np.inf, np.float32), np.full(len(rows), -np.inf, np.float32)
        self._least_stage, self._greatest_stage = np.zeros((2, len(rows)), np.min_scalar_type(len(days)))

    def add(self, stage: int, stress: Floats, sizes: Floats) -> None:
        """Read the forces of a stage from its stresses and the sizes of its loads."""
        self._widen_envelope(stage, self._read(stage, stress, sizes))
        if stage in self._kept_rows:
            for kept, place in zip(self._kept, self._place, strict=True):
                self._latest.take(place, out=kept[self._kept_rows[stage]], mode="wrap")

    def add_before(self, stage: int, stress: Floats, sizes: Floats) -> None:
        """Let the envelope see the moment before a stage, when the members and loads are still those of the last."""
        self._widen_envelope(stage, self._read(stage - 1, stress, sizes))

    def _read(self, stage: int, stress: Floats, sizes: Floats) -> NDArray[np.float32]:
        built, day = self._built[stage], self._days[stage]
        forces = self._latest[:built]
        forces[:] = times(first_rows(self._reading, built), np.concatenate([stress, sizes]))
        # Rounded, so that round-off cannot choose the stage that governs.
        forces.round(4, out=forces)
        forces += 0  # turns -0 into 0
        if day >= self._first_removal:
            forces[self._removed_day[:built] <= day] = np.nan
        return forces

    def _widen_envelope(self, stage: int, forces: NDArray[np.float32]) -> None:
        built = len(forces)
        for extreme, its_stage, passes, pick in (
            (self._least[:built], self._least_stage[:built], np.less, np.fmin),
            (self._greatest[:built], self._greatest_stage[:built], np.greater, np.fmax),
        ):
            # Stages only count up, so the greater number is the later extreme.
            np.maximum(its_stage, passes(forces, extreme).view(np.uint8) * its_stage.dtype.type(stage), out=its_stage)
            pick(extreme, forces, out=extreme)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the forces and the envelope of a `History`."""
        days = np.array(self._days)
        forces = {"days": days[list(self._kept_rows)], **dict(zip(STAGE_FORCES, self._kept, strict=True))}
        envelope = {
            "least": self._least[self._place],
            "least_day": days[self._least_stage[self._place]],
            "greatest": self._greatest[self._place],
            "greatest_day": days[self._greatest_stage[self._place]],
        }
        return prefixed("forces", forces) | prefixed("envelope", envelope)
