"""How concrete stiffens, creeps and shrinks, by nine models."""

from truelevel.concrete.law import (
    ConcreteLaw,
    concrete_defaults,
    concrete_law,
    concrete_warnings,
    elastic_modulus,
    with_model,
)
from truelevel.concrete.models import MODELS

__all__ = [
    "MODELS",
    "ConcreteLaw",
    "concrete_defaults",
    "concrete_law",
    "concrete_warnings",
    "elastic_modulus",
    "with_model",
]
