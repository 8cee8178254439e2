"""The supervisor's limits, on a clock that the test moves."""

from types import SimpleNamespace

from tests.service.harness import new_project, ok, start_run

from truelevel.service import queue
from truelevel_worker import supervisor


def test_time_in_which_the_machine_slept_does_not_count_against_a_job(site, client, monkeypatch):
    """Windows' monotonic clock runs on while a laptop's lid is shut."""
    run_id = start_run(client, new_project(client))
    with site.database.transaction() as session:
        job = queue.claim(session, lane="normal", worker="laptop", lease_s=60)
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(supervisor, "time", SimpleNamespace(monotonic=lambda: clock.now))
    worker = SimpleNamespace(lane="normal", sighting=None, memory_mb=lambda: 0, kill=lambda: None)
    watching = supervisor.Supervisor(site.settings.model_copy(update={"time_limit_s": 100}))

    def state_after(pauses):
        for pause in pauses:
            clock.now += pause
            watching._enforce_limits(worker, job)
        return ok(client.get(f"/api/v1/runs/{run_id}"))["state"]

    assert state_after([1] * 40 + [8 * 3600] + [1] * 40) == "running"
    assert state_after([1] * 25) == "failed"
    watching._database.close()
