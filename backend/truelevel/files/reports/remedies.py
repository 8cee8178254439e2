"""The chapters on what to do about it: compensation, the survey and uncertainty."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from truelevel.building.schema.decisions import Limit
from truelevel.design.decisions import Calibration, CompensationPlan, check_limits, compare_readings
from truelevel.design.decisions.measures import place_names
from truelevel.design.decisions.variants import PROPERTIES
from truelevel.design.decisions.words import limit_words, millimetres, quantity_words
from truelevel.errors import InputError, NotApplicableError
from truelevel.files.reports.blocks import (
    Beside,
    Block,
    Bullets,
    Column,
    Grid,
    Heading,
    Text,
    listed,
    sentence,
    storeys,
)
from truelevel.files.reports.charts import LIMIT_STYLE, Chart
from truelevel.files.reports.movements import AFTER_AXIS
from truelevel.files.reports.source import Report
from truelevel.files.reports.summary import limits_table
from truelevel.results import Table
from truelevel.results.styles import METHOD_STYLES, SERIES_STYLES

_SCHEDULES_ACROSS, _MOST_MISFITS = 8, 15
_PREDICTED = METHOD_STYLES["time-dependent"]


def compensation(report: Report) -> Iterator[Block]:
    """Yield the schedule for the site."""
    plan = report.compensation
    yield Heading("Compensation", 1, new_page=not isinstance(plan, str))
    if isinstance(plan, str):
        yield Text(f"No schedule could be made. {sentence(plan)}")
        return
    settings, actions = plan.settings, set(plan.table()["action"].tolist())
    datum = "level with the core, which is built as drawn" if settings.relative_to == "core" else "to design level"
    how = {
        "raise": " Cast each level this much above its drawn elevation, or below if negative. Raises do not add up.",
        "lengthen": " Where the table says “each”, make every piece of those storeys this much longer.",
    }
    yield Text(
        f"The schedule brings the floors {datum}, for {report.day(plan.target_day)}. It has the fewest groups of "
        f"floors that keep every support within {settings.tolerance_mm:g} mm, in steps of {settings.step_mm:g} mm."
        + "".join(text for action, text in how.items() if action in actions)
        + (" The Survey chapter revises it for the floors not yet cast." if report.new_compensation else "")
    )
    yield from _plan(report, plan, "Schedule")


def _plan(report: Report, plan: CompensationPlan, caption: str) -> Iterator[Block]:
    grid = plan.grid()[::-1]
    for first in range(0, len(plan.schedules), _SCHEDULES_ACROSS):
        part = slice(first, first + _SCHEDULES_ACROSS)
        columns = [Column("Storeys"), *(Column(", ".join(s["points"]), -1) for s in plan.schedules[part])]
        rows = [[storeys(row["storeys"]), *map(_amount, row["groups"][part])] for row in grid]
        yield Grid(f"{caption} for each point, in mm" + (", continued" if first else ""), columns, rows)
    columns = [Column("Day"), Column("Most off level (mm)", 1), Column("Without it (mm)", 1)]
    columns += [Column("Most between neighbours (mm)", 1), Column("Without it (mm)", 1)]
    keys = ("off_level_mm", "off_level_without_mm", "between_neighbours_mm", "between_neighbours_without_mm")
    rows = [[sentence(row["when"]) + ", the target" * row["is_target"], *map(row.get, keys)] for row in plan.remaining]
    yield Grid("What remains with the schedule", columns, rows)
    yield Text(
        "These are differences of level. They include what a leading core, or a stack of pieces, moved before the "
        "floor joined, so they may exceed the differentials that are checked against the limits.",
        small=True,
    )
    table = plan.table()
    point = str(table["point"][np.abs(table["wanted_preset_mm"]).round(4).argmax()])
    own, joints = table["point"] == point, plan.analysis.layout.joints
    presets = Chart(f"Preset of {point}", "Above the drawn elevation (mm)", height_mm=66)
    presets.line("Exact", table["wanted_preset_mm"][own], table["storey"][own], _PREDICTED)
    presets.line("Scheduled", table["preset_mm"][own], table["storey"][own], SERIES_STYLES[0])
    datum = "the core" if plan.settings.relative_to == "core" else "design level"
    remaining, line = Chart(f"What remains at {point}", f"Above {datum} (mm)", height_mm=66), joints.line(point)
    days = [plan.target_day, *(day for day in plan.days if day != plan.target_day)]
    for style, day in zip(SERIES_STYLES[:5], days, strict=False):
        name = sentence(report.day(day)).partition(" (")[0]
        remaining.line(name, plan.remaining_on(day)[line], joints.storey[line], style)
    yield Beside([presets, remaining])


def _amount(group: dict[str, Any] | None) -> Any:
    if group is None:
        return None
    marks = " each" * (group["action"] == "lengthen") + " (built)" * group["is_built"]
    return f"{group['amount_mm']:g}{marks}".replace("-", "−") if marks else group["amount_mm"]


def survey(report: Report) -> Iterator[Block]:
    """Yield the readings on the prediction and, where there is one, the fit and the new plan."""
    if not report.building.readings:
        return
    fit = report.calibration
    yield Heading("Survey", 1, new_page=fit is not None)
    try:
        table = fit.table() if fit else compare_readings(report.building, report.analysis)
    except InputError as error:
        yield Text(f"The readings could not be compared with this run. {sentence(str(error))}")
        return
    chart = Chart("Each reading against its prediction", "Predicted since the first reading (mm)", "Measured (mm)")
    ends = [np.nanmin(table["measured_mm"], initial=0), np.nanmax(table["measured_mm"], initial=0)]
    chart.line("Agreement", ends, ends, SERIES_STYLES[0])
    thinned = slice(None, None, len(table["day"]) // 1000 + 1)
    chart.line("As designed", table["predicted_mm"][thinned], table["measured_mm"][thinned], _PREDICTED, "crosses")
    if fit is None:
        yield Text(f"There are {len(table['day']):,} readings. The model has not been fitted to them.")
        yield Beside([chart])
        return
    chart.line("Fitted", table["fitted_mm"][thinned], table["measured_mm"][thinned], SERIES_STYLES[1], "points")
    yield from _fit(report, fit, table, chart)


def _fit(report: Report, fit: Calibration, table: Table, agreement: Chart) -> Iterator[Block]:
    found, joints = fit.summary(), report.analysis.layout.joints
    yield Text(
        f"Multipliers were fitted to {found['readings']:,} readings up to {report.day(found['last_day'])}, each "
        f"taken as good to {found['accuracy_mm']:g} mm. They are held towards 1 where the readings cannot tell "
        f"them apart. The root-mean-square misfit is {millimetres(found['rms_before_mm'])} as designed "
        f"and {millimetres(found['rms_after_mm'])} after the fit. Readings left out as not fitting: {found['flagged']}."
    )
    if found["warnings"]:
        yield Bullets(found["warnings"])
    columns = [Column("Concrete"), Column("Property"), Column("Multiplier", 2), Column("5%", 2), Column("95%", 2)]
    rows = [
        [listed(each["concretes"]), sentence(key), *(each[key][n] for n in ("value", "low", "high", "from_readings"))]
        for each in found["multipliers"]
        for key in PROPERTIES
    ]
    yield Grid("Fitted multipliers", [*columns, Column("Share of the doubt removed", 2)], rows)
    (names, line), day = report.lines[0], float(report.result.days[-1])
    again, fitted = Chart(f"{names[0]}, {report.day(day)}", AFTER_AXIS), fit.analysis["time-dependent"]
    again.line("As designed", report.result.after_mm[-1, line], joints.storey[line], _PREDICTED)
    again.line("Fitted", fitted.after_mm[fitted.state(day), line], joints.storey[line], SERIES_STYLES[1])
    yield Beside([agreement, again])
    if len(flagged := np.flatnonzero(table["flag"] != "")):
        flagged = flagged[np.argsort(-np.abs(table["misfit_mm"][flagged]))][:_MOST_MISFITS]
        columns = [
            Column("Point"),
            Column("Level", 0),
            Column("Day", 0),
            Column("Measured (mm)", 1),
            Column("Fitted (mm)", 1),
        ]
        rows = [[table[key][n] for key in ("point", "storey", "day", "measured_mm", "fitted_mm")] for n in flagged]
        yield Grid("The readings that fit worst, which were left out", columns, rows)
    yield Heading("The limits, with the fitted concrete")
    yield limits_table(check_limits(report.building, fit.analysis).summary())
    if report.new_compensation:
        yield Heading("Compensation of the floors not yet cast")
        yield Text("Floors cast by the last reading are taken as built to the first schedule.")
        yield from _plan(report, report.new_compensation, "Revised schedule")


def uncertainty(report: Report) -> Iterator[Block]:
    """Yield the assumed scatter, the bands and the probabilities."""
    if (sampled := report.uncertainty) is None:
        return
    found, joints = sampled.summary(report.building.limits), report.analysis.layout.joints
    yield Heading("Uncertainty", 1)
    yield Text(
        f"The model as designed was analysed {found['samples']} times, with modulus, creep and shrinkage drawn for "
        f"each concrete from normal distributions (a Latin hypercube, seed {found['seed']}; correlation between "
        f"concretes {found['correlation']:g}). Loads, sizes and the programme were not varied."
    )
    columns = [Column("Concrete"), *(Column(f"{sentence(key)} (%)", -1) for key in PROPERTIES)]
    yield Grid(
        "Assumed coefficients of variation", columns, [[name, *own.values()] for name, own in found["scatter"].items()]
    )
    columns = [Column("Quantity"), Column("Limit"), *(Column(f"{n}% (mm)", 1) for n in (5, 50, 95))]
    rows = [
        [
            each["title"],
            limit_words(Limit.model_validate(each["limit"])),
            *each["greatest_mm"],
            100 * each["probability"],
            "{:.0%} to {:.0%}".format(*each["probability_range"]),
        ]
        for each in found["limits"]
    ]
    columns += [Column("Chance of exceeding (%)", 0), Column("Its 90% range")]
    yield Grid("The greatest value anywhere, at any stage", columns, rows)
    yield from (Text(f"{each['title']}: {each['reason']}") for each in found["not_checked"])
    if not report.lines:
        return
    (names, line), charts = report.lines[0], []
    low, _, high = sampled.shortening()[:, line]
    charts.append(Chart(f"{names[0]}, {report.day(report.result.days[-1])}", AFTER_AXIS))
    charts[0].band("5% to 95%", low, high, joints.storey[line], _PREDICTED)
    charts[0].line("As designed", report.result.after_mm[-1, line], joints.storey[line], _PREDICTED)
    for check in sorted(report.verdict.checks, key=lambda check: -check.utilisation[check.governing])[:1]:
        try:
            bands = sampled.bands(check.limit)
        except NotApplicableError:
            break
        places = place_names(check.places)
        own = places == places[check.governing]
        chart = Chart(f"{places[check.governing]}, at its worst stage", f"{quantity_words(check.limit)} (mm)")
        chart.band("5% to 95%", bands["p5_mm"][own], bands["p95_mm"][own], bands["storey"][own], _PREDICTED)
        chart.line("As designed", np.abs(check.worst_mm[own]), bands["storey"][own], _PREDICTED)
        chart.line("Limit", check.allowed_mm[own], bands["storey"][own], LIMIT_STYLE)
        charts.append(chart)
    yield Beside(charts)
