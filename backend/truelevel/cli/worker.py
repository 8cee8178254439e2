"""Run queued jobs, for a server that has a broker or was started with --workers 0."""

import argparse
import contextlib
import logging
import signal
import threading
from pathlib import Path

from truelevel.cli._service import add_data_option, read_settings, transaction
from truelevel.errors import InputError
from truelevel.service import logs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("--workers", type=int, metavar="N", help="how many runs at once")
    parser.add_argument("--heartbeat-file", type=Path, metavar="FILE", help="touch this file while all is well")
    add_data_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    """Work until interrupted. Unfinished jobs then go back to the queue."""
    from truelevel_worker.supervisor import Supervisor  # Here, so that `truelevel --help` stays quick.

    settings = read_settings(arguments, workers=arguments.workers)
    if not settings.workers:
        raise InputError("a worker needs --workers of 1 or more")
    if arguments.heartbeat_file and not arguments.heartbeat_file.parent.is_dir():
        raise InputError(f"--heartbeat-file: there is no folder {arguments.heartbeat_file.parent}")
    logs.configure(settings)
    with transaction(settings):
        pass  # Upgrades the database, and says so at once if it cannot be used.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.getLogger(__name__).info("worker started", extra={"facts": {"workers": settings.workers}})
    with contextlib.suppress(KeyboardInterrupt):
        Supervisor(settings, arguments.heartbeat_file).run(threading.Event())
