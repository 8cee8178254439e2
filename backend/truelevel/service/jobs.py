"""Submit, list and cancel jobs and groups of jobs. `queue` is the workers' side."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session, joinedload

from truelevel.errors import InputError, Problem
from truelevel.service.database import changed, database_of, insert_if_absent
from truelevel.service.errors import Conflict, TooMany
from truelevel.service.job_types import JobType
from truelevel.service.keys import new_id
from truelevel.service.models import UNFINISHED, Group, IdempotencyKey, Job, Output, Project, Revision, State, User, now
from truelevel.service.outputs import Outputs
from truelevel.service.paging import FIRST, Listing, Window, fetch
from truelevel.service.text import clean, require_whole_letters

MAX_GROUP_SIZE = 500
MAX_WAITING_PER_USER = 2000
_LEAST_TIMED_S, _LEAST_TIMED_PROGRESS = 2, 0.1
SUBMITTED = "submitted"
"""The key in `Session.info` of the lanes of new jobs, for the broker to announce after the commit."""

Made = TypeVar("Made", Job, Group)


def submit(
    session: Session,
    kind: JobType,
    *,
    user: User,
    parameters: Mapping[str, Any] | None = None,
    project: Project | None = None,
    revision: Revision | None = None,
    run: Job | None = None,
    upload: bytes | None = None,
    series: str | None = None,
    idempotency_key: str | None = None,
) -> Job:
    """Queue a job.

    Give it the `run` whose results it reads, the `revision` whose building it reads, or only a `project`: each implies
    the next. With none, only the user can see it. It cancels the user's older jobs of the same kind and `series`.
    """
    if run:
        require_done(run)
        revision = run.revision
    job = _new_job(kind, user, parameters or {}, revision)
    job.project_id = job.project_id or (project.id if project else None)
    job.run_id = run.id if run else None
    job.upload, job.series = upload, series
    request = [kind.name, job.project_id, job.run_id, job.parameters, hashlib.sha256(upload or b"").hexdigest()]
    if earlier := _made_before(session, job, idempotency_key, request):
        return earlier
    if series is not None:
        older = (Job.user_id == user.id, Job.kind == kind.name, Job.series == series)
        cancel_where(session, *older, reason="A newer request replaced it.")
    _enqueue(session, user, [job])
    return job


def submit_group(
    session: Session,
    kind: JobType,
    *,
    user: User,
    revision: Revision,
    each: Sequence[Mapping[str, Any]],
    parameters: Mapping[str, Any] | None = None,
    run: Job | None = None,
    idempotency_key: str | None = None,
) -> Group:
    """Queue one job for each set of parameters in `each`. `parameters` describe the group as a whole."""
    if not 0 < len(each) <= MAX_GROUP_SIZE:
        raise InputError(f"this makes {len(each):,} analyses; ask for 1 to {MAX_GROUP_SIZE}")
    group = Group(
        id=new_id(),
        kind=kind.name,
        user_id=user.id,
        project_id=revision.project_id,
        revision_id=revision.id,
        run_id=run.id if run else None,
        parameters=dict(parameters or {}),
    )
    members = [_new_job(kind, user, own, revision) for own in each]
    request = [kind.name, group.project_id, group.run_id, group.parameters, [job.parameters for job in members]]
    if earlier := _made_before(session, group, idempotency_key, request):
        return earlier
    session.add(group)
    session.flush()
    for position, job in enumerate(members):
        job.group_id, job.run_id, job.position, job.created_at = group.id, group.run_id, position, group.created_at
    _enqueue(session, user, members)
    return group


def of_project(
    session: Session, project: Project, kind: JobType | None = None, *, run: Job | None = None, window: Window = FIRST
) -> Listing[Job]:
    """A project's jobs outside groups, newest first."""
    query = select(Job).where(Job.project_id == project.id, Job.group_id.is_(None))
    if kind:
        query = query.where(Job.kind == kind.name)
    if run:
        query = query.where(Job.run_id == run.id)
    query = query.options(joinedload(Job.revision), joinedload(Job.user))
    return fetch(session, query.order_by(Job.created_at.desc(), Job.id), window)


def groups_of_project(
    session: Session, project: Project, kind: JobType | None = None, *, run: Job | None = None, window: Window = FIRST
) -> Listing[Group]:
    """A project's groups, newest first."""
    query = select(Group).where(Group.project_id == project.id)
    if kind:
        query = query.where(Group.kind == kind.name)
    if run:
        query = query.where(Group.run_id == run.id)
    return fetch(session, query.order_by(Group.created_at.desc(), Group.id), window)


