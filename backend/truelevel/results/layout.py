"""Where results are: the joints, members, walls and slabs of the analysed building."""

import datetime
from functools import cached_property
from typing import Any

import numpy as np

from truelevel.arrays import Flags, Floats, Ints, Texts
from truelevel.errors import InputError, unknown
from truelevel.results.stored import ArrayGroup, Stored


class Joints(ArrayGroup):
    """The ends of every column, beam, brace and wall, and the points of walls under them. The ground is included."""

    name = Stored[Texts]()
    storey = Stored[Ints]()
    """The level."""
    xyz_m = Stored[Floats]()
    joins_day = Stored[Floats]()
    """The datum of `after`."""
    removed_day = Stored[Floats]()
    """Infinite for a joint that stays."""
    below = Stored[Ints]()
    """The joint at the foot of the column or wall that this one was built on, or -1."""
    on_column = Stored[Flags]()
    on_wall = Stored[Flags]()

    def __len__(self) -> int:
        return len(self.storey)

    @cached_property
    def reported(self) -> Flags:
        """The ends of columns and walls above the ground: the rows of the shortening table."""
        return (self.on_column | self.on_wall) & (self.storey > 0)

    def line(self, point: str) -> Ints:
        """Return the reported joints of one point, from the ground up."""
        found = np.flatnonzero(self.reported & (self.name == point))
        if not len(found):
            raise InputError(unknown("column or wall point", point, self.name[self.reported].tolist()))
        return found


class Members(ArrayGroup):
    """Columns, beams, braces and wall piers. A column or a pier runs from its foot to its head."""

    kind = Stored[Texts]()
    """`column`, `beam`, `brace` or `pier`."""
    name = Stored[Texts]()
    """A column's point, "A1-B1" for a span, or the name of a pier."""
    storey = Stored[Ints]()
    start = Stored[Ints]()
    """A joint. For a pier, one end of the top of its (first) wall."""
    end = Stored[Ints]()
    start_xyz_m = Stored[Floats]()
    """For a pier, the centroid of its foot."""
    length_m = Stored[Floats]()
    entry = Stored[Texts]()
    """The entry of the building file that placed it, such as "columns[2]"."""
    section = Stored[Texts]()
    """Empty for a pier."""
    material = Stored[Texts]()
    """The concrete, where there is any."""
    area_m2 = Stored[Floats]()
    concrete_area_m2 = Stored[Floats]()
    """Without bars or a steel section."""
    notional_size_mm = Stored[Floats]()
    """0 for steel."""
    cast_day = Stored[Floats]()
    joins_day = Stored[Floats]()
    removed_day = Stored[Floats]()

    def __len__(self) -> int:
        return len(self.storey)

    def line(self, kind: str, name: str) -> Ints:
        """Return the members of one kind and name, from the ground up."""
        of_kind = self.kind == kind
        found = np.flatnonzero(of_kind & (self.name == name))
        if not len(found):
            raise InputError(unknown(kind, name, self.name[of_kind].tolist()))
        return found[np.argsort(self.storey[found], kind="stable")]


class Walls(ArrayGroup):
    """Wall panels."""

    storey = Stored[Ints]()
    entry = Stored[Texts]()
    corners = Stored[Ints]()
    """Four joints each: the foot of the start, the foot of the end, and their heads in reverse. -1 in an opening."""
    plan_m = Stored[Floats]()
    """x and y of the start and the end: shape (walls, 2, 2)."""
    thickness_m = Stored[Floats]()
    joins_day = Stored[Floats]()
    removed_day = Stored[Floats]()


class Levels(ArrayGroup):
    """Each level, from level 0."""

    name = Stored[Texts]()
    elevation_m = Stored[Floats]()
    core_cast_day = Stored[Floats]()
    columns_cast_day = Stored[Floats]()
    floor_cast_day = Stored[Floats]()
    floor_joins_day = Stored[Floats]()
    floor_area_m2 = Stored[Floats]()


class Layout(ArrayGroup):
    """The building as analysed. Every result array has one column for each of these joints, members or supports."""

    support_xyz_m = Stored[Floats]()

    @cached_property
    def joints(self) -> Joints:
        """Where movement is known."""
        return Joints(self.arrays, "joints/")

    @cached_property
    def members(self) -> Members:
        """Where forces are known."""
        return Members(self.arrays, "members/")

    @cached_property
    def walls(self) -> Walls:
        """The wall panels."""
        return Walls(self.arrays, "walls/")

    @cached_property
    def levels(self) -> Levels:
        """The levels and their programme."""
        return Levels(self.arrays, "levels/")

    @cached_property
    def slabs(self) -> list[dict[str, Any]]:
        """Each slab's `storey`, `entry`, `z_m`, `action`, `joins_day`, `removed_day` (or None) and `rings`.

        The rings are its outline, then its openings.
        """
        return list(self._document("slabs"))

    @cached_property
    def start_date(self) -> datetime.date | None:
        """The date of day 0, where the building has a calendar."""
        text = self._document("start_date")
        return datetime.date.fromisoformat(text) if text else None

    @property
    def topping_out_day(self) -> float:
        """The day on which the top floor joins."""
        return float(self.levels.floor_joins_day[-1])
