"""Connect to SQLite or PostgreSQL, and keep the schema up to date."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, text
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session, sessionmaker

from truelevel.errors import InputError
from truelevel.paths import data_dir
from truelevel.service.settings import Settings
from truelevel.service.tables import Table, now

if TYPE_CHECKING:
    from alembic.config import Config

OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
"""What SQLAlchemy raises while the database is away or locked."""

_BUSY_TIMEOUT_S = 10
_MIGRATION_LOCK = 0x7472756C


class Database:
    """A pool of connections. Make one in each process."""

    def __init__(self, settings: Settings) -> None:
        self.engine = _engine(settings)
        self.sessions = sessionmaker(self.engine, expire_on_commit=False, info={"database": self})

    @contextmanager
    def transaction(self) -> Iterator[Session]:
        """Give a session that commits if the block succeeds."""
        with self.sessions() as session:
            yield session
            session.commit()

    def migrate(self) -> None:
        """Create or upgrade the tables. Several processes may try at once."""
        with self.explaining_errors(), self.locked() as connection:
            upgrade(connection)

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Turn the database's errors into a message for whoever typed a command."""
        try:
            yield
        except exc.DBAPIError as error:
            raise InputError(f"cannot use the database {self.engine.url}: {str(error.orig).strip()}") from None

    @contextmanager
    def locked(self) -> Iterator[Connection]:
        """Give one transaction in which no other process changes the schema."""
        with self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(text("SELECT pg_advisory_xact_lock(:lock)"), {"lock": _MIGRATION_LOCK})
            yield connection

    def close(self) -> None:
        """Close every idle connection."""
        self.engine.dispose()


def database_of(session: Session) -> Database:
    """The database behind a session, for reading that outlasts the session."""
    database: Database = session.info["database"]
    return database


def alembic_config(connection: Connection) -> "Config":
    """Alembic's settings, which need no file."""
    from alembic.config import Config  # Slow to import, and of no use to the worker processes.

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(data_dir("migrations")).replace("%", "%%"))
    return config


def upgrade(connection: Connection, schema: str = "head") -> None:
    """Migrate to a version of the schema."""
    from alembic import command, util

    try:
        command.upgrade(alembic_config(connection), schema)
    except util.CommandError as error:
        raise InputError(f"this data was written by a newer Truelevel; upgrade to open it ({error})") from None


def clock(session: Session) -> datetime:
    """The database's time, on which workers on different machines agree."""
    if session.get_bind().dialect.name == "sqlite":
        return now()
    seconds = session.execute(text("SELECT extract(epoch FROM clock_timestamp())")).scalar_one()
    return datetime.fromtimestamp(float(seconds), UTC)


def changed(session: Session, statement: Any) -> int:
    """Execute an INSERT, UPDATE or DELETE, and count the rows that it touched."""
    session.flush()
    return session.connection().execute(statement.execution_options(preserve_rowcount=True)).rowcount


def insert_if_absent(session: Session, table: type[Table], **values: object) -> bool:
    """Add a row unless its key is taken, even by a request that is still under way."""
    dialect = sqlite if session.get_bind().dialect.name == "sqlite" else postgresql
    return changed(session, dialect.insert(table).values(values).on_conflict_do_nothing()) == 1


def database_url(settings: Settings) -> URL:
    """The configured database, or else the SQLite file in the data folder."""
    try:
        if settings.database_url:
            return make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise InputError("TRUELEVEL_DATABASE_URL: write postgresql://USER:PASSWORD@HOST:PORT/DATABASE") from None
    return URL.create("sqlite", database=str(settings.data / "truelevel.sqlite3"))


def _engine(settings: Settings) -> Engine:
    url = database_url(settings)
    # The web layer limits how many requests hold a connection; a second limit here could only deadlock with it.
    options = {"pool_size": 10, "max_overflow": -1, "hide_parameters": True}
    if url.get_backend_name() == "postgresql":
        timeouts = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3}
        unset = {name: value for name, value in timeouts.items() if name not in url.query}
        return create_engine(url, pool_pre_ping=True, connect_args=unset, **options)
    if not settings.database_url:
        try:
            settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot use {settings.data} as the data folder: {error.strerror}") from None
    engine = create_engine(url, connect_args={"timeout": _BUSY_TIMEOUT_S}, **options)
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
