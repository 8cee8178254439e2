"""Answer a request for a chart: with its Plotly figure, its table, or a CSV file."""

import re
from collections.abc import Callable
from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse

from truelevel.errors import InputError, NotApplicableError, Problem, unknown
from truelevel.results import records, to_csv
from truelevel.units import Rewording, System, column_unit, converted, split_unit
from truelevel.web.charts.axis import STOREY
from truelevel.web.charts.plot import Plot
from truelevel.web.charts.values import plain
from truelevel.web.charts.view import View
from truelevel.web.labels import label_of

_RESERVED = {"format": ("figure", "table", "csv"), "units": ("si", "us"), "shared": ("false", "true")}


def chart_response(
    request: Request, draw: Callable[[View], Plot], *, own: tuple[str, ...] = (), **sources: Any
) -> Response:
    """Draw a chart from the request's query. `sources` go to `View`; `own` names parameters that the route reads."""
    given = request.query_params
    form, units, shared = (_reserved(name, given.get(name)) for name in _RESERVED)
    query = {name: given.getlist(name) for name in given if name not in _RESERVED and name not in own}
    view = View(query, units="us" if units == "us" else "si", shared=shared == "true", **sources)
    try:
        plot = draw(view)
    except NotApplicableError as reason:
        if shared != "true":
            raise
        return JSONResponse(_empty_document(reason, view))
    view.refuse_unread()
    if form == "csv":
        name = re.sub(r"[^a-z0-9]+", "-", plot.title.lower()).strip("-")[:80] or "chart"
        headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
        return Response(to_csv(converted(plot.rows(), view.units)), media_type="text/csv", headers=headers)
    return JSONResponse(table_document(plot, view.units) if form == "table" else figure_document(plot, view))


def page_document(draw: Callable[[View], Plot], view: View) -> dict[str, Any]:
    """Return what `chart_response` gives to a page that asks for a figure."""
    try:
        return figure_document(draw(view), view)
    except NotApplicableError as reason:
        return _empty_document(reason, view)


def _empty_document(reason: NotApplicableError, view: View) -> dict[str, Any]:
    """On a page this is no fault: the chart's place says why it is empty."""
    return {"empty": Rewording(view.units)(str(reason)), "controls": list(view.controls.values())}


def figure_document(plot: Plot, view: View) -> dict[str, Any]:
    """Return a Plotly figure, with the words and the controls that a page puts round it."""
    words = {"title": plot.title, "note": plot.note.strip(), "hint": plot.hint}
    figure = plot.figure(view.units)
    if plot.y == STOREY and (names := view.storey_names):
        figure["layout"]["yaxis"]["labelalias"] = {number: plain(name) for number, name in names.items()}
    return figure | words | {"controls": list(view.controls.values())}


def table_document(plot: Plot, units: System) -> dict[str, Any]:
    """Return a chart's columns, each with its heading and unit, and its rows."""
    table = plot.rows()
    shown = converted(table, units)
    titles = {axis.column: axis.title for axis in (plot.x, plot.y)}
    columns = [
        {"name": name, "label": titles.get(key) or label_of(key), "unit": column_unit(split_unit(key)[1], units).symbol}
        for key, name in zip(table, shown, strict=True)
    ]
    return {"title": plot.title, "columns": columns, "rows": records(shown)}


def _reserved(name: str, value: str | None) -> str:
    options = _RESERVED[name]
    if value is not None and value not in options:
        raise InputError(Problem(unknown(name, value, options), (name,)))
    return value or options[0]
