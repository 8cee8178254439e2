"""Plotly traces for the building's geometry, and the one way of drawing a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from truelevel.arrays import Floats, Ints
from truelevel.results.outlines import floor_of, outlines_of
from truelevel.web.charts import Axis, Plot, View, numbers, plain
from truelevel.web.charts.house_style import INK, MUTED

Trace = dict[str, Any]
Rings = Iterable[Sequence[Sequence[float]] | Floats]
MEMBER, CHOSEN, CHOSEN_WASH, CLEAR = "#8e9aa8", "#e8590c", "rgba(232,89,12,0.18)", "rgba(0,0,0,0)"
LOOKS = {
    "slab": ("#eef2f5", "#c3ccd6"),
    "opening": ("#fff", "#aab4c0"),
    "beam": ("#ccd4dd", "#9aa6b3"),
    "brace": ("#b0688c", "#882255"),
    "wall": ("#74859a", "#74859a"),
    "column": (INK, INK),
}
"""The fill and the edge of each kind of part, in the order in which they are drawn."""
MOVEMENT_SCALE = [[0, "#f3e58a"], [0.25, "#8fcf8f"], [0.5, "#3aa0a5"], [0.75, "#2f6699"], [1, "#2c2a63"]]
"""Steadily darker, so that it reads in grey too."""
_LABEL_FONT = {"size": 10, "color": INK, "shadow": "0 0 2px #fff, 0 0 2px #fff"}
_LEAST_OPENING_M2 = 0.2
_LEAST_LEAN_M = 0.05


@dataclass(frozen=True)
class Pen:
    """Makes traces from coordinates in metres, with two columns or three."""

    view: View

    def trace(self, points: Floats, **more: Any) -> Trace:
        """Return a trace through some points. A row of NaN lifts the pen."""
        shown = self.view.unit("m").from_si(points)
        place = {letter: numbers(shown[:, n], 3) for n, letter in enumerate("xyz"[: points.shape[1]])}
        quiet = {} if "hovertemplate" in more else {"hoverinfo": "skip"}
        return {"type": "scatter3d" if "z" in place else "scatter", "showlegend": False, **place, **quiet, **more}

    def lines(self, starts: Floats, ends: Floats, colour: str, width: float, **more: Any) -> Trace:
        """Return separate straight lines."""
        points = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1).reshape(-1, starts.shape[1])
        return self.trace(points, mode="lines", line={"color": colour, "width": width}, **more)

    def areas(self, rings: Rings, fill: str, edge: str, width: float = 0.6, dash: str = "solid", **more: Any) -> Trace:
        """Return filled outlines. The edge is fine, so that it does not make a thin member look thick."""
        closed = [np.vstack([ring, ring[0], (np.nan, np.nan)]) for ring in rings]
        points = np.concatenate(closed) if closed else np.empty((0, 2))
        # Plotly would otherwise drop the corners of what is only a pixel or two across.
        line = {"color": edge, "width": width, "dash": dash, "simplify": False}
        return self.trace(points, mode="lines", fill="toself", fillcolor=fill, line=line, **more)

    def parts(self, kind: str, rings: Rings) -> Trace:
        """Return the outlines of one kind of part, such as "beam", in its own colours."""
        return self.areas(rings, *LOOKS[kind], name=trace_name(kind))

    def labels(self, points: Floats, texts: Iterable[str], of: str, **more: Any) -> Trace:
        """Return escaped texts, the most wanted first. The page hides each that would lie over an earlier one."""
        look = {"mode": "text", "textposition": "top right", "textfont": _LABEL_FONT} | more
        return self.trace(points, text=list(texts), meta={"labels": of}, cliponaxis=False, **look)

    def grid(self, lines: Sequence[tuple[str, Floats]]) -> list[Trace]:
        """Return grid lines, each with its name in a bubble at its start."""
        ends = np.array([line[1] for line in lines]).reshape(-1, 2, 2)
        sizes = [min(12 + 4 * max(len(name), 2), 30) for name, _ in lines]
        bubble = {"size": sizes, "color": "#fff", "opacity": 1, "line": {"color": "#aab4c0", "width": 1}}
        look = {"mode": "markers+text", "textposition": "middle center", "textfont": {"size": 10, "color": MUTED}}
        return [
            self.lines(ends[:, 0], ends[:, 1], "rgba(142,154,168,0.45)", 0.7),
            self.labels(ends[:, 0], (plain(name) for name, _ in lines), "grid", marker=bubble, **look),
        ]


def trace_name(kind: str) -> str:
    """Name the trace of one kind of part: "Beams"."""
    return f"{kind.capitalize()}s"


def plan_plot(title: str) -> Plot:
    """Return an empty plan, to scale. It keeps the reader's zoom when it is drawn again."""
    bare = {"showgrid": False, "zeroline": False}
    axes = {"xaxis": bare, "yaxis": bare | {"scaleanchor": "x"}}
    layout = {**axes, "showlegend": False, "hoverdistance": 14, "uirevision": "plan", "margin": {"l": 40}}
    return Plot(title, Axis("X", "m", from_zero=False), Axis("Y", "m", from_zero=False), layout=layout)


