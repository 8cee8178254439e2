"""Let pages pass the charts that are waiting to be drawn.

A page brings several charts, and each costs more than the page did. Left alone, a crowd's charts would fill every
database session and share the interpreter, and the next person would wait for all of them to see anything.
"""

import re
from asyncio import Semaphore

from starlette.types import ASGIApp, Message, Receive, Scope, Send

CHARTS_AT_ONCE = 3
"""More than one, so that a slow chart does not hold up the rest."""
_CHART = re.compile(r"/api/v1/.*(/charts/|chart$)")


class ChartQueue:
    """Draws a few charts at a time, in order of arrival."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._turns = Semaphore(CHARTS_AT_ONCE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or not _CHART.match(scope["path"]):
            return await self._app(scope, receive, send)
        await self._turns.acquire()
        has_turn = True

        def end_turn() -> None:
            nonlocal has_turn
            if has_turn:
                has_turn = False
                self._turns.release()

        async def send_after_turn(message: Message) -> None:
            # The chart is drawn by now, and a slow connection must not keep others waiting.
            end_turn()
            await send(message)

        try:
            await self._app(scope, receive, send_after_turn)
        finally:
            end_turn()
