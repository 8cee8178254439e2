"""Slips that a programmer makes in the first hour."""

import pytest
from tests.service.harness import case, ok


@pytest.fixture
def program(site):
    client = site.stranger()
    token = site.browser().post("/api/v1/tokens", json={"name": "Script"}).json()["token"]
    client.headers["Authorization"] = f"Bearer {token}"
    return client


def test_a_misspelt_parameter_is_refused_and_saves_nothing(program):
    project = f"/api/v1/projects/{program.post('/api/v1/projects', json=case('portal')).json()['id']}"
    renamed = case("portal") | {"name": "Mine"}
    refused = program.put(f"{project}/building?basedOn=1", json=renamed)
    assert refused.status_code == 422
    assert "did you mean 'based_on'" in refused.json()["detail"]
    assert ok(program.get(project))["revision"] == 1
    assert program.put(f"{project}/building?based_on=1", json=renamed).is_success


def test_a_route_that_reads_its_own_query_still_gets_it(site, program):
    _, run = site.finished_run(program, case("portal"), ["one-step"])
    assert program.get(f"/api/v1/runs/{run}/charts/shortening?datum=total").status_code == 200
    name = ok(program.get("/api/v1/calculators?limit=1"))["items"][0]["name"]
    assert "none is defined" not in program.get(f"/api/v1/calculators/{name}?x=1").text


def test_a_file_in_a_form_is_told_how_to_come(program):
    refused = program.post("/api/v1/projects", files={"file": b"{}"})
    assert (refused.status_code, "--data-binary" in refused.json()["detail"]) == (422, True)
