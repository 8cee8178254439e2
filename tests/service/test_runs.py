"""Runs through the API, and the job mechanism beneath them."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import event, func, select
from tests.service.harness import METHODS, case, new_project, ok, start_run

from truelevel.building import parse_building
from truelevel.errors import InputError, Problem
from truelevel.methods import analyse
from truelevel.results import TABLES, table_csv
from truelevel.service import accounts, housekeeping, jobs, queue, revisions, runs
from truelevel.service.errors import TooMany
from truelevel.service.job_types import JobType, Outcome, all_job_types
from truelevel.service.models import Job, Output, Project, now
from truelevel.version import __version__


@pytest.fixture
def add_kind(monkeypatch):
    def add(function, **options):
        kind = JobType(f"test-{len(all_job_types())}", function, **options)
        monkeypatch.setitem(all_job_types(), kind.name, kind)
        return kind

    return add


def submit(site, kind, **options):
    with site.database.transaction() as session:
        return jobs.submit(session, kind, user=accounts.first_user(session), **options).id


def without_timings(text):
    """A table's cells, less the seconds that each method took, which no two analyses share."""
    rows = list(csv.reader(io.StringIO(text)))
    return [[cell for head, cell in zip(rows[0], row, strict=True) if not head.endswith("seconds")] for row in rows]


def test_the_api_serves_the_librarys_tables(any_site):
    program = any_site.program()
    project_id = new_project(program)
    started = program.post(f"/api/v1/projects/{project_id}/runs", json={"methods": METHODS})
    address = started.headers["Location"]
    assert (started.status_code, started.json()["state"], started.json()["progress"]) == (202, "queued", 0)
    assert program.get(f"{address}/shortening.csv").status_code == 409
    any_site.work()
    run = ok(program.get(address))
    assert (run["state"], run["progress"], run["version"]) == ("done", 1, __version__)
    expected = analyse(parse_building(case()), METHODS)
    for name in TABLES:
        assert without_timings(program.get(f"{address}/{name}.csv").text) == without_timings(table_csv(expected, name))
    rows = [row for row in csv.DictReader(io.StringIO(table_csv(expected, "beams"))) if row["method"] == "staged"]
    as_json = ok(program.get(f"{address}/beams.json?method=staged"))["rows"]
    assert [row["m_mid_knm"] for row in as_json] == [float(row["m_mid_knm"]) for row in rows] != []


@pytest.mark.parametrize(
    ("body", "place", "words"),
    [
        ({"methods": ["staged", "time-dependant"]}, "methods[1]", "did you mean 'time-dependent'"),
        ({"methods": []}, "methods", "at least one"),
        ({"methods": "staged"}, "methods", "list"),
        ({"method": ["staged"]}, "method", "unknown key"),
        ({"case": "deed"}, "case", "did you mean 'dead'"),
    ],
)
def test_a_bad_request_names_its_field(client, body, place, words):
    refused = client.post(f"/api/v1/projects/{new_project(client)}/runs", json=body)
    assert (refused.status_code, refused.json()["errors"][0]["place"]) == (422, place)
    assert words in refused.json()["detail"]


def test_a_run_keeps_to_its_revision(site, client):
    project_id = new_project(client)
    run_id = start_run(client, project_id)
    ok(client.put(f"/api/v1/projects/{project_id}/building", json=case() | {"report_days": [77]}))
    site.work()
    assert ok(client.get(f"/api/v1/runs/{run_id}"))["is_outdated"]
    assert ok(client.get(f"/api/v1/runs/{run_id}/building")) == case()
    assert {row["day"] for row in ok(client.get(f"/api/v1/runs/{run_id}/beams.json"))["rows"]} == {None, 1000, 10000}


def test_a_new_limit_does_not_outdate_a_run(site, client):
    project_id, run_id = site.finished_run(client)
    saved = ok(client.put(f"/api/v1/projects/{project_id}/building", json=case() | {"uncertainty": {"samples": 20}}))
    assert (saved["number"], ok(client.get(f"/api/v1/runs/{run_id}"))["is_outdated"]) == (2, False)


def test_a_newer_preview_cancels_the_older_and_saves_nothing(site, client):
    project = f"/api/v1/projects/{new_project(client)}"
    older, newer = (ok(client.post(f"{project}/previews", json=case("transfer-frame")))["id"] for _ in range(2))
    site.work()
    assert [ok(client.get(f"/api/v1/jobs/{job}"))["state"] for job in (older, newer)] == ["cancelled", "done"]
    assert ok(client.get(f"/api/v1/jobs/{newer}"))["summary"]["methods"] == ["staged"]
    bad = ok(client.post(f"{project}/previews", json=case() | {"colums": []}))["id"]
    site.work()
    assert ok(client.get(f"/api/v1/jobs/{bad}"))["problems"][0]["place"] == "colums"
    assert (ok(client.get(project))["revision"], ok(client.get(f"{project}/runs"))["total"]) == (1, 0)