@dataclass(frozen=True)
class Parts:
    """Some slabs, walls or members of one kind, by their rows in the layout, with an outline for each."""

    kind: str
    rows: Ints
    rings: Sequence[Floats] | Floats


def storey_parts(view: View, storey: int) -> list[Parts]:
    """Return a level's slabs and beams, and the braces, walls and columns under it, in plan."""
    layout, outlines = view.layout, outlines_of(view.layout)
    slabs = np.flatnonzero([slab["storey"] == storey for slab in layout.slabs])
    walls = np.flatnonzero(layout.walls.storey == storey)
    beams, braces, columns = (outlines.on_storey(storey, kind) for kind in ("beam", "brace", "column"))
    return [
        Parts("slab", slabs, [np.array(layout.slabs[n]["rings"][0]) for n in slabs]),
        Parts("beam", beams, outlines.sides(beams)),
        Parts("brace", braces, outlines.sides(braces)),
        Parts("wall", walls, outlines.walls(walls)),
        Parts("column", columns, outlines.columns(columns, layout.levels.elevation_m[storey])),
    ]


def floor_traces(view: View, storey: int) -> list[Trace]:
    """Return the plan of a storey to true scale, on its grid. Each kind of part is one trace, and columns come last."""
    pen, outlines = Pen(view), outlines_of(view.layout)
    slabs, beams, braces, walls, columns = storey_parts(view, storey)
    planted = outlines.columns(columns_that_start_on(view, storey), -np.inf)
    return [
        pen.parts("slab", slabs.rings),
        *_floor_openings(pen, floor_of(view.layout.slabs[n] for n in slabs.rows)),
        *pen.grid(view.layout.grid),
        *(pen.parts(each.kind, each.rings) for each in (beams, braces, walls)),
        pen.parts("opening", outlines.openings(walls.rows)),
        *_feet_of_leaning_columns(view, columns, storey),
        pen.areas(planted, CLEAR, INK, 1, "2px,2px", name="Above"),
        pen.parts("column", columns.rings),
    ]


def columns_that_start_on(view: View, storey: int) -> Ints:
    """Return the columns that stand on a level with no column under them."""
    members, joints = view.layout.members, view.layout.joints
    columns = members.kind == "column"
    starts_here = columns & (joints.storey[members.start] == storey) & (members.storey > storey)
    return np.flatnonzero(starts_here & ~np.isin(members.start, members.end[columns]))


def sizes_note(view: View) -> str:
    """Return a sentence for a plan whose sizes are not the true ones, or ""."""
    if outlines_of(view.layout).are_true:
        return ""
    return " Until the model is analysed again, sections are drawn as squares of the same area."


def _floor_openings(pen: Pen, floor: shapely.Geometry) -> list[Trace]:
    """Each is crossed, as on a drawing."""
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(floor) for ring in part.interiors]
    holes = [shapely.orient_polygons(hole) for hole in holes if hole.area > _LEAST_OPENING_M2]
    strokes = [np.empty((0, 2, 2))]
    for hole in holes:
        corners = shapely.get_coordinates(shapely.oriented_envelope(hole))
        inside = shapely.get_parts(shapely.intersection(shapely.linestrings(corners[[[0, 2], [1, 3]]]), hole))
        strokes += [shapely.get_coordinates(line)[None, [0, -1]] for line in inside if line.length]
    ends = np.concatenate(strokes)
    return [
        pen.parts("opening", (shapely.get_coordinates(hole)[:-1] for hole in holes)),
        pen.lines(ends[:, 0], ends[:, 1], LOOKS["slab"][1], 0.6),
    ]


def _feet_of_leaning_columns(view: View, columns: Parts, storey: int) -> list[Trace]:
    pen, outlines = Pen(view), outlines_of(view.layout)
    if not np.diff(outlines.ends[columns.rows, :, :2], axis=1).any():
        return []
    feet = outlines.columns(columns.rows, view.layout.levels.elevation_m[max(storey - 1, 0)])
    ends = np.array([(foot.mean(axis=0), head.mean(axis=0)) for foot, head in zip(feet, columns.rings, strict=True)])
    leaning = np.flatnonzero([np.hypot(*(head - foot)) > _LEAST_LEAN_M for foot, head in ends])
    if not len(leaning):
        return []
    return [
        pen.lines(ends[leaning, 0], ends[leaning, 1], INK, 1),
        pen.areas((feet[n] for n in leaning), CLEAR, INK, 0.8, name="Feet of leaning columns"),
    ]


def colour_bar(view: View, title: str) -> dict[str, Any]:
    """Return the key to a movement's colours."""
    text = f"{title} ({view.unit('mm').symbol})"
    return {
        "title": {"text": text, "side": "right", "font": {"size": 12}},
        "thickness": 10,
        "outlinewidth": 0,
        "len": 0.85,
    }
