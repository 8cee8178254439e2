"""How far real concrete lies from each model, by laboratory tests, and the band of compliance that follows.

A concrete's modulus, creep and shrinkage are those of its model, each times a lognormal multiplier.
`tools/measured_bands.py` finds the figures from the tests, and docs/concrete.md gives their source and limits.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from truelevel.arrays import Floats
from truelevel.building.schema.materials import Environment, Material, Tested, TimeModel
from truelevel.concrete.law import concrete_law
from truelevel.errors import InputError


class ModelError(NamedTuple):
    """Measured over predicted, in drying creep tests. A bias is a geometric mean."""

    compliance_bias: float
    modulus_bias: float
    creep_bias: float
    creep_percent: float
    short_test_percent: float
    """What is left of that scatter after a fit to 28 days of creep."""


MODEL_ERRORS = {
    "ceb-fip-1990": ModelError(1.01, 0.89, 0.80, 52, 27),
    "fib-2010": ModelError(1.24, 0.89, 1.14, 51, 26),
    "en-1992-2004": ModelError(1.14, 0.92, 1.04, 52, 27),
    "en-1992-2023": ModelError(1.26, 0.86, 1.10, 51, 26),
    "aci-209": ModelError(1.16, 0.92, 1.06, 49, 25),
    "as-3600": ModelError(0.71, 0.97, 0.54, 53, 38),
    "nzs-3101": ModelError(0.65, 1.08, 0.58, 59, 38),
    "gl2000": ModelError(0.82, 0.97, 0.66, 66, 33),
    "b3": ModelError(0.87, 1.00, 0.77, 54, 36),
}
MODULUS_PERCENT, TESTED_MODULUS_PERCENT = 18.0, 5.0
SHRINKAGE_PERCENT = 30.0
"""As EN 1992:2023 has it. Too few shrinkage tests were at hand to find another."""
SHORT_TEST_DAYS, _LONG_TEST_DAYS = 28, 90
_LONG_TEST_PERCENT = 20.0
"""Of creep or shrinkage. Specimens mostly show less, but none was loaded for as long as a building is."""
_MOST_PERCENT = 80.0
_SPECIMEN_MM, _MEMBER_MM = 100.0, 200.0
"""Notional sizes. Between them, the credit for a model that overestimates small specimens fades to nothing."""

_SCORES = np.linspace(-5, 5, 201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_NEWTON_STEPS, _LOG_STEP = 6, 1e-6


@dataclass(frozen=True)
class Multiplier:
    """A lognormal multiplier on one property."""

    median: float
    percent: float
    """Its coefficient of variation."""

    @property
    def log_deviation(self) -> float:
        """The standard deviation of its logarithm."""
        return math.sqrt(math.log1p((self.percent / 100) ** 2))

    def at(self, scores: Floats) -> Floats:
        """Its values at so many standard deviations from the median."""
        return self.median * np.exp(self.log_deviation * scores)


class MeasuredScatter(NamedTuple):
    """The three multipliers of one concrete, which vary independently."""

    modulus: Multiplier
    creep: Multiplier
    shrinkage: Multiplier


def measured_scatter(material: Material, notional_size_mm: float = _MEMBER_MM) -> MeasuredScatter:
    """Return a concrete's multipliers on the `measured` basis, by default for the members of a building."""
    error, tested = MODEL_ERRORS[(material.time or TimeModel()).model], material.tested or Tested()
    # The modulus's bias is that of the code's formula, which a given modulus replaces.
    modulus_bias = 1.0 if material.e_mpa or tested.modulus else error.modulus_bias
    overestimates = error.compliance_bias * error.modulus_bias / modulus_bias < 1
    if tested.creep_days >= SHORT_TEST_DAYS:
        share_of_bias = 0.0
    elif overestimates:
        share_of_bias = float(np.interp(notional_size_mm, [_SPECIMEN_MM, _MEMBER_MM], [1, 0]))
    else:
        share_of_bias = 1.0
    return MeasuredScatter(
        Multiplier(modulus_bias**share_of_bias, TESTED_MODULUS_PERCENT if tested.modulus else MODULUS_PERCENT),
        Multiplier(error.creep_bias**share_of_bias, _creep_percent(material, tested, error)),
        Multiplier(1.0, _LONG_TEST_PERCENT if tested.shrinkage_days >= _LONG_TEST_DAYS else SHRINKAGE_PERCENT),
    )


