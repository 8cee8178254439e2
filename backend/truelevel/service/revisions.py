"""A project's history. Saving adds a revision; none is ever changed or lost."""

import json
from typing import Any

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session, joinedload, object_session

from truelevel.building import Building, building_json
from truelevel.building.reader import reopen_building
from truelevel.service.cache import SizedCache
from truelevel.service.changes import changes_between
from truelevel.service.errors import NotFound
from truelevel.service.models import Project, Revision, User, now
from truelevel.service.paging import FIRST, Listing, Window, fetch
from truelevel.service.text import clean
from truelevel.units import Rewording

_CHANGES_IN_HISTORY = 10
_BY_NUMBER = select(Revision).where(
    Revision.project_id == bindparam("project_id"), Revision.number == bindparam("number")
)
_buildings: SizedCache[Building] = SizedCache(128 * 2**20)
_rewordings: SizedCache[Rewording] = SizedCache(4 * 2**20)


def get(session: Session, project: Project, number: int | None = None) -> Revision:
    """A revision by its number, or the current one."""
    number = project.revision_number if number is None else number
    for held in session.identity_map.values():  # A page asks several times, and mostly for its run's own.
        if isinstance(held, Revision) and (vars(held).get("project_id"), vars(held).get("number")) == (
            project.id,
            number,
        ):
            return held
    asked = {"project_id": project.id, "number": number}
    if not 0 < number <= project.revision_count or (revision := session.scalar(_BY_NUMBER, asked)) is None:
        raise NotFound(f"This project has no revision {number}.")
    return revision


def building_of(revision: Revision) -> Building:
    """A revision's building."""
    return _buildings.get(revision.id, lambda: (reopen_building(revision.text), 10 * len(revision.text)))


def rewording_of(project: Project) -> Rewording:
    """The project's units, as what puts a sentence into them."""

    def load() -> tuple[Rewording, int]:
        session = object_session(project)
        assert session is not None
        text = get(session, project).text
        return Rewording(json.loads(text).get("units", "si"), text), 4000

    return _rewordings.get((project.id, project.revision_number), load)


def history(session: Session, project: Project, window: Window = FIRST) -> Listing[Revision]:
    """The revisions, newest first."""
    query = select(Revision).where(Revision.project_id == project.id).order_by(Revision.number.desc())
    return fetch(session, query.options(joinedload(Revision.author)), window)


def changes(old: Revision, new: Revision) -> list[dict[str, Any]]:
    """Everything that differs between two revisions."""
    return list(changes_between(json.loads(old.text), json.loads(new.text)))


def lock(session: Session, project: Project) -> None:
    """Wait for any other save of the project, and keep the next one waiting until this transaction ends."""
    session.execute(update(Project).where(Project.id == project.id).values(updated_at=now()))
    session.refresh(project)


def save(
    session: Session,
    *,
    project: Project,
    user: User,
    building: Building,
    based_on: int | None = None,
    message: str = "",
) -> Revision:
    """Add a revision, unless the building is the same as the current one, which is then returned.

    `based_on` is the revision that the user edited. If that is no longer current, someone else saved first: the new
    revision is kept with `is_conflict` set, and theirs stays current.
    """
    message = clean(message, "message", longest=500, required=False)
    text = building_json(building)
    lock(session, project)
    base = current = get(session, project) if project.revision_count else None
    if based_on is not None:
        base = get(session, project, based_on)
    if current and current.text == text:
        return current
    found = list(changes_between(json.loads(base.text), json.loads(text))) if base else []
    project.revision_count += 1
    revision = Revision(
        project_id=project.id,
        number=project.revision_count,
        based_on=base.number if base else None,
        is_conflict=base is not current,
        message=message,
        author=user,
        change_count=len(found),
        changes=[_shortened(change) for change in found[:_CHANGES_IN_HISTORY]],
        text=text,
    )
    if not revision.is_conflict:
        project.revision_number = revision.number
    session.add(revision)
    session.flush()
    return revision


def restore(session: Session, *, project: Project, user: User, number: int) -> Revision:
    """Make an older or conflicting revision current, by saving it again."""
    building = building_of(get(session, project, number))
    return save(session, project=project, user=user, building=building, message=f"Restored revision {number}")


def _shortened(change: dict[str, Any]) -> dict[str, Any]:
    return change | {side: "…" for side in ("old", "new") if len(json.dumps(change[side])) > 300}
