"""Each method's error against storey."""

import numpy as np

from truelevel.errors import NotApplicableError
from truelevel.results.comparison import QUANTITIES, comparisons
from truelevel.web.charts import STOREY, Axis, Plot, View, chart, method_title

_ERRORS = {"largest": "Largest in each storey", "mean": "Mean size in each storey"}
_SCALES = {"value": "In its own unit", "percent": "As a share of the peak"}


@chart("method-errors", "Error of each method", offline_each="quantity", order=80)
def method_errors(view: View) -> Plot:
    """Each method's error against storey: from staged analysis if it is elastic, or else from time-dependent."""
    quantity = view.choose("quantity", "Quantity", {name: each.title for name, each in QUANTITIES.items()})
    statistic, scale = view.choose("error", "Error", _ERRORS), view.choose("scale", "Shown", _SCALES)
    title, unit, _, places = QUANTITIES[quantity]
    if not (made := {each.method: each for each in comparisons(view.analysis)[0]}):
        raise NotApplicableError("This run has no method beside its reference. Analyse the building by more methods.")
    axis = Axis(f"{statistic.capitalize()} error", unit, key="error")
    if scale == "percent":
        axis = Axis(f"{statistic.capitalize()} error over the reference's peak", "percent", key="error")
    sign = "Method less reference." if statistic == "largest" else "The size of the difference from the reference."
    if len(places[0]) > 1:
        sign = "The size of the difference between the moment vectors."
    plot = Plot(f"Error in {title.lower()}", axis, STOREY, note=sign)
    drawn = False
    for method in view.choose_many("compared", "Methods", {name: method_title(name) for name in made}, checks=True):
        each = made[method]
        if (errors := each.errors(quantity)) is not None:
            storeys, mean, largest = errors.by_storey()
            values = mean if statistic == "mean" else largest
            name = method_title(method) + ("" if np.isnan(each.day) else f", day {each.day:,.6g}")
            plot.line(errors.percent(values) if scale == "percent" else values, storeys, method=method, name=name)
            drawn = True
    if not drawn:
        raise NotApplicableError(f"None of these methods gives a {title.lower()} for this building.")
    return plot
