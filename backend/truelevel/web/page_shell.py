"""Render a page inside the frame of a project or of a run."""

from collections.abc import Mapping
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse
from sqlalchemy.orm import Session

from truelevel.files.reports.sign_off import decision_words
from truelevel.methods import METHODS
from truelevel.service import decisions, reviews, revisions, runs
from truelevel.service.access import Rights
from truelevel.service.features import reports
from truelevel.service.models import Job, Project
from truelevel.service.predictions import Prediction
from truelevel.web.deps import Db, ProjectRights, RunRights, ShownPrediction, ViewProject, ViewRun
from truelevel.web.steps import steps_of
from truelevel.web.tabs import Tab, tabs_of
from truelevel.web.templating import render

WAITING_PAGE = "results/waiting.html"
_STEP_WITHOUT_TAB = {"results": "Results", "schedules": "Site"}


def _place_of(request: Request) -> tuple[str, str]:
    """The paths of a page's tab and of its view."""
    _, _, _, tab, view, *_ = [*request.url.path.split("/"), "", ""]
    return tab, view


def _frame(request: Request, db: Session, project: Project, rights: Rights, shown: Prediction | None) -> dict[str, Any]:
    """What project.html needs. The steps lead to the run shown where it is finished, or else to the latest."""
    if shown is None or shown.run.state != "done":
        latest = runs.latest(db, project.id) if rights.role else None
        shown = Prediction(db, latest) if latest else None
    surveyed = shown and (shown if shown.calibrated else shown.other)
    tab, view = _place_of(request)
    run_tabs = _tabs_offered(db, shown.run, rights) if shown else []
    steps = steps_of(db, project, request.state.visitor.user, rights, surveyed, run_tabs)
    every_tab = (*tabs_of("project"), *tabs_of("run"))
    return {
        "project": project,
        "rights": rights,
        "all_methods": METHODS,
        "case_names": list(revisions.building_of(revisions.get(db, project)).cases) if rights.edit else [],
        "steps": steps,
        "current_step": next((each.step for each in every_tab if each.path == tab), _STEP_WITHOUT_TAB.get(tab)),
        "current_tab": tab,
        "current_view": view,
        "tab_names": {each.path: each.label for each in tabs_of("run")},
    }


def _tabs_offered(db: Session, run: Job, rights: Rights) -> list[Tab]:
    return [
        tab
        for tab in tabs_of("run")
        if (rights.download or not tab.reveals_model)
        and (rights.role or not tab.members_only)
        and (rights.report or not tab.shows_report)
        and (rights.role or tab.has_content is None or tab.has_content(db, run))
    ]


class _ProjectFrame:
    def __init__(self, request: Request, db: Db, project: ViewProject, rights: ProjectRights) -> None:
        self._request, self._db, self._project, self._rights = request, db, project, rights

    def __call__(self, template: str, context: Mapping[str, Any] | None = None) -> HTMLResponse:
        frame = _frame(self._request, self._db, self._project, self._rights, None)
        return render(self._request, template, {**frame, **(context or {})})


class _RunFrame:
    def __init__(self, request: Request, db: Db, run: ViewRun, rights: RunRights, asked: ShownPrediction) -> None:
        self._request, self._db, self._run, self._rights = request, db, run, rights
        always = next((tab.calibrated for tab in tabs_of("run") if tab.path == _place_of(request)[0]), None)
        self._is_chosen = always is None
        self.prediction = asked if always in (None, asked.calibrated) else asked.other
        """What the page shows."""

    def __call__(self, template: str, context: Mapping[str, Any] | None = None) -> HTMLResponse:
        run = self._run
        was_done = run.state == "done"  # The frame may find it finished, but the context is of the moment before.
        frame = _frame(self._request, self._db, runs.project_of(run), self._rights, self.prediction) | {
            "run": run,
            "revision_number": runs.revision_of(run).number,
            "is_outdated": runs.is_outdated(run),
        }
        if not was_done:
            return render(self._request, WAITING_PAGE, frame)
        return render(self._request, template, {**frame, **self._results(), **(context or {})})

    def _results(self) -> dict[str, Any]:
        """`fit_query` has the API answer with the page's own concrete."""
        shown, url = self.prediction, self._request.url
        has_two_views = not (shown.is_as_designed and shown.other.is_as_designed)
        other = (
            url.include_query_params(calibrated="false") if shown.calibrated else url.remove_query_params("calibrated")
        )
        return {
            "prediction": shown,
            "analysis": shown.analysis,
            "fit_query": {"calibrated": "true" if shown.calibrated else "false"} if has_two_views else {},
            "other_view": f"{other.path}?{other.query}".rstrip("?") if self._is_chosen else None,
        }


ProjectPage = Annotated[_ProjectFrame, Depends(_ProjectFrame)]
"""`page(template, context)` renders a template that extends project.html."""
RunPage = Annotated[_RunFrame, Depends(_RunFrame)]
"""`page(template, context)` renders a template that extends run.html or, until the run is done, its progress."""


def saving_context(db: Session, run: Job, rights: Rights) -> dict[str, Any]:
    return {"can_save": rights.edit and decisions.is_open(db, run), "api": f"/api/v1/runs/{run.id}"}


def review_context(db: Session, run: Job, rights: Rights) -> dict[str, Any]:
    """What decisions/review.html needs."""
    sign_offs = [reports.sign_off_of(each) for each in reviews.of_run(db, run, rights.link)]
    may_review = rights.link.brief is not None if rights.link else not rights.read_only
    return {
        "sign_offs": [(each, decision_words(each)) for each in sign_offs],
        "can_review": may_review and decisions.is_open(db, run),
        "reviewed_revision": decisions.revision_of(db, run).number,
    }
