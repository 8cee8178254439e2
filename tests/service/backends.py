"""A PostgreSQL and a Redis of the tests' own, which they are free to stop."""

import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest
import redis
from tests.service.harness import wait_until
from tests.service.processes import Process, free_port

# PostgreSQL refuses to run as root.
_AS_USER = {"user": "nobody"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}


def program(name):
    """Find a server's program. Without it a test is skipped, except in CI."""
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if not (found := shutil.which(name) or (debian and debian[-1])):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")
    return str(found)


class Postgres:
    def __init__(self, *, fsync=False):
        initdb, self._control = program("initdb"), program("pg_ctl")
        self.folder = Path(tempfile.mkdtemp(prefix="truelevel-postgres-"))
        self.port = free_port()
        if _AS_USER:
            shutil.chown(self.folder, **_AS_USER)
        self._call(initdb, "-D", "data", "-U", "truelevel", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        with (self.folder / "data" / "postgresql.conf").open("a") as file:
            file.write(f"port={self.port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\n")
            file.write(f"fsync={'on' if fsync else 'off'}\n")
        self.start()

    def start(self):
        self._call(self._control, "-D", "data", "-l", "log", "-w", "start")

    def stop(self):
        """Stop as in a crash."""
        self._call(self._control, "-D", "data", "-m", "immediate", "-w", "stop")

    def new_database(self, encoding="UTF8"):
        """Return the plain address of an empty database."""
        name = f"test_{secrets.token_hex(4)}"
        server = f"postgresql://truelevel@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}'")
        return f"{server}/{name}"

    def close(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _call(self, *command):
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **_AS_USER)


class Redis:
    """It keeps nothing on disk, so it restarts empty."""

    def __init__(self, folder):
        self._folder = folder
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [program("redis-server"), "--port", str(self.port), "--bind", "127.0.0.1", "--save", ""]
        self.process = Process(command, self._folder / "redis.log", cwd=self._folder)
        self.process.wait_for("Ready to accept")

    def stop(self):
        self.process.kill()

    def wait_until_empty(self):
        with redis.Redis.from_url(self.url) as client:
            wait_until(lambda: not client.keys("truelevel.*"), "the queues to empty")
