"""Runs: the jobs that analyse a revision."""

from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session, joinedload, object_session

from truelevel.errors import InputError, Problem, unknown
from truelevel.methods import METHODS
from truelevel.results import Analysis
from truelevel.service import jobs, revisions
from truelevel.service.cache import SizedCache
from truelevel.service.features.run import RUN
from truelevel.service.fingerprints import structure_of
from truelevel.service.models import Job, Project, Revision, User
from truelevel.service.paging import FIRST, Listing, Window

DEFAULT_METHODS = ("one-step", "staged", "time-dependent")
# What is worked out from a run, such as its column lines and their neighbours, then serves all its pages and charts.
_ANALYSES_BYTES = 256 * 2**20
_analyses: SizedCache[Analysis] = SizedCache(_ANALYSES_BYTES)

# Queries that every page makes are built once, since building one takes longer than answering it.
_NEWEST_FIRST = (Revision.number.desc(), Job.created_at.desc())
_RANKED = (
    select(Job.id, func.row_number().over(partition_by=Job.project_id, order_by=_NEWEST_FIRST).label("rank"))
    .join(Revision, Revision.id == Job.revision_id)
    .where(Job.project_id.in_(bindparam("project_ids")), Job.kind == RUN.name, Job.state == "done")
    .where(Job.group_id.is_(None), ~Revision.is_conflict)  # A conflicting revision was never current.
    .subquery()
)
_LATEST_OF_EACH = (
    select(Job).join(_RANKED, _RANKED.c.id == Job.id).where(_RANKED.c.rank == 1).options(joinedload(Job.revision))
)


def start(
    session: Session,
    *,
    project: Project,
    user: User,
    methods: Sequence[str] = DEFAULT_METHODS,
    case: str | None = None,
    revision_number: int | None = None,
    idempotency_key: str | None = None,
    series: str | None = None,
) -> Job:
    """Queue an analysis of a revision, by default the current one. It cancels the unfinished runs of its `series`."""
    revision = revisions.get(session, project, revision_number)
    problems = [
        Problem(unknown("method", method, METHODS), ("methods", index))
        for index, method in enumerate(methods)
        if method not in METHODS
    ]
    if not methods:
        problems.append(Problem(f"name at least one of {', '.join(METHODS)}", ("methods",)))
    if case is not None and case not in (cases := revisions.building_of(revision).cases):
        problems.append(Problem(unknown("case", case, cases), ("case",)))
    if problems:
        raise InputError(*problems)
    # The revision is recorded as it was asked for, so that a repeat matches even after another save.
    parameters = {"methods": list(dict.fromkeys(methods)), "case": case, "revision": revision_number}
    return jobs.submit(
        session,
        RUN,
        user=user,
        revision=revision,
        parameters=parameters,
        idempotency_key=idempotency_key,
        series=series,
    )


def of_project(session: Session, project: Project, window: Window = FIRST) -> Listing[Job]:
    """A project's runs, newest first."""
    return jobs.of_project(session, project, RUN, window=window)


def latest(session: Session, project_id: str) -> Job | None:
    """A project's latest results: the newest finished run of the newest revision that has one."""
    return latest_of_each(session, [project_id]).get(project_id)


def latest_of_each(session: Session, project_ids: Iterable[str]) -> dict[str, Job]:
    """The latest results of many projects at once."""
    found = session.scalars(_LATEST_OF_EACH, {"project_ids": list(project_ids)}).all()
    for run in found:
        if run.state != "done":  # This session read it a moment before it finished.
            session.refresh(run)
    return {run.project_id or "": run for run in found}


def project_of(run: Job) -> Project:
    """The project of a run. Other jobs may have none."""
    assert run.project is not None
    return run.project


def revision_of(run: Job) -> Revision:
    """The revision that a run analysed. Other jobs may have none."""
    assert run.revision is not None
    return run.revision


def is_outdated(run: Job) -> bool:
    """Whether the model has since changed in a way that bears on the analysis. A new limit or survey does not."""
    revision, project, session = revision_of(run), project_of(run), object_session(run)
    if revision.number == project.revision_number:
        return False
    assert session is not None
    return structure_of(revision) != structure_of(revisions.get(session, project))


def analysis_of(session: Session, run: Job) -> Analysis:
    """A finished run's results, which load their arrays as they are needed. They follow a later change of names."""
    outputs = jobs.outputs_of(session, run)
    current = None
    if run.project and run.revision and run.revision.number != run.project.revision_number and not is_outdated(run):
        current = revisions.get(session, run.project)

    def load() -> tuple[Analysis, int]:
        analysis = Analysis(outputs).named_by(revisions.building_of(current)) if current else Analysis(outputs)
        return analysis, min(outputs.stored_bytes(), _ANALYSES_BYTES // 2)

    return _analyses.get((run.id, current.id if current else None), load)
