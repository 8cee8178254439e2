"""Serve the pages and the API."""

import argparse
import gc
import importlib
import os
import signal
import socket
import sys
import threading
import webbrowser

import uvicorn

from truelevel.cli._service import add_data_option, read_settings, transaction
from truelevel.errors import InputError
from truelevel.service import accounts, logs, sign_in
from truelevel.service.settings import Settings, is_loopback

DEFAULT_PORT = 8000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; beyond loopback needs accounts")
    parser.add_argument("--port", type=int, help=f"default: {DEFAULT_PORT}, or on your own machine the next free one")
    add_data_option(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="how many runs at once, when there is no broker")
    parser.add_argument("--no-browser", action="store_true", help="do not open the browser")


def execute(arguments: argparse.Namespace) -> None:
    """Serve until interrupted."""
    # Imported here, so that `truelevel --help` stays quick.
    from fastapi.routing import iter_route_contexts

    from truelevel.web.addresses import sign_in_path
    from truelevel.web.app import create_app
    from truelevel.web.charts import all_charts
    from truelevel.web.editor_schema import editor_sections
    from truelevel.web.templating import compile_templates
    from truelevel_worker.supervisor import Supervisor

    settings = _settings(arguments)
    logs.configure(settings)
    with transaction(settings) as session:
        has_accounts = accounts.in_use(session)
        if not has_accounts and not is_loopback(arguments.host):
            raise InputError(
                f"listening on {arguments.host} needs accounts; make the first with `truelevel account invite EMAIL`"
            )
        # Others know a shared server by its port, so it never moves to the next free one.
        is_shared = settings.public_url or not is_loopback(arguments.host)
        listener = _listen(arguments.host, DEFAULT_PORT if is_shared and arguments.port is None else arguments.port)
        path = "/" if has_accounts else sign_in_path(sign_in.local_key(session))
    app = create_app(settings, has_workers=True)
    compile_templates()
    all_charts()
    editor_sections("si")
    list(iter_route_contexts(app.routes))  # FastAPI prepares each route when it is first listed or tried.
    for module in ("scipy.spatial", "scipy.cluster"):  # Or a request would import it, while every other waited.
        importlib.import_module(module)
    gc.freeze()  # Or each full collection would stall every request while it walks all that was imported.
    gc.set_threshold(20_000)  # A request makes thousands of objects, and hardly any outlive it.
    config = uvicorn.Config(
        app,
        # Windows' default loop stops listening for good if a client drops while it connects (CPython issue 93821).
        loop="asyncio:SelectorEventLoop",
        log_config=None,
        access_log=False,  # It would hold keys. web.guard logs each request without them.
        server_header=False,
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    address = _address(arguments.host, listener) + path
    print(f"Truelevel keeps its data in {app.state.database if settings.database_url else settings.data}")
    if settings.broker_url or not settings.workers:
        print("It runs no analyses itself: start `truelevel worker` with the same settings.")
    if has_accounts and settings.public_url:
        print(f"It listens at {address}")
        address = settings.public_url + path
    print(f"Press Ctrl+C to stop. {'Open' if has_accounts else 'Sign in at'} {address}", flush=True)
    if not arguments.no_browser and is_loopback(arguments.host) and _has_screen():
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    stop = threading.Event()
    supervising = threading.Thread(target=Supervisor(settings).run, args=(stop,))
    if settings.workers and not settings.broker_url:
        supervising.start()
    # Uvicorn raises the signal again once it has stopped; by default that would skip the lines below.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        uvicorn.Server(config).run([listener])
    finally:
        stop.set()
        if supervising.is_alive():
            supervising.join()


def _settings(arguments: argparse.Namespace) -> Settings:
    settings = read_settings(arguments, workers=arguments.workers)
    if not sys.stderr.isatty():
        return settings
    # A person at a terminal wants the sign-in link to stay in view.
    calm = {"log_format": "text", "log_level": "warning"}
    return settings.model_copy(update={name: calm[name] for name in calm.keys() - settings.model_fields_set})


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 20) if port is None else [port]:
        try:
            listener = socket.create_server((host, candidate), family=family, backlog=2048)
        except (OSError, OverflowError) as error:
            reason = str(error)
        else:
            # Connections inherit this. Without it each small answer waits 40 ms for an acknowledgement.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError(f"cannot listen on {host}, port {port or DEFAULT_PORT}: {reason}; choose another with --port")


def _address(host: str, listener: socket.socket) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"


def _has_screen() -> bool:
    """Without one, Python would start a text browser over the terminal."""
    return sys.platform != "linux" or any(name in os.environ for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
