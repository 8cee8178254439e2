"""Samples that are interpolated, against the same samples analysed."""

import numpy as np
import pytest
from benchmarks.uncertainty import LIMITS, band_errors
from tests.decisions.buildings import analysed, concrete_pair, righted_portal
from tests.service.harness import ok

from truelevel.building import expand, parse_building
from truelevel.design import sampling
from truelevel.design.concrete_multipliers import concretes_of, with_multipliers
from truelevel.design.decisions import Uncertainty, sample_uncertainty
from truelevel.design.interpolation import most_telling, weights
from truelevel.design.makeup import NO_CONCRETE, Kind, makeup_of
from truelevel.design.sampling import draw_multipliers, run_sample, samples_to_analyse
from truelevel.methods import analyse
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.rough import rough_movements
from truelevel.results import Analysis


def analyses_needed(concretes=2, **keys):
    document = concrete_pair(concretes, **keys)
    for n in range(2, concretes):
        document["materials"][f"M{n}"] = {"kind": "concrete", "fc_mpa": 40}
        document["sections"][f"S{n}"] = document["sections"]["light"] | {"material": f"M{n}"}
        document["columns"].append({"at": ["B1"], "storeys": [n, n], "section": f"S{n}"})
    document["materials"]["unused"] = {"kind": "concrete", "fc_mpa": 40}
    return len(samples_to_analyse(parse_building(document)))


@pytest.fixture(scope="module")
def portal():
    building, analysis = analysed(righted_portal() | {"uncertainty": {"seed": 5}}, "time-dependent")
    return Uncertainty(building, analysis, [run_sample(building, drawn) for drawn in draw_multipliers(building)])


@pytest.mark.slow
def test_the_bands_of_a_few_rough_solutions_are_within_3_percent_of_those_of_forty_analyses(portal, monkeypatch):
    calls, solve = [], sampling.rough_movements
    monkeypatch.setattr(sampling, "rough_movements", lambda *given: calls.append(1) or solve(*given))
    monkeypatch.delattr(sampling, "analyse")
    quick = sample_uncertainty(portal.building, portal.analysis)
    errors = band_errors(quick, portal)
    assert 0 < len(calls) <= 13
    assert errors.keys() == {"shortening", *LIMITS}
    assert max(errors.values()) < 0.03
    for n in samples_to_analyse(portal.building):
        assert quick.samples[n].keys() == portal.samples[n].keys()
        largest = np.nanmax(portal.samples[n]["after_mm"])
        for name, exact in portal.samples[n].items():
            np.testing.assert_allclose(abs(quick.samples[n][name]), abs(exact), atol=2e-3 * largest, err_msg=name)


def test_a_model_given_other_concrete_moves_as_one_that_is_prepared_with_it():
    building = parse_building(concrete_pair(2))
    other = with_multipliers(building, dict.fromkeys(concretes_of(building), (0.8, 1.5, 0.6)))
    prepared = PreparedModel(expand(building))
    own = rough_movements(prepared, lambda share: None).parts_mm.sum(axis=0)[2]
    found = rough_movements(prepared.with_concrete_of(other), lambda share: None).parts_mm.sum(axis=0)[2]
    expected = analyse(other, "time-dependent")["time-dependent"].history.after_mm
    np.testing.assert_allclose(found, expected, atol=2e-3 * np.nanmax(expected))
    assert np.nanmax(found) > 1.1 * np.nanmax(own)


def test_a_rough_solution_has_the_parts_and_the_sway_of_a_full_one():
    building = parse_building(righted_portal())
    days, parts, of_loads = rough_movements(PreparedModel(expand(building)), lambda share: None)
    full = analyse(building, "time-dependent")["time-dependent"].history
    assert days.tolist() == full.days.tolist()
    for found, expected in (
        (parts[:, 2], np.array([full.elastic_mm, full.creep_mm, full.shrinkage_mm])),
        (parts.sum(axis=0)[0], full.sway_x_mm),
        ((parts.sum(axis=0) - of_loads)[0], full.sway_before_loads_mm[0]),
        ((parts.sum(axis=0) - of_loads)[2], full.before_loads_mm),
    ):
        assert np.nanmax(np.abs(expected)) > 0.1
        np.testing.assert_allclose(found, expected, atol=2e-3 * np.nanmax(np.abs(expected)))


