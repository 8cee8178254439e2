"""A run's results as one HTML file that needs no server."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from truelevel.service import decisions, runs
from truelevel.web.deps import Db, RunAnalysis, RunRights, ViewRun
from truelevel.web.offline import offline_page
from truelevel.web.schemas import download
from truelevel.web.units import System

slow_router = APIRouter(tags=["Charts"])


@slow_router.get("/runs/{run_id}/results.html", response_class=Response)
def get_results_file(
    db: Db, run: ViewRun, rights: RunRights, analysis: RunAnalysis, units: Annotated[System, Query()] = "si"
) -> Response:
    """The summary and the charts, with their tables, in one file to send to a reviewer. It does not hold the model."""
    project, revision = runs.project_of(run), runs.revision_of(run)
    context = {
        "project": project,
        "run": run,
        "rights": rights,
        "revision_number": revision.number,
        "is_outdated": runs.is_outdated(run),
    }
    text = offline_page(analysis, decisions.building_of(db, run), units, context)
    return download(text, f"{project.name} (revision {revision.number}) results.html", "text/html")
