"""Reports that have been sent out, and the logo that heads them."""

import hashlib

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from truelevel.files.reports.logo import check_logo
from truelevel.service import revisions
from truelevel.service.errors import Conflict, NotFound
from truelevel.service.models import IssuedReport, Logo, Project, User

_OF_PROJECT = (
    select(IssuedReport).where(IssuedReport.project_id == bindparam("project_id")).order_by(IssuedReport.number)
)


def of_project(session: Session, project: Project) -> list[IssuedReport]:
    """Every issue, the first first."""
    return list(session.scalars(_OF_PROJECT, {"project_id": project.id}))


def get(session: Session, project: Project, number: int) -> IssuedReport:
    """One issue."""
    if found := [each for each in of_project(session, project) if each.number == number]:
        return found[0]
    raise NotFound("There is no such issue of the report.")


def keep(
    session: Session, project: Project, content: bytes, *, user: User, number: int, revision: int, reason: str
) -> IssuedReport:
    """Freeze a report that was written as this issue, of this revision."""
    revisions.lock(session, project)
    if number != len(of_project(session, project)) + 1 or revision != project.revision_number:
        raise Conflict("The project was saved or issued while this report was being written. Issue it again.")
    issued = IssuedReport(
        project_id=project.id,
        number=number,
        revision_number=revision,
        reason=reason,
        author_name=user.name,
        sha256=hashlib.sha256(content).hexdigest(),
        content=content,
    )
    session.add(issued)
    session.flush()
    return issued


def logo_of(session: Session, project: Project) -> bytes | None:
    """The project's logo."""
    return logo.content if (logo := session.get(Logo, project.id)) else None


def set_logo(session: Session, project: Project, content: bytes | None) -> None:
    """Replace the logo, or remove it."""
    if content is not None:
        session.merge(Logo(project_id=project.id, content=check_logo(content)))
    elif logo := session.get(Logo, project.id):
        session.delete(logo)
