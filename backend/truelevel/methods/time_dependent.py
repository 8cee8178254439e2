"""Time-dependent analysis: stages, with creep, shrinkage and an ageing modulus."""

import numpy as np

from truelevel.building.cautions import Caution, Effect
from truelevel.building.sections import SEALED_SIZE_MM
from truelevel.concrete import concrete_defaults, concrete_warnings
from truelevel.methods.history import Recorder
from truelevel.methods.left_out import with_estimates
from truelevel.methods.overstress import StressWatch
from truelevel.methods.prepared import PreparedModel, Progress
from truelevel.methods.result_reader import Reader
from truelevel.methods.timeline import Timeline
from truelevel.results.stored import Arrays

_TOLERANCE, _REPORT_TOLERANCE = 1e-3, 1e-6
_LARGE_REPORT_TOLERANCE = 1e-4
"""Where solves are dear. What it leaves out of balance is then settled, to `_TOLERANCE` of itself."""
_WAITING_TOLERANCE = 1e-2
"""Looser, because the next step in time puts right what this one leaves."""
_SLACK = 1e-3
"""The share of all stress that a step in time may leave out of balance, and so need only one solve."""
_FEWEST_MODES_FOR_SLACK = 20_000
"""In a smaller model a second solve costs next to nothing."""
_REPORT_EFFORT = 5
"""A report day takes about as long as so many other steps."""


def time_dependent(prepared: PreparedModel, progress: Progress) -> Arrays:
    """Step through the timeline, with the loads and the shrinkage as two causes that are solved together."""
    run, reports = Timeline(prepared), prepared.model.programme.report_days()
    state, reader, creep = run.state, Reader(prepared), run.creep
    recorder, watch = Recorder(prepared, reader, run.kept), StressWatch(prepared, run.ageing.is_concrete)
    slack = _SLACK if prepared.structure.cohorts.size.sum() >= _FEWEST_MODES_FOR_SLACK else 0
    tight = _LARGE_REPORT_TOLERANCE if slack else _REPORT_TOLERANCE
    efforts = np.where(np.isin(run.days, reports), _REPORT_EFFORT, 1.0)
    for stage, sizes, response in run.stages(_TOLERANCE, progress, efforts):
        day, is_report = stage.day, stage.day in reports
        if run.wait_until(day, *((tight, 0) if is_report else (_WAITING_TOLERANCE, slack))):
            recorder.before_events(state)
        state.enter(stage)
        reader.start_joints(state, day)
        if day in run.kept:
            recorder.before_loads(state)
        if day in run.events:
            if is_report:
                creep.load(day, sizes, tight, None)
            else:
                creep.load(day, sizes, _TOLERANCE, response)
            watch.look(state, day)
        if is_report:
            creep.settle(day, _TOLERANCE)
        if day in run.kept:
            recorder.after_loads(state, day)
        if is_report:
            reader.keep(state, day)
    prepared.warnings += [*state.stability.warnings, *watch.warnings()]
    note_concretes(prepared)
    return with_estimates(prepared, state, reader.arrays(reports) | recorder.arrays())


def note_concretes(prepared: PreparedModel) -> None:
    """Add the warnings and defaults of each creep and shrinkage model in use."""
    building, structure = prepared.model.building, prepared.structure
    ages = structure.cohorts.joins - structure.cohorts.cast
    materials = np.array([substance.material for substance in structure.substances])[structure.cohorts.substance]
    sealed = {each.material for each in structure.substances if each.notional_size_mm >= SEALED_SIZE_MM}
    for name, material in building.materials.items():
        if material.kind == "concrete" and name in materials:
            prepared.warnings += concrete_warnings(
                name, material, building.environment, float(ages[materials == name].min())
            )
            if name in sealed and material.time and material.time.model in ("as-3600", "nzs-3101"):
                text = f"Concrete {name} is sealed, and its model then gives it almost no creep, which is too little."
                prepared.warnings.append(Caution(f"{text} Give it another model, or a drying perimeter.", Effect.LARGE))
            prepared.defaults += concrete_defaults(name, material)
