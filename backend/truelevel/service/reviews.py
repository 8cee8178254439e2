"""Approvals, and calls for changes. Each is of one revision, and lapses if the model, limits or fit change."""

from typing import NamedTuple

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session

from truelevel.errors import InputError, Problem
from truelevel.service import access, decisions, revisions
from truelevel.service.access import Visitor
from truelevel.service.errors import Conflict, Forbidden, TooMany
from truelevel.service.fingerprints import structure_of
from truelevel.service.models import Job, Review, Revision, Share, User
from truelevel.service.predictions import Prediction
from truelevel.service.text import clean

MOST_BY_ONE_REVIEWER = 100
_OF_PROJECT = select(Review).where(Review.project_id == bindparam("project_id")).order_by(Review.created_at)


class Standing(NamedTuple):
    """A reviewer's latest word."""

    review: Review
    has_lapsed: bool


def add(
    session: Session, visitor: Visitor, run_id: str, *, revision: int, approves: bool, name: str = "", remark: str = ""
) -> Standing:
    """Record a decision on the revision that the reviewer was shown."""
    run, rights = access.run(session, visitor, run_id)
    if rights.link is None and visitor.read_only:
        raise Forbidden("This token is read-only.")
    if rights.link and not rights.link.brief:
        raise Forbidden("This link allows comments alone. Ask for a new one.")
    shown = decisions.revision_of(session, run)
    if run.state != "done" or not decisions.is_open(session, run):
        raise Conflict("These are not the results of the present model, so they cannot be reviewed.")
    if revision != shown.number:
        raise Conflict(f"The project is now at revision {shown.number}. Read the page again, and then decide.")
    if approves:
        (prediction := Prediction(session, run)).require_certain()
        if prediction.verdict["state"] == "unsound":
            raise Conflict("The model is unsound, so there is no verdict to approve.")
    remark = clean(remark, "remark", longest=500, required=False)
    if not (approves or remark):
        raise InputError(Problem("say what should change", ("remark",)))
    key, name, identified_by = _identity(rights.link, visitor.user, name)
    if (
        session.execute(
            select(func.count()).where(Review.reviewer_key == key, Review.project_id == run.project_id)
        ).scalar_one()
        >= MOST_BY_ONE_REVIEWER
    ):
        raise TooMany(f"One link or account may review a project {MOST_BY_ONE_REVIEWER} times at most.")
    review = Review(
        project_id=shown.project_id,
        revision=shown,
        reviewer_key=key,
        reviewer_name=name,
        identified_by=identified_by,
        approves=approves,
        remark=remark,
    )
    session.add(review)
    session.flush()
    return Standing(review, has_lapsed=False)


def of_run(session: Session, run: Job, link: Share | None = None) -> list[Standing]:
    """Each reviewer's latest word on the project, as it stands for this run. A link has only its own."""
    query = _OF_PROJECT.where(Review.reviewer_key == link.id) if link else _OF_PROJECT
    found = session.scalars(query, {"project_id": run.project_id})
    latest = {(review.reviewer_key, review.reviewer_name): review for review in found}
    shown = Prediction(session, run)
    return [
        Standing(review, not _is_same(review.revision, shown.revision) or _precedes_fit(review, shown))
        for review in latest.values()
    ]


def _precedes_fit(review: Review, shown: Prediction) -> bool:
    if shown.doubt or shown.fit_id is None:
        return shown.doubt is not None
    fitted_at = shown.session.get_one(Job, shown.fit_id).finished_at
    return fitted_at is not None and review.created_at < fitted_at


def _is_same(reviewed: Revision, shown: Revision) -> bool:
    if reviewed.id == shown.id:
        return True
    before, now = revisions.building_of(reviewed), revisions.building_of(shown)
    is_decided_alike = (before.limits, before.compensation) == (now.limits, now.compensation)
    return is_decided_alike and structure_of(reviewed) == structure_of(shown)


def _identity(link: Share | None, user: User | None, name: str) -> tuple[str, str, str]:
    if link:
        given_to = f" made for {link.name}" if link.name else ""
        return link.id, clean(name, "name"), f"A name typed by the holder of a link{given_to}; not verified"
    assert user is not None
    if user.email:
        return user.id, user.name, f"Signed in as {user.email}"
    return user.id, clean(name, "name"), "A name typed on a computer with no accounts; not verified"
