"""The band of a concrete, what narrows it, and the samples that follow it."""

import json
from statistics import NormalDist

import numpy as np
import pytest
from tests.decisions.buildings import concrete_pair
from tests.towers.importing import for_shortening, model

from truelevel.building import building_dict, parse_building
from truelevel.building.schema.materials import Environment, Material
from truelevel.concrete import (
    MODELS,
    LaboratoryTests,
    compliance_band,
    concrete_law,
    elastic_modulus,
    fit_models,
    with_model,
)
from truelevel.concrete.scatter import MODEL_ERRORS, chance_below, measured_scatter
from truelevel.design.concrete_multipliers import common_scatter, with_multipliers
from truelevel.design.fix.upgrades import upgraded_concrete
from truelevel.design.new_building import BuildingBrief, new_building
from truelevel.design.uncertainty import draw_multipliers
from truelevel.errors import InputError
from truelevel.files.assessment import read_model
from truelevel.files.importers import ImportOptions, import_building
from truelevel.web.editor_schema import editor_sections

CLIMATE = Environment(humidity_percent=60, curing_days=7)
MEASURED = {"basis": "measured"}


def concrete(model="fib-2010", **keys):
    return Material(kind="concrete", fc_mpa=40, time={"model": model}, **keys)


def width(material):
    low, high = compliance_band(material, CLIMATE, 300, 10_000, 7)
    return high / low


def test_at_loading_the_band_is_that_of_a_lognormal_modulus():
    spread = np.exp(NormalDist().inv_cdf(0.95) * np.sqrt(np.log(1 + 0.18**2)))
    band = compliance_band(concrete(e_mpa=30_000), CLIMATE, 300, 28, 28)
    assert band == pytest.approx((1 / spread / 30_000, spread / 30_000), rel=1e-8)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("tested", [None, {"modulus": True}])
