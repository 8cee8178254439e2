"""A stored fit or set of samples is shown as current only while it would come out the same."""

import pytest
from tests.decisions.buildings import concrete_pair, synthetic_readings
from tests.service.harness import ok


@pytest.mark.parametrize("made", ["calibration", "uncertainty"])
def test_a_concretes_own_scatter_counts_even_where_it_is_the_default(site, client, made):
    """Left out, its creep scatter is the common 10%. Written, 30% is a change, though 30% is also the default."""

    def settings(**own):
        return {"samples": 10, "scatter": {"creep_percent": 10}, "concretes": {"C50": {"modulus_percent": 5} | own}}

    document = concrete_pair(2, survey={"each_concrete": True}, uncertainty=settings())
    document["readings"] = synthetic_readings(document, dict.fromkeys(["C50", "C30"], (1, 1.2, 1)), (20, 30, 40), 0.01)
    _, run_id = site.finished_run(client, document, ["time-dependent"])
    run = f"/api/v1/runs/{run_id}"
    ok(client.post(f"{run}/{made}"))
    site.work()
    for own, is_outdated in (({"creep_percent": 30}, True), ({"creep_percent": 10}, False), ({}, False)):
        ok(client.patch(f"{run}/decisions", json={"uncertainty": settings(**own)}))
        found = ok(client.get(f"{run}/{made}"))
        assert (found["result"] is not None, found["is_outdated"]) == (True, is_outdated), own
