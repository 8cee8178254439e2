"""Make the variants of a building that a study asks for."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, get_args

from pydantic import BaseModel

from truelevel.building import Building, building_dict, parse_building
from truelevel.building.schema.materials import Material, TimeModel
from truelevel.building.schema.studies import MAX_VARIANTS, Study
from truelevel.concrete import elastic_modulus, with_model
from truelevel.errors import InputError, Path, Problem, unknown
from truelevel.methods import METHODS
from truelevel.units import System, number, suffix_of, unit

BASE = "As in the file"
NAMED_KEYS = ("strength", "humidity", "cycle", "concrete-model")
_ALIASES = {"humidity": "environment.humidity_percent", "cycle": "schedule.cycle_days"}
_ANALYSED_KEYS = (
    *("storeys", "base_elevation_m", "grid", "points", "materials", "sections", "columns", "beams", "braces", "walls"),
    *("slabs", "diaphragms", "supports", "cases", "loads", "schedule", "environment", "report_days", "analysis"),
    "correction_factors",
)
"""Those that can change what a study reports."""

Changes = dict[str, float | str]


def numbers_of(building: Building) -> dict[str, tuple[Path, float | None]]:
    """Return, by its place, the path and value of each number that a study can vary, defaults included."""
    found = (item for key in _ANALYSED_KEYS for item in _numbers(getattr(building, key), (key,)))
    return {Problem("", path).place: (path, value) for path, value in found}


def plan_study(building: Building, study: Study) -> list[Changes]:
    """Return the changes of each variant, the unchanged building first. Every variant is checked as a file."""
    if study.method not in METHODS:
        raise InputError(Problem(unknown("method", study.method, METHODS), ("method",)))
    sizes = [len(set(variation.values)) for variation in study.vary]
    if (count := math.prod(sizes) if study.together else sum(sizes)) > MAX_VARIANTS:
        raise InputError(Problem(f"this makes {count:,} variants, and the limit is {MAX_VARIANTS}", ("vary",)))
    keys = [_ALIASES.get(variation.key, variation.key) for variation in study.vary]
    places = numbers_of(building)
    for n, key in enumerate(keys):
        if key not in NAMED_KEYS and key not in places:
            raise InputError(Problem(unknown("number", key, [*NAMED_KEYS, *places]), ("vary", n, "key")))
        if key in keys[:n]:
            raise InputError(Problem("this is varied twice; put its values in one list", ("vary", n, "key")))
    options = [[(each.key, value) for value in dict.fromkeys(each.values)] for each in study.vary]
    picks = product(*options) if study.together else ([option] for own in options for option in own)
    plan: list[Changes] = [dict(pick) for pick in picks]
    for changes in plan:
        try:
            _changed(building, changes, places)
        except InputError as error:
            n = [variation.key for variation in study.vary].index(next(iter(changes)))
            path: Path = ("vary",) if len(changes) > 1 else ("vary", n, "values")
            raise InputError(
                *(Problem(f"with {label(changes, building.units)}: {cause}", path) for cause in error.problems)
            ) from None
    return [{}, *plan]


def label(changes: Mapping[str, float | str], units: System = "si") -> str:
    """Name a variant."""
    return ", ".join(" ".join(varied_words(key, value, units)) for key, value in changes.items()) or BASE


def suffix_varied(key: str) -> str:
    """Return the SI suffix of the unit of a number that can be varied."""
    steps = re.sub(r"\[\d+\]", "", key).split(".")
    return "mpa" if key == "strength" else "m" if steps[0] == "grid" else suffix_of(steps[-1])


def varied_words(key: str, value: float | str, units: System) -> tuple[str, str]:
    """Write a key and a value of it. In US units the unit moves from the key to the value."""
    suffix = suffix_varied(key)
    if isinstance(value, str) or unit(suffix, units).factor == 1:
        return key, value if isinstance(value, str) else format(value, ".10g")
    ending = unit(suffix, "si").suffix
    name = re.sub(r"^(grid\.[xy])_m" if key.startswith("grid.") else rf"()_{ending}(?=(\[\d+\])*$)", r"\1", key)
    return name, f"{number(value, suffix, units, None)} {unit(suffix, units).symbol}"


def variant_of(building: Building, changes: Changes) -> tuple[Building, list[str]]:
    """Return a changed building, and notes on what had to change with it."""
    return _changed(building, changes, numbers_of(building)) if changes else (building, [])


def _numbers(value: object, path: Path) -> Iterator[tuple[Path, float | None]]:
    if isinstance(value, BaseModel):
        for key, field in type(value).model_fields.items():
            inner = getattr(value, key)
            if key == "time" and inner is None and getattr(value, "kind", None) == "concrete":
                inner = TimeModel()
            if inner is None and _holds_a_number(field.annotation):
                yield (*path, key), None
            yield from _numbers(inner, (*path, key))
    elif isinstance(value, dict | list | tuple):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _numbers(inner, (*path, step))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield path, value


def _holds_a_number(annotation: object) -> bool:
    return annotation in (int, float) or any(_holds_a_number(inner) for inner in get_args(annotation)[:1])


def _changed(
    building: Building, changes: Changes, places: Mapping[str, tuple[Path, float | None]]
) -> tuple[Building, list[str]]:
    document, notes = building_dict(building), []
    concretes = list(building.concretes)
    # The model comes first, since it decides which keys a concrete may have.
    for key, value in sorted(changes.items(), key=lambda change: change[0] != "concrete-model"):
        if key in ("strength", "concrete-model") and not concretes:
            raise InputError("this building has no concrete")
        if key == "concrete-model":
            for name in concretes:
                material = with_model(building.materials[name], str(value))
                document["materials"][name] = material.model_dump(mode="json", exclude_unset=True)
        elif isinstance(value, str):
            raise InputError(f"'{value}' is not a number")
        else:
            paths = [("materials", name, "fc_mpa") for name in concretes]
            for path in paths if key == "strength" else [places[_ALIASES.get(key, key)][0]]:
                _put(document, building, path, int(value) if float(value).is_integer() else value)
    if "schedule.cycle_days" in map(_ALIASES.get, changes, changes) and building.schedule.cycles:
        notes.append("The storeys under schedule.cycles keep their own cycle.")
    changed = parse_building(document)
    if changed.environment.humidity_percent != building.environment.humidity_percent:
        notes += [
            f"Material '{name}': time.environment_factor is given, so the humidity has no effect on it."
            for name in concretes
            if (time := changed.materials[name].time) and time.environment_factor is not None
        ]
    for name in concretes:
        notes += _follow_strength(name, building.materials[name], changed.materials[name], document["materials"][name])
    return parse_building(document) if notes else changed, notes


def _put(document: dict[str, Any], building: Building, path: Sequence[str | int], value: float) -> None:
    """Set a number, writing out any default on the way to it."""
    holder: Any = document
    part: Any = building
    for step in path[:-1]:
        part = getattr(part, str(step)) if isinstance(part, BaseModel) else part[step]
        if isinstance(holder, dict) and holder.get(step) is None:
            is_model = isinstance(part, BaseModel)
            holder[step] = part.model_dump(mode="json", exclude_unset=True) if is_model else list(part or ()) or {}
        holder = holder[step]
    holder[path[-1]] = value


def _follow_strength(name: str, old: Material, new: Material, keys: dict[str, Any]) -> Iterator[str]:
    """Move a given modulus and mean strength with the strength, which would otherwise change next to nothing."""
    if not old.fc_mpa or not new.fc_mpa or old.fc_mpa == new.fc_mpa:
        return
    timed = new.time
    if timed and timed.fcm_mpa and old.time and timed.fcm_mpa == old.time.fcm_mpa:
        keys["time"]["fcm_mpa"] = mean = timed.fcm_mpa + new.fc_mpa - old.fc_mpa
        timed = timed.model_copy(update={"fcm_mpa": mean})
        yield f"Material '{name}': the mean strength moves with the strength, to {mean:g} MPa."
    if new.e_mpa and new.e_mpa == old.e_mpa:
        before = new.model_copy(update={"e_mpa": None, "fc_mpa": old.fc_mpa})
        after = new.model_copy(update={"e_mpa": None, "time": timed})
        keys["e_mpa"] = new.e_mpa * elastic_modulus(after) / elastic_modulus(before)
        yield f"Material '{name}': the modulus moves with the strength, as in its model, to {keys['e_mpa']:,.0f} MPa."