def test_a_makeup_has_what_carries_load_with_the_share_of_its_steel():
    document = concrete_pair(2)
    document["grid"]["y_m"]["2"] = 6
    document["materials"]["C50"]["e_mpa"] = 40_000
    document["materials"] |= {name: {"kind": "concrete", "fc_mpa": 40} for name in ("topping", "spare")}
    document["materials"]["S355"] = {"kind": "steel"}
    document["sections"]["spare"] = document["sections"]["light"] | {"material": "spare"}
    document["sections"]["girder"] = {"shape": "rectangle", "b_mm": 50, "h_mm": 300, "material": "S355"}
    document["columns"], document["beams"][0]["section"] = document["columns"][:1], "girder"
    document["slabs"] = [{"bays": "all", "storeys": [1, 2], "thickness_mm": 150, "material": "topping"}]
    column = Kind(0, pytest.approx(200_000 * 4000 / (40_000 * 500**2)))
    assert makeup_of(parse_building(document)) == (("C50",), (column,), (Kind(NO_CONCRETE),))
    document["slabs"][0]["action"] = "plate"
    assert makeup_of(parse_building(document)) == (("C50", "topping"), (column,), (Kind(NO_CONCRETE), Kind(1)))


def test_interpolation_follows_a_reinforced_column_of_two_concretes():
    """By the effective modulus, each storey shrinks by s / (1 + ρ(1 + φk)/m), which is far from linear."""
    cases = np.exp(np.random.default_rng(1).normal(size=(40, 2, 3)) * [0.18, 0.5, 0.3])

    def shrinkage(cases):
        modulus, creep, free = cases.T
        return [1, 2] @ (free / (1 + 0.2 * (1 + 2 * creep) / modulus))

    changes = shrinkage(cases) - shrinkage(np.ones((1, 2, 3)))
    chosen = next(chosen for chosen, _ in most_telling(cases) if len(chosen) == 12)
    found = weights(cases[chosen], cases)["shrinkage"] @ changes[chosen]
    assert np.abs(found - changes).max() < 0.03 * np.ptp(changes)


def test_with_second_order_every_sample_is_analysed():
    assert analyses_needed(analysis={"second_order": True}) == 40


@pytest.mark.slow
def test_a_run_that_took_other_steps_is_analysed_again(portal):
    days = "methods/time-dependent/history/days"
    older = Analysis({**portal.analysis.arrays, days: portal.analysis.arrays[days] + 0.5})
    assert band_errors(sample_uncertainty(portal.building, older), portal)["shortening"] < 0.03


@pytest.mark.parametrize("seed", range(5))
def test_the_analyses_grow_with_the_concretes_that_vary_apart_and_not_with_the_samples(seed):
    assert analyses_needed(uncertainty={"seed": seed}) <= 13
    assert analyses_needed(3, uncertainty={"seed": seed, "basis": "measured"}) <= 16
    assert analyses_needed(4, uncertainty={"seed": seed, "basis": "measured"}) <= 23
    assert analyses_needed(uncertainty={"seed": seed, "samples": 200}) <= 18
    assert analyses_needed(6, uncertainty={"seed": seed, "correlation": 1}) <= 9
    assert analyses_needed(12, uncertainty={"seed": seed}) == 40


@pytest.mark.slow
def test_one_job_stores_the_librarys_samples(site, client, portal):
    _, run_id = site.finished_run(client, righted_portal() | {"uncertainty": {"seed": 5}}, ["time-dependent"])
    assert ok(client.post(f"/api/v1/runs/{run_id}/uncertainty"))["counts"] == {"queued": 1}
    site.work()
    expected = sample_uncertainty(portal.building, portal.analysis).summary()
    assert ok(client.get(f"/api/v1/runs/{run_id}/uncertainty"))["result"] == expected
