"""Who may see and do what. Whatever a visitor may not see is reported as not found."""

from dataclasses import dataclass

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session, joinedload

from truelevel.service import shares
from truelevel.service.errors import Forbidden, NotFound, NotSignedIn
from truelevel.service.features.run import RUN
from truelevel.service.job_types import all_job_types
from truelevel.service.models import Group, Job, Member, Project, Role, Share, Token, User

# Every page and chart asks one of these, so each is one query, and is built once.
_RUN_AND_MEMBER = (
    select(Job, Member)
    .outerjoin(Member, (Member.project_id == Job.project_id) & (Member.user_id == bindparam("user_id")))
    .where(Job.id == bindparam("run_id"))
    .options(joinedload(Job.project), joinedload(Job.revision))
)
_PROJECT_AND_ROLE = (
    select(Project, Member.role)
    .join(Member)
    .where(Project.id == bindparam("project_id"), Member.user_id == bindparam("user_id"))
)
_RANKS: dict[Role | None, int] = {None: 0, "viewer": 1, "editor": 2, "owner": 3}


@dataclass(frozen=True)
class Visitor:
    """Whoever sent a request: a user, the holder of some reviewers' links, both, or a stranger."""

    token: Token | None = None
    links: tuple[Share, ...] = ()

    @property
    def user(self) -> User | None:
        """The user, if one is signed in or sent a token."""
        return self.token.user if self.token else None

    @property
    def read_only(self) -> bool:
        """Whether they may change nothing, whatever their role."""
        return self.token is None or self.token.read_only

    def require_user(self) -> User:
        """The user, or a refusal."""
        if self.user is None:
            raise NotSignedIn("Sign in, or send an API token as 'Authorization: Bearer TOKEN'.")
        return self.user


@dataclass(frozen=True)
class Rights:
    """What a visitor may do with one project, run or job."""

    role: Role | None = None
    link: Share | None = None
    """The link through which someone who is no member sees it."""
    read_only: bool = True

    @property
    def view(self) -> bool:
        """See results."""
        return self.role is not None or self.link is not None

    @property
    def download(self) -> bool:
        """See the model: the building file, and whatever lists its inputs."""
        return self.role is not None or (self.link is not None and self.link.allow_download)

    @property
    def report(self) -> bool:
        """See the basis, and the PDF without its appendices."""
        return self.download or bool(self.link and self.link.brief and self.link.brief.allow_report)

    @property
    def edit(self) -> bool:
        """Save, run, cancel, make links and resolve comments."""
        return _RANKS[self.role] >= _RANKS["editor"] and not self.read_only

    @property
    def own(self) -> bool:
        """Choose the members, and delete the project."""
        return self.role == "owner" and not self.read_only

    def require(self, role: Role) -> None:
        """Refuse a visitor who sees the thing, but lacks this role."""
        if self.role is None:
            raise Forbidden("A reviewer's link does not allow this.")
        if _RANKS[self.role] < _RANKS[role]:
            raise Forbidden(f"Only the project's {'owners' if role == 'owner' else 'editors and owners'} may do this.")

    def require_report(self) -> None:
        """Refuse the holder of a link that shows the results alone."""
        if not self.report:
            self.require_download()

    def require_download(self) -> None:
        """Refuse the holder of a link that keeps the model closed."""
        if not self.download:
            raise Forbidden("This link shows the results, but does not allow downloading the model.")


def project_rights(session: Session, visitor: Visitor, project: Project) -> Rights:
    """Links never open a project itself."""
    member = session.get(Member, (project.id, visitor.user.id)) if visitor.user else None
    return Rights(member.role if member else None, None, visitor.read_only)


def job_rights(session: Session, visitor: Visitor, job: Job | Group) -> Rights:
    """The rights to a run, another job or a group. A link opens its run, and what was made from that run."""
    if job.project is None:
        is_theirs = visitor.user is not None and visitor.user.id == job.user_id
        return Rights("owner" if is_theirs else None, None, visitor.read_only)
    if job.project.deleted_at:
        return Rights()
    if (rights := project_rights(session, visitor, job.project)).role:
        return rights
    run_id = job.run_id or job.id
    kind = all_job_types().get(job.kind)
    links = [
        link
        for link in visitor.links
        if link.project_id == job.project_id
        and (link.allow_download or (kind is not None and not kind.reveals_model))
        and shares.run_id_of(session, link) == run_id
    ]
    return Rights(link=max(links, key=lambda link: (link.allow_download, Rights(link=link).report), default=None))


def project(
    session: Session, visitor: Visitor, project_id: str, role: Role = "viewer", *, even_deleted: bool = False
) -> Project:
    """The project, if the visitor has at least this role in it."""
    return allowed(*membership(session, visitor, project_id), role, even_deleted=even_deleted)


def membership(session: Session, visitor: Visitor, project_id: str) -> tuple[Project, Rights]:
    """A project of which the visitor is a member, and their rights to it. Pass both through `allowed`."""
    asked = {"project_id": project_id, "user_id": visitor.require_user().id}
    if (found := session.execute(_PROJECT_AND_ROLE, asked).first()) is None:
        raise NotFound("There is no such project.")
    return found.Project, Rights(found.role, None, visitor.read_only)


def allowed(found: Project, rights: Rights, role: Role = "viewer", *, even_deleted: bool = False) -> Project:
    """Return a project unless it is deleted or the rights fall short of a role."""
    if found.deleted_at and not (even_deleted and rights.role == "owner"):
        raise NotFound("This project was deleted. Its owner can restore it for 30 days.")
    rights.require(role)
    return found


def job(session: Session, visitor: Visitor, job_id: str) -> tuple[Job, Rights]:
    """A job of any kind that the visitor may see, and their rights to it."""
    found = session.get(Job, job_id)
    if found is None or not (rights := job_rights(session, visitor, found)).view:
        raise NotFound("There is no such job.")
    return found, rights


def run(session: Session, visitor: Visitor, run_id: str) -> tuple[Job, Rights]:
    """A run that the visitor may see, and their rights to it."""
    asked = {"run_id": run_id, "user_id": visitor.user.id if visitor.user else None}
    # While the membership is held here, `job_rights` finds it in the session.
    found, _member = session.execute(_RUN_AND_MEMBER, asked).first() or (None, None)
    if found is None or found.kind != RUN.name or not (rights := job_rights(session, visitor, found)).view:
        raise NotFound("There is no such run.")
    return found, rights


def group(session: Session, visitor: Visitor, group_id: str) -> tuple[Group, Rights]:
    """A group of jobs that the visitor may see, and their rights to it."""
    found = session.get(Group, group_id)
    if found is None or not (rights := job_rights(session, visitor, found)).view:
        raise NotFound("There is no such group of jobs.")
    return found, rights


def share(session: Session, visitor: Visitor, share_id: str) -> Share:
    """A link that the visitor may revoke."""
    found = session.get(Share, share_id)
    if found is None or found.revoked_at or not (rights := project_rights(session, visitor, found.project)).view:
        raise NotFound("There is no such link.")
    rights.require("editor")
    return found
