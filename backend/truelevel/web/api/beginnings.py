"""Buildings to begin with: the examples, and one made from a few figures."""

import functools
from typing import Any

from fastapi import APIRouter, Request, Response

from truelevel.building import building_dict, read_building
from truelevel.design.new_building import BuildingBrief, new_building
from truelevel.errors import unknown
from truelevel.paths import data_dir
from truelevel.service.errors import NotFound
from truelevel.web.deps import Paging
from truelevel.web.schemas import Answer, Page, download, page_of

router = APIRouter(tags=["Buildings and revisions"])


class Example(Answer):
    """A building that comes with Truelevel."""

    name: str
    title: str
    description: str
    storeys: int


@functools.cache
def examples() -> list[Example]:
    """Return the examples, the lowest first."""
    buildings = {path.stem: read_building(path) for path in data_dir("examples").glob("*.json")}
    found = [
        Example(name=name, title=building.name, description="".join(building.notes[:1]), storeys=building.storey_count)
        for name, building in buildings.items()
    ]
    return sorted(found, key=lambda example: (example.storeys, example.name))


@router.get("/examples")
def list_examples(request: Request, window: Paging) -> Page[Example]:
    """The example buildings."""
    return page_of(request, examples(), window, lambda example: example)


@router.get("/examples/{name}")
def get_example(name: str) -> Response:
    """An example, as a building file to post to /projects."""
    if name not in (names := [example.name for example in examples()]):
        raise NotFound(unknown("example", name, names))
    return download((data_dir("examples") / f"{name}.json").read_bytes(), f"{name}.json", "application/json")


@router.post("/buildings/generate")
def generate_building(brief: BuildingBrief) -> dict[str, Any]:
    """Make a building file, with preliminary sizes, from a few figures. Nothing is saved: post it to /projects."""
    return building_dict(new_building(brief))
