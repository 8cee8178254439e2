"""Let pages pass the charts that are waiting to be drawn.

A page brings several charts, and together they cost more than the page did. Left alone, a crowd's charts would fill
every database session and share the interpreter, and the next person would wait for all of them to see anything.
"""

import re
from asyncio import Event, Semaphore, wait_for
from contextlib import ExitStack, suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

CHARTS_AT_ONCE = 3
"""More than one, so that a slow chart does not hold up the rest."""
GIVE_WAY_S = 0.3
"""The longest that a chart whose turn has come waits for pages, so that it is drawn even if they never cease."""
_CHART = re.compile(r"/api/v1/.*(/charts/|chart$)")


class ChartQueue:
    """Draws a few charts at a time, in order of arrival, and between pages where it can."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._turns = Semaphore(CHARTS_AT_ONCE)
        self._pages = 0
        self._no_pages = Event()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET":
            await self._app(scope, receive, send)
            return
        with ExitStack() as place:
            if _CHART.match(scope["path"]):
                await self._turns.acquire()
                place.callback(self._turns.release)
                await self._give_way()
            elif not scope["path"].startswith("/api/"):
                self._begin_page()
                place.callback(self._end_page)

            async def leave_and_send(message: Message) -> None:
                # The work is done by now, and a slow connection must not keep others waiting.
                place.close()
                await send(message)

            await self._app(scope, receive, leave_and_send)

    async def _give_way(self) -> None:
        if self._pages:
            with suppress(TimeoutError):
                await wait_for(self._no_pages.wait(), GIVE_WAY_S)

    def _begin_page(self) -> None:
        self._pages += 1
        self._no_pages.clear()

    def _end_page(self) -> None:
        self._pages -= 1
        if not self._pages:
            self._no_pages.set()