def test_one_idempotency_key_makes_one_run(any_site):
    program = any_site.program()
    address, key = f"/api/v1/projects/{new_project(program)}/runs", {"Idempotency-Key": "monday"}
    with program, ThreadPoolExecutor(6) as threads:
        ids = set(threads.map(lambda _: ok(program.post(address, json={}, headers=key))["id"], range(6)))
        assert (len(ids), ok(program.get(address))["total"]) == (1, 1)
        other = program.post(address, json={"methods": ["staged"]}, headers=key)
        assert (other.status_code, other.json()["errors"][0]["place"]) == (422, "Idempotency-Key")
        assert ok(program.post(address, json={}, headers={"Idempotency-Key": "tuesday"}))["id"] not in ids


def test_cancel_and_delete(site, client):
    project_id, done = site.finished_run(client)
    waiting = start_run(client, project_id)
    for _ in range(2):
        assert ok(client.post(f"/api/v1/runs/{waiting}/cancel"))["state"] == "cancelled"
    site.work()
    assert "Cancelled by" in client.get(f"/api/v1/runs/{waiting}/beams.csv").json()["detail"]
    assert client.post(f"/api/v1/runs/{done}/cancel").status_code == 409
    ok(client.delete(f"/api/v1/runs/{done}"))
    assert client.get(f"/api/v1/runs/{done}/beams.csv").status_code == 404
    with site.database.sessions() as session:
        assert session.scalars(select(Output.name)).all() == []


def test_small_arrays_are_fetched_together_and_a_large_one_alone_and_each_once(site, client, monkeypatch):
    monkeypatch.setattr("truelevel.service.outputs._BYTES_TOGETHER", 5000)
    _, run_id = site.finished_run(client)
    with site.database.sessions() as session:
        by_size = select(Output.name).where(Output.job_id == run_id).order_by(func.length(Output.content))
        names, loads = session.scalars(by_size).all(), []
        event.listen(site.database.engine, "before_cursor_execute", lambda *call: loads.append(call[2]))
        for wanted, queries in ((names[:10], 1), (names[-1:], 2), (names[:10] + names[-1:], 2)):
            arrays = runs.analysis_of(session, session.get_one(Job, run_id)).arrays
            assert not any(arrays[name].flags.writeable for name in wanted)
            assert sum("outputs.encoding" in statement for statement in loads) == queries


def test_outputs_come_back_exactly(any_site, add_kind):
    noise = np.random.default_rng(1).normal(size=(1200, 1000))
    made = {"noise": noise, "gaps": np.full(10**6, np.nan), "names": np.array(["Ω1", ""]), "none": np.empty((0, 3))}
    made |= {"file": b"%PDF\0\xff", "facts": {"a": [1, None, "\0"]}}
    kind = add_kind(lambda task: Outcome(made | {"upload": task.upload}, {"n": task.parameters["n"]}))
    job_id = submit(any_site, kind, parameters={"n": 3}, upload=b"\0raw")
    any_site.work()
    with any_site.database.sessions() as session:
        job = session.get_one(Job, job_id)
        np.testing.assert_equal(dict(jobs.outputs_of(session, job)), made | {"upload": b"\0raw"})
        assert job.summary == {"n": 3}
        encodings = dict(session.execute(select(Output.name, Output.encoding)).all())
    assert (encodings["noise"], encodings["gaps"]) == ("npy", "npy+zlib")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (InputError(Problem("is negative", ("loads", 2))), "loads[2]: is negative"),
        (MemoryError(), "out of memory"),
        (KeyError("private detail"), "fault of its own (KeyError)"),
    ],
)
def test_a_failure_has_a_reason(site, client, add_kind, error, words):
    def fail(task):
        raise error

    job_id = submit(site, add_kind(fail))
    site.work()
    job = ok(client.get(f"/api/v1/jobs/{job_id}"))
    assert (job["state"], words in job["error"], "private" in job["error"]) == ("failed", True, False)
    assert [problem["place"] for problem in job["problems"]] == (["loads[2]"] if isinstance(error, InputError) else [])


