"""The building while it is being expanded: everything placed and dated, but not yet cut into elements."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.expansion.nodes import NodeSet
from truelevel.building.expansion.placed_members import OnStorey, PlacedMembers, TypicalStorey
from truelevel.building.expansion.placing import Line, place_lines, place_slabs
from truelevel.building.labels import Labels
from truelevel.building.model import Life
from truelevel.building.plan import Plan
from truelevel.building.programme import Programme
from truelevel.building.schema.building import Building
from truelevel.building.schema.members import Beam, Brace, Column, Entry
from truelevel.building.schema.panels import Slab, Wall
from truelevel.errors import InputError, Path, Problem

Dates = tuple[float, float, float]
"""The days of casting, joining and removal."""


class PlacedWall(NamedTuple):
    """A wall between two places and two heights."""

    entry: Wall
    line: Line
    storey: int
    start: int
    end: int
    bottom: float
    top: float
    dates: Dates


class PlacedSlab(NamedTuple):
    """One connected piece of slab."""

    entry: Slab
    number: int
    storey: int
    z: float
    polygon: Polygon
    dates: Dates


class PlacedBuilding:
    """Members, walls and slabs, with the nodes that the steps of the expansion add to."""

    def __init__(self, building: Building) -> None:
        self.building = building
        self.plan = Plan(building)
        self.labels = Labels.of(building)
        self.programme = Programme(building)
        self.nodes = NodeSet(building.elevations_m)
        self.warnings: list[str] = []
        self._dates: dict[tuple[str, int, int, str], Dates] = {}
        self._named_nodes: dict[tuple[str, int], int] = {}
        self.walls = self._place_walls()
        self.members = PlacedMembers.gathered(
            [
                *self._place_members("column", building.columns),
                *self._place_members("beam", building.beams),
                *self._place_members("brace", building.braces),
            ]
        )
        self.slabs = [
            PlacedSlab(
                building.slabs[n],
                n,
                storey,
                self.nodes.height(self.nodes.elevations[storey] - drop),
                polygon,
                self._dated(building.slabs[n], ("slabs", n), storey, "floor"),
            )
            for storey, pieces in place_slabs(building.slabs, self.plan)
            for n, drop, polygon in pieces
        ]
        if not (self.members or self.walls or any(slab.entry.action == "plate" for slab in self.slabs)):
            raise InputError(Problem("the building has no columns, beams, walls or plates", ("columns",)))

    def member_name(self, member: int) -> str:
        """Name a member as the drawings do, such as "beam B/2 to C/2 on level 3F"."""
        (kind, _, line), storey = self.members[member], int(self.members.storey[member])
        ends = [line.end] if kind == "column" else [line.start, line.end]
        names = [self.labels.point(name, storey, *self.plan.spots[name][:2]) for name in ends]
        span = (" to " if self.labels.are_from_drawings else "-").join(names)
        return f"{kind} {span} on {self.labels.level(storey)}"

    def place(self, name: str) -> int:
        """Return the place of a named point."""
        return self.nodes.place_at(*self.plan.spots[name][:2])

    def node(self, name: str, level: int) -> int:
        """Return the node at a named point of a level."""
        node = self._named_nodes.get((name, level))
        if node is None:
            nodes, (x, y, drop) = self.nodes, self.plan.spots[name]
            z = nodes.elevations[level]
            node = nodes.add(nodes.place_at(x, y), nodes.height(z - drop) if drop else z, name)
            self._named_nodes[name, level] = node
        return node

    def _place_walls(self) -> list[PlacedWall]:
        entries, elevations = self.building.walls, self.nodes.elevations
        return [
            PlacedWall(
                entries[line.entry],
                line,
                storey,
                self.place(line.start),
                self.place(line.end),
                elevations[storey - 1],
                elevations[storey],
                self._dated(
                    entries[line.entry],
                    ("walls", line.entry),
                    storey,
                    "core" if entries[line.entry].core else "columns",
                ),
            )
            for storey, lines in place_lines("walls", entries, self.plan, self.nodes)
            for line in lines
        ]

    def _place_members(self, kind: str, entries: Sequence[Column | Beam | Brace]) -> Iterator[OnStorey]:
        by_storey = place_lines(f"{kind}s", entries, self.plan, self.nodes)
        in_core = self._core_places() if kind == "column" else {}
        # Storeys that are alike share one list of lines.
        distinct = {id(lines): lines for _, lines in by_storey}
        typicals = {key: TypicalStorey(kind, entries, lines) for key, lines in distinct.items()}
        for storey, lines in by_storey:
            typical = typicals[id(lines)]
            nodes = [self.node(name, storey - rise) for name, rise in typical.points]
            ends: Ints = np.array(nodes, dtype=np.intp)[typical.ends]
            if len(pointlike := np.flatnonzero(ends[:, 0] == ends[:, 1])):
                path = typical.members[pointlike[0]].path
                raise InputError(Problem(f"on storey {storey}, both ends are in one place", path))
            climbs = typical.is_core
            if storey in in_core:
                is_in_wall = np.array([self.nodes.place[node] in in_core[storey] for node in nodes], dtype=bool)
                climbs = climbs | (typical.may_be_core & is_in_wall[typical.ends].all(axis=1))
            yield OnStorey(typical, storey, ends, self._member_dates(typical, storey, climbs))

    def _member_dates(self, typical: TypicalStorey, storey: int, climbs: Flags) -> Floats:
        """The members of one entry have the same dates, but for those that climb with the core."""
        _, firsts, alike = np.unique(2 * typical.entry + climbs, return_index=True, return_inverse=True)
        dates = []
        for n in firsts.tolist():
            member = typical.members[n]
            stage = "core" if climbs[n] else "columns" if member.kind == "column" else "floor"
            dates.append(self._dated(member.entry, member.path, storey, stage))
        return np.reshape(dates, (-1, 3))[alike]

    def _core_places(self) -> dict[int, set[int]]:
        places: dict[int, set[int]] = defaultdict(set)
        for wall in (wall for wall in self.walls if wall.entry.core):
            between = self.nodes.places_between(wall.start, wall.end)
            places[wall.storey] |= {wall.start, wall.end, *(place for _, place in between)}
        return places

    def _dated(self, entry: Entry, path: tuple[str, int], storey: int, stage: str) -> Dates:
        key = (*path, storey, stage)
        if key not in self._dates:
            self._dates[key] = self._find_dates(entry, path, storey, stage)
        return self._dates[key]

    def _find_dates(self, entry: Entry, path: Path, storey: int, stage: str) -> Dates:
        programme = self.programme
        pours = {"core": programme.core_cast, "columns": programme.columns_cast, "floor": programme.floor_cast}[stage]
        cast = float(pours[storey])
        on_time = joins = float(programme.joins(pours)[storey])
        if entry.joins:
            joins = programme.day(entry.joins, on_time, (*path, "joins"))
            # With concrete_joins, the age is that of the concrete on its own day.
            age = None if getattr(entry, "concrete_joins", None) else entry.age_at_joining_days
            cast = joins - age if age else cast
        removed = programme.day(entry.removed, on_time, (*path, "removed")) if entry.removed else math.inf
        if removed <= joins:
            message = f"on storey {storey} it would be removed by {programme.describe(joins)}, when it joins"
            raise InputError(Problem(message, (*path, "removed")))
        return cast, joins, removed


def life_of(things: Sequence[PlacedWall | PlacedSlab]) -> Life:
    """Gather the dates of some things into arrays."""
    return Life(*np.reshape([thing.dates for thing in things], (-1, 3)).T.copy())
