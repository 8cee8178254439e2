"""The real commands, as real processes."""

import contextlib
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
from tests.service.harness import METHODS, new_project, ok, start_run, wait_until

from truelevel.cli._service import transaction
from truelevel.service import accounts, tokens
from truelevel.service.settings import Settings

TRUELEVEL = (sys.executable, "-m", "truelevel")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(**settings):
    """This process's environment, with these settings in place of any that it has."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("TRUELEVEL_")}
    return inherited | {f"TRUELEVEL_{name.upper()}": str(value) for name, value in settings.items()}


def truelevel(*words, **settings):
    """Run a command to its end."""
    command = [*TRUELEVEL, *map(str, words)]
    return subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=120)


class Process:
    """A command in the background, with its output in a file."""

    def __init__(self, command, log, **options):
        self.log = Path(log)
        with self.log.open("wb") as output:
            self.popen = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)

    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, pattern):
        def found():
            assert self.popen.poll() is None, self.output()
            return re.search(pattern, self.output())

        return wait_until(found, f"'{pattern}' in {self.log}")

    def family(self):
        """The process and all its descendants."""
        if self.popen.poll() is not None:
            return []
        parent = psutil.Process(self.popen.pid)
        return [parent, *parent.children(recursive=True)]

    def kill(self):
        """End the whole family with no warning, as a power cut would."""
        for process in self.family():
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self.popen.wait()


class Server(Process):
    """`truelevel serve` on a free port. `api` is a client with the first user's token."""

    def __init__(self, folder, *, command=TRUELEVEL, port=0, **settings):
        self.settings = {"data": Path(folder) / "data", "workers": 1} | settings
        words = [*command, "serve", "--port", str(port), "--no-browser"]
        super().__init__(words, Path(folder) / f"serve-{free_port()}.log", env=environment(**self.settings))
        try:
            match = self.wait_for(r"(http://127\.0\.0\.1:\d+)/\S*\s")
            self.sign_in_url, self.url = match[0].strip(), match[1]
            self.api = httpx.Client(base_url=self.url, headers={"Authorization": f"Bearer {self._token()}"}, timeout=60)
        except BaseException:
            super().kill()
            raise

    def _token(self):
        with transaction(Settings(**self.settings)) as session:
            self.token = tokens.create(session, user=accounts.first_user(session), name="test")[1]
        return self.token

    def wait(self, job_id):
        """Wait until a run or another job ends, and return its state."""

        def ended():
            job = self.api.get(f"/api/v1/jobs/{job_id}")
            return job.status_code != 503 and ok(job)["state"] not in ("queued", "running") and job.json()

        return wait_until(ended, f"job {job_id}", timeout=300)

    def finished_run(self, building=None, methods=METHODS):
        """Make a project and run it. Return the ids of the project and the run."""
        project_id = new_project(self.api, building)
        run = self.wait(start_run(self.api, project_id, methods))
        assert run["state"] == "done", run["error"]
        return project_id, run["id"]

    def kill(self):
        self.api.close()
        super().kill()
