"""Which records a project has. Every page asks, and most projects have few, so one query spares it several."""

from typing import NamedTuple

from sqlalchemy import bindparam, exists, select
from sqlalchemy.orm import Session

from truelevel.service.models import Comment, IssuedReport, IssuedSchedule, Project, Review


class Records(NamedTuple):
    """Whether there is any of each."""

    schedules: bool
    reports: bool
    reviews: bool
    comments: bool


_TABLES = (IssuedSchedule, IssuedReport, Review, Comment)
_OF_PROJECT = select(*(exists().where(table.project_id == bindparam("project_id")) for table in _TABLES))


def of_project(session: Session, project: Project) -> Records:
    """Look for one row of each."""
    return Records._make(session.execute(_OF_PROJECT, {"project_id": project.id}).one())
