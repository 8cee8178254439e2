"""A plot in SI units, from which come both its Plotly figure and its table."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truelevel.results import Table
from truelevel.results.styles import METHOD_STYLES, SERIES_STYLES, LineStyle
from truelevel.results.table import stack
from truelevel.web.charts.view import method_title
from truelevel.web.units import UNITS, System, unit

INK, MUTED, RULE, ALERT = "#1f2d3d", "#566373", "#e6eaef", "#b42318"
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star", "triangle-down", "cross", "hexagon")
_HATCHES = (".", "/", "+", "\\", "x", "-", "|")
_ALL_STYLES = (*METHOD_STYLES.values(), *SERIES_STYLES)
_NIL = 1e-5
_FONT = "Inter, 'Segoe UI', system-ui, sans-serif"


def plain(text: object) -> str:
    """Escape a user's text, in which Plotly would otherwise read tags and links."""
    return html.escape(str(text), quote=False)


def numbers(values: ArrayLike, decimals: int = 6) -> list[Any]:
    """Return numbers as JSON values, with None for what is empty."""
    array = np.asarray(values, dtype=float)
    rounded = (np.round(array, decimals) + 0.0).astype(object)
    rounded[~np.isfinite(array)] = None
    return list(rounded.tolist())


@dataclass(frozen=True)
class Axis:
    """A title that names the datum, and the SI suffix of the unit, such as "mm" or "kn_m2"."""

    title: str
    unit: str = ""
    key: str = ""
    """The table's column, without the unit. By default it is made from the title."""
    log: bool = False
    reversed: bool = False
    whole: bool = False
    """Ticks at whole numbers only."""
    from_zero: bool = True

    @property
    def column(self) -> str:
        """The name of its column in SI."""
        key = self.key or re.sub(r"\W+", "_", self.title.lower()).strip("_")
        return f"{key}_{self.unit}" if self.unit in UNITS else key

    def shown(self, values: NDArray[Any], units: System) -> list[Any]:
        """Convert values for a trace. Text makes an axis of categories."""
        if values.dtype.kind in "UO":
            return [plain(value) for value in values]
        return numbers(unit(self.unit, units).from_si(values.astype(float)))

    def label(self, units: System) -> str:
        """The title with its unit."""
        symbol = unit(self.unit, units).symbol
        return f"{self.title} ({symbol})" if symbol else self.title


STOREY = Axis("Storey", whole=True)
DAY = Axis("Days from the first pour", key="day")


@dataclass
class _Series:
    name: str
    x: NDArray[Any]
    y: NDArray[Any]
    trace: dict[str, Any]


