"""The inputs that several formulas share. A title is the label on the calculator's form."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from truelevel.errors import InputError, Problem

MAX_VALUES = 300

Size = Annotated[float, Field(ge=1e-6, le=1e18)]
Amount = Annotated[float, Field(ge=0, le=1e18)]
Signed = Annotated[float, Field(ge=-1e18, le=1e18)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]
Sizes = Annotated[Sequence[Size], Field(min_length=1, max_length=MAX_VALUES)]
Amounts = Annotated[Sequence[Amount], Field(max_length=MAX_VALUES)]

DeadLoad = Annotated[Amount, Field(title="Dead load DL, kN/m²")]
LiveLoad = Annotated[Amount, Field(title="Live load LL, kN/m²")]
Strength = Annotated[float, Field(ge=5, le=250, title="Concrete strength fc, MPa")]
Modulus = Annotated[Size, Field(title="Modulus E, MPa")]
StoreyHeight = Annotated[Size, Field(title="Storey height hs, m")]
StoreyHeights = Annotated[Sizes, Field(title="Storey heights from the ground up, m")]
FloorForces = Annotated[Amounts, Field(min_length=1, title="Floor forces from the ground up, kN")]
StoreyShear = Annotated[Amount, Field(title="Storey shear V, kN")]
BaseShear = Annotated[Size, Field(title="Base shear V, kN")]
ColumnCount = Annotated[Count, Field(title="Columns in the storey, n")]
StoreyCount = Annotated[Count, Field(title="Storeys")]
Amplification = Annotated[Size, Field(title="Displacement amplification factor Cd")]
ClearSpan = Annotated[Size, Field(title="Clear span ln, m")]
FactoredForce = Annotated[Amount, Field(title="Factored axial force Pu, kN")]


def same_length(**lists: Sequence[float]) -> None:
    """Refuse lists that should pair up but do not."""
    (first, values), *others = lists.items()
    for key, other in others:
        if len(other) != len(values):
            raise InputError(Problem(f"give {len(values)} values, as for {first}, not {len(other)}", (key,)))