def test_a_job_with_no_project_is_its_users_alone_and_short_lived(site, add_kind):
    own, other = site.browser("first@example.com"), site.browser("second@example.com")
    address = f"/api/v1/jobs/{submit(site, add_kind(lambda task: Outcome()))}"
    site.work()
    assert (own.get(address).status_code, other.get(address).status_code) == (200, 404)
    with site.database.transaction() as session:
        session.scalars(select(Job)).one().finished_at = now() - timedelta(hours=25)
        housekeeping.tidy(session)
    assert own.get(address).status_code == 404


def test_a_group_reports_its_jobs_and_is_capped(site, client, add_kind, monkeypatch):
    def square(task):
        if task.parameters["x"] < 0:
            raise InputError("is negative")
        return Outcome(summary={"square": task.parameters["x"] ** 2})

    kind, project_id = add_kind(square), new_project(client)
    with site.database.transaction() as session:
        common = {
            "user": accounts.first_user(session),
            "revision": revisions.get(session, session.get(Project, project_id)),
        }
        group = jobs.submit_group(session, kind, each=[{"x": x} for x in (3, -1, 2)], **common)
        with pytest.raises(InputError, match="501 analyses"):
            jobs.submit_group(session, kind, each=[{}] * 501, **common)
        monkeypatch.setattr(jobs, "MAX_WAITING_PER_USER", 4)
        with pytest.raises(TooMany):
            jobs.submit_group(session, kind, each=[{}] * 2, **common)
    address = f"/api/v1/job-groups/{group.id}"
    assert ok(client.get(address))["state"] == "queued"
    site.work()
    assert [ok(client.get(address))[key] for key in ("state", "progress", "counts")] == [
        "done",
        1,
        {"done": 2, "failed": 1},
    ]
    assert [job["summary"].get("square") for job in ok(client.get(f"{address}/jobs"))["items"]] == [9, None, 4]


def test_users_take_turns_and_single_jobs_pass_groups(any_site, add_kind):
    order = []
    kind = add_kind(lambda task: order.append(task.parameters["name"]) or Outcome())
    first, second = any_site.account("first@example.com"), any_site.account("second@example.com")
    project_id = new_project(any_site.browser())
    with any_site.database.transaction() as session:
        revision = revisions.get(session, session.get(Project, project_id))
        jobs.submit_group(session, kind, user=first, revision=revision, each=[{"name": f"study {n}"} for n in range(4)])
        for user, name in ((first, "single"), (second, "other"), (second, "other")):
            jobs.submit(session, kind, user=user, parameters={"name": name})
    any_site.work()
    assert order == ["single", "other", "study 0", "other", "study 1", "study 2", "study 3"]


def test_workers_that_claim_at_once_never_share_a_job(any_site, add_kind):
    kind = add_kind(lambda task: Outcome())
    submitted = [submit(any_site, kind) for _ in range(24)]

    def claim(number):
        with any_site.database.transaction() as session:
            job = queue.claim(session, lane="normal", worker=str(number), lease_s=60)
            return job and job.id

    with ThreadPoolExecutor(6) as threads:
        assert sorted(filter(None, threads.map(claim, range(30)))) == sorted(submitted)


def test_a_stale_attempt_writes_nothing(any_site, add_kind):
    submit(any_site, add_kind(lambda task: Outcome()))
    with any_site.database.transaction() as session:
        stale = queue.claim(session, lane="normal", worker="slow", lease_s=-1)
    with any_site.database.transaction() as session:
        queue.release_expired(session)
        fresh = queue.claim(session, lane="normal", worker="fresh", lease_s=60)
    with any_site.database.transaction() as session:
        assert not queue.store(session, stale, [("x", "json", b"1")], first=True)
        assert not queue.finish(session, stale, {})
        assert not queue.fail(session, stale, "late")
        assert queue.finish(session, fresh, {})


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("/projects/{project}/history", "Revision 1"),
        ("/runs/{run}", "Analysing"),
        ("/runs/{run}/two-runs", "Analysing"),
    ],
)
def test_a_run_may_finish_between_two_queries_of_a_page(site, client, monkeypatch, address, words):
    project_id = new_project(client)
    run_id, latest_of_each = start_run(client, project_id, ["staged"]), runs.latest_of_each
    monkeypatch.setattr(runs, "latest_of_each", lambda *given: site.work() or latest_of_each(*given))
    page = client.get(address.format(project=project_id, run=run_id))
    assert (page.status_code, words in page.text) == (200, True)
    assert ok(client.get(f"/api/v1/runs/{run_id}"))["state"] == "done"
