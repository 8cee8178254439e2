"""The time-dependent method with few solves and no forces. It serves to compare concretes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Floats
from truelevel.methods.prepared import PreparedModel, Progress
from truelevel.methods.result_reader import absent_on
from truelevel.methods.state import LOADS, SHRINKAGE
from truelevel.methods.timeline import Timeline
from truelevel.structure.matrices import times

_LOADING_TOLERANCE = 0.05
_WAITING_TOLERANCE, _SLACK = 0.25, 1e-3
"""A step in time takes one solve, or two. With more slack, its errors no longer cancel between concretes."""
_TINY_MODES, _TINY_TOLERANCE = 500, 1e-3
"""In so small a model one member is a large share of the whole, and so is its error."""


class RoughMovements(NamedTuple):
    """The joints' movements since each joined, along x, y and down, on the days of the history."""

    days: Floats
    parts_mm: NDArray[np.float32]
    """Elastic, creep and shrinkage, after each day's loads: shape (3 parts, 3 directions, days, joints)."""
    of_loads_mm: NDArray[np.float32]
    """What each day's loads add to the elastic part: shape (3 directions, days, joints)."""


def rough_movements(prepared: PreparedModel, progress: Progress) -> RoughMovements:
    """Take the steps of the time-dependent method."""
    run, joints, translations = Timeline(prepared), prepared.layout.joints, prepared.translations_mm
    state, is_tiny = run.state, prepared.structure.cohorts.size.sum() < _TINY_MODES
    loading = _TINY_TOLERANCE if is_tiny else _LOADING_TOLERANCE
    waiting = (_TINY_TOLERANCE, 0) if is_tiny else (_WAITING_TOLERANCE, _SLACK)
    days = np.array(list(run.kept))
    parts = np.empty((3, 3, len(days), len(joints)), np.float32)
    of_loads, datum, n = np.empty_like(parts[0]), np.zeros((3, 3, len(joints))), 0

    def moved() -> Floats:
        by_part = state.elastic, state.movement[LOADS] - state.elastic, state.movement[SHRINKAGE]
        return np.reshape([times(translations, movement) for movement in by_part], datum.shape)

    for stage, sizes, response in run.stages(loading, progress):
        run.wait_until(stage.day, *waiting)
        state.enter(stage)
        if stage.day not in run.kept:
            continue
        before = after = moved()
        if stage.day in run.events:
            run.creep.load(stage.day, sizes, loading, response)
            after = moved()
        np.copyto(datum, before, where=joints.joins_day > (days[n - 1] if n else -np.inf))
        parts[:, :, n], of_loads[:, n] = after - datum, after[0] - before[0]
        parts[:, :, n, absent_on(joints, stage.day)] = np.nan
        n += 1
    return RoughMovements(days, parts, of_loads)
