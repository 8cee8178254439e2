"""The order of the report."""

from collections.abc import Iterator

from truelevel.files.reports import appendices, basis, movements, remedies, summary
from truelevel.files.reports.blocks import Block
from truelevel.files.reports.source import Report


def chapters(report: Report) -> Iterator[Block]:
    """Yield the answer first, then what it rests on."""
    for chapter in (
        summary.summary,
        basis.inputs,
        basis.method,
        movements.shortening,
        movements.differentials,
        movements.allowances,
        movements.locked_forces,
        remedies.compensation,
        remedies.survey,
        remedies.uncertainty,
        appendices.levels,
        appendices.hand_checks,
    ):
        yield from chapter(report)
