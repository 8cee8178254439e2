import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from truelevel.web import chart_queue
from truelevel.web.chart_queue import CHARTS_AT_ONCE, ChartQueue

CHART = "/api/v1/runs/1/charts/plan"
PAGE = "/runs/1"


class HeldApp:
    """Requests for one path stay unanswered until `released` is set, and then fail."""

    def __init__(self, held_path, *, answers_first=False):
        self.started, self.released = [], asyncio.Event()
        self._held_path, self._answers_first = held_path, answers_first
        self._queue = ChartQueue(self._serve)

    def get(self, path):
        return asyncio.create_task(self._queue({"type": "http", "method": "GET", "path": path}, None, self._send))

    async def fail(self, *requests):
        self.released.set()
        for request in requests:
            with pytest.raises(RuntimeError):
                await soon(request)

    async def _serve(self, scope, receive, send):
        self.started.append(scope["path"])
        if scope["path"] == self._held_path:
            if self._answers_first:
                await send({})
            await self.released.wait()
            raise RuntimeError

    async def _send(self, message):
        pass


def soon(request):
    return asyncio.wait_for(request, 60)


def run(scenario):
    # Playwright keeps an event loop running in the main thread.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, scenario()).result()


@pytest.fixture
def patient_charts(monkeypatch):
    monkeypatch.setattr(chart_queue, "GIVE_WAY_S", 3600)


def test_a_page_passes_waiting_charts_and_a_failure_gives_up_its_turn():
    async def scenario():
        app = HeldApp(CHART)
        charts = [app.get(CHART) for _ in range(3 * CHARTS_AT_ONCE)]
        await app.get(PAGE)
        assert app.started == [CHART] * CHARTS_AT_ONCE + [PAGE]
        await app.fail(*charts)

    run(scenario)


def test_a_chart_waits_for_a_page_even_one_that_fails(patient_charts):
    async def scenario():
        app = HeldApp(PAGE)
        page, chart = app.get(PAGE), app.get(CHART)
        await app.get("/api/v1/projects")
        assert app.started == [PAGE, "/api/v1/projects"]
        await app.fail(page)
        await soon(chart)
        assert app.started[-1] == CHART

    run(scenario)


def test_a_chart_is_drawn_although_a_page_never_ends():
    async def scenario():
        app = HeldApp(PAGE)
        page = app.get(PAGE)
        await soon(app.get(CHART))
        assert app.started == [PAGE, CHART]
        await app.fail(page)

    run(scenario)


def test_a_page_on_a_slow_connection_holds_up_no_chart(patient_charts):
    async def scenario():
        app = HeldApp(PAGE, answers_first=True)
        page = app.get(PAGE)
        await soon(app.get(CHART))
        assert app.started == [PAGE, CHART]
        await app.fail(page)

    run(scenario)
