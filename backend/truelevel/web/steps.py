"""The five steps at the head of a project's pages: where each leads, how it stands, and what to do next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy.orm import Session

from truelevel.building import Building
from truelevel.building.cautions import counted
from truelevel.service import comments, decisions, issued_reports, records, reviews, revisions, runs, site_record
from truelevel.service.access import Rights
from truelevel.service.fingerprints import structure_of
from truelevel.service.lazy import cached_property
from truelevel.service.models import Job, Project, User
from truelevel.service.predictions import Prediction
from truelevel.web.tabs import HISTORY, STEPS, Tab, tabs_of


class Link(NamedTuple):
    """With no address it opens the dialog that starts an analysis."""

    label: str
    address: str = ""


class State(NamedTuple):
    """How a step stands."""

    words: str
    tone: str = ""
    """A badge's class: pass, warning or fail."""
    next: Link | None = None


class Step(NamedTuple):
    """One of the five, or the history beside them."""

    name: str
    address: str
    state: State
    tabs: list[tuple[Tab, str]]
    """Each with its address."""

    @property
    def number(self) -> int | None:
        """From 1. The history has none."""
        return STEPS.index(self.name) + 1 if self.name in STEPS else None


@dataclass(frozen=True)
class _Standing:
    """What the states are read from. `run` is the page's own, or else the latest."""

    db: Session
    project: Project
    user: User | None
    building: Building
    run: Job | None
    verdict: dict[str, Any] | None
    is_current: bool
    """There are results, and the model has not changed since."""

    @cached_property
    def has(self) -> records.Records:
        return records.of_project(self.db, self.project)

    def link(self, label: str, path: str) -> Link:
        """Lead to a page of the results or, while they are missing or outdated, to an analysis."""
        if self.run and self.is_current:
            return Link(label, run_address(self.run, path))
        if (latest := runs.latest(self.db, self.project.id)) and not runs.is_outdated(latest):
            return Link("See the latest results", run_address(latest, ""))
        return Link("Analyse again" if self.run else "Analyse the building")

    @property
    def criteria_address(self) -> str:
        if self.run and self.is_current:
            return run_address(self.run, "criteria")
        return f"/projects/{self.project.id}/criteria"


def run_address(run: Job, path: str) -> str:
    """Return the address of one of a run's pages."""
    return f"/runs/{run.id}/{path}".rstrip("/")


def steps_of(
    db: Session,
    project: Project,
    user: User | None,
    rights: Rights,
    prediction: Prediction | None,
    run_tabs: Sequence[Tab],
) -> list[Step]:
    """Return the steps that a visitor may open. The prediction's run is finished, and offers `run_tabs`."""
    run = prediction.run if prediction else None
    is_current = run is not None and not runs.is_outdated(run)
    building = decisions.building_of(db, run) if run and not rights.role else _current_building(db, project)
    standing = _Standing(db, project, user, building, run, prediction.verdict if prediction else None, is_current)
    tabs = [(tab, run_address(run, tab.path)) for tab in run_tabs if run]
    if rights.role:
        tabs += [(tab, f"/projects/{project.id}/{tab.path}") for tab in tabs_of("project")]
    tabs.sort(key=lambda pair: pair[0].order)

    steps = []
    for name in (*STEPS, HISTORY):
        own = [(tab, address) for tab, address in tabs if tab.step == name]
        if not (own or rights.role):
            continue
        address = next((address for tab, address in own if not tab.is_advanced), f"/projects/{project.id}/results")
        if name == "Criteria" and rights.role:
            address = standing.criteria_address
        # The site's record and the report's issues are for members.
        state = _STATES[name](standing) if rights.role or name in ("Criteria", "Results") else State("")
        steps.append(Step(name, address, state if rights.edit else state._replace(next=None), own))
    return steps


def _current_building(db: Session, project: Project) -> Building:
    return revisions.building_of(revisions.get(db, project))


def _is_unsound(verdict: dict[str, Any]) -> bool:
    """A limit that could not be checked gives that state too, though the model needs no mending."""
    return verdict["state"] == "unsound" and verdict["passes"] is not None


def _model(standing: _Standing) -> State:
    words = counted(standing.building.storey_count, "storey")
    if standing.is_current and standing.verdict and _is_unsound(standing.verdict):
        return State("To be mended", "fail", standing.link("See why it is unsound", ""))
    if not standing.building.limits and not standing.run:
        return State(words, next=Link("Choose the limits", standing.criteria_address))
    return State(words, next=standing.link("See the verdict", ""))


def _criteria(standing: _Standing) -> State:
    following = standing.link("See the verdict", "")
    if limits := standing.building.limits:
        return State(counted(len(limits), "limit"), next=following)
    return State("Default limit", "warning", following)


def _results(standing: _Standing) -> State:
    verdict = standing.verdict
    if verdict is None or not standing.is_current:
        return State("Out of date" if verdict else "Not analysed", "warning" if verdict else "", standing.link("", ""))
    if _is_unsound(verdict):
        return State("Unsound", "fail", Link("Mend the model", f"/projects/{standing.project.id}/model"))
    if verdict["passes"] is None:
        return State("Not checked", "warning", standing.link("See the limits", "criteria"))
    if verdict["passes"] and not verdict["has_creep"] and standing.building.concretes:
        return State("Pass, without creep", "warning", Link("Analyse with creep"))
    if verdict["passes"]:
        return State("Pass", "pass", standing.link("Plan for the site", "compensation"))
    return State("Fail", "fail", standing.link("Find a fix", "fix"))


def _site(standing: _Standing) -> State:
    if not (issued := standing.has.schedules and site_record.schedules(standing.db, standing.project)):
        return State("No schedule", next=standing.link("Issue a schedule", "site"))
    words = f"Schedule {issued[-1].number}"
    if _is_of_older_model(standing, issued[-1].revision_number):
        return State(f"{words}, older model", "warning", standing.link("Issue a new schedule", "site"))
    return State(f"{words} in force", next=standing.link("Record a pour", "site#log"))


def _report(standing: _Standing) -> State:
    issued = issued_reports.of_project(standing.db, standing.project) if standing.has.reports else []
    is_reviewed = standing.is_current and standing.has.reviews
    found = reviews.of_run(standing.db, standing.run) if standing.run and is_reviewed else []
    approvals = [each.review.approves for each in found if not each.has_lapsed]
    issue = standing.link("Issue the report", "report#issue")
    if not all(approvals):
        return State("Changes asked for", "warning", standing.link("Read the review", "report#reviews"))
    if not issued:
        return State("Approved draft" if approvals else "Not issued", next=issue)
    words = f"Issue {issued[-1].number}"
    if issued[-1].revision_number != standing.project.revision_number:
        return State(f"{words}, older revision", "warning", issue)
    return State(words, "pass")


def _history(standing: _Standing) -> State:
    if not (standing.user and standing.has.comments):
        return State("")
    waiting = comments.unanswered(standing.db, standing.user, [standing.project.id]).total()
    return State(counted(waiting, "new comment") if waiting else "", "warning")


def _is_of_older_model(standing: _Standing, revision_number: int) -> bool:
    """A programme that has only followed the log is the same model."""
    both = (revisions.get(standing.db, standing.project, number) for number in (revision_number, None))
    return len({structure_of(revision, with_real_dates=False) for revision in both}) > 1


_STATES = {
    "Model": _model,
    "Criteria": _criteria,
    "Results": _results,
    "Site": _site,
    "Report": _report,
    HISTORY: _history,
}
