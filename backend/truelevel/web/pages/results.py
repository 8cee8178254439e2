"""The pages of a run's results."""

from typing import Any

import numpy as np
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from truelevel.files.draft import import_warnings
from truelevel.results import TABLES, Analysis
from truelevel.service import decisions
from truelevel.service.features import options
from truelevel.web.deps import Db, RunRights, ViewRun
from truelevel.web.page_shell import WAITING_PAGE, RunPage, review_context
from truelevel.web.summary import summary_parts
from truelevel.web.tabs import Tab

router = APIRouter()


TABS = [
    Tab("run", "", "Summary", order=0),
    Tab("run", "two-runs", "Compare runs", order=30, members_only=True, calibrated=True),
    Tab("run", "movement", "Movement", order=40),
    Tab("run", "forces", "Forces", order=50),
    Tab("run", "tables", "Tables", order=30, step="Report"),
]


def _has_members(analysis: Analysis, kind: str) -> bool:
    return bool(np.any(analysis.layout.members.kind == kind))


def _has_stages(analysis: Analysis) -> bool:
    return any(result.history is not None for result in analysis.results.values())


TEMPLATE_GLOBALS: dict[str, Any] = {"has_members": _has_members, "has_stages": _has_stages, "result_tables": TABLES}


@router.get("/runs/{run_id}")
def summary(request: Request, page: RunPage, db: Db, run: ViewRun, rights: RunRights) -> Response:
    """The verdict, and why."""
    if request.query_params.keys() & {"point", "beam"}:
        # Comments and bookmarks hold such addresses, of a column or a beam that was chosen.
        return RedirectResponse(f"/runs/{run.id}/comparison?{request.url.query}", 303)
    if run.state != "done":
        return page(WAITING_PAGE)
    building, shown = decisions.building_of(db, run), page.prediction
    notes = building.notes if rights.download else ()  # They are part of the model.
    context = {"building": building, "import_warnings": import_warnings(notes)}
    context |= shown.ready or summary_parts(shown.building, shown.analysis, shown.verdict)
    if request.query_params:
        context["drawn"] = {}  # The query may hold other choices for the charts.
    return page("results/summary.html", context | (review_context(db, run, rights) if rights.link else {}))


@router.get("/runs/{run_id}/two-runs")
def two_runs(page: RunPage, db: Db, run: ViewRun, rights: RunRights) -> HTMLResponse:
    """This run beside the project's others."""
    compared = options.compared_runs(db, run) if rights.role and run.state == "done" else []
    return page("results/two-runs.html", {"options": compared})


def _serve(path: str, template: str) -> None:
    @router.get(f"/runs/{{run_id}}/{path}", name=path)
    def results(page: RunPage) -> HTMLResponse:
        return page(f"results/{template}.html")


for _path in ("movement", "movement/heights", "movement/shape", "forces", "forces/beams", "forces/stages", "tables"):
    _serve(_path, _path.partition("/")[0])
