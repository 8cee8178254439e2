"""How each method is drawn, on the pages and in reports.

The colours are Okabe and Ito's, which the colour-blind can tell apart. The dashes do the same in grey.
"""

from typing import NamedTuple


class LineStyle(NamedTuple):
    """A colour, and the lengths of dashes and gaps in points: none for a solid line."""

    colour: str
    dashes: tuple[int, ...] = ()


METHOD_STYLES = {
    "one-step": LineStyle("#6b7280", (2, 3)),
    "staged": LineStyle("#0072b2", (8, 4)),
    "time-dependent": LineStyle("#d55e00"),
    "cfm": LineStyle("#009e73", (8, 3, 2, 3)),
    "modified-cfm": LineStyle("#cc79a7", (8, 3, 2, 3, 2, 3)),
    "empirical": LineStyle("#e69f00", (16, 5)),
    "isolated-column": LineStyle("#56b4e9", (4, 4)),
}

SERIES_STYLES = (
    LineStyle("#1f2d3d"),
    LineStyle("#117733", (10, 3)),
    LineStyle("#882255", (3, 3)),
    LineStyle("#332288", (10, 3, 3, 3)),
    LineStyle("#999933", (6, 6)),
    LineStyle("#44aa99", (14, 3, 3, 3, 3, 3)),
    LineStyle("#aa4499", (18, 4)),
    LineStyle("#cc6677", (2, 6)),
    LineStyle("#8c510a", (6, 2)),
)
"""For lines that are not methods, in colours that no method has."""
