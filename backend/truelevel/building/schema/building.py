"""The building file, format 1."""

from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from truelevel.building.schema.base import Count, Name, Part, Positive
from truelevel.building.schema.decisions import DecisionKeys
from truelevel.building.schema.hand_checks import HandCheckKeys
from truelevel.building.schema.loads import MAX_MISSING_LOADS, Case, Load, MissingLoad
from truelevel.building.schema.materials import Environment, Material
from truelevel.building.schema.members import Beam, Brace, Column
from truelevel.building.schema.options import AnalysisOptions
from truelevel.building.schema.panels import Diaphragm, Slab, Support, Wall
from truelevel.building.schema.places import Grid, Metres, Point
from truelevel.building.schema.programme import Date, Days, Schedule
from truelevel.building.schema.sections import Section
from truelevel.building.schema.studies import StudyKeys
from truelevel.building.schema.surroundings import Exposure, Settlement, Soil
from truelevel.building.size_caps import MAX_REPORT_DAYS, MAX_STOREYS

FORMAT = 1


class StoreyRun(Part):
    """Storeys of one height."""

    count: Annotated[Count, Field(ge=1, le=MAX_STOREYS)] = 1
    height_m: Annotated[Positive, Field(ge=0.01, le=500)]
    name: Name | None = None
    """The name of a single storey, such as "Roof"."""

    @model_validator(mode="after")
    def _names_one_storey(self) -> Self:
        if self.name is not None and self.count != 1:
            raise ValueError("a name belongs to one storey, so count must be 1")
        return self


class StructureKeys(Part):
    """The top-level keys that describe the structure, its loads and its programme."""

    format: Literal[1]
    name: Name = "Building"
    notes: list[str] = []
    """Assumptions and remarks, which stay with the file."""
    storeys: Annotated[list[StoreyRun], Field(min_length=1, max_length=MAX_STOREYS)]
    """From the ground. Storey k is the columns under level k and the floor at level k."""
    base_elevation_m: Metres = 0
    """The elevation of level 0: negative under a basement."""
    grid: Grid = Grid()
    points: dict[Name, Point] = {}
    materials: dict[Name, Material]
    sections: dict[Name, Section] = {}
    columns: list[Column] = []
    beams: list[Beam] = []
    braces: list[Brace] = []
    walls: list[Wall] = []
    slabs: list[Slab] = []
    diaphragms: list[Diaphragm] = []
    supports: list[Support] = []
    soil: Soil | None = None
    settlements: Annotated[list[Settlement], Field(max_length=2000)] = []
    """The geotechnical report's own figures, in place of `soil`."""
    cases: dict[Name, Case] = {}
    loads: list[Load] = []
    missing_loads: Annotated[list[MissingLoad], Field(max_length=MAX_MISSING_LOADS)] = []
    """Written by an import. While any counts, there is no verdict: add the load, and then delete its entry."""
    schedule: Schedule = Schedule()
    environment: Environment = Environment()
    exposure: Exposure = Exposure()
    report_days: Annotated[list[Days], Field(max_length=MAX_REPORT_DAYS)] = []
    """The days for which time-dependent results are written. By default, topping out and 50 years later."""
    report_dates: Annotated[list[Date], Field(max_length=MAX_REPORT_DAYS)] = []
    analysis: AnalysisOptions = AnalysisOptions()


class Building(HandCheckKeys, DecisionKeys, StudyKeys, StructureKeys):
    """A Truelevel building file. Units are in the key names."""

    @property
    def concretes(self) -> dict[str, Material]:
        """The materials that are concrete, by name."""
        return {name: material for name, material in self.materials.items() if material.kind == "concrete"}

    @property
    def storey_count(self) -> int:
        """The number of the top storey."""
        return sum(run.count for run in self.storeys)

    @property
    def elevations_m(self) -> list[float]:
        """The elevation of each level, from level 0."""
        heights = (run.height_m for run in self.storeys for _ in range(run.count))
        return [round(z, 9) for z in accumulate(heights, initial=self.base_elevation_m)]

    @property
    def storey_names(self) -> list[str]:
        """The name of each level from level 0, or else its number."""
        names = [self.base_name, *(run.name for run in self.storeys for _ in range(run.count))]
        return [name or str(level) for level, name in enumerate(names)]
