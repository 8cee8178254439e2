"""Sway, drift and joint rotation, against storey and through the stages."""

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.results import result_table
from truelevel.results.table import stack
from truelevel.web.charts import STOREY, Axis, Plot, View, chart, method_title
from truelevel.web.figures.choices import (
    Reading,
    best_method,
    choose_day,
    choose_points,
    choose_storey,
    methods_with,
    on_day,
)
from truelevel.web.figures.shortening import names_of, up_the_building
from truelevel.web.figures.timeline import staged_methods, stages_on, step_shape, time_axis


def choose_direction(view: View) -> str:
    """Ask for X or Y; by default the one in which the building sways more."""
    result = view.analysis[best_method(view.analysis)]
    x, y = (np.abs(np.nan_to_num(sway[-1])).max(initial=0) for sway in (result.sway_x_mm, result.sway_y_mm))
    return view.choose("direction", "Direction", {"x": "Along X", "y": "Along Y"}, "y" if y > x + 1e-6 else "x")


def _readings(view: View, array: str, day: float | None) -> dict[str, Reading]:
    return {method: Reading(view.analysis, method, day) for method in view.methods(methods_with(view.analysis, array))}


@chart("sway", "Sway", order=11)
def sway(view: View) -> Plot:
    """Horizontal movement of columns and walls against storey."""
    points, direction, day = choose_points(view), choose_direction(view), choose_day(view)
    array = f"sway_{direction}_mm"
    axis = Axis(f"Sway along {direction.upper()} since the level was cast", "mm", key=f"sway_{direction}")
    note = "Each level joins at its design position, so this is also its distance from that position."
    plot = Plot(f"Sway of {names_of(points)}{on_day(view, day)}", axis, STOREY, note)
    return up_the_building(view, plot, points, _readings(view, array, day), lambda reading, line: reading[array][line])


@chart("drift", "Storey drift", order=12)
def drift(view: View) -> Plot:
    """Sway at the head of each storey less that at its foot, as a share of its height."""
    points, direction, day = choose_points(view), choose_direction(view), choose_day(view)
    array, joints = f"sway_{direction}_mm", view.layout.joints

    def ratio(reading: Reading, line: Ints) -> Floats:
        below = joints.below[line]
        height_mm = 1000 * (joints.xyz_m[line, 2] - joints.xyz_m[below, 2])
        return (
            100
            * (reading[array][line] - reading[array][below])
            / np.where((below >= 0) & (height_mm > 0), height_mm, np.nan)
        )

    axis = Axis(f"Drift along {direction.upper()} from the design position", "percent", key=f"drift_{direction}")
    note = "Sway at the head of each storey less that at its foot, divided by its height. 0.2% is 1 in 500."
    plot = Plot(f"Storey drift at {names_of(points)}{on_day(view, day)}", axis, STOREY, note)
    return up_the_building(view, plot, points, _readings(view, array, day), ratio)


@chart("rotation", "Joint rotation", order=13)
def rotation(view: View) -> Plot:
    """Rotation of the joints of columns and walls against storey, on a report day."""
    points = choose_points(view)
    about = view.choose("about", "About", {"y": "Y axis", "x": "X axis", "z": "Z axis"})
    array, day = f"rotation_{about}_mrad", choose_day(view, "states", "report_day")
    axis = Axis(f"Rotation about {about.upper()} since the level was cast", "mrad", key=f"rotation_{about}")
    plot = Plot(
        f"Joint rotation at {names_of(points)}{on_day(view, day)}", axis, STOREY, "Signs follow the right-hand rule."
    )
    methods = view.methods(methods_with(view.analysis, array))
    readings = {method: Reading(view.analysis, method, day, of="states") for method in methods}
    return up_the_building(view, plot, points, readings, lambda reading, line: reading[array][line])


@chart("sway-history", "Sway at every stage", order=42)
def sway_history(view: View) -> Plot:
    """The largest sway of one level at every stage."""
    joints = view.layout.joints
    direction, methods = choose_direction(view), view.methods(staged_methods(view))
    storeys = joints.storey[joints.reported]
    storey = choose_storey(view, storeys, (storeys.max(initial=0) + 1) // 2, "level")
    x_axis, until = time_axis(view)
    y_axis = Axis(f"Sway along {direction.upper()} since the level was cast", "mm", key=f"sway_{direction}")
    plot = Plot(
        f"Sway of level {storey} at every stage", x_axis, y_axis, "The column or wall that sways most on each day."
    )
    blocks = []
    for method in methods:
        if (history := view.analysis[method].history) is not None:
            level = history.array(f"sway_{direction}_mm")[:, joints.reported & (joints.storey == storey)]
            largest = level[np.arange(len(level)), np.nan_to_num(np.abs(level), nan=-1).argmax(axis=1)]
            shown = np.isfinite(largest) & (history.days <= until)
            plot.line(history.days[shown], largest[shown], method=method, line={"shape": step_shape(method)})
            blocks.append([method, history.days[shown], history.labels[shown], largest[shown]])
    plot.table = stack(("method", "day", "stage", y_axis.column), blocks)
    plot.mark("Topping out", x=view.layout.topping_out_day)
    return plot


@chart("sway-envelope", "Envelope of sway", order=43)
def sway_envelope(view: View) -> Plot:
    """The largest sway of each level over all stages, with the day that governs."""
    direction, methods = choose_direction(view), view.methods(staged_methods(view))
    table = result_table(view.analysis, "sway-envelope")
    axis = Axis(f"Largest sway along {direction.upper()} since the level was cast", "mm")
    plot = Plot("Envelope of sway over all stages", axis, STOREY, "The table names the stage that governs each level.")
    blocks = []
    for method in methods:
        rows = table["method"] == method
        storeys, sways, days = (
            table[name][rows] for name in ("storey", f"sway_{direction}_mm", f"sway_{direction}_day")
        )
        text = [f"Governs on day {day:g}" for day in days]
        plot.line(sways, storeys, method=method, name=method_title(method), text=text)
        blocks.append([method, storeys, sways, days, stages_on(view, method, days)])
    plot.table = stack(("method", "storey", f"sway_{direction}_mm", "governing_day", "governing_stage"), blocks)
    return plot
