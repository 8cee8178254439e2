"""The units of an answer of the API, which is in SI unless the request asks otherwise."""

from typing import Annotated

from fastapi import Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from truelevel.results import Table, to_csv
from truelevel.service import revisions
from truelevel.service.models import Project
from truelevel.units import Rewording, System, converted
from truelevel.web.schemas import download
from truelevel.web.templating import rewording_asked, units_of

AskedUnits = Annotated[System, Query(description="The units of the answer. Parameters are always in SI.")]


async def note_names(request: Request) -> None:
    """Find the project's own names, which a reworded answer must keep. It runs after `admit`."""
    if units_of(request) == "us":
        await run_in_threadpool(_note_names, request)


def _note_names(request: Request) -> None:
    projects = [found if isinstance(found, Project) else found.project for found, _ in request.state.found.values()]
    projects = [project for project in projects if project]
    if projects and (rewording := revisions.rewording_of(projects[0])).system == "us":
        request.state.rewording = rewording


Reworded = Annotated[Rewording, Depends(rewording_asked)]


def csv_download(table: Table, filename: str, units: System) -> Response:
    """Answer with a table as a file to save."""
    return download(to_csv(converted(table, units)), filename, "text/csv")
