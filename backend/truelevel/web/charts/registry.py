"""The charts by name. Every `@chart` in a module of `truelevel.web.figures` is found without being listed."""

import functools
import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from truelevel.web.charts.plot import Plot
from truelevel.web.charts.view import View

Draw = Callable[[View], Plot]
Source = Literal["run", "building"]


@dataclass(frozen=True)
class Chart:
    """A function that draws a plot, and how it is offered."""

    name: str
    title: str
    draw: Draw
    source: Source
    reveals_model: bool
    offline: bool
    offline_each: str | None
    order: int


def chart(
    name: str,
    title: str,
    *,
    source: Source = "run",
    reveals_model: bool = False,
    offline: bool = True,
    offline_each: str | None = None,
    order: int = 50,
) -> Callable[[Draw], Chart]:
    """Declare a chart. The function's docstring describes it in the API's list.

    Args:
        name: Its address, which can never change.
        title: Its heading while it loads.
        source: A "building" chart needs no results, so projects and unsaved edits have it too.
        reveals_model: It shows inputs, so a link that forbids download does not open it.
        offline: Whether the self-contained HTML file holds it.
        offline_each: A parameter for each of whose options that file holds the chart.
        order: Its place in that file.
    """
    return lambda draw: Chart(name, title, draw, source, reveals_model, offline, offline_each, order)


@functools.cache
def all_charts() -> dict[str, Chart]:
    """Every chart, by name."""
    package = importlib.import_module("truelevel.web.figures")
    charts: dict[str, Chart] = {}
    for found in pkgutil.iter_modules(package.__path__):
        for value in vars(importlib.import_module(f"{package.__name__}.{found.name}")).values():
            if isinstance(value, Chart) and charts.setdefault(value.name, value) is not value:
                raise RuntimeError(f"two charts are named {value.name}")
    return dict(sorted(charts.items(), key=lambda item: item[1].order))
