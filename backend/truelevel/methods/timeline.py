"""The steps of time in a run with creep."""

from collections.abc import Iterator

import numpy as np

from truelevel.arrays import Floats
from truelevel.methods.ageing import Ageing
from truelevel.methods.ahead import solved_ahead
from truelevel.methods.creep import Creep
from truelevel.methods.events import find_events
from truelevel.methods.pace import Pace
from truelevel.methods.prepared import PreparedModel, Progress
from truelevel.methods.state import Stage, State
from truelevel.methods.time_steps import step_days

_DRIFT = 0.25
"""A tier is factored again once a modulus in it has changed by this share."""
_FACTORING_SHARE = 0.4
"""Of the time, with the solves for the loads, which keep pace with it."""
_QUIET_DAYS = 10
"""The history has every step that ends this long after an event, so that it can be drawn against time."""


class Timeline:
    """The steps of a run, and the state that goes through them."""

    def __init__(self, prepared: PreparedModel) -> None:
        self._prepared, cohorts = prepared, prepared.structure.cohorts
        self.events, reports = find_events(prepared), prepared.model.programme.report_days()
        self.ageing = Ageing(prepared)
        event_days = list(self.events)
        youngest = float((cohorts.joins - cohorts.cast)[self.ageing.is_concrete].min(initial=np.inf))
        self.days = days = step_days(event_days, reports, youngest, prepared.model.building.analysis.time_refinement)
        since_event = days - np.r_[np.inf, event_days][np.searchsorted(event_days, days, side="right")]
        is_kept = np.isin(days, [*event_days, *reports]) | (since_event >= _QUIET_DAYS)
        self.kept = {day: self.events.get(day, "") for day in days[is_kept].tolist()}
        """The stages of the history, with their labels."""
        self._shrinkage = self.ageing.shrinkage(days)
        self.state = State(prepared, creeps=True)
        self.creep = Creep(self.state, self.ageing)

    def stages(
        self, tolerance: float, progress: Progress, efforts: Floats | float = 1
    ) -> Iterator[tuple[Stage, Floats, Floats]]:
        """Yield the end of each step, as `solved_ahead` does."""
        pace = Pace(self._prepared, self.days, progress, _FACTORING_SHARE, efforts)
        for step in solved_ahead(self._prepared, self._factored(pace), tolerance):
            yield step
            pace.stepped()

    def _factored(self, pace: Pace) -> Iterator[Stage]:
        for day in self.days.tolist():
            # Young concrete is factored at the modulus that it will soon have, so that it need not be factored again.
            when = f"on {self._prepared.model.programme.describe(day)}"
            stage = self.state.stage_on(day, when, self.ageing.mature_moduli(day), _DRIFT)
            pace.factored()
            yield stage._replace(moduli=stage.present / self.ageing.compliances(day)[0])

    def wait_until(self, day: float, tolerance: float, slack: float) -> bool:
        """Take the step that ends on a day. Returns whether it leads up to an event."""
        if day <= next(iter(self.events)):
            return False
        n = np.searchsorted(self.days, day)
        self.creep.wait(self.days[n - 1], day, self._shrinkage[n] - self._shrinkage[n - 1], tolerance, slack)
        return day in self.events
