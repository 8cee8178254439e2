"""Fifty people browse a real server on loopback while two hundred runs are queued.

    python -m benchmarks.load            with SQLite
    python -m benchmarks.load --shared   with a PostgreSQL and a Redis that it starts on free ports, and then removes

Each person has an account, a project and four of the runs. They open a page, fetch its charts, pause for 2 to 6 s, and
follow one of its links. Exits with 1 if a run is lost, a request fails, or a 95th percentile misses its target.
"""

import argparse
import html
import json
import random
import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import httpx
import numpy as np
import psutil
from sqlalchemy import select
from tests.service.backends import Postgres, Redis
from tests.service.harness import new_project, ok, start_run, wait_until
from tests.service.processes import TRUELEVEL, Process, Server, environment

from truelevel.paths import data_dir
from truelevel.service import accounts, tokens
from truelevel.service.database import Database
from truelevel.service.models import UNFINISHED, Job
from truelevel.service.settings import Settings

TARGETS_S = {"page": 0.5, "page with all its charts": 2}
PAUSE_S = (2, 6)
# As charts.js has them. A chart whose figure came with the page is not fetched.
CHART_TO_FETCH = r'data-chart="(/[^"]+)"></section>'
CHART_QUERY = "shared=true&units=si&format=figure"


class Person:
    def __init__(self, server, database, number, building):
        with database.transaction() as session:
            user, _ = accounts.invite(session, email=f"person{number}@example.com")
            _, key = tokens.create(session, user=user, purpose="session")
        headers = {"Origin": server.url, "Accept": "text/html,*/*", "Cookie": f"truelevel_session={key}"}
        self.client = httpx.Client(base_url=server.url, headers=headers, timeout=120, follow_redirects=True)
        self.random = random.Random(number)
        self.project_id = new_project(self.client, building)
        self.run_id = start_run(self.client, self.project_id)
        self.requests = []

    def browse(self, until):
        address = f"/runs/{self.run_id}"
        time.sleep(self.random.uniform(0, PAUSE_S[1]))
        while time.monotonic() < until:
            started = time.monotonic()
            text = self._get("page", address)
            # Everyone arrives within 6 s, on the page with the most charts, which nobody has opened: a rush of its own.
            phase = "  first pages" if len(self.requests) == 1 else "  later pages"
            self.requests.append((phase, address, time.monotonic() - started, True))
            for chart in re.findall(CHART_TO_FETCH, text):
                self._get("chart", f"{html.unescape(chart)}{'&' if '?' in chart else '?'}{CHART_QUERY}")
            self.requests.append(("page with all its charts", address, time.monotonic() - started, True))
            ours = (
                rf'<a [^>]*?href="(/|/projects/{self.project_id}/[\w-]+|/runs/{self.run_id}(?:/[\w/-]*)?)"(?! download)'
            )
            address = self.random.choice(sorted({*re.findall(ours, text), f"/runs/{self.run_id}"}))
            time.sleep(self.random.uniform(*PAUSE_S))

    def _get(self, kind, address):
        started = time.monotonic()
        answer = self.client.get(address)
        if not answer.is_success:
            print(f"{answer.status_code} from {address}", flush=True)
        self.requests.append((kind, address, time.monotonic() - started, answer.is_success))
        return answer.text


def start_server(stack, folder, *, shared):
    settings = {"workers": 2}
    if shared:
        postgres, redis = stack.enter_context(closing(Postgres(fsync=True))), Redis(folder)
        stack.callback(redis.stop)
        settings |= {"database_url": postgres.new_database(), "broker_url": redis.url}
        stack.callback(Process([*TRUELEVEL, "worker"], folder / "worker.log", env=environment(**settings)).kill)
    server = Server(folder, **settings)
    stack.callback(server.kill)
    return server


def states(database):
    with database.sessions() as session:
        return Counter(session.scalars(select(Job.state).where(Job.kind == "run")))


def wait_for_runs(database):
    wait_until(lambda: time.sleep(1) or not states(database).keys() & UNFINISHED, "the runs", timeout=7200)


def report(requests):
    """Print the times, and return whether the 95th percentiles meet their targets."""
    by_kind, by_address = defaultdict(list), defaultdict(list)
    for kind, address, seconds, _ in requests:
        by_kind[kind].append(seconds)
        if kind in ("page", "chart"):
            by_address[re.sub(r"[0-9a-f]{16}", "ID", address.partition("?")[0])].append(seconds)
    print(f"{'':26}{'count':>7}{'median':>9}{'95%':>9}{'slowest':>9}")
    for kind, seconds in by_kind.items():
        print(
            f"{kind:26}{len(seconds):7}" + "".join(f"{value:8.3f}s" for value in np.percentile(seconds, [50, 95, 100]))
        )
    print("The slowest, by their medians:")
    for address in sorted(by_address, key=lambda address: -np.median(by_address[address]))[:6]:
        print(f"  {np.median(by_address[address]):.3f}s  {address}")
    return all(np.percentile(by_kind[kind], 95) <= target for kind, target in TARGETS_S.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=60, help="how long they browse")
    parser.add_argument("--building", type=Path, default=data_dir("examples") / "concrete-20.json")
    parser.add_argument("--shared", action="store_true", help="use PostgreSQL, Redis and `truelevel worker`")
    arguments = parser.parse_args()
    building = json.loads(arguments.building.read_text(encoding="utf-8"))

    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server = start_server(stack, folder, shared=arguments.shared)
        database = Database(Settings(**server.settings))
        stack.callback(database.close)
        print("Giving each person a finished run to look at…", flush=True)
        people = [Person(server, database, number, building) for number in range(arguments.people)]
        wait_for_runs(database)

        submitters = [people[number % len(people)] for number in range(arguments.runs)]
        queued = [(person, start_run(person.client, person.project_id)) for person in submitters]
        print(f"Browsing begins: {dict(states(database))}; load average {psutil.getloadavg()[0]:.1f}", flush=True)
        until, web = time.monotonic() + arguments.seconds, psutil.Process(server.popen.pid)
        used_s = sum(web.cpu_times()[:2])
        with ThreadPoolExecutor(len(people)) as threads:
            list(threads.map(lambda person: person.browse(until), people))
        used_s = sum(web.cpu_times()[:2]) - used_s
        print(f"Browsing ends: {dict(states(database))}; the web process used {used_s:.1f} s of processor time")
        requests = [request for person in people for request in person.requests]
        is_quick = report(requests)
        failed = sum(not is_good for *_, is_good in requests)
        print(f"Failed requests: {failed}", flush=True)
        for line in server.output().splitlines():
            if '"traceback": ' in line:
                print(json.loads(line)["traceback"])

        wait_for_runs(database)
        ends = Counter(ok(person.client.get(f"/api/v1/runs/{run_id}"))["state"] for person, run_id in queued)
        print(f"The {arguments.runs} runs: {dict(ends)}")
    return int(not is_quick or bool(failed) or ends["done"] != arguments.runs)


if __name__ == "__main__":
    sys.exit(main())
