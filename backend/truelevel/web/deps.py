"""What a route can ask for by naming a type: `def chart(run: ViewRun, analysis: RunAnalysis)`.

Each reads its id from the path (`{project_id}`, `{run_id}`, `{job_id}`, `{group_id}`) and treats a browser's session,
an API token and a reviewer's link alike.
"""

from collections.abc import AsyncIterator, Iterator
from typing import Annotated

from fastapi import Depends, Header, Query, Request, params
from fastapi.dependencies.utils import get_flat_params
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy.orm import Session

from truelevel.building import Building
from truelevel.errors import InputError, Problem, unknown
from truelevel.results import Analysis
from truelevel.service import access, revisions, runs, shares, tokens
from truelevel.service.access import Rights, Visitor
from truelevel.service.errors import Forbidden, NotSignedIn
from truelevel.service.models import Group, Job, Project, User
from truelevel.service.paging import Window
from truelevel.service.predictions import Prediction
from truelevel.web import cookies
from truelevel.web.guard import SAFE_METHODS

MAX_SESSIONS = 12
"""Requests that use the database at once. More would only take turns at the interpreter."""
_SLOW_AT_ONCE = 2
_NO_PARAMETERS = "this request takes no parameters in its address"

_bearer = HTTPBearer(auto_error=False, scheme_name="token", description="From Account, or `truelevel token create`.")


def _session(request: Request) -> Iterator[Session]:
    with request.app.state.database.transaction() as session:
        yield session


Db = Annotated[Session, Depends(_session, scope="function", max_concurrency=MAX_SESSIONS)]
"""Commits when the route returns, before the answer is sent. Raising rolls it back."""


async def _turn() -> AsyncIterator[None]:
    yield


def new_queue() -> params.Depends:
    """Make a dependency at which slow requests wait their turn.

    It must come before `admit`, so that those who wait hold no session. A body is read only afterwards, so the check of
    an edit that the editor has given up meanwhile costs nothing.
    """
    return params.Depends(_turn, scope="function", max_concurrency=_SLOW_AT_ONCE)


