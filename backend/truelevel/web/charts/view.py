"""What a chart is given: its sources, and the choices in its address."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from truelevel.building import Building
from truelevel.errors import InputError, NotApplicableError, Problem, unknown
from truelevel.results import Analysis, Layout
from truelevel.service.lazy import cached_property
from truelevel.units import System, Unit, quantity, unit

Options = Mapping[str, str] | Iterable[str]
"""Labels by value, or values that are their own labels."""


class OtherRun(NamedTuple):
    """A run with which the visitor may compare this one."""

    label: str
    load: Callable[[], Analysis]


def method_title(method: str) -> str:
    """Name a method as the pages do."""
    from truelevel.methods import METHODS

    return METHODS[method].title if method in METHODS else method


def _no_source() -> Any:
    raise NotApplicableError("This chart needs the results of a run.")


class View:
    """Each choice that a chart asks for is read from the address, and becomes a control on the page.

    With `shared`, the address is a page's and serves several charts, so a value that does not fit this one gives way
    to the default. Otherwise it is an error.
    """

    def __init__(
        self,
        query: Mapping[str, Sequence[str]] | None = None,
        *,
        units: System = "si",
        shared: bool = False,
        analysis: Callable[[], Analysis] = _no_source,
        building: Callable[[], Building] = _no_source,
        layout: Callable[[], Layout] | None = None,
        other_runs: Callable[[], Mapping[str, OtherRun]] = dict,
    ) -> None:
        self.units: System = units
        self.controls: dict[str, dict[str, Any]] = {}
        self._query = query or {}
        self._shared = shared
        self._analysis, self._building, self._layout = analysis, building, layout
        self._other_runs = other_runs

    @cached_property
    def analysis(self) -> Analysis:
        """The run's results."""
        return self._analysis()

    @cached_property
    def building(self) -> Building:
        """The building of the run, the project or the unsaved edit."""
        return self._building()

    @cached_property
    def layout(self) -> Layout:
        """Its joints, members and levels."""
        return self._layout() if self._layout else self.analysis.layout

    def unit(self, suffix: str) -> Unit:
        """The unit in which an SI suffix, such as "mm", is shown."""
        return unit(suffix, self.units)

    def quantity(self, value: float, suffix: str, decimals: int = 1) -> str:
        """Write an SI value for a title or a note."""
        return quantity(value, suffix, self.units, decimals)

    def choose(
        self, name: str, label: str, options: Options, default: str | None = None, *, slider: bool = False
    ) -> str:
        """Ask for one of some options; by default the first. A slider can also be played."""
        labels = _labels(options, label)
        given = self._given(name, labels)
        if len(given) > 1 and not self._shared:
            raise InputError(Problem("takes one value here", (name,)))
        value = given[0] if given else default if default in labels else next(iter(labels))
        self._offer(name, label, "slider" if slider else "select", value, options=list(labels.items()))
        return value

    def choose_many(
        self, name: str, label: str, options: Options, default: Sequence[str] | None = None, *, checks: bool = False
    ) -> list[str]:
        """Ask for one or more options; by default all. `checks` shows a few as tick boxes."""
        labels = _labels(options, label)
        values = self._given(name, labels) or [value for value in default or () if value in labels] or list(labels)
        self._offer(name, label, "checks" if checks else "many", values, options=list(labels.items()))
        return values

    def translate(self, name: str, aliases: Mapping[str, str]) -> None:
        """Accept other spellings of a parameter's values, such as any point of a column line for its key."""
        if name in self._query:
            self._query = {**self._query, name: [aliases.get(value, value) for value in self._query[name]]}

    def show_storey_names(self) -> None:
        """Name the storeys of a chart that would otherwise have no need of the layout."""
        vars(self)["layout"] = self.layout

    @property
    def storey_names(self) -> dict[str, str]:
        """The name of each storey that has one, by its number, where the chart has asked for a layout."""
        layout = vars(self).get("layout") or getattr(vars(self).get("analysis"), "layout", None)
        names = enumerate(layout.labels.levels if layout else ())
        return {str(number): name for number, name in names if name != str(number)}

    def number(
        self, name: str, label: str, default: float, *, suffix: str = "", least: float = 0, most: float = 1e9
    ) -> float:
        """Ask for a number. It is in SI in the address and here, and in the user's units on the page."""
        value = default
        for text in self._query.get(name, ()):
            try:
                value = float(text)
            except ValueError:
                value = math.nan
            if not least <= value <= most:
                limits = f"{self.quantity(least, suffix, 2)} to {self.quantity(most, suffix, 2)}"
                raise InputError(Problem(f"must be a number from {limits}", (name,)))
        self._offer(name, label, "number", value, unit=self.unit(suffix)._asdict())
        return value

    def text(self, name: str) -> list[str]:
        """Read a parameter that has no control, because a click or the page sets it."""
        self._offer(name, "", "hidden", values := list(self._query.get(name, ())))
        return values

    def methods(self, among: Iterable[str] | None = None) -> list[str]:
        """Ask which of the run's methods to overlay."""
        options = {method: method_title(method) for method in (self.analysis.methods if among is None else among)}
        return self.choose_many("methods", "Methods", options, checks=True)

    def method(self, among: Iterable[str] | None = None) -> str:
        """Ask for one method; by default the most complete."""
        options = {method: method_title(method) for method in (self.analysis.methods if among is None else among)}
        best = next((method for method in ("time-dependent", "staged") if method in options), None)
        return self.choose("method", "Method", options, best)

    def other_run(self) -> tuple[str, Analysis]:
        """Ask for a second run. Return its name and its results."""
        if not (others := self._other_runs()):
            raise NotApplicableError("There is no other run to compare with. Change the model and analyse it again.")
        other = others[self.choose("other", "Compare with", {key: run.label for key, run in others.items()})]
        return other.label.partition(" · ")[0], other.load()

    def refuse_unread(self) -> None:
        """Refuse a parameter that the chart never asked for."""
        if not self._shared and (unread := [name for name in self._query if name not in self.controls]):
            raise InputError(*(Problem(unknown("parameter", name, self.controls), (name,)) for name in unread))

    def _given(self, name: str, labels: Mapping[str, str]) -> list[str]:
        given = list(dict.fromkeys(self._query.get(name, ())))
        if not self._shared and (strange := [value for value in given if value not in labels]):
            raise InputError(Problem(unknown(name, strange[0], labels), (name,)))
        return [value for value in given if value in labels]

    def _offer(self, name: str, label: str, kind: str, value: object, **more: object) -> None:
        self.controls[name] = {"name": name, "label": label, "type": kind, "value": value, **more}


def _labels(options: Options, label: str) -> dict[str, str]:
    labels = dict(options) if isinstance(options, Mapping) else {value: value for value in options}
    if not labels:
        raise NotApplicableError(f"There is nothing to show: this run has no {label.lower()} for this chart.")
    return labels
