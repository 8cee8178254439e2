"""Keys for limits, compensation, surveys, uncertainty and the report. None of them changes an analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from truelevel.building.schema.base import Count, Name, Number, Part, StoreyRange, refuse_keys, require_one
from truelevel.building.schema.programme import Date, Days, When

MAX_READINGS = 50_000
MAX_STEPS_IN_TOLERANCE = 50

Check = Literal["differential", "storey-height", "lean"]
Datum = Literal["after", "total", "event"]
_Millimetres = Annotated[Number, Field(ge=0.01, le=10_000)]
_Variation = Annotated[Number, Field(ge=0, le=50)]


class Limit(Part):
    """How much movement is allowed. With both a length and a ratio, the lesser governs."""

    name: Name | None = None
    check: Check = "differential"
    """The differential between neighbouring supports, the change of a storey's height, or the lean under gravity."""
    datum: Annotated[Datum, Field(title="Measured")] = "after"
    """`after`: since the floor joined. `total`: with the movement before. `event`: since `case` or `when`."""
    case: Annotated[Name | None, Field(title="Since load case")] = None
    """Measure from just before this case's load arrives on each floor."""
    when: Annotated[When | None, Field(title="Since")] = None
    limit_mm: _Millimetres | None = None
    ratio: Annotated[Number | None, Field(ge=10, le=1e6, title="Length over")] = None
    """500 allows a 500th of the span, of the storey's height or, for lean, of the height above the ground."""
    storeys: StoreyRange | None = None
    """By default all."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.limit_mm is None and self.ratio is None:
            raise ValueError("give limit_mm, ratio or both")
        if self.datum == "event":
            require_one(self, "case", "when")
        else:
            refuse_keys(self, ["case", "when"], f"the datum '{self.datum}' (choose 'event')")
        if self.check == "lean" and self.datum != "after":
            raise ValueError("lean is measured since each level joined, so its datum is 'after'")
        return self


class CompensationSettings(Part):
    """When and how closely the floors should be level."""

    target_day: Days | None = None
    """By default the last report day."""
    relative_to: Literal["design", "core"] = "design"
    """`core` leaves the core as drawn, and brings the rest level with it."""
    core_points: Annotated[list[Name], Field(max_length=1000)] = []
    """The points whose mean stands for the core. By default, the ends of every wall."""
    tolerance_mm: _Millimetres = 5
    """How far a support may be from its wanted level on the target day."""
    step_mm: Annotated[_Millimetres, Field(title="Rounding step")] = 1
    same_groups: Annotated[StrictBool, Field(title="Same groups for all points")] = True
    """Cast points all change their raise on the same floors, which keeps neighbours closer. Pieces never do."""
    built_as: Literal["auto", "cast", "pieces"] = "auto"
    """How columns are made: cast to a level, or in pieces of a set length. With `auto`, plain steel is in pieces."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.step_mm > 2 * self.tolerance_mm:
            raise ValueError(f"steps of {self.step_mm:g} mm can miss by more than {self.tolerance_mm:g} mm")
        if self.tolerance_mm > MAX_STEPS_IN_TOLERANCE * self.step_mm * (1 + 1e-9):
            raise ValueError(f"the rounding step must be at least 1/{MAX_STEPS_IN_TOLERANCE} of the tolerance")
        if self.relative_to == "design":
            refuse_keys(self, ["core_points"], "compensation to design level")
        return self


class Reading(Part):
    """How far a mark has moved down between its first reading and a later one."""

    storey: Annotated[Count, Field(ge=1)]
    point: Name
    movement_mm: Annotated[Number, Field(ge=-10_000, le=10_000)]
    """Down is positive."""
    date: Date | None = None
    day: Days | None = None
    first_date: Annotated[Date | None, Field(title="Date of first reading")] = None
    """Without it or `first_day`, the movement is since the level joined."""
    first_day: Annotated[Days | None, Field(title="Day of first reading")] = None

    @model_validator(mode="after")
    def _is_dated_once(self) -> Self:
        require_one(self, "date", "day")
        if self.first_date is not None:
            require_one(self, "first_date", "first_day")
        return self


class SurveySettings(Part):
    """How the readings are used."""

    accuracy_mm: Annotated[Number, Field(ge=0.01, le=100)] = 1.5
    """The standard deviation of a reading."""
    start_date: Annotated[Date | None, Field(title="Date of the first pour")] = None
    """For dated readings, where the programme has no calendar."""
    each_concrete: Annotated[StrictBool, Field(title="Fit each concrete by itself")] = False
    """By default all concretes share three multipliers."""


class Scatter(Part):
    """Coefficients of variation of a concrete's properties."""

    modulus_percent: Annotated[Number, Field(ge=0, le=25)] = 10
    creep_percent: _Variation = 30
    """30% puts the 5% and 95% values at half and one and a half times the mean, as EN 1992:2023 does."""
    shrinkage_percent: _Variation = 30


class UncertaintySettings(Part):
    """How far the concrete may differ from its model. The same scatter holds a survey's multipliers towards 1."""

    scatter: Scatter = Scatter()
    concretes: dict[Name, Scatter] = {}
    """Another scatter for some concretes."""
    correlation: Annotated[Number, Field(ge=0, le=1)] = 0
    """Between one property of two concretes: 0 if they vary independently, 1 if they vary together."""
    samples: Annotated[Count, Field(ge=10, le=500)] = 40
    seed: Annotated[Count, Field(le=2**32)] = 1


class ReportDetails(Part):
    """The title block of the report."""

    job_number: Name | None = None
    client: Name | None = None
    office: Name | None = None
    author: Name | None = None
    checker: Name | None = None
    issue: Name | None = None
    """The office's own mark for this issue, such as "P02, for comment"."""


class DecisionKeys(Part):
    """The top-level keys that turn movements into decisions."""

    limits: Annotated[list[Limit], Field(max_length=20)] = []
    """By default, a differential of span/500 since the floor joined."""
    compensation: CompensationSettings = CompensationSettings()
    readings: Annotated[list[Reading], Field(max_length=MAX_READINGS, title="Survey readings")] = []
    survey: SurveySettings = SurveySettings()
    uncertainty: UncertaintySettings = UncertaintySettings()
    report: ReportDetails = ReportDetails()
