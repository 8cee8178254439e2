"""Run methods on a building."""

import importlib
import re
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from truelevel.building import Building, expand
from truelevel.building.cautions import Caution, ranked
from truelevel.building.effects import effects_in_use, single_case_warnings
from truelevel.errors import InputError, NotApplicableError, unknown
from truelevel.methods.build_layout import Sites, lay_out
from truelevel.methods.defaults import defaults_used
from truelevel.methods.overstress import past_strength
from truelevel.methods.prepared import PreparedModel, Progress
from truelevel.methods.registry import METHODS
from truelevel.methods.slips import likely_slips
from truelevel.methods.takedown import case_totals_kn
from truelevel.methods.work import Storeys, seconds_of
from truelevel.results import Analysis, Layout
from truelevel.results.stored import as_array, prefixed
from truelevel.version import __version__

FULL_METHODS = ("one-step", "staged", "time-dependent")
_LEAST_SECONDS = 0.01
_PEAK_COLUMNS = ("storey", "ratio", "load_kn_m2", "day", "age_days")


def building_layout(building: Building) -> Layout:
    """Return the joints, members, walls and slabs of a building, without analysing it."""
    model = expand(building)
    return lay_out(model, Sites(model))


def analyse(
    building: Building,
    methods: str | Iterable[str] = FULL_METHODS,
    *,
    case: str | None = None,
    progress: Callable[[float, str], None] | None = None,
    stage_forces: bool = True,
) -> Analysis:
    """Analyse a building by one or more methods.

    Args:
        building: From `read_building` or `parse_building`.
        methods: Names in `METHODS`. One that does not apply is left out, with its reason, unless none applies.
        case: Analyse this load case alone, at factor 1.
        progress: Called often with the share that is done and the present method. It may raise, to cancel.
        stage_forces: Keep every member's forces at every stage, which is most of a result's memory. Without them, the
            envelope and every table are still whole.

    Raises:
        InputError: The building cannot be analysed. `UnstableError` says where and when it is a mechanism.
    """
    names = checked_methods(methods)
    report = progress or (lambda share, label: None)
    report(0, "preparing")
    seconds, skipped = {}, {}
    # The blocks are too small to gain from threads, which would only fight with the other workers.
    with threadpool_limits(limits=1):
        started, cpu_started = time.perf_counter(), time.thread_time()
        for library in (library for name in names for library in METHODS[name].imports):
            importlib.import_module(library)
        prepared = PreparedModel(expand(building), case, stage_forces=stage_forces)
        preparation = time.perf_counter() - started
        arrays: dict[str, NDArray[Any]] = dict(prepared.layout.arrays)
        for name, method_progress in _shares(building, names, time.thread_time() - cpu_started, progress):
            method_progress(0)
            prepared.gives_verdict = case is None and [name] == [each for each in FULL_METHODS if each in names][-1:]
            started = time.perf_counter()
            try:
                if name not in FULL_METHODS and (effects := effects_in_use(building)):
                    raise NotApplicableError(f"this shortcut cannot follow {' or '.join(effects)}")
                arrays |= prefixed(f"methods/{name}", METHODS[name].run(prepared, method_progress))
                seconds[name] = round(time.perf_counter() - started, 4)
            except NotApplicableError as error:
                skipped[name] = str(error)
    reasons = [f"The method {name} was left out: {reason}" for name, reason in skipped.items()]
    if not seconds:
        raise NotApplicableError(*reasons)
    if solved := [name for name in FULL_METHODS if name in seconds]:
        prepared.warnings += past_strength(prepared, arrays[f"methods/{solved[-1]}/axial_kn"][-1])
    if case:
        prepared.warnings += single_case_warnings(building)
    cautions = ranked([*prepared.model.warnings, *likely_slips(prepared.model), *prepared.warnings, *reasons])
    summary = {
        "version": __version__,
        "building": building.name,
        "case": case,
        "methods": list(seconds),
        "skipped": skipped,
        "warnings": list(map(str, cautions)),
        "defaults": list(dict.fromkeys([*defaults_used(prepared.model), *prepared.defaults])),
        "seconds": seconds,
        "preparation_seconds": round(preparation, 4),
    }
    peaks = dict(zip(_PEAK_COLUMNS, prepared.model.slab_peaks.T, strict=True))
    arrays |= prefixed("shoring", peaks | {"storey": peaks["storey"].astype(int)})
    arrays["case_totals_kn"] = as_array(case_totals_kn(prepared.model))
    report(1, "done")
    return Analysis(arrays | {"summary": as_array(summary)} | _caution_arrays(cautions))


def _caution_arrays(cautions: list[Caution]) -> dict[str, NDArray[Any]]:
    """A remedy's changes tell of the model, so they are kept apart from its label."""
    described, remedies = [], {}
    for caution in cautions:
        action = None
        if caution.remedy:
            action = {"id": "-".join(re.findall(r"\w+", caution.remedy.label.lower())), "label": caution.remedy.label}
            while action["id"] in remedies:
                action["id"] += "-too"
            remedies[action["id"]] = caution.remedy.label, caution.remedy.changes
            action |= {"setting": setting} if (setting := caution.remedy.setting) else {}
        described.append(
            {"text": caution, "topic": caution.topic, "effect": caution.effect.name.lower(), "action": action}
        )
    return {"cautions": as_array(described), "remedies": as_array(remedies)}


def checked_methods(methods: str | Iterable[str]) -> list[str]:
    """Return each name once, or raise `InputError`."""
    names = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods))
    if not names:
        raise InputError(f"choose at least one method from {', '.join(METHODS)}")
    if strange := [unknown("method", name, METHODS) for name in names if name not in METHODS]:
        raise InputError(*strange)
    return names


def _shares(
    building: Building, names: list[str], preparation_s: float, report: Callable[[float, str], None] | None
) -> list[tuple[str, Progress]]:
    """Give each method a stretch of the progress bar as long as its time, so that the pace tells the time left."""
    if report is None:
        return [(name, lambda share: None) for name in names]
    seconds = seconds_of(Storeys(building).work(building.analysis.mesh_m), names) + _LEAST_SECONDS
    # A preparation that was slower than foreseen means an intricate model, whose methods will be somewhat slower too.
    seconds[0] = np.sqrt(seconds[0] * (preparation_s + _LEAST_SECONDS))
    ends = (seconds.cumsum() / seconds.sum()).clip(max=1).tolist()

    def stretch(n: int) -> Progress:
        return lambda share: report(min(ends[n] + share * (ends[n + 1] - ends[n]), ends[n + 1]), names[n])

    return [(name, stretch(n)) for n, name in enumerate(names)]
