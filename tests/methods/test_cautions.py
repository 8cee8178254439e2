"""Inputs that would make a shortcut, a combination or a study mislead."""

from pytest import approx
from tests.imports import models
from tests.methods.buildings import frame, run, warned

from truelevel import parse_building
from truelevel.building import building_dict
from truelevel.design.combinations import combine
from truelevel.design.studies.variants import variant_of

QUAKE = {"seismic": {"ground_acceleration_g": 0.2}}


def test_an_isolated_column_that_joins_late_is_a_warning():
    building = frame(2, xs=(0, 6, 12), ys=(0, 5), schedule={"floor_lag_days": 2})
    assert not warned(run(building, "isolated-column"), "after its floor")
    building["columns"].append({"at": ["B1"], "storeys": [1, 1], "section": "column", "joins": {"day": 90}})
    assert warned(run(building, "isolated-column"), "B1 in storey 1 joins after its floor")


def test_self_weight_that_an_etabs_model_repeats_is_combined_once():
    imported = models.imported(models.frame('LOADPATTERN "Again" TYPE "Dead" SELFWEIGHT 1')).building
    made = combine(parse_building(building_dict(imported) | QUAKE))
    assert made.summary()["seismic"]["weight_kn"] == approx(models.FRAME_KN - models.COLUMNS_KN / 4)
    members = made.layout.members
    feet = (members.kind == "column") & (members.storey == 1)
    assert made.values("1.3D + 1.6L", "axial_kn")[feet].sum() == approx(1.3 * models.FRAME_KN)


def test_weight_that_is_doubled_or_left_out_of_the_earthquake_is_a_warning():
    building = frame(2, xs=(0, 6), ys=(0, 5), **QUAKE)
    assert not warned(combine(parse_building(building)), "weight")
    building["cases"] |= {"finishes": {"kind": "other"}, "again": {"self_weight": True, "factor": 0}}
    made = combine(parse_building(building))
    assert warned(made, "'finishes' is not in the seismic weight") and warned(made, "self-weight 2 times")


def test_a_study_says_where_the_humidity_cannot_act():
    building = frame(2)
    building["materials"]["C30"]["time"] = {"model": "as-3600", "environment_factor": 0.6}
    assert "no effect" in variant_of(parse_building(building), {"humidity": 80})[1][0]
