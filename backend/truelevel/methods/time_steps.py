"""Choose the time steps."""

import math
from itertools import pairwise

import numpy as np

from truelevel.arrays import Floats

_STEPS_A_DECADE = 3
_FIRST_STEP_DAYS = 4.0


def step_days(events: list[float], report_days: Floats, youngest_days: float, refinement: int) -> Floats:
    """Return the days on which steps end. After each event they start short and grow geometrically, as creep slows."""
    last = max(events[-1], report_days[-1])
    days = [np.array(events), report_days]
    for start, end in pairwise([*events, last]):
        # Later steps make up for the error of earlier ones, so those just before a report count most.
        fineness = refinement * (1.5 if ((start < report_days) & (report_days <= end)).any() else 1)
        first_step = min(_FIRST_STEP_DAYS, youngest_days) / fineness**2
        if end - start > first_step:
            count = math.floor(fineness * _STEPS_A_DECADE * math.log10((end - start) / first_step))
            days.append(np.round(start + np.geomspace(first_step, end - start, count + 1)[:-1], 6))
    return np.unique(np.concatenate(days))
