"""Materials, and the climate in which concrete dries."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from truelevel.building.schema.base import NotNegative, Number, Part


class TimeModel(Part):
    """How a concrete creeps, shrinks and stiffens."""

    model: Literal["ceb-fip-1990"] = "ceb-fip-1990"
    cement: Literal["SL", "N", "R", "RS"] = "N"


class Material(Part):
    """A concrete or a steel."""

    kind: Literal["concrete", "steel"]
    fc_mpa: Annotated[Number, Field(ge=5, le=250)] | None = None
    """Characteristic cylinder strength. Concrete needs it."""
    e_mpa: Annotated[Number, Field(gt=0)] | None = None
    """Modulus at 28 days. It replaces the code's value; steel has 200,000 by default."""
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] | None = None
    """0.2 for concrete and 0.3 for steel by default."""
    weight_kn_m3: Annotated[NotNegative, Field(le=250)] | None = None
    """25 for concrete and 78.5 for steel by default."""
    time: TimeModel | None = None
    """CEB-FIP 1990 with normal cement by default."""

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        if self.kind == "concrete" and self.fc_mpa is None:
            raise ValueError("concrete needs fc_mpa, its characteristic cylinder strength")
        if self.kind == "steel" and (self.time or self.fc_mpa):
            raise ValueError("steel takes neither fc_mpa nor time")
        return self

    @property
    def poisson_ratio(self) -> float:
        """Poisson's ratio, given or default."""
        return self.poisson if self.poisson is not None else {"concrete": 0.2, "steel": 0.3}[self.kind]

    @property
    def unit_weight_kn_m3(self) -> float:
        """Unit weight, given or default."""
        return self.weight_kn_m3 if self.weight_kn_m3 is not None else {"concrete": 25.0, "steel": 78.5}[self.kind]


class Environment(Part):
    """The climate and the curing."""

    humidity_percent: Annotated[Number, Field(le=100)] = 50
    """Mean relative humidity."""
    curing_days: Annotated[NotNegative, Field(le=365)] = 3
    """The age at which drying starts."""

    @field_validator("humidity_percent")
    @classmethod
    def _is_a_percentage(cls, humidity: float) -> float:
        if 0 < humidity <= 1:
            raise ValueError(f"humidity is in per cent: write {humidity * 100:g}, not {humidity:g}")
        if humidity < 5:
            raise ValueError(f"humidity must be from 5 to 100 per cent, not {humidity:g}")
        return humidity
