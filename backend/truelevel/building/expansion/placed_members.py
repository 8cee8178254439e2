"""Columns, beams and braces as arrays. What is the same from storey to storey is worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.building.expansion.placing import Line
from truelevel.building.model import Life
from truelevel.building.schema.members import Beam, Brace, Column


class TypicalMember(NamedTuple):
    """A column, a beam or a brace, as it is on each of the storeys that repeat it."""

    kind: str
    entry: Column | Beam | Brace
    line: Line

    @property
    def path(self) -> tuple[str, int]:
        """Its entry's place in the building file."""
        return f"{self.kind}s", self.line.entry


class TypicalStorey:
    """The members of one kind that some storeys have in common."""

    def __init__(self, kind: str, entries: Sequence[Column | Beam | Brace], lines: list[Line]) -> None:
        self.members = [TypicalMember(kind, entries[line.entry], line) for line in lines]
        ends = [end for _, entry, line in self.members for end in ((line.start, entry.rise), (line.end, 0))]
        numbers = {end: n for n, end in enumerate(dict.fromkeys(ends))}
        self.points = list(numbers)
        """The name of each point that they reach, and how many levels it lies below the storey's own."""
        self.ends = np.array([numbers[end] for end in ends], dtype=np.intp).reshape(-1, 2)
        """The two points of each member."""
        self.entry = np.array([line.entry for line in lines], dtype=np.intp)
        self.is_core = np.array([bool(member.entry.core) for member in self.members], dtype=bool)
        self.may_be_core = np.array([member.entry.core is None for member in self.members], dtype=bool)


class OnStorey(NamedTuple):
    """The members of one kind on one storey."""

    typical: TypicalStorey
    storey: int
    ends: Ints
    dates: Floats
    """The days of casting, joining and removal: shape (members, 3)."""


@dataclass(frozen=True)
class PlacedMembers:
    """Every member of a building."""

    typical: list[TypicalMember]
    repeats: Ints
    """Which typical member each one repeats."""
    storey: Ints
    ends: Ints
    """The two nodes of each."""
    life: Life
    """The days on which each is due, whether or not it can stand by then."""

    @classmethod
    def gathered(cls, groups: Sequence[OnStorey]) -> "PlacedMembers":
        """Put the members of all kinds and storeys in a row."""
        typical: list[TypicalMember] = []
        numbers: dict[TypicalStorey, Ints] = {}
        for each in dict.fromkeys(group.typical for group in groups):
            numbers[each] = len(typical) + np.arange(len(each.members))
            typical += each.members
        none = np.empty(0, np.intp)
        dates = np.vstack([np.empty((0, 3)), *(group.dates for group in groups)])
        return cls(
            typical=typical,
            repeats=np.concatenate([none, *(numbers[group.typical] for group in groups)]),
            storey=np.concatenate([none, *(np.full(len(group.ends), group.storey) for group in groups)]),
            ends=np.vstack([none.reshape(0, 2), *(group.ends for group in groups)]),
            life=Life(*dates.T.copy()),
        )

    def __len__(self) -> int:
        return len(self.repeats)

    def __getitem__(self, member: int) -> TypicalMember:
        return self.typical[int(self.repeats[member])]
