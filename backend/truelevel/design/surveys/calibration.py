"""Fit multipliers on modulus, creep and shrinkage to surveyed movements.

The fit is the most probable value under a lognormal prior of median 1, whose spread is the building's scatter.
It is made to movements that are interpolated between a few analyses. The fit is then analysed too, and made again with
that analysis among the others, until the interpolation foretells it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Flags, Floats
from truelevel.building import Building
from truelevel.building.schema.compensation import CompensationSettings
from truelevel.building.schema.surveys import SurveySettings
from truelevel.building.size_caps import MAX_DAY, MAX_REPORT_DAYS
from truelevel.design.compensation.plan import CompensationPlan, plan_compensation
from truelevel.design.concrete_multipliers import (
    METHOD,
    PROPERTIES,
    blaming,
    common_scatter,
    concretes_of,
    require_repeatable,
    scatter_of,
    variation_of,
    with_multipliers,
)
from truelevel.design.interpolation import SPLIT, parts_of, weights
from truelevel.design.makeup import Makeup, makeup_of
from truelevel.design.surveys.readings import Marks, place_readings
from truelevel.design.surveys.shared_errors import SharedErrors
from truelevel.errors import InputError
from truelevel.methods import analyse
from truelevel.results import Analysis, Table
from truelevel.results.method import FORCES, MOVEMENTS
from truelevel.results.stored import ArrayGroup, as_array, prefixed

FLAGGED_DEVIATIONS = 3.5
"""One reading in 2,000 lies this far out by chance."""
_MOST_ROUNDS = 6
_TRIED = np.array([0.15, 0.3, 0.3])
"""The logarithms of the first multipliers that are tried."""
_BOUND = np.log(5)
_Z_95 = 1.6449
_MOST_KEPT_FORCES = 1_000_000
"""Each exact day keeps every member's forces. Readings on more days than this allows are interpolated."""
_BY_REPORT_DAY = ("days", *MOVEMENTS, *FORCES, "diagram_knm", "reactions", "applied_kn")


class Calibration(ArrayGroup):
    """Fitted multipliers, and the results that they predict. `Calibration(calibration.arrays)` brings it back."""

    def summary(self) -> dict[str, Any]:
        """Return the multipliers, and how well they fit, as JSON values."""
        return dict(self._document("calibration"))

    @cached_property
    def analysis(self) -> Analysis:
        """The new prediction, by each method of the run."""
        return Analysis(self.arrays)

    @property
    def is_whole(self) -> bool:
        """Whether `analysis` has forces. The first release kept a fit's movements alone."""
        return self.analysis[METHOD].has_forces

    @property
    def is_weak(self) -> bool:
        """Whether the readings have removed under half the doubt of every multiplier."""
        return all(own[key]["from_readings"] < 0.5 for own in self.summary()["multipliers"] for key in PROPERTIES)

    def table(self) -> Table:
        """Return each reading, with what was predicted before and after the fit, and whether it was left out."""
        names = ("storey", "point", "first_day", "day", "measured_mm", "predicted_mm", "fitted_mm", "misfit_mm", "flag")
        return {name: self.array(f"readings/{name}") for name in names}

    def applied_to(self, building: Building) -> Building:
        """Return the building with the fitted multipliers in its materials."""
        fits = self.summary()["multipliers"]
        values = {name: [fit[key]["value"] for key in PROPERTIES] for fit in fits for name in fit["concretes"]}
        return with_multipliers(building, values)

    def replan(
        self, building: Building, analysis: Analysis, *, settings: CompensationSettings | None = None
    ) -> CompensationPlan:
        """Plan again from the new prediction. What was cast by the last reading keeps the plan made from `analysis`."""
        first = plan_compensation(building, analysis, settings=settings)
        same_target = first.settings.model_copy(update={"target_day": first.target_day})
        built = first, self.summary()["last_day"]
        return plan_compensation(building, self.analysis, settings=same_target, built=built)


