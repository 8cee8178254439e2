"""Time `truelevel run` beside OpenSees, one after the other, and print a Markdown table.

    python benchmarks/solver/against_opensees.py

It needs the dependency group `opensees`, a quiet machine, and about five minutes. On Debian, OpenSees needs libblas3,
liblapack3 and libgfortran5.
"""

import statistics
from pathlib import Path

from measure import BUILDINGS, Measurement, measure, median, run_truelevel

FRAME = Path(__file__).parents[2] / "examples" / "concrete-20.json"
FULL_METHODS = ("one-step", "staged", "time-dependent")
REPEATS = 5


def run_opensees(building: Path, method: str) -> Measurement:
    return measure(Path(__file__).with_name("opensees.py"), building, method)


def side_by_side(building: Path, *methods: str) -> tuple[Measurement, Measurement]:
    """A machine's speed drifts, so the short runs go both before and after the long one."""
    before = repeated(building, *methods)
    parts = [run_opensees(building, method) for method in methods]
    seconds, megabytes = sum(part.seconds for part in parts), max(part.megabytes for part in parts)
    return median(before + repeated(building, *methods)), Measurement(seconds, megabytes, parts[-1].output)


def repeated(building: Path, *methods: str) -> list[Measurement]:
    return [run_truelevel(building, *methods) for _ in range(REPEATS)]


def warm(building: Path, method: str) -> list[Measurement]:
    """Time the analysis alone, in a process that has done one before, as a worker has."""
    found = measure(Path(__file__).with_name("warm.py"), building, method)
    return [Measurement(float(seconds), found.megabytes, "") for seconds in found.output.split()]


def staged_ratio(runs: list[Measurement], *, prepared: bool) -> float:
    def seconds(run: Measurement, method: str) -> float:
        return run.method_seconds[method] + prepared * run.preparation_seconds

    return statistics.median(seconds(run, "staged") / seconds(run, "one-step") for run in runs)


def row(label: str, ours: Measurement, theirs: Measurement | None = None, *, same_law: bool = False) -> None:
    cells = [label, f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB", "", "", ""]
    if theirs:
        cells[2:4] = f"{theirs.seconds:.1f} s, {theirs.megabytes:.0f} MB", f"{theirs.seconds / ours.seconds:.1f}"
    if theirs and same_law:
        cells[4] = f"{ours.after_mm:.2f} / {float(theirs.output):.2f}"
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    print("| Building, method | Truelevel | OpenSees | Times faster | Largest `after`, mm |\n|---|---|---|---|---|")
    row("concrete-20, three methods", *side_by_side(FRAME, *FULL_METHODS))
    ours, theirs = {}, {}
    for name, method in ((n, m) for n in ("tower-60", "flat-slab-40") for m in FULL_METHODS[1:]):
        building = BUILDINGS / f"{name}.json"
        warm_before = warm(building, method) if name == "tower-60" else []
        # OpenSees has no shell that creeps.
        if (name, method) == ("flat-slab-40", "time-dependent"):
            ours[name, method] = median(repeated(building, method))
        else:
            ours[name, method], theirs[name, method] = side_by_side(building, method)
        row(f"{name}, {method}", ours[name, method], theirs.get((name, method)), same_law=method == "staged")
        if warm_before:
            in_worker = median(warm_before + warm(building, method))
            row(f"{name}, {method}, in a warm worker", in_worker, theirs[name, method])
    tall = median(repeated(BUILDINGS / "tower-100.json", "time-dependent"))
    row("tower-100, time-dependent", tall)
    both = repeated(BUILDINGS / "tower-60.json", "one-step", "staged")
    ratios = {
        "tower-60: staged over one-step, with the preparation that each needs": staged_ratio(both, prepared=True),
        "tower-60: the same without it": staged_ratio(both, prepared=False),
        "flat-slab-40: time-dependent over OpenSees's staged": ours["flat-slab-40", "time-dependent"].seconds
        / theirs["flat-slab-40", "staged"].seconds,
        "time-dependent: tower-100 over tower-60": tall.seconds / ours["tower-60", "time-dependent"].seconds,
    }
    print(
        "\n| Ratio of times | |\n|---|---|",
        *(f"| {label} | {ratio:.2f} |" for label, ratio in ratios.items()),
        sep="\n",
    )


if __name__ == "__main__":
    main()
