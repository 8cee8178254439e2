"""The curves of each member's concrete, for a project or a run, and the fit to a laboratory's tests."""

from typing import Any

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from truelevel.building import Building
from truelevel.concrete import MODELS, PRESETS, concrete_defaults, concrete_warnings
from truelevel.service import revisions
from truelevel.web.deps import Db, RunRights, ViewProject
from truelevel.web.page_shell import ProjectPage, RunPage
from truelevel.web.tabs import Tab

router = APIRouter()
TABS = [Tab("project", "concrete", "Concrete", order=20, step="Model")]


def _context(building: Building) -> dict[str, Any]:
    concretes = building.concretes
    age = building.schedule.age_at_joining_days
    return {
        "concretes": {
            name: material.model_dump(mode="json", exclude_unset=True) for name, material in concretes.items()
        },
        "warnings": [w for name, m in concretes.items() for w in concrete_warnings(name, m, building.environment, age)],
        "defaults": [line for name, material in concretes.items() for line in concrete_defaults(name, material)],
        "presets": PRESETS,
        "unchecked": [model for model in MODELS.values() if model.unchecked],
    }


@router.get("/projects/{project_id}/concrete")
def project_concrete(page: ProjectPage, db: Db, project: ViewProject) -> HTMLResponse:
    """The current revision's concretes, with the form that fits them to tests."""
    return page("concrete/project.html", _context(revisions.building_of(revisions.get(db, project))))


@router.get("/runs/{run_id}/basis/concrete")
def run_concrete(page: RunPage, rights: RunRights) -> HTMLResponse:
    """The concretes that a run used."""
    rights.require_download()
    return page("decisions/basis.html", _context(page.prediction.building))
