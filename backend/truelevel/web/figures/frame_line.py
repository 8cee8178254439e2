"""The moment diagram of every beam on one line of the plan."""

from typing import NamedTuple

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.results import Layout
from truelevel.results.method import DIAGRAM_STATIONS
from truelevel.results.styles import METHOD_STYLES
from truelevel.results.table import stack
from truelevel.web.charts import Axis, Plot, View, chart, plain
from truelevel.web.figures.choices import Reading, choose_day, methods_with, on_day
from truelevel.web.figures.drawing import MEMBER, Pen
from truelevel.web.figures.forces import choose_beam

_STOREYS_AT_ONCE = 6
_OFF_LINE_M = 0.05
_MOST_LABELLED_BEAMS = 36


class FrameLine(NamedTuple):
    """The joints that lie in one vertical plane, and how far along it each joint is."""

    holds: Flags
    distance_m: Floats


def frame_line(layout: Layout, beam: int) -> FrameLine:
    """Return the vertical plane through a beam."""
    places, members = layout.joints.xyz_m[:, :2], layout.members
    start, end = places[members.start[beam]], places[members.end[beam]]
    x, y = (end - start) / max(float(np.linalg.norm(end - start)), 1e-9)
    if x < -1e-9 or (abs(x) <= 1e-9 and y < 0):
        x, y = -x, -y
    holds = np.abs((places - start) @ (-y, x)) < _OFF_LINE_M
    distance = places @ (x, y)
    return FrameLine(holds, distance - distance[holds].min())


def _choose_storeys(view: View, storeys: Ints) -> tuple[int, int]:
    low, high = int(storeys.min()), int(storeys.max())
    ranges = [(max(top - _STOREYS_AT_ONCE + 1, low), top) for top in range(high, low - 1, -_STOREYS_AT_ONCE)]
    if high - low < _STOREYS_AT_ONCE + 2:
        ranges = []
    options = {f"{first}-{last}": view.layout.labels.span(first, last) for first, last in ranges} | {"all": "All"}
    chosen = view.choose("storeys", "Storeys", options)
    return (low, high) if chosen == "all" else ranges[list(options).index(chosen)]


@chart("frame-moments", "Moment diagram of the frame line", order=22)
def frame_moments(view: View) -> Plot:
    """The bending moments along every beam that is in line with one span, drawn on the frame's elevation."""
    layout, pen, moment_unit = view.layout, Pen(view), view.unit("knm")
    joints, members = layout.joints, layout.members
    line = frame_line(layout, int(members.line("beam", choose_beam(view))[0]))
    in_plane = line.holds[members.start] & line.holds[members.end] & (members.kind != "pier")
    first, last = _choose_storeys(view, members.storey[in_plane & (members.kind == "beam")])
    in_plane &= (members.storey >= first) & (members.storey <= last)
    beams = np.flatnonzero(in_plane & (members.kind == "beam"))
    day = choose_day(view, "states", "report_day")
    methods = view.methods(methods_with(view.analysis, "m_mid_knm"))
    readings = {method: Reading(view.analysis, method, day, of="states") for method in methods}
    diagrams = {method: reading["diagram_knm"][beams].astype(float) for method, reading in readings.items()}

    places = np.column_stack([line.distance_m, joints.xyz_m[:, 2]])
    shares = np.linspace(0, 1, DIAGRAM_STATIONS)
    starts, ends = places[members.start[beams]], places[members.end[beams]]
    stations = starts[:, None] + shares[:, None] * (ends - starts)[:, None]
    largest = max(float(np.abs(np.nan_to_num(diagram)).max(initial=0)) for diagram in diagrams.values())
    metres_per_knm = 0.5 * float(np.median(np.diff(layout.levels.elevation_m))) / max(largest, 1e-9)

    on_line = np.r_[members.start[beams], members.end[beams]]
    near, far = (layout.lines.joint_names[on_line[pick(line.distance_m[on_line])]] for pick in (np.argmin, np.argmax))
    note = (
        f"Drawn on the tension side, so sagging hangs below the beam. The largest is {view.quantity(largest, 'knm')}."
    )
    x_axis, y_axis = Axis(f"Distance from {near}", "m"), Axis("Elevation", "m", from_zero=False)
    plot = Plot(f"Beam moments on the line {near} to {far}{on_day(view, day)}", x_axis, y_axis, note)
    corners = layout.walls.corners[(layout.walls.storey >= first) & (layout.walls.storey <= last)]
    panels = places[corners[((corners >= 0) & line.holds[corners]).all(axis=1)]]
    plot.traces = [
        pen.areas(panels, "rgba(142,154,168,0.2)", MEMBER),
        pen.lines(places[members.start[in_plane]], places[members.end[in_plane]], MEMBER, 1.5),
    ]
    gap, beam_names = np.full((len(beams), 1), np.nan), [plain(layout.member_place(beam)) for beam in beams.tolist()]
    for method, diagram in diagrams.items():
        x, y = stations[:, :, 0], stations[:, :, 1] - metres_per_knm * diagram
        text = [
            f"{name}: {view.quantity(moment, 'knm')}"
            for name, moments in zip(beam_names, np.hstack([diagram, gap]).tolist(), strict=True)
            for moment in moments
        ]
        plot.line(
            np.hstack([x, gap]).ravel(),
            np.hstack([y, gap]).ravel(),
            method=method,
            name=readings[method].label,
            line={"width": 1.6},
            text=text,
            hovertemplate="<b>%{fullData.name}</b><br>%{text}<extra></extra>",
        )
    if len(beams) <= _MOST_LABELLED_BEAMS:
        method = next((method for method in ("time-dependent", "staged") if method in methods), methods[0])
        marked = [0, DIAGRAM_STATIONS // 2, DIAGRAM_STATIONS - 1]
        moments, at = diagrams[method][:, marked], stations[:, marked].copy()
        at[:, :, 1] -= metres_per_knm * moments
        sides = np.where((ends - starts)[:, :1] >= 0, ["right", "center", "left"], ["left", "center", "right"])
        labels = {
            "text": [view.quantity(value, "", 0) for value in moment_unit.from_si(moments.ravel())],
            "textposition": np.char.add(np.where(moments < 0, "top ", "bottom "), sides).ravel().tolist(),
            "textfont": {"size": 10, "color": METHOD_STYLES[method].colour if method in METHOD_STYLES else MEMBER},
        }
        plot.traces.append(pen.trace(at.reshape(-1, 2), mode="text", cliponaxis=False, **labels))
        plot.note += f" Figures are by the {readings[method].label.lower()} method, in {moment_unit.symbol}."
    plot.layout = {"xaxis": {"showgrid": False, "zeroline": False}, "yaxis": {"showgrid": False, "zeroline": False}}
    storeys, names = (np.repeat(values[beams], DIAGRAM_STATIONS) for values in (members.storey, members.name))
    blocks = (
        [method, storeys, names, stations[:, :, 0].ravel(), diagram.ravel()] for method, diagram in diagrams.items()
    )
    plot.table = stack(("method", "storey", "beam", "distance_m", "moment_knm"), blocks)
    return plot
