"""The editor."""

import functools

from fastapi import APIRouter
from fastapi.responses import HTMLResponse
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from truelevel.methods import FULL_METHODS
from truelevel.service import revisions, runs
from truelevel.service.models import Job
from truelevel.units import System
from truelevel.web.deps import Db, ViewProject
from truelevel.web.editor_schema import editor_sections
from truelevel.web.page_shell import ProjectPage
from truelevel.web.tabs import Tab

router = APIRouter()
TABS = [Tab("project", "model", "Building", order=10, step="Model")]


@router.get("/projects/{project_id}/model")
def model(db: Db, project: ViewProject, page: ProjectPage) -> HTMLResponse:
    """The building's schedules and tables, beside its plan."""
    units = revisions.rewording_of(project).system
    context = {
        "sections": editor_sections(units),
        "sections_json": _sections_json(units),
        "stressed_run": _with_stresses(runs.latest(db, project.id)),
    }
    return page("project/model.html", context)


@functools.cache
def _sections_json(units: System) -> Markup:
    return htmlsafe_json_dumps(editor_sections(units), sort_keys=True)


def _with_stresses(run: Job | None) -> Job | None:
    """Return a run if the schedule can take its stresses from it."""
    if run is None or run.state != "done" or runs.is_outdated(run) or run.summary.get("case"):
        return None
    return run if set(run.summary["methods"]) & set(FULL_METHODS) else None
