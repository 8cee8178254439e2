"""Connect to SQLite or PostgreSQL, with the options that each needs."""

import sqlite3
import sys
import time
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, exc, make_url

from truelevel.errors import InputError
from truelevel.service.outages import raise_lasting_errors
from truelevel.service.settings import Settings

_BUSY_TIMEOUT_S = 10
# The web layer limits how many requests hold a connection; a second limit here could only deadlock with it.
# Each of those requests may take another for results, and one beyond the pool would be opened afresh every time.
_ENGINE_OPTIONS = {"pool_size": 24, "max_overflow": -1, "hide_parameters": True}
_KEEPALIVES = {"keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}
_UNACKNOWLEDGED_MS = 60_000
"""Keepalives probe only a quiet connection. This ends one on which data goes unanswered."""


def database_url(settings: Settings) -> URL:
    """The configured database, or else the SQLite file in the data folder."""
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data / "truelevel.sqlite3"))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise InputError("TRUELEVEL_DATABASE_URL: write postgresql://USER:PASSWORD@HOST:PORT/DATABASE") from None
    if "@" in (url.host or ""):  # The rest of the password would be looked up as a host's name, and printed.
        raise InputError("TRUELEVEL_DATABASE_URL: write an @ in the password as %40")
    return url


def make_engine(settings: Settings) -> Engine:
    """A pool of connections, none of which is open yet."""
    url = database_url(settings)
    engine = _postgresql(url) if url.get_backend_name() == "postgresql" else _sqlite(url, settings)
    event.listen(engine, "handle_error", raise_lasting_errors)
    return engine


def _postgresql(url: URL) -> Engine:
    # Without the encoding, a database that was made under the C locale gives its text as bytes.
    wanted = _KEEPALIVES | {"tcp_user_timeout": _UNACKNOWLEDGED_MS, "connect_timeout": 5, "client_encoding": "utf8"}
    unset = {name: value for name, value in wanted.items() if name not in url.query}
    try:
        engine = create_engine(url, pool_pre_ping=True, connect_args=unset, **_ENGINE_OPTIONS)
    except ImportError:
        raise InputError(
            "PostgreSQL's client library, libpq, was not found. On Windows for ARM, install the x64 build of Python, "
            "delete .venv and install Truelevel again"
        ) from None
    event.listen(engine, "connect", _prepare_postgresql)
    return engine


def _prepare_postgresql(connection: Any, _record: object) -> None:
    """Have the server probe us too. Left alone, it keeps the row locks of a machine that lost power for two hours."""
    values = {f"tcp_{name}": value for name, value in _KEEPALIVES.items()} | {"tcp_user_timeout": _UNACKNOWLEDGED_MS}
    connection.execute("; ".join(f"SET {name} = {value}" for name, value in values.items()))
    connection.commit()


def _sqlite(url: URL, settings: Settings) -> Engine:
    if not settings.database_url:
        try:
            settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot use {settings.data} as the data folder: {error.strerror}") from None
    options: dict[str, object] = {"timeout": _BUSY_TIMEOUT_S}
    if sys.version_info >= (3, 12):
        # A transaction must begin at its first write: one that has read does not wait for the lock, but fails.
        # That is the driver's default, but Python plans to change it.
        options["autocommit"] = sqlite3.LEGACY_TRANSACTION_CONTROL
    engine = create_engine(url, connect_args=options, **_ENGINE_OPTIONS)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # SQLite does not wait for the lock when two processes switch a new file to WAL together.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA journal_size_limit = 67108864")
