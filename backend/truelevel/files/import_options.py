"""The answers that a user can give to an import."""

from typing import Annotated, Literal

from pydantic import Field, ValidationError

from truelevel.building.messages import schema_problems
from truelevel.building.schema.base import NotNegative, Number, Part
from truelevel.building.schema.materials import ModelName
from truelevel.building.schema.programme import Age, Date, Days, When
from truelevel.errors import InputError
from truelevel.files.spreadsheets import ReadOptions

UNCRACKED_NOTE = "Cracked stiffness modifiers were set back to 1, as asked."
"""Stays among the building's notes, where the next import finds that choice."""

_Percent = Annotated[NotNegative, Field(le=20)]


class CaseOptions(Part):
    """Changes to one load case."""

    factor: Annotated[NotNegative, Field(le=100)] | None = None
    """The sustained share."""
    self_weight: bool | None = None
    applied: When | None = None


class ImportOptions(Part):
    """What a model or a column schedule does not hold. A key that is left out keeps the value that the import gives."""

    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    cycle_days: Annotated[Days, Field(gt=0)] | None = None
    age_at_joining_days: Age | None = None
    start_date: Date | None = None
    humidity_percent: Annotated[Number, Field(ge=5, le=100)] | None = None
    concrete_model: ModelName | None = None
    """The creep and shrinkage model of every concrete."""
    model_bars: Literal["none", "checked", "all"] = "none"
    """Which column bars to take from an ETABS model: those that it checks, or also its placeholders."""
    column_bars_percent: _Percent | None = None
    """Bars for each concrete column that has none."""
    wall_bars_percent: _Percent | None = None
    """Vertical bars for each concrete wall that has none."""
    uncracked: bool | None = None
    """Sets stiffness modifiers from 0.1 to 1 back to 1; smaller ones stand for releases. Off for a new project."""
    schedule_loads: Literal["per-floor", "cumulative"] | None = None
    """Whether a column schedule gives what each floor adds, or the force in the column. By default its numbers tell."""
    cases: dict[str, CaseOptions] = Field(default_factory=dict)
    table: ReadOptions = ReadOptions()
    """How to read a table, or just the `encoding` of a model."""


def parse_options(answers: object) -> ImportOptions:
    """Check answers that are given as JSON values."""
    try:
        return ImportOptions.model_validate(answers)
    except ValidationError as error:
        raise InputError(*schema_problems(error, ImportOptions)) from None
