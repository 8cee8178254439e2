"""The web application.

Each module of `web.api` and `web.pages` may have a `router`, which `deps.admit` guards, and a `public_router`, whose
routes check access themselves. A `slow_router` is a `router` for work that takes seconds on a tower: its requests wait
in a queue of their own, and leave the server to the pages.
"""

import mimetypes
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import get_origin

from fastapi import APIRouter, Depends, FastAPI
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp

from truelevel.paths import data_dir
from truelevel.service import ready_summary
from truelevel.service.database import Database
from truelevel.service.keys import new_id
from truelevel.service.settings import Settings
from truelevel.version import __version__
from truelevel.web import api, pages
from truelevel.web.asked_units import note_names
from truelevel.web.chart_queue import ChartQueue
from truelevel.web.csv_mark import CsvMark
from truelevel.web.deps import admit, new_queue, refuse_unknown_parameters
from truelevel.web.guard import MAX_BODY_BYTES, Guard
from truelevel.web.parser_lock import lock_parser
from truelevel.web.problems import MAX_JSON_BYTES, MAX_KEYS_BYTES, handle_errors
from truelevel.web.routing import ScreenedRouter
from truelevel.web.tabs import modules_of
from truelevel_worker.execute import Executor


class _GuardedApp(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        # Outermost, so that the answer to a crash gets its headers and its line in the log too.
        return Guard(super().build_middleware_stack(), self.state.settings)


def _limit_parsed_bodies(router: APIRouter) -> None:
    """FastAPI parses JSON and forms before anyone is admitted. A file is read raw, and has a limit of its own."""
    for route in router.routes:
        if isinstance(route, APIRoute) and route.body_field:
            body = route.body_field.field_info.annotation
            is_part_of_a_building = get_origin(body) is dict or "building" in getattr(body, "model_fields", ())
            route.max_body_size = MAX_KEYS_BYTES if is_part_of_a_building else MAX_JSON_BYTES


def _stand_in_for_workers(settings: Settings, database: Database) -> Callable[[], None]:
    executor, turn = Executor(settings, "awaited", f"{new_id()}@web", database), threading.Lock()

    def run_next() -> None:
        with turn:
            executor.run_next()

    return run_next


def create_app(settings: Settings, *, has_workers: bool = False) -> FastAPI:
    """Make the application, and bring its database up to date.

    Without `has_workers` it reads uploads and writes reports itself, with no limit on their memory or time.
    """
    lock_parser()
    ready_summary.output_name()  # Now, while the files on disk are those that were loaded.
    database = Database(settings)
    database.migrate()
    if not has_workers:
        database.stand_in_for_workers = _stand_in_for_workers(settings, database)
    broker = None
    if settings.broker_url:
        from truelevel.service.broker import Broker  # Celery is slow to import.

        broker = Broker(settings, database)
        broker.announce_commits()

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        yield
        if broker:
            broker.close()
        database.close()

    app = _GuardedApp(
        title="Truelevel",
        version=__version__,
        description=(
            "Send `Authorization: Bearer TOKEN`. Lists are paged, and errors are RFC 9457 problem documents. "
            "[The manual](/help/api) says how to get a token, and has a whole example."
        ),
        openapi_tags=[{"name": name} for name in ("Projects", "Buildings and revisions", "Runs", "Charts", "Tables")],
        openapi_url=None,  # web.pages.api_docs serves it, with files of our own.
        lifespan=lifespan,
        max_body_size=MAX_BODY_BYTES,
        form_limits={"max_part_size": MAX_BODY_BYTES},
        redirect_slashes=False,
        telemetry={"tracing": False, "metrics": False, "logs": False},  # A trace would hold the keys in addresses.
    )
    app.state.settings, app.state.database, app.state.broker = settings, database, broker
    app.add_middleware(ChartQueue)
    app.add_middleware(CsvMark)
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    handle_errors(app)
    for package, prefix in ((api, "/api/v1"), (pages, "")):
        checks = [Depends(refuse_unknown_parameters)] if package is api else []
        for module in modules_of(package.__name__):
            guarded = [Depends(admit), *checks, *([Depends(note_names)] if package is api else [])]
            routers = {"public_router": checks, "router": guarded, "slow_router": [new_queue(), *guarded]}
            for name, guards in routers.items():
                if router := getattr(module, name, None):
                    _limit_parsed_bodies(router)
                    screened = ScreenedRouter(router, prefix)
                    app.include_router(screened, dependencies=guards, include_in_schema=package is api)
    # Windows may have registered other types, which browsers refuse for modules, styles and icons.
    for suffix, media_type in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(directory=data_dir("frontend") / "static"), name="static")
    return app
