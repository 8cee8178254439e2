"""How sure the verdict is: what each assumption does to it, at the ends of its plausible range."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from truelevel.building import Building
from truelevel.building.remedies import with_changes
from truelevel.building.sections import gross_shape
from truelevel.concrete import MODELS, with_model
from truelevel.design.limits.verdict import check_limits
from truelevel.errors import InputError, NotApplicableError, Path
from truelevel.methods import analyse
from truelevel.results import Analysis

_LEAST_BARS = {"columns": (1.0, 2.5), "walls": (0.25, 0.8)}
"""In per cent: bars up to the code minimum are taken as assumed, and this is what a design may well come to."""
_HUMIDITY_POINTS, _CYCLE_FACTORS, _LIVE_SHARES = 15, (0.6, 1.6), (0.1, 0.6)
_OTHER_MODELS = ("aci-209", "fib-2010", "gl2000")
"""One of each family."""
_FACTS = {
    "Bars in columns": "Take them from the design.",
    "Bars in walls": "Take them from the design.",
    "Humidity": "Find the mean in service, indoors and out.",
    "Creep model": "Test the concrete, or survey the lower floors.",
    "Floor cycle": "Ask the contractor.",
    "Sustained share of live load": "Find how the floors will be used.",
}


class Trial(NamedTuple):
    """One assumption, at one end of its range."""

    assumption: str
    value: str
    changes: Sequence[tuple[Path, Any]]


def trials(building: Building) -> list[Trial]:
    """Return the trials that apply to a building."""
    found = list(_timing_and_loads(building))
    if building.concretes:
        found += [*_bars(building), *_concrete(building)]
    return found


def require_whole_run(analysis: Analysis, what: str) -> None:
    """Refuse a run that analyses of its variants could not be set beside."""
    analysis.require_sound()
    if analysis.best_method not in ("staged", "time-dependent") or analysis.summary()["case"] is not None:
        raise NotApplicableError(f"{what} needs a staged or time-dependent run, with all its load cases.")


def run_trial(
    building: Building, trial: Trial, method: str, progress: Callable[[float, str], None] | None = None
) -> dict[str, Any]:
    """Analyse one trial, and return its `state` and `utilisation`, or why it has none."""
    row = {"assumption": trial.assumption, "value": trial.value}
    try:
        changed = with_changes(building, trial.changes)
        verdict = check_limits(changed, analyse(changed, method, progress=progress))
    except InputError as reason:
        return row | {"state": None, "utilisation": None, "note": str(reason)}
    return row | {"state": verdict.state, "utilisation": verdict.utilisation, "note": None}


def rank_assumptions(state: str, utilisation: float, rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Gather trials by assumption. Those that flip the verdict come first, and then by how far they move it."""
    ranked = []
    for name in dict.fromkeys(row["assumption"] for row in rows):
        own = [row for row in rows if row["assumption"] == name]
        shares = [utilisation, *(row["utilisation"] for row in own if row["utilisation"] is not None)]
        flips = any(row["state"] in ("pass", "fail") and row["state"] != state for row in own)
        ranked.append(
            {
                "assumption": name,
                "flips": flips,
                "least": min(shares),
                "greatest": max(shares),
                "trials": own,
                "advice": _FACTS[name],
            }
        )
    return sorted(ranked, key=lambda each: (not each["flips"], each["least"] - each["greatest"]))


def try_assumptions(
    building: Building, analysis: Analysis, *, progress: Callable[[float, str], None] | None = None
) -> list[dict[str, Any]]:
    """Analyse the building with each assumption at the ends of its range, and rank them.

    Args:
        building: The building that was analysed.
        analysis: Its results, by the staged or the time-dependent method.
        progress: Called with the share that is done and the present assumption. It may raise, to cancel.
    """
    require_whole_run(analysis, "Trying the assumptions")
    verdict, planned, rows = check_limits(building, analysis), trials(building), []
    for n, trial in enumerate(planned):
        if progress:
            progress(n / len(planned), trial.assumption)
        rows.append(run_trial(building, trial, verdict.method))
    return rank_assumptions(verdict.state, verdict.utilisation or 0, rows)


def _timing_and_loads(building: Building) -> Iterator[Trial]:
    for factor in _CYCLE_FACTORS:
        days = round(factor * building.schedule.cycle_days, 1)
        yield Trial("Floor cycle", f"{days:g} days", [(("schedule", "cycle_days"), days)])
    loaded = {load.case for load in building.loads}
    live = [
        name for name, case in building.cases.items() if case.kind == "live" and 0 < case.factor < 1 and name in loaded
    ]
    for share in _LIVE_SHARES if live else ():
        yield Trial(
            "Sustained share of live load", f"{share:.0%}", [(("cases", name, "factor"), share) for name in live]
        )


def _bars(building: Building) -> Iterator[Trial]:
    def is_concrete(material: str | None) -> bool:
        return material is not None and building.materials[material].kind == "concrete"

    least, more = _LEAST_BARS["columns"]
    sections = {name: building.sections[name] for column in building.columns if (name := column.section)}
    areas = {
        name: 1e4 * gross_shape(each).area
        for name, each in sections.items()
        if is_concrete(each.material) and not each.encases
    }
    if bare := [name for name, percent_mm2 in areas.items() if sections[name].steel_mm2 <= 1.001 * least * percent_mm2]:
        changes: list[tuple[Path, Any]] = [(("sections", name, "steel_mm2"), more * areas[name]) for name in bare]
        changes += [(("sections", name, "steel_percent"), None) for name in bare if sections[name].steel_percent]
        yield Trial("Bars in columns", f"{more:g}% where there is {least:g}% or less", changes)
    least, more = _LEAST_BARS["walls"]
    if walls := [
        n for n, wall in enumerate(building.walls) if is_concrete(wall.material) and wall.steel_percent <= least
    ]:
        yield Trial(
            "Bars in walls",
            f"{more:g}% where there is {least:g}% or less",
            [(("walls", n, "steel_percent"), more) for n in walls],
        )


def _concrete(building: Building) -> Iterator[Trial]:
    for step in (-_HUMIDITY_POINTS, _HUMIDITY_POINTS):
        humidity = min(max(building.environment.humidity_percent + step, 20), 95)
        yield Trial("Humidity", f"{humidity:g}%", [(("environment", "humidity_percent"), humidity)])
    concretes = building.concretes
    for model in _OTHER_MODELS:
        if any(each.time is None or each.time.model != model for each in concretes.values()):
            changes = [
                (("materials", name), with_model(each, model).model_dump(mode="json", exclude_unset=True))
                for name, each in concretes.items()
            ]
            yield Trial("Creep model", MODELS[model].title, changes)
