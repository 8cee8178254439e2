"""Imports through the API."""

import json

import pytest
from pytest import approx
from tests.imports.models import FRAME_KN, SCHEDULE, frame
from tests.service.harness import new_project, ok


def upload(site, client, data, filename="tower.e2k", *, into="", **answers):
    query = {"filename": filename, "options": json.dumps(answers)}
    job = ok(client.post(f"/api/v1{into}/imports", params=query, content=data))
    assert job["state"] == "queued", "the web process must leave the reading to a worker"
    site.work()
    return job["id"]


def accept(client, job_id):
    return ok(client.post(f"/api/v1/imports/{job_id}/accept"))


def building_of(client, project_id):
    return ok(client.get(f"/api/v1/projects/{project_id}/building"))


def test_review_answer_and_accept(site):
    program = site.program()
    first = upload(site, program, frame())
    review = ok(program.get(f"/api/v1/imports/{first}"))
    assert (review["counts"]["columns"], review["counts"]["beams"], review["errors"]) == (8, 8, [])
    assert (review["cases"][0]["down_kn"], review["cases"][0]["source_down_kn"]) == approx((FRAME_KN, FRAME_KN))
    assert ok(program.get(f"/api/v1/imports/{first}/charts/model-3d"))["data"]
    assert ok(program.get("/api/v1/projects"))["total"] == 0
    second = ok(program.post(f"/api/v1/imports/{first}/repeat", json={"cycle_days": 4}))["id"]
    assert program.post(f"/api/v1/imports/{second}/accept").status_code == 409
    site.work()
    building = building_of(program, accept(program, second)["project_id"])
    assert (building["name"], building["schedule"]["cycle_days"]) == ("tower", 4)


def test_a_newer_model_is_a_new_revision_that_keeps_the_programme(site, client):
    project_id = accept(client, upload(site, client, frame(), cycle_days=4))["project_id"]
    newer = upload(site, client, frame().replace("D 0.6", "D 0.9"), into=f"/projects/{project_id}")
    assert accept(client, newer) == {"project_id": project_id, "revision": 2}
    building = building_of(client, project_id)
    assert (building["sections"]["Col"]["h_mm"], building["schedule"]["cycle_days"]) == (900, 4)


def test_a_save_during_the_review_is_not_overwritten(site, client):
    project_id = new_project(client)
    job_id = upload(site, client, frame(), into=f"/projects/{project_id}")
    ok(client.put(f"/api/v1/projects/{project_id}/building", json=building_of(client, project_id) | {"name": "Mine"}))
    answer = client.post(f"/api/v1/imports/{job_id}/accept")
    assert (answer.status_code, answer.json()["kept"], building_of(client, project_id)["name"]) == (409, 3, "Mine")


def test_the_workbook_goes_out_and_comes_back_unchanged(site, client):
    project_id = new_project(client)
    data = client.get(f"/api/v1/projects/{project_id}/workbook.xlsx").content
    assert accept(client, upload(site, client, data, "p.xlsx", into=f"/projects/{project_id}"))["revision"] == 1


def test_a_table_that_cannot_be_read_offers_its_mapping(site, client):
    job_id = upload(site, client, SCHEDULE.replace("Height (m)", "Rise"), "s.csv")
    review = ok(client.get(f"/api/v1/imports/{job_id}"))
    assert "Storey height" in review["errors"][0]["message"]
    assert review["mapping"]["columns"][2] == {"letter": "C", "header": "Rise", "examples": ["4.5", "3.25", "3.25"]}
    assert client.post(f"/api/v1/imports/{job_id}/accept").status_code == 409
    mended = ok(client.post(f"/api/v1/imports/{job_id}/repeat", json={"table": {"columns": {"height": "C"}}}))["id"]
    site.work()
    assert building_of(client, accept(client, mended)["project_id"])["storeys"][0]["height_m"] == 4.5


def test_a_bad_file_fails_its_job_and_says_what_to_do(site, client):
    job_id = upload(site, client, b"\x00\x01" * 99, "tower.EDB")
    assert "File > Export" in ok(client.get(f"/api/v1/jobs/{job_id}"))["error"]
    assert "File &gt; Export" in client.get(f"/imports/{job_id}").text


@pytest.mark.parametrize("options", ["{", "[]", '{"cycle_dys": 4}', '{"cycle_days": -1}', '{"cycle_days": NaN}'])
def test_bad_answers_are_refused_at_once(client, options):
    assert client.post("/api/v1/imports", params={"options": options}, content=frame()).status_code == 422


def test_an_import_is_private(site):
    job_id = upload(site, site.browser("first@example.com"), frame())
    other = site.browser("other@example.com")
    assert other.get(f"/api/v1/imports/{job_id}").status_code == 404
    assert other.post(f"/api/v1/imports/{job_id}/accept").status_code == 404


def test_another_kind_of_job_is_no_import(site, client):
    _, run_id = site.finished_run(client, methods=["one-step"])
    assert client.get(f"/api/v1/imports/{run_id}").status_code == 404
