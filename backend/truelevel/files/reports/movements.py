"""The chapters on what moves: shortening, differentials, allowances for other trades, and locked-in forces."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from truelevel.arrays import Flags
from truelevel.design.decisions import LimitCheck, lean, storey_heights
from truelevel.design.decisions.limit_history import limit_history
from truelevel.design.decisions.measures import place_names
from truelevel.design.decisions.movements import cladding_event, worst_of_each
from truelevel.design.decisions.words import datum_words, limit_words, quantity_words
from truelevel.errors import NotApplicableError
from truelevel.files.reports.blocks import Beside, Block, Column, Grid, Heading, Text, sentence
from truelevel.files.reports.charts import LIMIT_STYLE, Chart
from truelevel.files.reports.source import Report, title_of
from truelevel.files.reports.summary import limits_table
from truelevel.results.method import STAGE_FORCES
from truelevel.results.neighbours import neighbours
from truelevel.results.styles import METHOD_STYLES, SERIES_STYLES

AFTER_AXIS = "Shortening since the level joined (mm)"
DAY_AXIS = "Days from the first pour"
_LEANS = {"support_mm": "Worst support", "x_mm": "Floor, along X", "y_mm": "Floor, along Y"}
_MOST_LINES, _MOST_ROWS = 6, 12


def shortening(report: Report) -> Iterator[Block]:
    """Yield charts of the columns and walls."""
    if not report.lines:
        return
    joints, result = report.analysis.layout.joints, report.result
    when, (names, rows) = report.day(result.days[-1]), report.lines[0]
    yield Heading("Shortening", 1)
    yield Text(f"For {when}. Point {names[0]} moves most. The first appendix has the values by level.")
    after = Chart("Columns and walls, since joining", AFTER_AXIS, height_mm=84)
    total = Chart("Columns and walls, in total", "Shortening before and since joining (mm)", height_mm=84)
    chosen = np.unique(np.linspace(0, len(report.lines) - 1, _MOST_LINES).round().astype(int))
    for style, (points, line) in zip(SERIES_STYLES, (report.lines[n] for n in chosen), strict=False):
        name = points[0] + (f" and {len(points) - 1} like it" if points[1:] else "")
        after.line(name, result.after_mm[-1, line], joints.storey[line], style)
        total.line(name, result.total_mm[-1, line], joints.storey[line], style)
    yield Beside([after, total])
    methods = Chart(f"Point {names[0]} by each method", AFTER_AXIS, height_mm=84)
    for method, other in report.analysis.results.items():
        day = f", day {other.days[-1]:,.0f}" if np.isfinite(other.days[-1]) else ""
        style = METHOD_STYLES.get(method, SERIES_STYLES[0])
        methods.line(title_of(method) + day, other.after_mm[-1, rows], joints.storey[rows], style)
    parts = Chart(f"The parts of the shortening of {names[0]}", AFTER_AXIS, height_mm=84)
    for style, part in zip(SERIES_STYLES, ("after", "elastic", "creep", "shrinkage"), strict=False):
        label = "All" if part == "after" else sentence(part)
        parts.line(label, result.array(f"{part}_mm")[-1, rows], joints.storey[rows], style)
    yield Beside([methods, parts])


def differentials(report: Report) -> Iterator[Block]:
    """Yield the limits, each with its charts and its worst places."""
    yield Heading("Differentials and limits", 1)
    yield limits_table(report.verdict.summary())
    pairs, result = neighbours(report.analysis.layout), report.result
    rows, names = [], place_names(pairs)
    for day, *values in zip(result.days, pairs.after_mm(result), pairs.total_mm(result), strict=True):
        row: list[Any] = [sentence(report.day(day))]
        for sizes in map(np.abs, values):
            at = int(np.nanargmax(sizes.round(5))) if np.isfinite(sizes).any() else None
            row += [None, None] if at is None else [sizes[at], f"{names[at]}, storey {pairs.storey[at]}"]
        rows.append(row)
    if len(pairs):
        columns = [
            Column("Since the floor joined (mm)", 1),
            Column("Where"),
            Column("In total (mm)", 1),
            Column("Where"),
        ]
        yield Grid("The greatest differential on each report day", [Column("Day"), *columns], rows)
    for check in report.verdict.checks:
        yield Heading(f"{quantity_words(check.limit)}, against {limit_words(check.limit)}")
        yield from _check(report, check)


def _check(report: Report, check: LimitCheck) -> Iterator[Block]:
    places, names, axis = check.places, place_names(check.places), f"{quantity_words(check.limit)} (mm)"
    rows, style = worst_of_each(places.storey, check.utilisation), METHOD_STYLES.get(report.verdict.method, LIMIT_STYLE)
    by_storey = Chart("The place nearest the limit on each storey", axis)
    by_storey.line("Worst of all stages", np.abs(check.worst_mm[rows]), places.storey[rows], style)
    by_storey.line("Limit", check.allowed_mm[rows], places.storey[rows], LIMIT_STYLE)
    charts, at = [by_storey], check.governing
    if report.result.history is not None:
        found = limit_history(report.building, report.analysis, report.verdict.method, check, at)
        in_time = Chart(f"{names[at]} on storey {places.storey[at]}", DAY_AXIS, axis, log_x=found.wants_log_time)
        in_time.line(found.note.rstrip(".") or "At each stage", found.days, found.values_mm, style)
        in_time.line("Limit", found.days[[0, -1]], np.full(2, found.limit_mm), LIMIT_STYLE)
        charts.append(in_time)
    yield Beside(charts)
    worst = np.sort(rows[np.argsort(-check.utilisation[rows], kind="stable")[:_MOST_ROWS]])[::-1]
    columns = [Column("Storey", 0), Column("Place"), Column("Length (m)", 2), Column("Value (mm)", 1)]
    columns += [
        Column("Length over value", 0),
        Column("Allowed (mm)", 1),
        Column("Share of limit", 2),
        Column("Day", 0),
    ]
    keys = ("storey", "place", "length_m", "value_mm", "ratio", "allowed_mm", "utilisation", "day")
    findings = (report.verdict.finding(check, int(place)) for place in worst)
    yield Grid("The storeys nearest the limit", columns, [[finding[key] for key in keys] for finding in findings])


def allowances(report: Report) -> Iterator[Block]:
    """Yield the change of storey height, and the lean."""
    charts, blocks = [], list[Block]()
    event = datum_words(cladding_event(report.building))
    try:
        table = storey_heights(report.building, report.analysis)
        chart = Chart("Change of storey height, at the worst point", "Shortening of the storey (mm)")
        labels = {"since_event_mm": "Since the event", "before_event_mm": "From joining to the event"}
        labels["shorter_than_drawn_mm"] = "Shorter than drawn at the event"
        worst = {key: worst_of_each(table["storey"], table[key]) for key in labels}
        for style, (key, rows) in zip(SERIES_STYLES, worst.items(), strict=False):
            chart.line(labels[key], table[key][rows], table["storey"][rows], style)
        charts.append(chart)
        blocks.append(
            Text(
                "Cladding joints, lift guides and risers must take each storey's shortening after they are fixed. "
                f"Here that is counted {event}, which is called the event. Each level is set out at its drawn "
                "elevation, so at the event a storey may be shorter than drawn or, where negative, taller."
            )
        )
        blocks.append(_height_bands(table, labels))
    except NotApplicableError as reason:
        blocks.append(Text(f"The change of storey height is not given. {reason}"))
    try:
        table = lean(report.analysis)
        chart = Chart("Lean under gravity, at its greatest", "Lean since the level joined (mm)")
        for style, (key, label) in zip(SERIES_STYLES, _LEANS.items(), strict=False):
            chart.line(label, table[key], table["storey"], style)
        if table["support_mm"].max() >= 0.05:
            charts.append(chart)
        else:
            blocks.append(Text("The building does not lean under gravity: no support moves sideways by 0.05 mm."))
    except NotApplicableError as reason:
        blocks.append(Text(f"The lean is not given. {reason}"))
    yield Heading("Movement that other trades must allow for", 1)
    yield from (blocks[0], *([Beside(charts)] if charts else []), *blocks[1:])


def _height_bands(table: dict[str, Any], labels: dict[str, str]) -> Grid:
    levels = np.unique(table["storey"])
    rows = []
    for band in np.array_split(levels, min(len(levels), _MOST_ROWS))[::-1]:
        own = np.isin(table["storey"], band)
        greatest = (max(np.nan_to_num(table[key][own]), key=abs) for key in labels)
        rows.append([f"{band[0]} to {band[-1]}" if len(band) > 1 else str(band[0]), *greatest])
    columns = [Column("Storeys"), *(Column(f"{label} (mm)", 1) for label in labels.values())]
    return Grid("The greatest shortening of one storey", columns, rows)


def locked_forces(report: Report) -> Iterator[Block]:
    """Yield the greatest force in each kind of member that differential shortening loads."""
    analysis, members, history = report.analysis, report.analysis.layout.members, report.result.history
    methods = [name for name in ("one-step", "staged", "time-dependent") if name in analysis.methods]
    rows = []
    for label, chosen, forces in _loaded_members(report):
        final = {name: np.array([analysis[name].array(force)[-1] for force in forces]) for name in methods}
        values, days = final[methods[-1]] if methods else np.full((1, len(members)), np.nan), None
        if history is not None:
            picked, extremes = [STAGE_FORCES.index(force) for force in forces], history.envelope
            values = np.vstack([extremes.least[picked], extremes.greatest[picked]])
            days = np.vstack([extremes.least_day[picked], extremes.greatest_day[picked]])
        sizes = np.where(chosen & np.isfinite(values), np.abs(values), -1)
        if sizes.max() >= 0:
            at = np.unravel_index(sizes.round(2).argmax(), sizes.shape)
            own = (max(final[name][:, at[1]], key=abs) for name in methods)
            peak = [] if days is None else [values[at], days[at]]
            rows.append([label, f"{members.name[at[1]]}, storey {members.storey[at[1]]}", *own, *peak])
    if rows:
        yield Heading("Forces locked in", 1)
        yield Text(
            "The most loaded member of each kind, under the sustained loads. Compression and sagging are positive. "
            "Each method gives its last state. One-step analysis loads every member fully, however late it joins."
        )
        columns = [Column("Force"), Column("Member"), *(Column(title_of(name), 0) for name in methods)]
        peak_columns = [] if history is None else [Column("Greatest of all stages", 0), Column("On day", 0)]
        yield Grid("Outriggers, braces and beams", columns + peak_columns, rows)


def _loaded_members(report: Report) -> Iterator[tuple[str, Flags, tuple[str, ...]]]:
    members, joints = report.analysis.layout.members, report.analysis.layout.joints
    for kind in ("outrigger", "belt", "brace"):
        entries = [f"braces[{n}]" for n, brace in enumerate(report.building.braces) if brace.kind == kind]
        yield f"{sentence(kind)}, axial (kN)", np.isin(members.entry, entries), ("axial_kn",)
    columns, beams = members.kind == "column", members.kind == "beam"
    lasting_heads = members.end[columns & np.isinf(members.removed_day)]
    feet = np.setdiff1d(members.start[columns], lasting_heads)
    feet = feet[(joints.storey[feet] > 0) & ~joints.on_wall[feet]]
    transfers = beams & (np.isin(members.start, feet) | np.isin(members.end, feet))
    moments = ("m_start_knm", "m_mid_knm", "m_end_knm")
    yield "Transfer beam, moment (kNm)", transfers, moments
    yield "Beam, moment (kNm)", beams & ~transfers, moments