def test_the_band_against_a_simulation(model, tested):
    material, ages = concrete(model, tested=tested), np.array([8, 100, 10_000])
    law, (modulus, creep, _) = concrete_law(material, CLIMATE, 75), measured_scatter(material, 75)
    scores = np.random.default_rng(1).standard_normal((2, 100_000, 1))
    simulated = (1 / law.modulus(7) + creep.at(scores[0]) * law.creep_compliance(ages, 7)) / modulus.at(scores[1])
    band = np.array(compliance_band(material, CLIMATE, 75, ages, 7))
    assert band == pytest.approx(np.percentile(simulated, [5, 95], axis=0), rel=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_each_further_test_narrows_the_band_and_a_short_one_does_not(model):
    steps = [None, {"modulus": True}, *({"modulus": True, "creep_days": days} for days in (28, 90))]
    usual = MODEL_ERRORS[model].modulus_bias * elastic_modulus(concrete(model))
    assert (np.diff([width(concrete(model, e_mpa=usual, tested=tested)) for tested in steps]) < -0.05).all()
    assert width(concrete(model, tested={"creep_days": 14})) == width(concrete(model))


@pytest.mark.parametrize("tested", [{}, {"modulus": True}, {"modulus": True, "creep_days": 100}])
@pytest.mark.parametrize("model", MODELS)
def test_the_edges_have_their_chances_at_every_age(model, tested):
    # A modulus that was tested and far from the model's gives the most skewed band.
    material = Material(kind="concrete", fc_mpa=30, e_mpa=60_000, time={"model": model}, tested=tested)
    ages, law = 1 + np.r_[0, np.geomspace(0.01, 20_000, 30)], concrete_law(material, Environment(), 100)
    parts = np.full(len(ages), 1 / law.modulus(1)), law.creep_compliance(ages, 1)
    for edge, chance in zip(compliance_band(material, Environment(), 100, ages, 1), (0.05, 0.95), strict=True):
        assert chance_below(edge, *parts, measured_scatter(material, 100)) == pytest.approx(chance, abs=1e-9)


def test_a_surprising_modulus_puts_the_creep_in_doubt_until_that_is_tested():
    usual = 0.89 * elastic_modulus(concrete())

    def percent(share, **more):
        return measured_scatter(concrete(e_mpa=share * usual, tested={"modulus": True, **more})).creep.percent

    assert percent(1) == round(100 * np.sqrt((1 + 0.51**2) * (1 + 0.18**2) - 1))
    assert percent(0.7) == percent(1 / 0.7) > percent(1) + 10
    assert percent(0.7, creep_days=28) == percent(1, creep_days=28)


@pytest.mark.parametrize("model", ["as-3600", "nzs-3101", "gl2000", "b3", "ceb-fip-1990"])
def test_a_column_gets_no_credit_for_a_model_that_overestimates_specimens(model):
    material = concrete(model, e_mpa=33_000 if model == "ceb-fip-1990" else None)
    assert measured_scatter(material, 75).creep.median <= 0.8
    assert [each.median for each in measured_scatter(material)] == [1, 1, 1]


def test_a_fit_records_its_tests_and_another_model_or_grade_forgets_them():
    creep = [{"loaded_at_days": 28, "age_days": 118, "microstrain_per_mpa": 45}]
    tests = LaboratoryTests(modulus=[{"age_days": 28, "modulus_mpa": 33_000}], creep=creep)
    fitted = next(fit.material for fit in fit_models(concrete(), tests) if fit.model == "fib-2010")
    assert fitted.tested.model_dump() == {"modulus": True, "creep_days": 90, "shrinkage_days": 0}
    assert measured_scatter(fitted).creep.median == 1
    assert measured_scatter(with_model(fitted, "aci-209")) == measured_scatter(concrete("aci-209"))
    assert measured_scatter(upgraded_concrete(fitted, 60)) == measured_scatter(concrete())


@pytest.mark.parametrize(("age", "loaded_at"), [(np.nan, 7), (100, -1), ([28, np.inf], 7)])
def test_an_impossible_age_is_refused(age, loaded_at):
    with pytest.raises(InputError, match="must be finite and at least 0"):
        compliance_band(concrete(), CLIMATE, 300, age, loaded_at)


def test_a_buildings_samples_have_the_band_of_its_concrete():
    document = concrete_pair(uncertainty=MEASURED | {"samples": 500})
    document["materials"]["C30"] = concrete().model_dump(exclude_unset=True)
    building = parse_building(document)
    sampled = [with_multipliers(building, sample).materials["C30"] for sample in draw_multipliers(building)]
    compliances = [concrete_law(material, CLIMATE, 300).compliance(10_000, 7) for material in sampled]
    band = compliance_band(concrete(), CLIMATE, 300, 10_000, 7)
    assert np.percentile(compliances, [5, 95]) == pytest.approx(band, rel=0.05)


def test_a_stated_scatter_replaces_the_measured_one_and_its_bias():
    building = parse_building(concrete_pair(uncertainty=MEASURED | {"concretes": {"C30": {"creep_percent": 0}}}))
    samples = draw_multipliers(building)
    assert {sample["C30"][1] for sample in samples} == {1}
    assert np.median([sample["C50"][1] for sample in samples]) == pytest.approx(0.8, rel=0.01)
    assert common_scatter(building).creep_percent == 52


def test_no_form_offers_the_code_s_scatter_as_the_default_of_every_basis():
    columns = [column for each in editor_sections("si") for sheet in each["sheets"] for column in sheet["columns"]]
    own = [column for column in columns if column["path"][-1:] == ("creep_percent",)]
    assert own
    assert all("default" not in column and "measured" in column["help"] for column in own)


def test_the_basis_is_measured_for_new_work_and_code_for_old():
    text = model("core-and-frame")
    assert for_shortening(text).building.uncertainty.basis == "measured"
    assert new_building(BuildingBrief(storeys=2)).uncertainty.basis == "measured"
    assert import_building(text.encode(), "tower.e2k").building.uncertainty.basis == "code"


@pytest.mark.parametrize(("given", "taken"), [({"seed": 3}, "measured"), ({"basis": "code"}, "code")])
def test_assessing_sets_the_basis_only_where_the_file_is_silent(given, taken):
    building = read_model(json.dumps(concrete_pair(uncertainty=given)).encode(), "pair.json", {})
    assert building_dict(building)["uncertainty"] == given | {"basis": taken}


def test_a_newer_model_keeps_the_basis_and_the_tests_of_unchanged_concrete():
    text = model("core-and-frame")
    earlier = building_dict(for_shortening(text).building) | {"uncertainty": {"basis": "code"}}
    name = next(name for name, material in earlier["materials"].items() if material["kind"] == "concrete")
    earlier["materials"][name] |= {"tested": {"creep_days": 90}, "time": {"creep_factor": 1.2}}

    def again():
        return import_building(text.encode(), "tower.e2k", ImportOptions(), previous=parse_building(earlier)).building

    assert (again().uncertainty.basis, again().materials[name].tested.creep_days) == ("code", 90)
    earlier["materials"][name]["fc_mpa"] += 10
    assert again().materials[name].tested is None
