"""Turn the names of places into plan geometry."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from truelevel.building.schema.building import Building
from truelevel.errors import InputError, Path, Problem, unknown

TOLERANCE_M = 0.002
"""Places closer than this are one place."""

Pair = tuple[str, str]
_Corners = Sequence[str | tuple[float, float]]


class Spot(NamedTuple):
    """A named point."""

    x: float
    y: float
    drop: float = 0.0


class Plan:
    """The named points of a building, and the spans and bays of its grid."""

    def __init__(self, building: Building) -> None:
        grid = building.grid
        self._x_lines = _in_order(grid.x_m, "x_m")
        self._y_lines = _in_order(grid.y_m, "y_m")
        self.spots: dict[str, Spot] = {}
        for x_name in self._x_lines:
            for y_name in self._y_lines:
                self._add(x_name + y_name, Spot(grid.x_m[x_name], grid.y_m[y_name]), ("grid",))
        self.grid_points = list(self.spots)
        for name, point in building.points.items():
            self._add(name, Spot(point.x_m, point.y_m, point.drop_m), ("points", name))

    def _add(self, name: str, spot: Spot, path: Path) -> None:
        if name in self.spots:
            raise InputError(Problem(f"two points are named '{name}'; rename one, or one of its grid lines", path))
        self.spots[name] = spot

    @cached_property
    def order(self) -> dict[str, int]:
        """The place of each point in the file, by which members are listed."""
        return {name: n for n, name in enumerate(self.spots)}

    @cached_property
    def grid_spans(self) -> list[Pair]:
        """Every span between neighbouring grid points."""
        along_x = [(a + y, b + y) for y in self._y_lines for a, b in pairwise(self._x_lines)]
        return along_x + [(x + a, x + b) for x in self._x_lines for a, b in pairwise(self._y_lines)]

    @cached_property
    def grid_bays(self) -> dict[str, str]:
        """The far corner of each bay, by the name of its near corner."""
        return {a + c: b + d for a, b in pairwise(self._x_lines) for c, d in pairwise(self._y_lines)}

    def spot(self, name: str, path: Path) -> Spot:
        """Look a point up."""
        if name not in self.spots:
            raise InputError(Problem(unknown("point", name, self.spots), path))
        return self.spots[name]

    def points(self, at: Literal["all"] | list[str]) -> list[str]:
        """Spell out `at`."""
        return self.grid_points if at == "all" else at

    def spans(self, spans: Literal["all"] | list[Pair]) -> list[Pair]:
        """Spell out `spans`."""
        return self.grid_spans if spans == "all" else spans

    def region(
        self, bays: Literal["all"] | list[str | Pair] | None, outline: _Corners | None, path: Path
    ) -> BaseGeometry:
        """Return the area that `bays` or else `outline` names."""
        if outline is not None:
            return self.polygon(outline, (*path, "outline"))
        if isinstance(bays, list):
            return shapely.union_all([self._bay(bay, (*path, "bays", n)) for n, bay in enumerate(bays)])
        if not self.grid_bays:
            raise InputError(Problem("the grid has no bays: it needs two lines each way", (*path, "bays")))
        return self._bay((self.grid_points[0], self.grid_points[-1]), path)

    def polygon(self, corners: _Corners, path: Path) -> BaseGeometry:
        """Return the area inside an outline."""
        ring = [self.spot(c, (*path, n))[:2] if isinstance(c, str) else c for n, c in enumerate(corners)]
        polygon = shapely.Polygon(ring)
        if not polygon.is_valid or polygon.area < TOLERANCE_M**2:
            raise InputError(Problem("the outline crosses itself or has no area; list its corners in order", path))
        return polygon

    def drop(self, corners: _Corners | None, path: Path) -> float:
        """Return how far below its level an outline lies."""
        drops = [self.spots[c].drop for c in corners or () if isinstance(c, str)] or [0.0]
        if max(drops) - min(drops) > TOLERANCE_M:
            raise InputError(Problem("a slab is level, so its corners must have one drop_m", (*path, "outline")))
        return drops[0]

    def _bay(self, bay: str | Pair, path: Path) -> BaseGeometry:
        if isinstance(bay, str):
            if bay not in self.grid_bays:
                self.spot(bay, path)
                raise InputError(Problem(f"no bay has '{bay}' as its corner of least x and y", path))
            bay = (bay, self.grid_bays[bay])
        a, b = self.spot(bay[0], path), self.spot(bay[1], path)
        if min(abs(a.x - b.x), abs(a.y - b.y)) < TOLERANCE_M:
            raise InputError(Problem(f"'{bay[0]}' and '{bay[1]}' are not opposite corners of a bay", path))
        return shapely.box(min(a.x, b.x), min(a.y, b.y), max(a.x, b.x), max(a.y, b.y))


def _in_order(lines: dict[str, float], axis: str) -> list[str]:
    names = sorted(lines, key=lines.__getitem__)
    for a, b in pairwise(names):
        if lines[b] - lines[a] < 5 * TOLERANCE_M:
            raise InputError(Problem(f"the lines '{a}' and '{b}' are in the same place", ("grid", axis, b)))
    return names
