"""What a run predicts: as it was designed, or with the concrete that was fitted to its survey.

Pages, charts, downloads, reports and searches all take their analysis from here, so they cannot disagree.
"""

from typing import Any

from sqlalchemy.orm import Session

from truelevel.building import Building
from truelevel.design.decisions import Calibration, check_limits
from truelevel.results import Analysis
from truelevel.service import decisions, jobs, ready_summary, revisions, runs
from truelevel.service.cache import SizedCache
from truelevel.service.errors import Conflict
from truelevel.service.features import surveys
from truelevel.service.lazy import cached_property
from truelevel.service.models import UNFINISHED, Job, Revision
from truelevel.service.task import Task

_ANALYSES_BYTES = 128 * 2**20
_analyses: SizedCache[Analysis] = SizedCache(_ANALYSES_BYTES)
_buildings: SizedCache[Building] = SizedCache(32 * 2**20)
_verdicts: SizedCache[dict[str, Any]] = SizedCache(8 * 2**20)


class Prediction:
    """One view of a run. With `calibrated` it follows the survey, where there is one. Nothing is read until needed."""

    def __init__(self, session: Session, run: Job, *, calibrated: bool = True) -> None:
        self.session, self.run, self.calibrated = session, run, calibrated

    @cached_property
    def revision(self) -> Revision:
        """That of the run's latest decisions."""
        return decisions.revision_of(self.session, self.run)

    @cached_property
    def survey(self) -> surveys.Latest | None:
        """The run's fits, if this view heeds the survey and there are readings."""
        is_heeded = self.calibrated and self.run.state == "done" and revisions.building_of(self.revision).readings
        return surveys.latest(self.session, self.run) if is_heeded else None

    @property
    def fit(self) -> Calibration | None:
        """The fit that this view follows."""
        fit = self.survey and self.survey.calibration
        return fit if fit and fit.is_whole else None

    @property
    def fit_id(self) -> str | None:
        """Its job."""
        return self.survey.finished_id if self.survey and self.fit else None

    @cached_property
    def doubt(self) -> str | None:
        """Why no limit may pass until the readings are fitted again."""
        if self.survey is None:
            return None
        if self.survey.is_outdated:
            return "The readings or their settings have changed since they were fitted."
        if self.survey.calibration:
            return None if self.fit else "The readings were fitted by an earlier version."
        is_awaited = surveys.awaits_fit(self.session, self.run)
        return "The readings were fitted to an earlier run, and not yet to this one." if is_awaited else None

    @property
    def is_being_fitted(self) -> bool:
        """Whether a fit is queued or running."""
        return bool(self.survey and self.survey.job and self.survey.job.state in UNFINISHED)

    @property
    def is_as_designed(self) -> bool:
        """Whether the survey has no bearing on this view."""
        return self.fit is None and self.doubt is None

    @property
    def key(self) -> tuple[object, ...]:
        """It changes whenever the analysis, the building or the verdict does."""
        return self.run.id, self.revision.id, self.fit_id, self.doubt

    @cached_property
    def analysis(self) -> Analysis:
        """The results, by every method of the run."""
        if self.is_as_designed:
            return runs.analysis_of(self.session, self.run)

        def load() -> tuple[Analysis, int]:
            found = self.fit.analysis if self.fit else runs.analysis_of(self.session, self.run)
            found = found.named_by(revisions.building_of(self.revision))
            size = jobs.outputs_of(self.session, self.run).stored_bytes()
            return found.in_doubt(self.doubt) if self.doubt else found, min(size, _ANALYSES_BYTES // 2)

        return _analyses.get(self.key, load)

    @cached_property
    def building(self) -> Building:
        """The building of those results, with its latest decisions. Save decisions from `decisions.building_of`."""
        designed, fit = revisions.building_of(self.revision), self.fit
        if fit is None:
            return designed
        return _buildings.get(self.key, lambda: (fit.applied_to(designed), 10 * len(self.revision.text)))

    @property
    def verdict(self) -> dict[str, Any]:
        """The summary of the verdict on the saved limits."""

        def check() -> tuple[dict[str, Any], int]:
            summary = self.ready.get("verdict") or check_limits(self.building, self.analysis).summary()
            return summary, 3000 * (len(summary["checks"]) + 1)

        return _verdicts.get(self.key, check)

    @property
    def ready(self) -> dict[str, Any]:
        """The run's ready summary. It is empty unless it is of this very view."""
        return ready_summary.of_run(self.session, self.run) if self.is_as_designed else {}

    @cached_property
    def other(self) -> "Prediction":
        """The fitted view beside that as designed, or the reverse."""
        other = Prediction(self.session, self.run, calibrated=not self.calibrated)
        vars(other).update(other=self, revision=self.revision)
        return other

    def require_certain(self) -> None:
        """Refuse to act on a survey whose fit is out of date."""
        if self.doubt:
            raise Conflict(f"{self.doubt} Fit them again first.")


def of_task(task: Task) -> tuple[Building, Analysis]:
    """The building and the results on which a job works: those of the fit in its parameters, or else as designed."""
    building = surveys.decided_building(task)
    if (fit_id := task.parameters.get("fit")) is None:
        return building, task.analysis
    with task.reading() as (session, _):
        fit = Calibration(jobs.outputs_of(session, session.get_one(Job, fit_id)))
    return fit.applied_to(building), fit.analysis.named_by(building)