@dataclass
class Plot:
    """Give values in SI. The table has a row for each plotted point, unless you set `table` yourself."""

    title: str
    x: Axis
    y: Axis
    note: str = ""
    """A sentence under the chart: the datum, the sign, or what is left out."""
    table: Table | None = None
    """Columns whose names end in their SI unit, such as `after_mm`."""
    layout: dict[str, Any] = field(default_factory=dict)
    """Plotly layout, merged over the house style."""
    traces: list[dict[str, Any]] = field(default_factory=list)
    """Plotly traces drawn as they are, above the rest. Convert them with `View.unit`, and escape them with `plain`."""
    _series: list[_Series] = field(default_factory=list, init=False)
    _marks: list[tuple[str, float, str, str]] = field(default_factory=list, init=False)
    _styles_used: int = field(default=0, init=False)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        method: str | None = None,
        name: str | None = None,
        style: int | LineStyle | None = None,
        symbol: int | None = None,
        **trace: Any,
    ) -> None:
        """Add a line in a method's colour and dash, or else in the next series style, or the one numbered `style`.

        `symbol` numbers a marker, which tells lines of one method apart. Other keywords go to the Plotly trace.
        """
        colour, dashes = self._style(method, style)
        dash = ",".join(f"{length}px" for length in dashes) or "solid"
        marked = symbol is not None or np.size(x) < 3
        marker = {"symbol": _SYMBOLS[(symbol or 0) % len(_SYMBOLS)], "size": 7, "maxdisplayed": 10, "color": colour}
        look = {"line": {"color": colour, "dash": dash, "width": 2.2}, "marker": marker}
        self._add(x, y, method, name, _merged({"mode": "lines+markers" if marked else "lines", **look}, trace))

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        method: str | None = None,
        name: str | None = None,
        style: int | LineStyle | None = None,
        symbol: int = 0,
        **trace: Any,
    ) -> None:
        """Add markers with no line, such as readings."""
        marker = {"symbol": _SYMBOLS[symbol % len(_SYMBOLS)], "size": 8, "color": self._style(method, style).colour}
        self._add(x, y, method, name, _merged({"mode": "markers", "marker": marker}, trace))

    def bars(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        method: str | None = None,
        name: str | None = None,
        style: int | LineStyle | None = None,
        **trace: Any,
    ) -> None:
        """Add bars, which lie flat when the y axis holds storeys or text."""
        flat = self.y.whole or np.asarray(y).dtype.kind in "UO"
        look = self._style(method, style)
        # As with dashes, the hatching follows the style, so that bars too can be told apart in grey.
        hatch = _HATCHES[_ALL_STYLES.index(look) % len(_HATCHES)] if look.dashes and look in _ALL_STYLES else ""
        pattern = {"shape": hatch, "fillmode": "overlay", "size": 7, "solidity": 0.15}
        marker = {"color": look.colour} | ({} if "marker" in trace else {"pattern": pattern})
        self._add(
            x, y, method, name, _merged({"type": "bar", "orientation": "h" if flat else "v", "marker": marker}, trace)
        )

    def band(
        self,
        along: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        *,
        names: tuple[str, str],
        method: str | None = None,
        style: int | LineStyle | None = None,
    ) -> None:
        """Shade between two lines, along the storeys if the y axis holds them, and otherwise along x."""
        colour = self._style(method, style).colour
        red, green, blue = bytes.fromhex(colour[1:])
        edge = {"mode": "lines", "line": {"color": colour, "width": 0.7}, "legendgroup": plain(names[0])}
        fill = {"fill": "tonextx" if self.y.whole else "tonexty", "fillcolor": f"rgba({red},{green},{blue},0.16)"}
        for values, name, trace in ((low, names[0], edge), (high, names[1], edge | fill)):
            x, y = (values, along) if self.y.whole else (along, values)
            self._add(x, y, None, name, trace)

    def mark(self, label: str, *, x: float | None = None, y: float | None = None, limit: bool = False) -> None:
        """Rule a labelled line across the plot: an event or, in red, a limit."""
        for axis, value in (("x", x), ("y", y)):
            if value is not None:
                self._marks.append((axis, value, label, ALERT if limit else MUTED))

    def rows(self) -> Table:
        """Return the table, in SI."""
        if self.table is not None:
            return self.table
        if self.y.whole:
            return stack(("series", self.y.column, self.x.column), ([s.name, s.y, s.x] for s in self._series))
        return stack(("series", self.x.column, self.y.column), ([s.name, s.x, s.y] for s in self._series))

    def figure(self, units: System = "si") -> dict[str, Any]:
        """Return the Plotly figure."""
        hover = "<br>".join(
            f"{plain(axis.title)}: %{{{letter}}} {unit(axis.unit, units).symbol}"
            for letter, axis in (("x", self.x), ("y", self.y))
        )
        hover = f"<b>%{{fullData.name}}</b><br>{hover}"
        data = [
            {
                "type": "scatter",
                "name": plain(series.name),
                "x": self.x.shown(series.x, units),
                "y": self.y.shown(series.y, units),
                "hovertemplate": hover + ("<br>%{text}" if "text" in series.trace else "") + "<extra></extra>",
                **series.trace,
            }
            for series in self._series
        ]
        if self.y == STOREY:
            data = [_broken_at_missing_storeys(trace) for trace in data]
        layout: dict[str, Any] = {
            "title": {"text": plain(self.title), "x": 0, "xref": "paper", "font": {"size": 15}},
            "font": {"family": _FONT, "size": 12, "color": INK},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
            "margin": {"l": 56, "r": 16, "t": 72, "b": 48},
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "#fff", "bordercolor": "#c9d1da", "font": {"family": _FONT, "color": INK}},
            "showlegend": bool(data),
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "itemwidth": 40,
                "traceorder": "normal",
            },
            "xaxis": self._axis(self.x, [series.x for series in self._series], units),
            "yaxis": self._axis(self.y, [series.y for series in self._series], units),
        }
        layout = _merged(layout, self.layout)
        for shape, annotation in (self._mark(*mark, units) for mark in self._marks):
            layout["shapes"] = [*layout.get("shapes", ()), shape]
            layout["annotations"] = [*layout.get("annotations", ()), annotation]
        return {"data": data + self.traces, "layout": layout}

    def _style(self, method: str | None, style: int | LineStyle | None) -> LineStyle:
        if isinstance(style, LineStyle):
            return style
        if style is None and method in METHOD_STYLES:
            return METHOD_STYLES[method]
        if style is None:
            style, self._styles_used = self._styles_used, self._styles_used + 1
        return SERIES_STYLES[style % len(SERIES_STYLES)]

    def _add(self, x: ArrayLike, y: ArrayLike, method: str | None, name: str | None, trace: dict[str, Any]) -> None:
        name = name if name is not None else method_title(method or "")
        self._series.append(_Series(name, np.atleast_1d(x), np.atleast_1d(y), trace))

    def _axis(self, axis: Axis, values: list[NDArray[Any]], units: System) -> dict[str, Any]:
        style: dict[str, Any] = {
            "title": {"text": plain(axis.label(units)), "font": {"size": 12, "color": MUTED}, "standoff": 8},
            "tickfont": {"color": MUTED, "size": 11},
            "gridcolor": RULE,
            "zerolinecolor": "#aab4c0",
            "automargin": True,
            "ticklabelstandoff": 4,
            "exponentformat": "none",
            "separatethousands": True,
            "hoverformat": ",.5~r",
            "rangemode": "tozero" if axis.from_zero else "normal",
        }
        if any(part.dtype.kind in "UO" for part in values):
            style["type"] = "category"
        elif axis.log:
            style |= {"type": "log", "dtick": 1}
        elif axis.whole and all(np.max(part, initial=0) <= 12 for part in values):
            style["dtick"] = 1
        if "type" not in style and axis.from_zero and (room := _with_room(values)):
            style["autorangeoptions"] = {"include": numbers(unit(axis.unit, units).from_si(np.array(room)))}
        if axis.reversed:
            style["autorange"] = "reversed"
        return style

    def _mark(self, letter: str, value: float, label: str, colour: str, units: System) -> tuple[Any, Any]:
        axis, other = (self.x, "y") if letter == "x" else (self.y, "x")
        at = float(unit(axis.unit, units).from_si(value))
        across = {f"{letter}ref": letter, f"{other}ref": "paper"}
        ends = {f"{letter}0": at, f"{letter}1": at, f"{other}0": 0, f"{other}1": 1}
        shape = {"type": "line", **across, **ends, "line": {"color": colour, "width": 1, "dash": "dot"}}
        # On a log axis Plotly places shapes by their value, but annotations by its logarithm.
        place = {letter: float(np.log10(max(at, 1e-9))) if axis.log else at, other: 1}
        text = {"text": plain(label), "showarrow": False, "font": {"size": 11, "color": colour}, "xanchor": "right"}
        turned = {"textangle": -90, "yanchor": "top"} if letter == "x" else {"yanchor": "bottom"}
        return shape, across | place | text | turned


