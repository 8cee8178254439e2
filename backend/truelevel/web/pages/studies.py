"""A project's studies: the form that starts one, and its results."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from truelevel.concrete import MODELS
from truelevel.design.studies import MAX_VARIANTS
from truelevel.design.studies.variants import numbers_of, suffix_varied, varied_words
from truelevel.results import records
from truelevel.service import jobs, revisions
from truelevel.service.cache import SizedCache
from truelevel.service.errors import NotFound
from truelevel.service.features import studies
from truelevel.service.fingerprints import structure_of
from truelevel.web.deps import Db, Paging, ViewGroup, ViewProject
from truelevel.web.page_shell import ProjectPage
from truelevel.web.schemas import GroupAnswer
from truelevel.web.tabs import Tab
from truelevel.web.templating import render_text

router = APIRouter()
TABS = [Tab("project", "studies", "Studies", order=70, is_advanced=True)]
TEMPLATE_GLOBALS = {"varied_words": varied_words, "suffix_varied": suffix_varied}
_MOST_SUGGESTIONS = 2000
"""An imported model has far more numbers. The rest can still be typed."""
_suggestions: SizedCache[Markup] = SizedCache(16 * 2**20)


@router.get("/projects/{project_id}/studies")
def all_studies(page: ProjectPage, db: Db, project: ViewProject, window: Paging) -> HTMLResponse:
    """The form, the studies that the file keeps, and those that were run."""
    revision = revisions.get(db, project)
    building = revisions.building_of(revision)

    def suggest() -> tuple[Markup, int]:
        found = sorted(numbers_of(building).items(), key=lambda item: isinstance(item[1][0][-1], int) + len(item[1][0]))
        options = render_text(
            "methods/study-keys.html", {"numbers": found[:_MOST_SUGGESTIONS], "units": building.units}
        )
        return Markup(options), 2 * len(options)

    listing = jobs.groups_of_project(db, project, studies.STUDY, window=window)
    context = {
        "building": building,
        "strengths": sorted({material.fc_mpa for material in building.materials.values() if material.fc_mpa}),
        "models": MODELS,
        "suggestions": _suggestions.get(revision.id, suggest),
        "most": MAX_VARIANTS,
        "listing": listing,
        "studies": [GroupAnswer.of(group) for group in listing.items],
    }
    return page("methods/studies.html", context)


@router.get("/projects/{project_id}/studies/{group_id}")
def one_study(page: ProjectPage, db: Db, project: ViewProject, group: ViewGroup) -> HTMLResponse:
    """One chart and one table, of the variants that are done."""
    if group.project_id != project.id:
        raise NotFound("This project has no such study.")
    result = studies.result_of(db, group, revisions.rewording_of(project).system)
    variants_of: dict[str, list[str]] = {}
    for name, warnings in result.warnings().items():
        for warning in warnings:
            variants_of.setdefault(warning, []).append(name)
    context = {
        "study": GroupAnswer.of(group),
        "rows": records(result.table()),
        "warnings": variants_of,
        "options": result.options(),
        "has_readings": bool(revisions.building_of(revisions.get(db, project)).readings),
    }
    is_outdated = structure_of(group.revision) != structure_of(revisions.get(db, project))
    return page("methods/study.html", context | {"is_outdated": is_outdated})
