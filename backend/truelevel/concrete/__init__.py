"""How concrete stiffens, creeps and shrinks, by nine models."""

from truelevel.concrete.fitting import Fit, LaboratoryTests, fit_models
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
    "Fit",
    "LaboratoryTests",
    "concrete_defaults",
    "concrete_law",
    "concrete_warnings",
    "elastic_modulus",
    "fit_models",
    "with_model",
]
