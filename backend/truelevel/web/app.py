"""The web application.

Each module of `web.api` and `web.pages` may have a `router`, which `deps.admit` guards, and a `public_router`, whose
routes check access themselves.
"""

import importlib
import mimetypes
import pkgutil
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from types import ModuleType

from fastapi import Depends, FastAPI
from fastapi.staticfiles import StaticFiles
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp

from truelevel.paths import data_dir
from truelevel.service.database import Database
from truelevel.service.settings import Settings
from truelevel.version import __version__
from truelevel.web import api, pages
from truelevel.web.chart_queue import ChartQueue
from truelevel.web.deps import admit, refuse_unknown_parameters
from truelevel.web.guard import MAX_BODY_BYTES, Guard
from truelevel.web.problems import handle_errors


class _GuardedApp(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        # Outermost, so that the answer to a crash gets its headers and its line in the log too.
        return Guard(super().build_middleware_stack(), self.state.settings)


def create_app(settings: Settings) -> FastAPI:
    """Make the application, and bring its database up to date."""
    database = Database(settings)
    database.migrate()
    broker = None
    if settings.broker_url:
        from truelevel.service.broker import Broker  # Celery is slow to import.

        broker = Broker(settings)
        broker.announce_commits(database)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        yield
        if broker:
            broker.close()
        database.close()

    app = _GuardedApp(
        title="Truelevel",
        version=__version__,
        description="Send `Authorization: Bearer TOKEN`. Lists are paged, and errors are RFC 9457 problem documents.",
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
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    handle_errors(app)
    for package, prefix in ((api, "/api/v1"), (pages, "")):
        checks = [Depends(refuse_unknown_parameters)] if package is api else []
        for module in _modules(package):
            for name, guards in (("public_router", checks), ("router", [Depends(admit), *checks])):
                if router := getattr(module, name, None):
                    app.include_router(router, prefix=prefix, dependencies=guards, include_in_schema=package is api)
    # Windows may have registered other types, which browsers refuse for modules and styles.
    for suffix, media_type in ((".js", "text/javascript"), (".mjs", "text/javascript"), (".css", "text/css")):
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(directory=data_dir("frontend") / "static"), name="static")
    return app


def _modules(package: ModuleType) -> Iterator[ModuleType]:
    for found in pkgutil.iter_modules(package.__path__):
        yield importlib.import_module(f"{package.__name__}.{found.name}")