def group_state(group: Group) -> tuple[State, float]:
    """A group's state and progress. Once all its jobs have ended, it is done if any is, unless it was cancelled."""
    states = {job.state for job in group.jobs}
    progress = sum(job.progress if job.state in UNFINISHED else 1 for job in group.jobs) / max(len(group.jobs), 1)
    if states == {"queued"}:
        return "queued", progress
    if states & set(UNFINISHED):
        return "running", progress
    return "cancelled" if "cancelled" in states else "done" if "done" in states else "failed", progress


def seconds_left(started_at: datetime | None, progress: float) -> int | None:
    """How long the rest will take at the pace so far. None until there is enough to go by."""
    elapsed_s = (now() - started_at).total_seconds() if started_at else 0
    if elapsed_s < _LEAST_TIMED_S or progress < _LEAST_TIMED_PROGRESS:
        return None
    return round(elapsed_s * (1 - progress) / progress)


def require_done(job: Job) -> None:
    """Refuse a job that has no results, and say why."""
    if job.state in UNFINISHED:
        raise Conflict(f"There are no results yet: it is still {job.state}.", state=job.state)
    if job.state != "done":
        raise Conflict(f"There are no results. {job.error}", state=job.state)


def outputs_of(session: Session, job: Job) -> Outputs:
    """A finished job's outputs, as a mapping that loads each when it is asked for."""
    require_done(job)
    return Outputs(database_of(session), job.id)


def cancel(session: Session, job: Job, *, by: User) -> None:
    """Stop a job. Cancelling twice is no error, but a job that has ended otherwise stays as it is."""
    cancel_where(session, Job.id == job.id, reason=f"Cancelled by {by.name}.")
    session.refresh(job)
    if job.state != "cancelled":
        raise Conflict("It has already ended.", state=job.state)


def cancel_group(session: Session, group: Group, *, by: User) -> None:
    """Stop the jobs of a group that have not ended."""
    cancel_where(session, Job.group_id == group.id, reason=f"Cancelled by {by.name}.")
    session.expire(group, ["jobs"])


def cancel_where(session: Session, *conditions: ColumnElement[bool], reason: str) -> None:
    """Cancel every unfinished job that meets the conditions. Its worker notices at its next step."""
    ended = update(Job).where(Job.state.in_(UNFINISHED), *conditions)
    ended = ended.values(state="cancelled", error=reason, activity="", finished_at=now())
    if changed(session, ended):
        cancelled = select(Job.id).where(Job.state == "cancelled", *conditions)
        changed(session, delete(Output).where(Output.job_id.in_(cancelled)))


def erase(session: Session, job: Job) -> None:
    """Delete a job for good, with its outputs, links and comments, and whatever was made from it."""
    session.execute(delete(Group).where(Group.run_id == job.id))
    session.execute(delete(Job).where(Job.id == job.id))


def _new_job(kind: JobType, user: User, parameters: Mapping[str, Any], revision: Revision | None) -> Job:
    try:
        plain = json.loads(json.dumps(dict(parameters), allow_nan=False))
    except ValueError:
        raise InputError("a number is NaN or infinite") from None
    require_whole_letters(plain)
    return Job(
        id=new_id(),
        kind=kind.name,
        lane=kind.lane,
        user_id=user.id,
        project_id=revision.project_id if revision else None,
        revision_id=revision.id if revision else None,
        parameters=plain,
    )


def _enqueue(session: Session, user: User, new: list[Job]) -> None:
    waiting = session.execute(select(func.count()).where(Job.user_id == user.id, Job.state == "queued")).scalar_one()
    if waiting + len(new) > MAX_WAITING_PER_USER:
        raise TooMany(f"You have {waiting:,} jobs waiting, and the limit is {MAX_WAITING_PER_USER:,}.", retry_after=60)
    session.add_all(new)
    session.flush()
    session.info.setdefault(SUBMITTED, []).extend(job.lane for job in new)


def _made_before(session: Session, new: Made, key: str | None, request: object) -> Made | None:
    """Return what an earlier request with this key made, or else record the key for `new`."""
    if key is None:
        return None
    key = clean(key, "Idempotency-Key")
    fingerprint = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    if insert_if_absent(session, IdempotencyKey, user_id=new.user_id, key=key, fingerprint=fingerprint, made_id=new.id):
        return None
    earlier = session.get_one(IdempotencyKey, (new.user_id, key))
    if earlier.fingerprint != fingerprint:
        raise InputError(Problem("was already used for a different request", ("Idempotency-Key",)))
    if (made := session.get(type(new), earlier.made_id)) is None:
        raise Conflict("What this Idempotency-Key made has since been deleted.")
    return made