def _creep_percent(material: Material, tested: Tested, error: ModelError) -> float:
    if tested.creep_days >= SHORT_TEST_DAYS:
        return _LONG_TEST_PERCENT if tested.creep_days >= _LONG_TEST_DAYS else error.short_test_percent
    if not tested.modulus:
        return error.creep_percent
    # The models divide creep by the modulus, but real creep need not follow it. So creep keeps the scatter that the
    # modulus gave it, and is in doubt by as much as the test has moved it.
    moved = math.log(concrete_law(material, Environment(), _MEMBER_MM).stiffness_scale / error.modulus_bias)
    variance = moved**2 + sum(Multiplier(1, each).log_deviation ** 2 for each in (error.creep_percent, MODULUS_PERCENT))
    return min(round(100 * math.sqrt(math.expm1(variance)), 0), _MOST_PERCENT)


def chance_below(compliance: Floats, elastic: Floats, creep: Floats, scatter: MeasuredScatter) -> Floats:
    """Return the chance that real concrete has less than `compliance`, where its model has `elastic` plus `creep`."""
    from scipy.special import ndtr  # slow to import

    with_creep = elastic[..., None] + creep[..., None] * scatter.creep.at(_SCORES)
    log_margin = np.log(compliance[..., None] * scatter.modulus.median / with_creep)
    return np.asarray(ndtr(log_margin / scatter.modulus.log_deviation) @ _WEIGHTS)


def compliance_band(
    material: Material,
    environment: Environment,
    notional_size_mm: float,
    age_days: ArrayLike,
    loaded_at_days: ArrayLike,
) -> tuple[Floats, Floats]:
    """Return the 5% and 95% values of total compliance J, in 1/MPa, on the `measured` basis. Ages broadcast.

    Args:
        material: A concrete. Its `time` chooses the model, and its `tested` narrows the band.
        environment: The humidity, and the age at which drying starts.
        notional_size_mm: Twice the area of the section over its drying perimeter.
        age_days: Days since casting. Up to the age at loading, J is the instantaneous compliance.
        loaded_at_days: The age at loading.
    """
    for name, days in (("age_days", age_days), ("loaded_at_days", loaded_at_days)):
        if not (np.isfinite(days) & np.greater_equal(days, 0)).all():
            raise InputError(f"{name} counts from casting, so it must be finite and at least 0")
    law = concrete_law(material, environment, notional_size_mm)
    elastic, creep = np.broadcast_arrays(
        1 / law.modulus(loaded_at_days), law.creep_compliance(age_days, loaded_at_days)
    )
    scatter = measured_scatter(material, notional_size_mm)
    return _quantile(0.05, elastic, creep, scatter), _quantile(0.95, elastic, creep, scatter)


def _quantile(chance: float, elastic: Floats, creep: Floats, scatter: MeasuredScatter) -> Floats:
    """By Newton's method. The compliance is nearly lognormal, so its score is nearly linear in its logarithm."""
    from scipy.special import ndtri

    def score(compliance: Floats) -> Floats:
        return np.asarray(ndtri(chance_below(compliance, elastic, creep, scatter)))

    compliance = (elastic + creep * scatter.creep.median) / scatter.modulus.median
    for _ in range(_NEWTON_STEPS):
        here = score(compliance)
        slope = (score(compliance * np.exp(_LOG_STEP)) - here) / _LOG_STEP
        compliance = compliance * np.exp((ndtri(chance) - here) / slope)
    return compliance
