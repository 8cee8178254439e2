"""Comments on results.

Members read every thread of their project. A reviewer reads only the threads that began through their own link, so
that two outside firms see neither each other's remarks nor the office's own.
"""

from collections import Counter
from collections.abc import Iterable
from urllib.parse import urlsplit

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session, selectinload

from truelevel.errors import InputError, Problem
from truelevel.service import access
from truelevel.service.access import Rights, Visitor
from truelevel.service.errors import Forbidden, NotFound, TooMany
from truelevel.service.keys import hide_keys
from truelevel.service.models import Comment, Job, Project, User, now
from truelevel.service.paging import FIRST, Listing, Window, fetch
from truelevel.service.text import clean

LONGEST_TEXT = 5000
MAX_PER_LINK = 1000
_OPEN_THREADS = (
    select(Comment)
    .where(Comment.project_id.in_(bindparam("project_ids")), Comment.parent_id.is_(None), Comment.resolved_at.is_(None))
    .options(selectinload(Comment.replies))
)


def of_run(session: Session, visitor: Visitor, run_id: str, window: Window = FIRST) -> Listing[Comment]:
    """The threads on a run, oldest first. A link to the latest results keeps its threads from run to run."""
    run, rights = access.run(session, visitor, run_id)
    query = select(Comment).where(Comment.parent_id.is_(None), Comment.project_id == run.project_id)
    if rights.role:
        query = query.where(Comment.run_id == run.id)
    else:
        query = query.where(Comment.share_id.in_([link.id for link in visitor.links]))
    return fetch(session, query.options(selectinload(Comment.replies)).order_by(Comment.created_at), window)


def of_project(
    session: Session, project: Project, window: Window = FIRST, *, resolved: bool | None = None
) -> Listing[Comment]:
    """The threads on all of a project's runs, newest first."""
    query = select(Comment).where(Comment.parent_id.is_(None), Comment.project_id == project.id)
    if resolved is not None:
        query = query.where(Comment.resolved_at.is_not(None) if resolved else Comment.resolved_at.is_(None))
    return fetch(session, query.options(selectinload(Comment.replies)).order_by(Comment.created_at.desc()), window)


def unanswered(session: Session, user: User, project_ids: Iterable[str]) -> Counter[str]:
    """Count, by project, the open threads in which someone else had the last word."""
    threads = session.scalars(_OPEN_THREADS, {"project_ids": list(project_ids)})
    return Counter(thread.project_id for thread in threads if [thread, *thread.replies][-1].author_id != user.id)


def add(session: Session, visitor: Visitor, run_id: str, *, text: str, view: str = "", name: str = "") -> Comment:
    """Begin a thread on a view: the address, from its path on, of one of the run's pages."""
    run, rights = access.run(session, visitor, run_id)
    comment = Comment(project_id=run.project_id, run_id=run.id, view=_view_of(run, view))
    comment.share_id = rights.link.id if rights.link else None
    return _write(session, visitor, rights, comment, text, name)


def reply(session: Session, visitor: Visitor, comment_id: str, *, text: str, name: str = "") -> Comment:
    """Answer in a thread, and return the thread. A reviewer's answer opens a resolved thread again."""
    thread, rights = _thread(session, visitor, comment_id)
    answer = Comment(
        project_id=thread.project_id,
        run_id=thread.run_id,
        share_id=thread.share_id,
        parent_id=thread.id,
        view=thread.view,
    )
    _write(session, visitor, rights, answer, text, name)
    if rights.role is None:
        thread.resolved_at = None
    return thread


def resolve(session: Session, visitor: Visitor, comment_id: str, *, resolved: bool) -> Comment:
    """Mark a thread as settled, or as open again."""
    thread, rights = _thread(session, visitor, comment_id)
    rights.require("editor")
    thread.resolved_at = now() if resolved else None
    return thread


def _thread(session: Session, visitor: Visitor, comment_id: str) -> tuple[Comment, Rights]:
    thread = session.get(Comment, comment_id)
    if thread and thread.parent_id is None:
        project = session.get_one(Project, thread.project_id)
        if not project.deleted_at and (rights := access.project_rights(session, visitor, project)).role:
            return thread, rights
        for link in visitor.links:
            if link.id == thread.share_id:
                return thread, Rights(link=link)
    raise NotFound("There is no such comment.")


def _write(session: Session, visitor: Visitor, rights: Rights, comment: Comment, text: str, name: str) -> Comment:
    comment.text = clean(text, "text", longest=LONGEST_TEXT, lines=True)
    if rights.link:
        if session.execute(select(func.count()).where(Comment.share_id == rights.link.id)).scalar_one() >= MAX_PER_LINK:
            raise TooMany(f"A link carries {MAX_PER_LINK:,} comments at most. Ask for a new link.")
        known = visitor.user.name if visitor.user else rights.link.name
        comment.author_name = clean(name, "name", required=False) or known or "Reviewer"
    elif visitor.read_only:
        raise Forbidden("This token is read-only.")
    else:
        user = visitor.require_user()
        comment.author_id, comment.author_name = user.id, user.name
    session.add(comment)
    session.flush()
    return comment


def _view_of(run: Job, view: str) -> str:
    """Only an address within the run is kept, since members will click on it."""
    home = f"/runs/{run.id}"
    view = hide_keys(clean(view, "view", longest=2000, required=False))
    if not view or view[0] in "?#":
        return home + view
    path = urlsplit(view).path if view.startswith(home) else ""
    if not (path + "/").startswith(home + "/") or any(trick in path.lower() for trick in ("..", "\\", "%2e")):
        raise InputError(Problem(f"must be an address that starts with {home}", ("view",)))
    return view
