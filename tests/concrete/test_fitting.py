"""Fitting finds the model and the multipliers that made the readings."""

import numpy as np
import pytest
from pydantic import ValidationError

from truelevel.building.schema.materials import Environment, Material
from truelevel.concrete import MODELS, LaboratoryTests, concrete_law, fit_models
from truelevel.errors import InputError

C40 = Material(kind="concrete", fc_mpa=40)
FACTORS = {"modulus": 0.9, "creep": 1.25, "shrinkage": 0.7}


def readings(model, noise=0.0):
    time = {"model": model} | {f"{quantity}_factor": factor for quantity, factor in FACTORS.items()}
    law = concrete_law(Material(kind="concrete", fc_mpa=40, time=time), Environment(curing_days=7), 75)
    random = np.random.default_rng(1)

    def read(value):
        return float(value * (1 + noise * random.standard_normal()))

    durations = [1, 3, 7, 14, 28, 56, 90, 180, 365]
    return LaboratoryTests(
        modulus=[{"age_days": age, "modulus_mpa": read(law.modulus(age))} for age in (3, 7, 28, 90)],
        creep=[
            {
                "loaded_at_days": t0,
                "age_days": t0 + d,
                "microstrain_per_mpa": read(1e6 * law.creep_compliance(t0 + d, t0)),
            }
            for t0 in (7, 28)
            for d in durations
        ],
        shrinkage=[
            {"age_days": 7 + d, "microstrain": read(1e6 * (law.shrinkage(7 + d) - law.shrinkage(7)))} for d in durations
        ],
    )


@pytest.mark.parametrize("model", MODELS)
def test_the_true_model_ranks_first_with_its_multipliers(model):
    best = fit_models(C40, readings(model))[0]
    assert (best.model, best.factors) == (model, pytest.approx(FACTORS))
    assert best.overall_misfit_percent < 0.01
    assert best.material.time.creep_factor == 1.25


def test_scatter_shows_as_misfit_and_hardly_moves_the_multipliers():
    fit = next(fit for fit in fit_models(C40, readings("b3", noise=0.05)) if fit.model == "b3")
    assert fit.factors == pytest.approx(FACTORS, rel=0.05)
    assert 1 < fit.overall_misfit_percent < 8


def test_fitting_twice_changes_nothing_and_unmeasured_multipliers_stay():
    tests = LaboratoryTests(creep=readings("gl2000").creep)
    material = Material(kind="concrete", fc_mpa=40, time={"shrinkage_factor": 1.4})
    first = fit_models(material, tests)[0]
    assert fit_models(first.material, tests)[0].material == first.material
    assert first.material.time.shrinkage_factor == 1.4


@pytest.mark.parametrize("value", [-400, 0.0004, 0])
def test_a_wrong_sign_or_unit_is_refused(value):
    with pytest.raises(InputError, match="microstrain, shortening positive"):
        fit_models(C40, LaboratoryTests(shrinkage=[{"age_days": 90, "microstrain": value}]))


def test_total_strain_given_as_creep_is_refused():
    with pytest.raises(ValidationError, match="take the instantaneous strain off"):
        LaboratoryTests(creep=[{"loaded_at_days": 28, "age_days": 28, "microstrain_per_mpa": 30}])


def test_a_short_test_is_called_short():
    fit = fit_models(C40, LaboratoryTests(shrinkage=[{"age_days": 35, "microstrain": 250}]))[0]
    assert "lasted 28 days" in fit.warnings[-1]
