"""The worker leaves a run's summary ready. It is the one that the web process would make, and is never out of date."""

import html
import json
import re
from functools import partial

import pytest
from tests.pages.buildings import tower
from tests.service.harness import ok

from truelevel.building.schema.limits import Limit
from truelevel.service import predictions, ready_summary
from truelevel.service.cache import SizedCache
from truelevel.web import summary

EMBEDDED = re.compile(r'data-chart="([^"]+)"><script type="application/json">(.*?)</script>')
LOOSE, TIGHT = ([{"check": "differential", "limit_mm": limit}] for limit in (900, 0.01))


def upgrade(monkeypatch):
    """As a new web process with other code would find the run."""
    monkeypatch.setattr(ready_summary, "output_name", lambda: "ready-summary/other")
    monkeypatch.setattr(predictions, "_verdicts", SizedCache(2**20))


@pytest.mark.parametrize(
    ("keys", "methods"),
    [
        ({}, ["one-step", "staged", "time-dependent"]),
        ({"units": "us", "limits": [{"check": "storey-height", "ratio": 2000, "storeys": [2, 3]}]}, ["staged"]),
        ({"limits": TIGHT}, ["one-step"]),
    ],
)
def test_it_is_what_the_web_process_would_have_made(site, client, monkeypatch, keys, methods):
    _, run_id = site.finished_run(client, tower() | keys, methods)
    with monkeypatch.context() as patch:
        patch.delattr(predictions, "check_limits")
        ready = client.get(f"/runs/{run_id}").text
    charts = EMBEDDED.findall(ready)
    assert len(charts) == 4
    for address, figure in charts:
        fetched = client.get(f"{html.unescape(address)}&shared=true&units={keys.get('units', 'si')}")
        assert json.loads(figure) == ok(fetched)
    upgrade(monkeypatch)
    assert client.get(f"/runs/{run_id}").text == EMBEDDED.sub(r'data-chart="\1">', ready)


def test_a_pass_outlives_neither_the_code_nor_the_limit(site, client, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(summary, "check_limits", partial(summary.check_limits, limits=[Limit(**LOOSE[0])]))
        _, faulty_run = site.finished_run(client, tower() | {"limits": TIGHT}, ["staged"])
    project_id, run_id = site.finished_run(client, tower() | {"limits": LOOSE}, ["staged"])
    for each in (faulty_run, run_id):
        assert "Movement is within the limits" in client.get(f"/runs/{each}").text

    ok(client.put(f"/api/v1/projects/{project_id}/building", json=tower() | {"limits": TIGHT}))
    page = client.get(f"/runs/{run_id}").text
    assert ("Movement exceeds a limit" in page, EMBEDDED.findall(page)) == (True, [])
    upgrade(monkeypatch)
    assert "Movement exceeds a limit" in client.get(f"/runs/{faulty_run}").text


def test_its_name_follows_the_source(tmp_path, monkeypatch):
    monkeypatch.setattr(ready_summary.truelevel, "__file__", str(tmp_path / "__init__.py"))
    (tmp_path / "design").mkdir()
    names = set()
    for source in ("passes = True", "passes = False"):
        (tmp_path / "design" / "verdict.py").write_text(source)
        names.add(ready_summary.output_name.__wrapped__())
    assert len(names) == 2


def test_choices_in_the_address_go_to_the_charts(site, client):
    _, run_id = site.finished_run(client, tower(), ["staged"])
    assert not EMBEDDED.findall(client.get(f"/runs/{run_id}?storey=1").text)


def test_a_name_cannot_end_the_script_that_holds_a_chart(site, client):
    name = "</script><b>"
    building = tower() | {"storeys": [{"height_m": 3.5, "name": f"{name}{n}"} for n in range(6)]}
    _, run_id = site.finished_run(client, building, ["staged"])
    page = client.get(f"/runs/{run_id}").text
    assert name not in page
    assert name in json.loads(EMBEDDED.findall(page)[0][1])["title"]


def test_a_fault_in_it_loses_no_run(site, client, monkeypatch, caplog):
    monkeypatch.setattr(summary, "drawn_summary", lambda *_: 1 / 0)
    _, run_id = site.finished_run(client, tower(), ["staged"])
    assert "ZeroDivisionError" in caplog.text
    assert 'id="verdict"' in client.get(f"/runs/{run_id}").text