def require_fitting(building: Building, analysis: Analysis) -> Marks:
    """Return the placed readings, or say why they cannot be fitted."""
    require_repeatable(analysis, "Fitting a survey")
    marks = place_readings(building, analysis.layout)
    if not (marks.day != marks.first_day).any():
        raise InputError("every reading is a first reading, so there is no movement to fit")
    concretes_of(building)
    return marks


def calibrate(
    building: Building, analysis: Analysis, *, progress: Callable[[float, str], None] | None = None
) -> Calibration:
    """Fit the building's readings. It takes one analysis for each set of multipliers, and about five more.

    Args:
        building: The building that was analysed, with its survey.
        analysis: Its results, by the time-dependent method.
        progress: Called often with the share that is done and a few words. It may raise, to cancel.
    """
    marks = require_fitting(building, analysis)
    trials = _Trials(building, analysis, marks, progress or (lambda share, label: None))
    logs = np.zeros(len(trials.spread))
    trials.run(logs, may_be_kept=False)
    first = trials.predicted_mm
    for tried in _first_trials(trials.spread, trials.bearing):
        trials.run(tried, may_be_kept=False)
    accuracy = building.survey.accuracy_mm
    for _ in range(_MOST_ROUNDS):
        fit = _fit(trials.interpolate, logs, marks, trials.spread, building.survey)
        logs, foretold = fit.logs, trials.interpolate(fit.logs)
        found = trials.run(logs, may_be_kept=True)
        predicted = trials.predicted_mm
        if has_settled := bool(np.abs(predicted - foretold).max() < 0.1 * fit.deviation_mm):
            break
    misfit = marks.measured_mm - predicted
    summary = _summary(trials, fit, marks, first, misfit) | {"accuracy_mm": accuracy}
    summary["warnings"] = _warnings(building, fit, has_settled=has_settled)
    columns = {"predicted_mm": first, "fitted_mm": predicted, "misfit_mm": misfit}
    readings = marks.table() | columns | {"flag": np.where(fit.flagged, "does not fit", "")}
    results = _in_place_of(analysis, found, with_multipliers(building, trials.multipliers_of(logs)))
    return Calibration(results | prefixed("readings", readings) | {"calibration": as_array(summary)})


class _Trials:
    """Analyses of the building with other multipliers, which are given by their logarithms."""

    def __init__(
        self, building: Building, analysis: Analysis, marks: Marks, progress: Callable[[float, str], None]
    ) -> None:
        self._marks, self._progress = marks, progress
        self._multipliers: list[Floats] = []
        self._parts_mm: list[Floats] = []
        concretes = concretes_of(building)
        each = building.survey.each_concrete
        self.groups = [[name] for name in concretes] if each else [concretes]
        scatters = [scatter_of(building, name) for name in concretes] if each else [common_scatter(building)]
        self.spread: Floats = np.sqrt(np.log1p(np.square([variation_of(scatter) for scatter in scatters]))).ravel()
        if not self.spread.any():
            raise InputError("the scatter is 0 for every property, which holds every multiplier at 1")
        makeup = makeup_of(building)
        self._makeup = makeup if each and makeup.concretes else Makeup()
        self.bearing = [concretes.index(name) for name in self._makeup.concretes] or list(range(len(self.groups)))
        """The sets whose concrete carries load. The others move nothing."""
        self._expected = len(self.bearing) + 5
        keys = {"readings": [], "report_days": _exact_days(analysis, marks).tolist(), "report_dates": []}
        self._building = building.model_copy(update=keys)

    @property
    def count(self) -> int:
        return len(self._parts_mm)

    @property
    def predicted_mm(self) -> Floats:
        """The readings by the latest analysis."""
        return np.asarray(self._parts_mm[-1].sum(axis=0))

    def multipliers_of(self, logs: Floats) -> dict[str, list[float]]:
        values = np.exp(logs).reshape(-1, 3).tolist()
        return {name: own for group, own in zip(self.groups, values, strict=True) for name in group}

    def run(self, logs: Floats, *, may_be_kept: bool) -> Analysis:
        """Analyse the building. The first analysis must have every multiplier at 1."""
        values = np.exp(logs).reshape(-1, 3)
        done, total = self.count, max(self._expected, self.count + 2)
        variant = with_multipliers(self._building, multipliers := self.multipliers_of(logs))

        def progress(share: float, _: str) -> None:
            self._progress((done + share) / total, "fitting")

        with blaming(multipliers):
            analysis = analyse(variant, METHOD, progress=progress, stage_forces=may_be_kept)
        history = analysis[METHOD].history
        if history is None or not np.array_equal(analysis.layout.joints.xyz_m, self._marks.layout.joints.xyz_m):
            raise InputError("these results are not of this building: analyse it again")
        self._multipliers.append(values)
        self._parts_mm.append(np.array([self._marks.predicted_mm(part) for part in parts_of(history).values()]))
        return analysis

    def interpolate(self, logs: Floats) -> Floats:
        """Return what the readings would be with any multipliers."""
        analysed, wanted = np.array(self._multipliers[1:]), np.exp(logs).reshape(1, -1, 3)
        shares = weights(analysed[:, self.bearing], wanted[:, self.bearing], self._makeup)
        base, *others = self._parts_mm
        changes = np.array(others) - base
        return np.asarray(base.sum(axis=0) + sum(shares[part][0] @ changes[:, n] for n, part in enumerate(SPLIT)))


