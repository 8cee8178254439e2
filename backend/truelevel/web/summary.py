"""What a run's summary shows beside its verdict."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from jinja2.utils import htmlsafe_json_dumps

from truelevel.building import Building
from truelevel.building.schema.limits import Limit
from truelevel.design.decisions import check_limits
from truelevel.design.limits.causes import support_facts
from truelevel.design.limits.measures import best_method
from truelevel.design.wording import day_words
from truelevel.results import Analysis
from truelevel.web.charts import View, all_charts
from truelevel.web.charts.response import page_document
from truelevel.web.figures.choices import largest_at
from truelevel.web.parameters import parameters_of

_BALANCE_TOLERANCE = 1e-3
_TIGHT = (",", ":")
_CHARTS = ("check-plan", "check-profiles", "check-by-storey", "check-history")


def summary_parts(building: Building, analysis: Analysis, verdict: dict[str, Any]) -> dict[str, Any]:
    """Return what the page takes from the results, as JSON values. No chart is `drawn`, so the browser fetches each."""
    return {
        "figures": summary_context(analysis),
        "last_day": day_words(analysis.layout, verdict["last_day"]),
        "why": _why(building, analysis, verdict),
        "drawn": {},
    }


def drawn_summary(building: Building, analysis: Analysis) -> dict[str, Any]:
    """Return the same with the verdict and the charts, so that nothing is left to work out.

    Each chart is JSON text in which `<`, `>` and `&` are escaped, so that a page can hold it as it is.
    """
    verdict = check_limits(building, analysis).summary()
    parts = summary_parts(building, analysis, verdict)
    if why := parts["why"]:
        query = {name: [str(value)] for name, value in why["parameters"].items()}
        for name in why["charts"]:
            view = View(query, units=building.units, shared=True, analysis=lambda: analysis, building=lambda: building)
            parts["drawn"][name] = htmlsafe_json_dumps(page_document(all_charts()[name].draw, view), separators=_TIGHT)
    return parts | {"verdict": verdict}


def _why(building: Building, analysis: Analysis, verdict: dict[str, Any]) -> dict[str, Any] | None:
    """Return the governing place, its supports, and its charts with their parameters. None if nothing was checked."""
    if not verdict["checks"]:
        return None
    check = verdict["checks"][0]
    worst = check["governing"]
    joints = _joints_of(analysis, dict.fromkeys([worst["start_name"], worst["end_name"]]), worst["storey"])
    return {
        "governing": worst,
        "supports": [support_facts(analysis, verdict["method"], joint) for joint in joints],
        "charts": _CHARTS,
        "parameters": parameters_of(building, Limit.model_validate(check["limit"])),
    }


def _joints_of(analysis: Analysis, names: Iterable[str], storey: int) -> list[int]:
    """A place along a wall is on no column line, and has no figures of its own."""
    layout = analysis.layout
    lines = (layout.lines[name] for name in names if name in layout.lines.aliases)
    return [int(line.joints[np.abs(layout.joints.storey[line.joints] - storey).argmin()]) for line in lines]


def summary_context(analysis: Analysis) -> dict[str, Any]:
    """Return the largest movements, each method's balance of loads and reactions, and the facts of the run."""
    seconds = analysis.summary()["seconds"]
    return {
        "is_sound": not analysis.faults,
        "balance": [row | {"agrees": _agrees(row, is_sound=not analysis.faults)} for row in analysis.balance()],
        "seconds": {method: seconds[method] for method in analysis.methods if method in seconds},
        "defaults": analysis.defaults,
        **_peaks(analysis),
    }


def _agrees(balance: dict[str, Any], *, is_sound: bool) -> bool:
    unbalanced_kn = balance["load_kn"] - balance["reaction_kn"] - balance["held_kn"] * is_sound
    return bool(abs(unbalanced_kn) <= _BALANCE_TOLERANCE * max(abs(balance["load_kn"]), 1))


def _peaks(analysis: Analysis) -> dict[str, Any]:
    """By the most complete method."""
    layout = analysis.layout
    supports = np.flatnonzero(layout.lines.supports)
    if analysis.faults or not len(supports):
        return {"peaks": []}
    result = analysis[method := best_method(analysis)]
    movements = {
        "Greatest shortening since the floor joined": result.after_mm[-1],
        "In total": result.total_mm[-1],
        "Sway": np.hypot(result.sway_x_mm[-1], result.sway_y_mm[-1]),
    }
    peaks = [
        {
            "label": label,
            "mm": float(values[at]),
            "place": f"{layout.lines.of(at).label}, {layout.labels.level(int(layout.joints.storey[at]))}",
        }
        for label, values in movements.items()
        if np.isfinite(values[at := largest_at(values, supports)])
    ]
    day = float(result.days[-1])
    when = day_words(analysis.layout, day) if np.isfinite(day) else "once every load acts"
    return {"peaks": peaks, "method": method, "when": when}