def _broken_at_missing_storeys(trace: dict[str, Any]) -> dict[str, Any]:
    """A line across storeys on which a column does not stand would invent values for them."""
    if "lines" not in trace.get("mode", "") or "fill" in trace:
        return trace
    gaps = np.flatnonzero(np.diff(np.array(trace["y"], dtype=float)) > 1) + 1
    if not len(gaps):
        return trace
    each = [key for key in ("x", "y", "text") if isinstance(trace.get(key), list)]
    broken = {key: np.insert(np.array(trace[key], dtype=object), gaps, np.array(None)).tolist() for key in each}
    # A storey on its own shows only as a marker.
    return _merged(trace, broken | {"mode": "lines+markers", "marker": {"maxdisplayed": 0, "size": 5}})


def _with_room(values: list[NDArray[Any]]) -> list[float]:
    """Return limits a little past the values, which Plotly would draw hard against the edge.

    They also keep an axis from magnifying rounding errors where every value is nil.
    """
    known = np.concatenate([part[np.isfinite(part)] for part in values]) if values else np.empty(0)
    if not len(known):
        return []
    low, high = min(float(known.min()), 0), max(float(known.max()), 0)
    if high - low < _NIL:
        return [-1, 1]
    return [limit + side * 0.03 * (high - low) for limit, side in ((low, -1), (high, 1)) if abs(limit) > _NIL / 2]


def _merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    return base | {
        key: _merged(base[key], value) if isinstance(value, dict) and isinstance(base.get(key), dict) else value
        for key, value in over.items()
    }