def _first_trials(spread: Floats, bearing: list[int]) -> list[Floats]:
    """Change each bearing set's multipliers together. Then tell modulus from creep by changing those in all sets."""
    sets, free = len(spread) // 3, spread > 0
    trials = [np.kron(own, _TRIED * [-1, 1, 1]) * free for own in np.eye(sets)[bearing]]
    trials += [np.tile(_TRIED * signs, sets) * free for signs in ([1, 1, -1], [-1, -1, 0])]
    return [trial for trial in trials if trial.any()]


def _exact_days(analysis: Analysis, marks: Marks) -> Floats:
    """Return the report days and the days of the readings, since interpolating would bias the shrinkage a little."""
    reports = analysis[METHOD].days
    read = np.setdiff1d(np.r_[marks.day, marks.first_day[np.isfinite(marks.first_day)]], reports)
    if len(read) and read[-1] > MAX_DAY:
        raise InputError(f"a reading is dated day {read[-1]:g}, more than 200 years after the first pour")
    room = min(MAX_REPORT_DAYS - len(reports), _MOST_KEPT_FORCES // max(len(analysis.layout.members), 1), len(read))
    if room < 0:
        raise InputError(f"a fit allows {MAX_REPORT_DAYS} report days and dates together, and there are {len(reports)}")
    if not room and len(read) and read[-1] > reports[-1]:
        raise InputError(f"a reading is dated day {read[-1]:g}; make that a report day, in place of another")
    return np.union1d(reports, read[np.linspace(len(read) - 1, 0, room).round().astype(int)])


def _in_place_of(run: Analysis, trial: Analysis, fitted: Building) -> dict[str, NDArray[Any]]:
    """Return the last trial on the run's own report days, with the run's other methods beside it."""
    own, states = f"methods/{METHOD}/", [trial[METHOD].state(day) for day in run[METHOD].days]
    arrays = dict(trial.arrays) | {own + name: trial.arrays[own + name][states] for name in _BY_REPORT_DAY}
    found = [trial.summary()]
    if others := [method for method in run.methods if method != METHOD]:
        rest = analyse(fitted, others)
        arrays = dict(rest.arrays) | arrays
        found.append(rest.summary())
    seconds = {method: taken for each in found for method, taken in each["seconds"].items()}
    summary = run.summary() | {
        "methods": [method for method in run.methods if method in seconds],
        "seconds": seconds,
        "warnings": list(dict.fromkeys(warning for each in found for warning in each["warnings"])),
    }
    return arrays | {"summary": as_array(summary)}


@dataclass(frozen=True)
class _Fit:
    logs: Floats
    spread: Floats
    """The standard deviation of each logarithm, given the readings."""
    flagged: Flags
    deviation_mm: float


def _fit(
    predict: Callable[[Floats], Floats], start: Floats, marks: Marks, prior: Floats, survey: SurveySettings
) -> _Fit:
    """Find the blunders with a loss that hardly heeds them, and then fit the rest by least squares."""
    from scipy.optimize import least_squares

    free, moved = prior > 0, marks.day != marks.first_day
    shared, trust = SharedErrors(marks, survey.shared_error_mm), moved / survey.accuracy_mm**2

    def whole(values: Floats) -> Floats:
        logs = np.zeros(len(prior))
        logs[free] = values
        return logs

    def misfits(values: Floats) -> tuple[Floats, Floats]:
        return shared.split(marks.measured_mm - predict(whole(values)), trust)

    def solve(start: Floats, used: Flags, deviation: float, *, robust: bool) -> Any:
        def residuals(values: Floats) -> Floats:
            own, surveys = misfits(values)
            misfit = own[used] / deviation
            softened = np.sign(misfit) * np.sqrt(4 * np.log1p(misfit**2 / 4))  # Cauchy's loss
            return np.concatenate([softened if robust else misfit, surveys, values / prior[free]])

        return least_squares(residuals, start, bounds=(-_BOUND, _BOUND))

    def deviation_at(values: Floats) -> float:
        """Readings that scatter more than they claim to are trusted less."""
        return max(survey.accuracy_mm, 1.4826 * float(np.median(np.abs(misfits(values)[0][moved]))))

    values = start[free]
    for _ in range(4):
        values = solve(values, moved, deviation_at(values), robust=True).x
        # A blunder must not pass for an error of its whole survey.
        trust = moved / (deviation_at(values) ** 2 + misfits(values)[0] ** 2 / 4)
    deviation = deviation_at(values)
    flagged = np.abs(misfits(values)[0]) > FLAGGED_DEVIATIONS * deviation
    trust = (moved & ~flagged) / deviation**2
    final = solve(values, moved & ~flagged, deviation, robust=False)
    spread = np.sqrt(np.diag(np.linalg.inv(final.jac.T @ final.jac)))
    return _Fit(whole(final.x), whole(spread), flagged, deviation)


def _summary(trials: _Trials, fit: _Fit, marks: Marks, first: Floats, misfit: Floats) -> dict[str, Any]:
    def multiplier(n: int) -> dict[str, Any]:
        value, low, high = np.exp(fit.logs[n] + _Z_95 * fit.spread[n] * np.array([0, -1, 1])).round(6).tolist()
        learnt = 1 - (fit.spread[n] / trials.spread[n]) ** 2 if trials.spread[n] else 0
        return {"value": value, "low": low, "high": high, "from_readings": round(max(float(learnt), 0), 3)}

    def rms(values: Floats) -> float:
        return round(float(np.sqrt(np.mean(values[~fit.flagged] ** 2))), 6)

    return {
        "multipliers": [
            {"concretes": group} | {key: multiplier(3 * n + k) for k, key in enumerate(PROPERTIES)}
            for n, group in enumerate(trials.groups)
        ],
        "readings": len(misfit),
        "flagged": int(fit.flagged.sum()),
        "last_day": float(marks.day.max()),
        "rms_before_mm": rms(marks.measured_mm - first),
        "rms_after_mm": rms(misfit),
        "analyses": trials.count,
    }


def _warnings(building: Building, fit: _Fit, *, has_settled: bool) -> list[str]:
    warnings, accuracy_mm = [], building.survey.accuracy_mm
    if building.soil or building.settlements:
        warnings.append(
            "Only the concrete is fitted, so any error in the foundation's settlement is put down to it. The readings "
            "must be against a benchmark that does not settle with the building."
        )
    if fit.deviation_mm > 1.5 * accuracy_mm:
        warnings.append(
            f"The readings scatter about the fit {fit.deviation_mm / accuracy_mm:.1f} times as much as their stated "
            "accuracy, so they were trusted less. Check the programme, the loads and the survey's benchmark."
        )
    if (np.abs(fit.logs) > np.log(2.5)).any():
        warnings.append("A multiplier is far from 1. Check the sign and the unit of the readings, and the loads.")
    if not has_settled:
        warnings.append(f"The fit was still moving after {_MOST_ROUNDS} rounds, so it may not be the best.")
    return warnings
