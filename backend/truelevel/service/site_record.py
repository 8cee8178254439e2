"""A project's issued schedules, its log of pours and the contractor's link. Schedules and pours are only ever added."""

import datetime
from collections.abc import Sequence
from typing import Any

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from truelevel.arrays import Floats
from truelevel.design.site.next_pour import next_pours
from truelevel.design.site.pours import Pour, recorded_presets
from truelevel.service import revisions, runs
from truelevel.service.errors import NotFound
from truelevel.service.keys import digest, new_key
from truelevel.service.models import IssuedSchedule, Job, Project, RecordedPour, SiteLink

_SCHEDULES = (
    select(IssuedSchedule).where(IssuedSchedule.project_id == bindparam("project_id")).order_by(IssuedSchedule.number)
)
_POURS = select(RecordedPour).where(RecordedPour.project_id == bindparam("project_id")).order_by(RecordedPour.number)


def schedules(session: Session, project: Project) -> Sequence[IssuedSchedule]:
    """The oldest first."""
    return session.scalars(_SCHEDULES, {"project_id": project.id}).all()


def schedule(session: Session, project: Project, number: int) -> IssuedSchedule:
    """One issued schedule."""
    if (found := next((each for each in schedules(session, project) if each.number == number), None)) is None:
        raise NotFound("There is no such schedule.")
    return found


def pours(session: Session, project: Project) -> Sequence[RecordedPour]:
    """In the order in which they were recorded."""
    return session.scalars(_POURS, {"project_id": project.id}).all()


def log(session: Session, project: Project) -> list[Pour]:
    """The same, for the library."""
    return [
        Pour(
            row.storey, "core" if row.part == "core" else "floor", datetime.date.fromisoformat(row.date), row.presets_mm
        )
        for row in pours(session, project)
    ]


def recorded_mm(session: Session, run: Job) -> Floats | None:
    """The presets that are built, for each joint of a run. None for a project that keeps no record."""
    project = runs.project_of(run)
    if not (found := log(session, project)) and not schedules(session, project):
        return None
    return recorded_presets(runs.analysis_of(session, run).layout, found)


def next_pour(session: Session, project: Project) -> tuple[IssuedSchedule | None, list[dict[str, Any]]]:
    """The latest schedule, and its sheets for what is to be poured next."""
    if not (issued := schedules(session, project)):
        return None, []
    return issued[-1], next_pours(issued[-1].content, log(session, project))


def make_link(session: Session, project: Project) -> str:
    """Return the key of a new link, which is not kept. Any earlier link stops working."""
    revisions.lock(session, project)
    withdraw_link(session, project)
    session.add(SiteLink(project_id=project.id, key_hash=digest(key := new_key())))
    return key


def link_of(session: Session, project: Project) -> SiteLink | None:
    """The link that is in force."""
    return session.get(SiteLink, project.id)


def withdraw_link(session: Session, project: Project) -> None:
    """Close the contractor's link."""
    session.execute(delete(SiteLink).where(SiteLink.project_id == project.id))


def opened_by(session: Session, key: str) -> Project:
    """The project whose next pour a key opens."""
    link = session.scalar(select(SiteLink).where(SiteLink.key_hash == digest(key)))
    if link is None or link.project.deleted_at:
        raise NotFound("This link was withdrawn. Ask whoever sent it for a new one.")
    return link.project
