"""The first page: the title block, the verdict, the greatest movements and what to do."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from truelevel.building.schema.limits import Limit
from truelevel.design.compensation.advice import advice, harm
from truelevel.design.decisions import Verdict, check_limits, lean, storey_heights
from truelevel.design.limits.allowances import cladding_event, worst_of_each
from truelevel.design.limits.defaults import IN_TOTAL, SINCE_JOINING
from truelevel.design.limits.measures import LimitCheck
from truelevel.design.limits.verdict import check_limit
from truelevel.design.wording import check_words, datum_words, lengths_in, limit_words, quantity_words
from truelevel.errors import NotApplicableError
from truelevel.files.reports.blocks import (
    Banner,
    Beside,
    Block,
    Bullets,
    Column,
    Facts,
    Grid,
    Heading,
    Text,
    sentence,
)
from truelevel.files.reports.charts import LIMIT_STYLE, Chart
from truelevel.files.reports.key_plan import KeyPlan
from truelevel.files.reports.sign_off import review_words
from truelevel.files.reports.source import Report
from truelevel.results.styles import METHOD_STYLES
from truelevel.version import __version__

MOST_WARNINGS, _MOST_CHANGES = 5, 4
_PLAN_MM = (74, 52)


def summary(report: Report) -> Iterator[Block]:
    """Yield the title block and the summary."""
    verdict = report.verdict.summary()
    yield Facts(title_block(report), columns=2)
    yield Heading("Summary", 1)
    yield _banner(report, verdict)
    yield from _where(report)
    if len(verdict["checks"]) + len(verdict["not_checked"]) > 1:
        yield limits_table(verdict)
    if verdict["checks"]:
        yield Heading("How sure it is")
        yield Text(_how_sure(report))
    if doubts := [each["text"] for each in verdict["left_out"] if each["could_change_verdict"]]:
        yield Text("By estimate, what this analysis leaves out could change the verdict:")
        yield Bullets(doubts, small=True)
    yield Heading("What to do")
    yield Bullets([*_best_fix(report), *_advice(report, verdict)])
    if conclusion := report.building.report.conclusion:
        yield Heading("The engineer's conclusion")
        yield from map(Text, filter(str.strip, conclusion.splitlines()))
    if report.warnings:
        more = len(report.warnings) - MOST_WARNINGS
        yield Heading("Warnings")
        yield Bullets(
            report.warnings[:MOST_WARNINGS] + [f"Another {more} under Method and its limits."] * (more > 0), small=True
        )


def greatest_movements(report: Report) -> Iterator[Block]:
    """Yield a table of the greatest movement of each kind."""
    columns = [Column("Greatest movement"), Column("Value (mm)", 1), Column("Where"), Column("When")]
    if rows := list(_greatest(report)):
        yield Grid(f"By the {report.method_title} method, without compensation", columns, rows)


def _where(report: Report) -> Iterator[Block]:
    for check in sorted(report.verdict.checks, key=lambda check: -check.utilisation[check.governing])[:1]:
        places, at = check.places, check.governing
        failing = (places.storey == places.storey[at]) & (check.utilisation > 1)
        level = report.analysis.layout.labels.level(int(places.storey[at]))
        caption = f"The governing place on {level}" + ", and the spans over the limit" * bool(failing.any())
        names, marks = [line.name for line in report.governing_lines], [(x, y) for x, y in places.plan_m[at].tolist()]
        plan = KeyPlan(report.analysis.layout, names, marks, _PLAN_MM, caption, list(places.plan_m[failing]))
        yield Beside([plan, by_storey_chart(report, check)])


def by_storey_chart(report: Report, check: LimitCheck) -> Chart:
    """Return the place nearest a limit on each storey."""
    rows, style = (
        worst_of_each(check.places.storey, check.utilisation),
        METHOD_STYLES.get(report.verdict.method, LIMIT_STYLE),
    )
    chart = Chart("The place nearest the limit on each storey", f"{quantity_words(check.limit)} (mm)", height_mm=62)
    chart.line("Worst of all stages", np.abs(check.worst_mm[rows]), check.places.storey[rows], style)
    chart.line("Limit", check.allowed_mm[rows], check.places.storey[rows], LIMIT_STYLE)
    return chart


def _how_sure(report: Report) -> str:
    text = f"The governing place is at {report.verdict.utilisation or 0:.0%} of its limit."
    if not report.assumptions:
        scatter = " Real concrete may creep and shrink half as much again as its model says, or half as much."
        return text + scatter * bool(report.building.concretes) + " The assumptions under Basis have not been varied."
    ranges = [
        f"{each['assumption'].lower()} ({each['least']:.0%} to {each['greatest']:.0%})" for each in report.assumptions
    ]
    if flipping := [words for words, each in zip(ranges, report.assumptions, strict=True) if each["flips"]]:
        return f"{text} Within its plausible range, each of these could change the verdict: {', '.join(flipping)}."
    return f"{text} No one assumption changes the verdict within its plausible range. The weightiest is {ranges[0]}."


def _best_fix(report: Report) -> Iterator[str]:
    for fix in [each for each in report.fixes if each["state"] == "pass"][:1]:
        more = len(fix["changes"]) - _MOST_CHANGES
        changes = "; ".join(fix["changes"][:_MOST_CHANGES]) + f"; and {more} more changes" * (more > 0)
        yield f"This passes, at {fix['utilisation']:.0%} of the limit, though its strength needs checking. {changes}."


def limits_table(verdict: dict[str, Any]) -> Grid:
    """Return each limit with its governing place."""
    columns = [Column("Quantity"), Column("Limit"), Column("Worst (mm)", 1), Column("Allowed (mm)", 1)]
    rows: list[list[Any]] = []
    for check in (*verdict["checks"], *verdict["not_checked"]):
        row = [check["title"], limit_words(Limit.model_validate(check["limit"]))]
        if worst := check.get("governing"):
            where = f"{worst['where']}, {worst['when']}"
            rows.append([*row, worst["value_mm"], worst["allowed_mm"], where, "Pass" if check["passes"] else "Fail"])
        else:
            rows.append([*row, None, None, check["reason"], "Not checked"])
    return Grid(
        "Limits, each at the place and stage nearest to it",
        [*columns, Column("Where and when"), Column("Result")],
        rows,
    )


def title_block(report: Report) -> list[tuple[str, str]]:
    """Return who made the report, and from what."""
    details, computed = report.building.report, report.analysis.summary()["version"]
    given = {
        "Job number": details.job_number,
        "Client": details.client,
        "Office": details.office,
        "Issue": details.issue,
        "Review": review_words(report),
    }
    return [
        *((label, value) for label, value in given.items() if value),
        ("Author", details.author or "Not named"),
        ("Checker", details.checker or "Not named"),
        ("Model revision", report.revision),
        ("Date", f"{report.date.day} {report.date:%B %Y}"),
        ("Software", f"Truelevel {__version__}" + (f"; analysed by {computed}" if computed != __version__ else "")),
    ]


def _banner(report: Report, verdict: dict[str, Any]) -> Banner:
    if not verdict["checks"]:
        return Banner("Not checked", verdict["not_checked"][0]["reason"], "warning")
    text = check_words(verdict["checks"][0], report.building.units)
    if case := report.analysis.summary()["case"]:
        text += f" This run holds the load case '{case}' alone."
    if verdict["is_default"]:
        text += " No limit was set for this building, so that one is a default."
    if not verdict["has_creep"]:
        text += f" The {report.method_title} method leaves out creep and shrinkage."
    fitted = _survey_verdict(report)
    text += _concrete_words(report, fitted)
    if verdict["passes"] is None:
        return Banner("Incomplete: a limit could not be checked", text, "warning")
    if verdict["passes"] and fitted and not fitted.passes:
        return Banner("Within the limits as designed, but not as surveyed", text, "warning")
    if verdict["passes"]:
        return Banner("Pass: movement is within the limits", text, "pass")
    return Banner("Fail: movement exceeds a limit", text, "fail")


def _survey_verdict(report: Report) -> Verdict | None:
    """The verdict of a fit that the report holds and does not follow."""
    fit = None if report.designed else report.calibration
    return check_limits(report.building, fit.analysis) if fit else None


def _concrete_words(report: Report, fitted: Verdict | None) -> str:
    if report.designed:
        share = report.designed.verdict.utilisation or 0
        return f" This report has the concrete fitted to the survey. As designed it is at {share:.0%} of the limit."
    if fitted:
        return f" That is as designed. Fitted to the survey, it is at {fitted.utilisation or 0:.0%} of the limit."
    return " That is as designed, with no fit to the survey." * bool(report.building.readings)


def _greatest(report: Report) -> Iterator[list[Any]]:
    building, analysis, result = report.building, report.analysis, report.result
    layout = analysis.layout
    for limit, label in ((SINCE_JOINING, "since the floor joined"), (IN_TOTAL, "in total")):
        with suppress(NotApplicableError):
            check = check_limit(building, analysis, limit, report.verdict.method)
            found = report.verdict.finding(check, check.greatest)
            yield [f"Differential {label}", found["value_mm"], found["where"], sentence(found["when"])]
    for values, label in ((result.after_mm[-1], "since the floor joined"), (result.total_mm[-1], "in total")):
        if np.isfinite(sizes := np.where(layout.lines.supports, np.abs(values), np.nan)).any():
            joint = int(np.nanargmax(sizes.round(5)))
            where = f"{layout.lines.of(joint).label}, {layout.labels.level(int(layout.joints.storey[joint]))}"
            yield [f"Shortening {label}", values[joint], where, sentence(report.day(result.days[-1]))]
    with suppress(NotApplicableError):
        table = storey_heights(building, analysis)
        row = int(np.nanargmax(np.abs(table["since_event_mm"]).round(5)))
        label = f"Storey shortening {datum_words(cladding_event(building))}"
        yield [
            label,
            table["since_event_mm"][row],
            f"{table['line'][row]}, level {table['storey_name'][row]}",
            "Any stage",
        ]
    with suppress(NotApplicableError):
        table = lean(analysis)
        row = int(np.nanargmax(table["lean_mm"].round(5)))
        place = [f"Level {table['storey_name'][row]}", sentence(report.day(table["day"][row]))]
        yield [
            "Lean since the floor joined",
            table["lean_mm"][row],
            *(place if table["lean_mm"][row] >= 0.05 else [None] * 2),
        ]


def _advice(report: Report, verdict: dict[str, Any]) -> Iterator[str]:
    if verdict["passes"] is False and not any(fix["state"] == "pass" for fix in report.fixes):
        yield (
            f"{_remedy_for(verdict['checks'][0]['governing'])} Or fix the finishes later, or give them joints. "
            "Compensation sets a floor's level, but does not lessen its later movement."
        )
    if not isinstance(plan := report.new_compensation or report.compensation, str):
        length = lengths_in(report.building.units)
        yield " ".join(
            filter(
                None, ["For level floors, see Compensation." * plan.is_needed, advice(plan, length), harm(plan, length)]
            )
        )
    if report.uncertainty and (chances := report.uncertainty.summary(report.building.limits)["limits"]):
        worst = max(chances, key=lambda chance: chance["probability"])
        yield (
            "Allow for scatter in the concrete: "
            f"{worst['exceeding']} of {len(report.uncertainty.samples)} samples "
            f"({worst['probability']:.0%}) exceed {limit_words(Limit.model_validate(worst['limit']))} somewhere."
        )
    if report.calibration:
        yield "Go on with the survey, and fit it again as the building rises."
    elif report.building.concretes:
        yield "Survey the lower floors during construction and predict again: creep and shrinkage scatter widely."
    else:
        yield "Check the levels as the frame is erected."


def _remedy_for(worst: dict[str, Any]) -> str:
    sources = worst["sources_mm"] or {"columns_and_walls": 0}
    lower = worst["lower_name"] or worst["end_name"]
    return {
        "columns_and_walls": f"Stiffen {lower} and its like, with more bars, a larger size or a higher grade.",
        "transfers": f"Stiffen the transfer that carries {lower}.",
        "foundation": f"Stiffen the foundation under {lower}.",
    }[max(sources, key=sources.__getitem__)]
