"""Work out Truelevel's figures in docs/papers.md from the examples, and write them into that page.

Run `python tools/paper_figures.py` after a change to a method or an example. With `--check` it only says whether the
page is up to date. Each table stands between two HTML comments that name it.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from truelevel import METHODS, Analysis, Building, analyse, building_dict, parse_building, read_building
from truelevel.design.combinations import Combinations, combine, stage_by_stage
from truelevel.design.studies import run_study
from truelevel.design.studies.results import Variant
from truelevel.results.comparison import Comparison

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "papers.md"
Rows = Iterator[Sequence[Any]]

# The thesis's sway at the top by one-step and by staged analysis, and its largest by staged analysis, in mm.
THESIS_SWAY = {
    "thesis-g5": (64.79, 23.40, 54.88),
    "thesis-g10": (160.25, 20.59, 62.61),
    "thesis-g10-walls": (64.92, 8.67, 24.84),
    "thesis-g25": (432.77, 28.99, 250.56),
}
THESIS_PERIODS = {"thesis-g5": 0.75, "thesis-g10": 1.12, "thesis-g10-walls": 1.12, "thesis-g25": 2.0}
THESIS_AXIAL_KN = (939.2, 782.2, 622.9, 471.7, 320.5, 170.2, 23.7)


def example(name: str) -> Building:
    return read_building(ROOT / "examples" / f"{name}.json")


@cache
def analysed(name: str) -> Analysis:
    return analyse(example(name), METHODS)


@cache
def combined(name: str) -> Combinations:
    return combine(example(name))


def errors(name: str, method: str, quantity: str, day: float | None = None) -> str:
    found = Comparison(analysed(name), method, day).errors(quantity)
    return "–" if found is None else f"{found.mean:.1f} / {found.largest:.1f} ({found.percent(found.largest):.0f}%)"


def correction_factors() -> Rows:
    yield "Example", "Method", "Shortening, mm", "Beam moment, kNm", "Column moment, kNm", "Column force, kN"
    for name in ("steel-30", "concrete-20", "core-15"):
        for method in ("one-step", "cfm", "modified-cfm"):
            quantities = ("after", "beam-moment", "column-moment", "column-axial")
            yield f"`{name}`", f"`{method}`", *(errors(name, method, quantity) for quantity in quantities)


def empirical() -> Rows:
    yield "Example", "Method", "Shortening, mm", "Shrinkage alone, mm"
    for name in ("concrete-20", "core-15", "flat-slab"):
        for method in ("empirical", "isolated-column"):
            yield f"`{name}`", f"`{method}`", *(errors(name, method, part, 1000) for part in ("after", "shrinkage"))


def thesis_sway() -> Rows:
    yield "Example", "Source", "Period, s", "Top, one-step, mm", "Top, staged, mm", "Largest, staged, mm"
    for name, published in THESIS_SWAY.items():
        made = combined(name)
        line = made.layout.joints.line("A1")
        one_step, staged = (
            made.envelope("sway_x_mm", basis).greatest[line] for basis in ("one-step", "stage-by-stage")
        )
        period = made.summary()["seismic"]["period_s"]
        yield f"`{name}`", "thesis", f"{THESIS_PERIODS[name]:.2f}", *(f"{value:.0f}" for value in published)
        yield "", "Truelevel", f"{period:.2f}", *(f"{value:.0f}" for value in (one_step[-1], staged[-1], staged.max()))


def thesis_forces() -> Rows:
    yield "Example", "Analysis", "Hogging beam moment", "Beam shear", "Column force", "Column moment"
    for name in THESIS_SWAY:
        made = combined(name)
        places = (("beam", "m_start_knm"), ("beam", "v_start_kn"), ("column", "axial_kn"), ("column", "m_start_knm"))
        for basis in ("design", "stage-by-stage"):
            cells = []
            for kind, quantity in places:
                rows = made.layout.members.kind == kind
                envelopes = (made.envelope(quantity, each) for each in (basis, "one-step"))
                own, one_step = (np.abs([each.least[rows], each.greatest[rows]]).max() for each in envelopes)
                cells.append(_percent(own, one_step))
            yield f"`{name}`" if basis == "design" else "", basis, *cells


def thesis_axial() -> Rows:
    yield "Storey", *range(1, 8)
    yield "Thesis, appendix B", *(f"{force:.0f}" for force in THESIS_AXIAL_KN)
    kept = building_dict(example("thesis-g5"))
    for load in kept["loads"][:2]:
        load["storeys"] = [1, 6]
        del kept["cases"][load["case"]]["removed"]
    for title, building in (("removed", example("thesis-g5")), ("left on all six slabs", parse_building(kept))):
        analysis = stage_by_stage(building, "1.3D + 1.6L")
        forces = analysis["staged"].axial_kn[0, analysis.layout.members.line("column", "A1")]
        yield f"Truelevel, construction loads {title}", *(f"{force:.0f}" for force in forces)


def nzs_study() -> Rows:
    building = example("nzs-20")
    variants = run_study(building, building.studies[0]).variants

    def change(name: str, base: str = "As in the file") -> str:
        new, old = variants[name], variants[base]
        assert isinstance(new, Variant) and isinstance(old, Variant)
        ratios = new.along("A1")[1] / old.along("A1")[1]
        return f"{_percent(ratios[0], 1)} at storey 1, {_percent(ratios[-1], 1)} at storey 20"

    analysis = analyse(building)
    line = analysis.layout.joints.line("A1")
    peaks = ", ".join(str(1 + analysis[method].after_mm[-1, line].argmax()) for method in analysis.methods)
    last = analysis["time-dependent"]
    floors = [analysis.layout.joints.storey == level for level in range(1, building.storey_count + 1)]
    leans = (max(abs(values[-1, floor].mean()) for floor in floors) for values in (last.sway_x_mm, last.sway_y_mm))
    sway = (f"{lean:.1f} mm" for lean in leans)
    yield "Column A1", "Paper", "Truelevel"
    yield "Storey of the peak: one-step, staged, with creep", "20, 14, 17", peaks
    yield "Strength from 30 to 25 MPa", "as the modulus, which falls 8.8%", change("strength 25")
    yield "Strength from 30 to 40 MPa", "as the modulus", change("strength 40")
    yield "Humidity from 40 to 50%", "−6%", change("As in the file", "humidity 40")
    yield "Humidity from 50 to 90%", "−50%", change("humidity 90")
    yield "Cycle from 20 to 40 days", "−6% at storey 1, −18% at storey 20", change("cycle 40")
    yield "Largest lean of a floor under gravity, x and y", "none in x, some in y", " and ".join(sway)


TABLES: dict[str, Callable[[], Rows]] = {
    make.__name__.replace("_", "-"): make
    for make in (correction_factors, empirical, thesis_sway, thesis_forces, thesis_axial, nzs_study)
}


def _percent(value: float, base: float) -> str:
    return f"{round(100 * (value / base - 1)):+d}%".replace("-", "−").replace("+0%", "0%")


def _markdown(rows: Iterable[Sequence[Any]]) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (header, ["---"] * len(header), *body))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if the page is stale")
    parser.add_argument("--only", action="append", choices=TABLES, metavar="TABLE", help="leave the others as they are")
    arguments = parser.parse_args()
    check, names = arguments.check, "|".join(arguments.only or TABLES)
    old = PAGE.read_text(encoding="utf-8")
    pattern = re.compile(rf"(<!-- table: ({names}) -->\n).*?(<!-- end -->)", re.DOTALL)
    new = pattern.sub(lambda found: f"{found[1]}\n{_markdown(TABLES[found[2]]())}\n{found[3]}", old)
    if not check:
        PAGE.write_text(new, encoding="utf-8", newline="\n")
    print(f"{PAGE.name} {'is up to date' if new == old else 'is stale' if check else 'was rewritten'}")
    return int(check and new != old)


if __name__ == "__main__":
    sys.exit(main())
