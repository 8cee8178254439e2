"""The verdict is on the worst moment, whatever the report days."""

import pytest
from tests.decisions.buildings import analysed, concrete_pair

from truelevel.building.schema.decisions import Limit
from truelevel.design.decisions import check_limits


@pytest.mark.parametrize("datum", ["after", "total"])
def test_a_peak_that_creep_reaches_just_before_a_load_evens_it_out_is_found(datum):
    document = concrete_pair(2)
    document["cases"]["finishes"] = {"applied": {"day": 1000}}
    document["loads"][2] |= {"at": ["B1"], "down_kn": 600}
    limits = [Limit(datum=datum, ratio=500)]
    unreported, reported = (
        check_limits(*analysed(document | {"report_days": days}, "time-dependent"), limits=limits).summary()
        for days in ([1001], [999.9, 1001])
    )
    found, expected = unreported["checks"][0]["governing"], reported["checks"][0]["governing"]
    assert found["value_mm"] == pytest.approx(expected["value_mm"], rel=0.002)
    assert found["day"] == 1000
