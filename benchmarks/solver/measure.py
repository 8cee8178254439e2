"""Time whole commands, start-up included, and watch their memory."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import psutil

BUILDINGS = Path(__file__).parent / "buildings"


@dataclass(frozen=True)
class Measurement:
    """What one command took, and what it found."""

    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float = 0
    system_seconds: float = 0
    """The part of the CPU time that the operating system took, mostly to hand over memory."""
    after_mm: float = 0
    method_seconds: dict[str, float] = field(default_factory=dict)
    preparation_seconds: float = 0


def measure(*words: object, code: Path | None = None) -> Measurement:
    """Run a Python command on one thread. `code` is another checkout of Truelevel to run."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    if code:
        environment["PYTHONPATH"] = str(code / "backend")
    with tempfile.TemporaryFile("w+") as output:
        started, peak, user, system = time.perf_counter(), 0, 0.0, 0.0
        process = psutil.Popen(
            [sys.executable, *map(str, words)], stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            user, system = process.cpu_times()[:2]
            time.sleep(0.01)
        seconds = time.perf_counter() - started
        if process.returncode:
            raise RuntimeError(f"{words} exited with {process.returncode}")
        output.seek(0)
        return Measurement(seconds, peak / 2**20, output.read(), user + system, system)


def run_truelevel(building: Path, *methods: str) -> Measurement:
    """Time `truelevel run`."""
    with tempfile.TemporaryDirectory() as folder:
        options = [word for method in methods for word in ("--method", method)]
        found = measure("-m", "truelevel", "run", building, *options, "--out", folder)
        summary = json.loads(Path(folder, "run.json").read_text(encoding="utf-8"))
        with Path(folder, "shortening.csv").open(encoding="utf-8") as table:
            after = max(float(row["after_mm"] or 0) for row in csv.DictReader(table))
    times = {"method_seconds": summary["seconds"], "preparation_seconds": summary["preparation_seconds"]}
    return replace(found, after_mm=after, **times)


def median(runs: list[Measurement]) -> Measurement:
    """Return the run that took the middle time."""
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
