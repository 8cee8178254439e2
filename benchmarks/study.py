"""How a study's time falls from one worker to two, on a real server.

python -m benchmarks.study
"""

import json
import tempfile
import time
from pathlib import Path

from tests.service.harness import new_project
from tests.service.processes import Server

BUILDING = Path(__file__).parent / "solver" / "buildings" / "tower-60.json"
STUDY = {"vary": [{"key": "humidity", "values": [40, 45, 55, 60, 70, 80, 90]}]}
PATIENCE_S = 600


def study_seconds(workers: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(folder, workers=workers)
        try:
            server.finished_run()  # so that start-up is not timed
            project = new_project(server.api, json.loads(BUILDING.read_bytes()))
            started = time.perf_counter()
            group = server.api.post(f"/api/v1/projects/{project}/studies", json=STUDY).raise_for_status().json()["id"]
            while (state := server.api.get(f"/api/v1/job-groups/{group}").json()["state"]) != "done":
                if state not in ("queued", "running") or time.perf_counter() - started > PATIENCE_S:
                    raise RuntimeError(f"the study is {state}")
                time.sleep(0.1)
            return time.perf_counter() - started
        finally:
            server.kill()


if __name__ == "__main__":
    one, two = study_seconds(1), study_seconds(2)
    print(f"Eight variants of tower-60: {one:.1f} s on one worker, {two:.1f} s on two; {one / two:.2f} times faster")
