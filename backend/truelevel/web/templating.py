"""Render the templates in frontend/templates."""

import functools
import json
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, pass_context
from jinja2.runtime import Context

from truelevel.paths import data_dir
from truelevel.service import revisions
from truelevel.units import UNITS, Rewording, System, as_typed, is_round, number, quantity, unit
from truelevel.web.charts import all_charts, method_title
from truelevel.web.labels import label_of
from truelevel.web.tabs import page_modules, tabs_of

PLOTLY_URL = f"/libraries/plotly-{version('plotly')}.js"


def units_of(request: Request) -> System:
    """Return the units that a request asks for: in its address or, from a page's script, in a header."""
    return "us" if "us" in (request.query_params.get("units"), request.headers.get("truelevel-units")) else "si"


def rewording_asked(request: Request) -> Rewording:
    """Return what puts a sentence into the units that a request asks for."""
    return getattr(request.state, "rewording", None) or Rewording(units_of(request))


def render(
    request: Request, template: str, context: Mapping[str, Any] | None = None, status_code: int = 200
) -> HTMLResponse:
    """Render a page. Every template also gets `request`, `visitor`, `user`, `units`, and macros.html as `ui`.

    The units are those of the context's `rewording` or `project`, or else those that the request asks for.
    """
    visitor = request.state.visitor
    project, rewording = (context or {}).get("project"), (context or {}).get("rewording")
    rewording = rewording or (revisions.rewording_of(project) if project else Rewording(units_of(request)))
    shared = {"request": request, "visitor": visitor, "user": visitor.user}
    shared |= {"units": rewording.system, "rewording": rewording}
    return HTMLResponse(render_text(template, {**shared, **(context or {})}), status_code)


def render_text(template: str, context: Mapping[str, Any]) -> str:
    """Render a template outside any request. The context must name its `units`."""
    macros = _environment().get_template("macros.html").make_module(dict(context))
    return _environment().get_template(template).render({**context, "ui": macros})


def compile_templates() -> None:
    """Do now what every request would otherwise do for itself, if several came at once to a new server."""
    for name in _environment().list_templates():
        _environment().get_template(name)


@pass_context
def _quantity(context: Context, value: float | None, suffix: str = "", decimals: int | None = 1) -> str:
    return quantity(value, suffix, context["units"], decimals)


@pass_context
def _number(context: Context, value: float | None, suffix: str = "", decimals: int | None = 1) -> str:
    return number(value, suffix, context["units"], decimals)


@pass_context
def _symbol(context: Context, suffix: str) -> str:
    return unit(suffix, context["units"]).symbol


@pass_context
def _in_units(context: Context, sentence: str | None) -> str:
    rewording: Rewording = context.get("rewording") or Rewording(context["units"])
    return rewording(str(sentence or ""))


@functools.cache
def _unit_table(units: System) -> str:
    return json.dumps({suffix: unit(suffix, units)._asdict() for suffix in UNITS})


def _chart_title(name: str) -> str:
    return all_charts()[name].title if name else ""


@functools.cache
def _environment() -> Environment:
    """A module of `truelevel.web.pages` gives functions to the templates through `TEMPLATE_GLOBALS`."""
    loader = FileSystemLoader(data_dir("frontend") / "templates")
    environment = Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, auto_reload=False)
    environment.filters.update(quantity=_quantity, number=_number, symbol=_symbol, in_units=_in_units)
    environment.filters.update(method_title=method_title, label=label_of)
    environment.globals.update(chart_title=_chart_title, tabs_of=tabs_of, unit_of=unit)
    environment.globals.update(plotly_url=PLOTLY_URL, unit_table=_unit_table, as_typed=as_typed, is_round=is_round)
    for module in page_modules():
        environment.globals.update(getattr(module, "TEMPLATE_GLOBALS", {}))
    return environment
