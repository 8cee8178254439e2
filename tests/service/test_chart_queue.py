import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from truelevel.web.chart_queue import CHARTS_AT_ONCE, ChartQueue

CHART = "/api/v1/runs/1/charts/plan"


def test_a_page_passes_waiting_charts_and_a_failure_gives_up_its_turn():
    async def scenario():
        started, drawn = [], asyncio.Event()

        async def app(scope, receive, send):
            started.append(scope["path"])
            if scope["path"] == CHART:
                await drawn.wait()
                raise RuntimeError

        queue = ChartQueue(app)

        def get(path):
            return queue({"type": "http", "method": "GET", "path": path}, None, None)

        charts = [asyncio.create_task(get(CHART)) for _ in range(3 * CHARTS_AT_ONCE)]
        await asyncio.create_task(get("/runs/1"))
        assert started == [CHART] * CHARTS_AT_ONCE + ["/runs/1"]
        drawn.set()
        for chart in charts:
            with pytest.raises(RuntimeError):
                await asyncio.wait_for(chart, 60)

    # Playwright keeps an event loop running in the main thread.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, scenario()).result()
