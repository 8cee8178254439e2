"""Show how time and memory grow with storeys and with plan size, and print a Markdown table.

python benchmarks/solver/growth.py
"""

import json
import tempfile
import timeit
from pathlib import Path

import numpy as np
from measure import BUILDINGS, Measurement, median, run_truelevel
from scipy.linalg import lapack
from threadpoolctl import threadpool_info, threadpool_limits

SIZES = [(24, 7), (240, 7), (60, 7), (60, 11), (60, 16), (60, 22)]
"""Storeys, and bays each way."""
METHODS = ("staged", "time-dependent")
TENFOLD = {
    "Ten times the storeys": ("24 × 7²", "240 × 7²"),
    "Ten times the area": ("60 × 7²", "60 × 22²"),
    "Ten times the area of flat slab": ("40 × 3 × 3, flat slab", "40 × 10 × 9, flat slab"),
}


def tower(storeys: int, bays: int) -> dict:
    """Stretch tower-60, with each of its sections over the same share of the height."""
    building = json.loads((BUILDINGS / "tower-60.json").read_text(encoding="utf-8"))
    building["storeys"][0]["count"] = storeys
    building["grid"] = {f"{axis}_m": {f"{axis}{n}": 8 * n for n in range(bays + 1)} for axis in "xy"}
    for entry in (entry for key in ("columns", "beams", "slabs", "loads") for entry in building[key]):
        first, last = entry["storeys"]
        entry["storeys"] = [(first - 1) * storeys // 60 + 1, last * storeys // 60]
    return building


def flat_slab(bays_x: int, bays_y: int) -> dict:
    """Widen flat-slab-40, with a column at every point but the corners of its core."""
    building = json.loads((BUILDINGS / "flat-slab-40.json").read_text(encoding="utf-8"))
    along_x = {letter: 7 * n for n, letter in enumerate("ABCDEFGHJKL"[: bays_x + 1])}
    along_y = {str(n + 1): 6 * n for n in range(bays_y + 1)}
    building["grid"] = {"x_m": along_x, "y_m": along_y}
    core = {point for span in building["walls"][0]["spans"] for point in span}
    building["columns"][0]["at"] = [x + y for x in along_x for y in along_y if x + y not in core]
    return building


def timed(path: Path, method: str) -> Measurement:
    """A short run is timed more often, since a busy moment of the machine can fill all of it."""
    first = run_truelevel(path, method)
    return median([first, *(run_truelevel(path, method) for _ in range(2 if first.seconds > 4 else 6))])


def dense_seconds(storeys: int, bays: int) -> float:
    """Time LAPACK alone: each level is factored as the top of its stage, and inverted under the next storey."""
    count = 3 * (bays + 1) ** 2 + 3
    stiffness = np.asfortranarray(np.eye(count) + 1 / count)

    def level() -> None:
        lapack.dpotrf(stiffness, lower=1)
        lapack.dpotri(lapack.dpotrf(stiffness, lower=1)[0], lower=1, overwrite_c=1)

    with threadpool_limits(limits=1):
        return timeit.timeit(level, number=storeys)


def row(label: str, cells: list[str]) -> None:
    print(f"| {label} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    buildings = {f"{storeys} × {bays}²": tower(storeys, bays) for storeys, bays in SIZES}
    buildings |= {f"40 × {x} × {y}, flat slab": flat_slab(x, y) for x, y in ((3, 3), (10, 9))}
    print(f"OpenBLAS runs its {threadpool_info()[0].get('architecture')} kernels.\n")
    print("| Storeys × bays | Staged | Time-dependent |\n|---|---|---|")
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tower.json")
        for label, building in buildings.items():
            path.write_text(json.dumps(building), encoding="utf-8")
            runs[label] = [timed(path, method) for method in METHODS]
            row(label, [f"{run.cpu_seconds:.2f} s, {run.megabytes:,.0f} MB" for run in runs[label]])
    for label, (small, large) in TENFOLD.items():
        pairs = zip(runs[small], runs[large], strict=True)
        ratios = ((b.cpu_seconds / a.cpu_seconds, b.megabytes / a.megabytes) for a, b in pairs)
        row(label, [f"{time:.1f} × the time, {memory:.1f} × the memory" for time, memory in ratios])
    narrow, wide = (runs[label] for label in TENFOLD["Ten times the area"])
    parts = {
        "LAPACK alone": [dense_seconds(*SIZES[-1])] * len(METHODS),
        "The system's own time": [run.system_seconds for run in wide],
    }
    for label, seconds in parts.items():
        pairs = zip(seconds, narrow, strict=True)
        row(f"{label}, at 22²", [f"{own:.1f} s: {own / run.cpu_seconds:.1f} × the time at 7²" for own, run in pairs])


if __name__ == "__main__":
    main()