def _visitor(
    request: Request, db: Db, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Visitor:
    if bearer:
        if (token := tokens.find(db, bearer.credentials, "api")) is None:
            raise NotSignedIn("This token is unknown, or has been revoked.")
        visitor = Visitor(token)
    else:
        key = request.cookies.get(cookies.SESSION)
        links = tuple(shares.opened_by(db, cookies.link_keys(request)))
        visitor = Visitor(tokens.find(db, key, "session") if key else None, links)
    request.state.visitor = visitor
    request.state.user_id = visitor.user.id if visitor.user else None
    return visitor


CurrentVisitor = Annotated[Visitor, Depends(_visitor)]


def admit(request: Request, db: Db, visitor: CurrentVisitor) -> None:
    """Guard every route of a `router`, whatever the route itself asks for.

    The visitor must be able to see each thing that the path names. A link holder may only read, and only where the
    path names a run or what was made from it. A read-only token may only read.
    """
    ids = request.path_params
    opened_by_links = {"run_id": access.run, "job_id": access.job, "group_id": access.group}
    if not (visitor.links and ids.keys() & opened_by_links):
        visitor.require_user()
    rights = {name: find(db, visitor, ids[name]) for name, find in opened_by_links.items() if name in ids}
    request.state.found = dict(rights)
    if "project_id" in ids:
        request.state.found["project_id"] = membership = access.membership(db, visitor, ids["project_id"])
        access.allowed(*membership, even_deleted=True)
    if request.method not in SAFE_METHODS:
        for _, right in rights.values():
            right.require("viewer")
        if visitor.read_only:
            raise Forbidden("This token is read-only.")


async def refuse_unknown_parameters(request: Request) -> None:
    """Tell a program of a misspelt parameter: without its `based_on`, a save would replace a colleague's.

    Pages are let off, since their links carry the choices of other views. So are the charts and the calculators, which
    read the query themselves and say so with `parameters` in their `openapi_extra`.
    """
    route = request.scope["route"]
    is_program = request.headers.get("authorization", "").lower().startswith("bearer ")
    if not (is_program and request.query_params) or "parameters" in (route.openapi_extra or {}):
        return
    known = [field.alias for field in get_flat_params(route.dependant) if isinstance(field.field_info, params.Query)]
    problems = [
        Problem(unknown("parameter", name, known) if known else _NO_PARAMETERS, (name,))
        for name in request.query_params
        if name not in known
    ]
    if problems:
        raise InputError(*problems)


async def _user(visitor: CurrentVisitor) -> User:
    return visitor.require_user()


async def _admin(visitor: CurrentVisitor) -> User:
    if not (user := visitor.require_user()).is_admin:
        raise Forbidden("Only an administrator may do this.")
    return user


CurrentUser = Annotated[User, Depends(_user)]
Admin = Annotated[User, Depends(_admin)]


async def _view_project(project_id: str, request: Request) -> Project:
    return access.allowed(*request.state.found["project_id"])


ViewProject = Annotated[Project, Depends(_view_project)]
"""For members only: a link never opens a project."""


async def _project_rights(project: ViewProject, request: Request) -> Rights:
    rights: Rights = request.state.found["project_id"][1]
    return rights


ProjectRights = Annotated[Rights, Depends(_project_rights)]


async def _edit_project(project: ViewProject, rights: ProjectRights) -> Project:
    return access.allowed(project, rights, "editor")


async def _own_project(project: ViewProject, rights: ProjectRights) -> Project:
    return access.allowed(project, rights, "owner")


EditProject = Annotated[Project, Depends(_edit_project)]
OwnProject = Annotated[Project, Depends(_own_project)]


async def _view_run(run_id: str, request: Request) -> Job:
    run: Job = request.state.found["run_id"][0]
    return run


async def _run_rights(run_id: str, request: Request) -> Rights:
    rights: Rights = request.state.found["run_id"][1]
    return rights


ViewRun = Annotated[Job, Depends(_view_run)]
"""For members and link holders. Show nothing of `run.revision` unless `RunRights.download` allows it."""
RunRights = Annotated[Rights, Depends(_run_rights)]


async def _edit_run(run: ViewRun, rights: RunRights) -> Job:
    rights.require("editor")
    return run


_CALIBRATED = Query(description="Follow the fit to the survey, where there is one. Otherwise it is as designed.")


async def _asked_prediction(run: ViewRun, db: Db, calibrated: Annotated[bool, _CALIBRATED] = False) -> Prediction:
    return Prediction(db, run, calibrated=calibrated)


async def _shown_prediction(run: ViewRun, db: Db, calibrated: Annotated[bool, _CALIBRATED] = True) -> Prediction:
    return Prediction(db, run, calibrated=calibrated)


AskedPrediction = Annotated[Prediction, Depends(_asked_prediction)]
"""For programs: as designed, unless the query has `calibrated=true`."""
ShownPrediction = Annotated[Prediction, Depends(_shown_prediction)]
"""For people: it follows the survey, unless the query has `calibrated=false`."""


def _run_analysis(prediction: AskedPrediction) -> Analysis:
    return prediction.analysis


def _designed_analysis(run: ViewRun, db: Db) -> Analysis:
    return runs.analysis_of(db, run)


def _run_building(run: ViewRun, rights: RunRights) -> Building:
    rights.require_download()
    return revisions.building_of(runs.revision_of(run))


EditRun = Annotated[Job, Depends(_edit_run)]
RunAnalysis = Annotated[Analysis, Depends(_run_analysis)]
"""That of the `AskedPrediction`. 409 until the run is done."""
DesignedAnalysis = Annotated[Analysis, Depends(_designed_analysis)]
RunBuilding = Annotated[Building, Depends(_run_building)]
"""403 for a link that forbids download."""


async def _view_job(job_id: str, request: Request) -> Job:
    job: Job = request.state.found["job_id"][0]
    return job


async def _edit_job(job_id: str, request: Request, user: CurrentUser) -> Job:
    found: tuple[Job, Rights] = request.state.found["job_id"]
    job, rights = found
    # A viewer can start such jobs as a report, and so can stop them.
    rights.require("viewer" if job.user_id == user.id and job.kind != "run" else "editor")
    return job


async def _view_group(group_id: str, request: Request) -> Group:
    group: Group = request.state.found["group_id"][0]
    return group


async def _edit_group(group_id: str, request: Request) -> Group:
    found: tuple[Group, Rights] = request.state.found["group_id"]
    group, rights = found
    rights.require("editor")
    return group


ViewJob = Annotated[Job, Depends(_view_job)]
"""Of any kind: check `job.kind`."""
EditJob = Annotated[Job, Depends(_edit_job)]
ViewGroup = Annotated[Group, Depends(_view_group)]
"""Of any kind: check `group.kind`."""
EditGroup = Annotated[Group, Depends(_edit_group)]


async def _window(
    limit: Annotated[int, Query(ge=1, le=200, description="How many items to return.")] = 50,
    offset: Annotated[int, Query(ge=0, le=10**9, description="How many items to skip.")] = 0,
) -> Window:
    return Window(limit, offset)


async def _raw_body(request: Request) -> bytes:
    if request.headers.get("content-type", "").startswith("multipart/form-data"):
        raise InputError("send the file itself as the body, not in a form: with curl, --data-binary @FILE")
    return await request.body()


Paging = Annotated[Window, Depends(_window)]
RawBody = Annotated[bytes, Depends(_raw_body)]
"""The request's bytes, whatever its Content-Type, unless they are a form with a file in it."""
IdempotencyKey = Annotated[
    str | None, Header(alias="Idempotency-Key", description="Repeating a request with the same key makes nothing new.")
]
