"""A tier's own stiffness, with the inside of its walls and plates condensed. Like tiers share it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.structure.dissection import Condensation, condense, diagonal_of
from truelevel.structure.elimination import Elimination
from truelevel.structure.matrices import Corners
from truelevel.structure.strain import StrainMatrix

FEWEST_INSIDE = 200
"""With fewer unknowns inside a tier, they are eliminated together with the level below."""


@dataclass(frozen=True, eq=False)
class Substructure:
    """For one choice of moduli and free unknowns. It also serves for any multiple of those moduli."""

    moduli: Floats
    """Of each of the tier's cohorts."""
    free: Flags
    condensed: Condensation
    inside: int
    """How many unknowns are condensed."""
    diagonal: Floats
    """Of all the tier's unknowns, before any elimination."""
    _corners: dict[tuple[bytes, int], Corners] = field(default_factory=dict)

    @property
    def boundary(self) -> Ints:
        """The free unknowns that are left, in rising order."""
        return self.condensed.order[self.inside :]

    @cached_property
    def loose(self) -> Ints:
        """The free unknowns that are neither solved for inside, nor left."""
        is_loose = self.free.copy()
        is_loose[self.condensed.order] = False
        for step in self.condensed.steps:
            is_loose[self.condensed.order[step.loose]] = True
        return np.flatnonzero(is_loose)

    def corners(self, is_stiff: Flags, count: int) -> Corners:
        """Return the sparse stiffness on some of the boundary, cut after the first so many of those."""
        if (key := (is_stiff.tobytes(), count)) not in self._corners:
            stiffness = self.condensed.stiffness
            self._corners[key] = Corners(stiffness if is_stiff.all() else stiffness[is_stiff][:, is_stiff], count)
        return self._corners[key]

    def multiple_for(self, moduli: Floats, free: Flags, spread: float) -> float | None:
        """Return the factor on its moduli that comes within the share `spread` of these, if there is one."""
        if not (np.array_equal(moduli > 0, self.moduli > 0) and np.array_equal(free, self.free)):
            return None
        ratios = (moduli[moduli > 0] / self.moduli[moduli > 0]).tolist() or [1.0]
        middle = (max(ratios) + min(ratios)) / 2
        return middle if max(ratios) <= middle * (1 + spread) else None


def substructure(
    strain: StrainMatrix, sizes: Ints, inner: int, moduli: Floats, free: Flags, *, exact: bool
) -> Substructure:
    """Condense a tier, whose first `inner` unknowns belong to it alone. `sizes` are those of its cohorts."""
    stiffness, blocks = strain.stiffness(np.repeat(moduli, sizes))
    diagonal = diagonal_of(stiffness, blocks)
    if free[:inner].sum() < FEWEST_INSIDE:
        inner = 0
    inside, boundary = np.flatnonzero((free & (diagonal > 0))[:inner]), inner + np.flatnonzero(free[inner:])
    condensed = condense(stiffness, blocks, inside, boundary, exact=exact)
    return Substructure(moduli, free, condensed, len(inside), diagonal)


class Insides:
    """The step of a sweep that eliminates the inside of some like tiers, all at once."""

    def __init__(self, shared: Substructure, unknowns: Ints, multiples: Floats) -> None:
        """`unknowns` has one row for each tier, in the order of the condensation."""
        self.shared, self._unknowns, self._multiples = shared, unknowns, multiples

    @classmethod
    def joined(cls, steps: Iterable["Insides"]) -> list["Insides"]:
        """Make one step of all those that share a substructure."""
        alike: dict[Substructure, list[Insides]] = {}
        for step in steps:
            alike.setdefault(step.shared, []).append(step)
        return [
            cls(shared, np.concatenate([s._unknowns for s in own]), np.concatenate([s._multiples for s in own]))
            for shared, own in alike.items()
        ]

    def shifted(self, offsets: Ints) -> "Insides":
        """Return the same step for several vectors that lie end to end, and start at these offsets."""
        unknowns = (offsets[:, None, None] + self._unknowns).reshape(-1, self._unknowns.shape[1])
        return Insides(self.shared, unknowns, np.tile(self._multiples, len(offsets)))

    @property
    def eliminations(self) -> list[Elimination]:
        """The factors that it reads."""
        return [step.elimination for step in self.shared.condensed.steps]

    @cached_property
    def _places(self) -> Ints:
        """Shape (unknowns, tiers). The steps pick unknowns, which is quickest with each one's values side by side."""
        return np.ascontiguousarray(self._unknowns.T)

    def forward(self, loads: Floats) -> None:
        """Solve for the insides with their boundaries held, and load those, in place."""
        count, places = self.shared.inside, self._places
        own = np.zeros((len(places), len(loads), places.shape[1]))
        own[:count] = loads.take(places[:count], axis=1).swapaxes(0, 1)
        self.shared.condensed.forward(own.reshape(len(own), -1).T)
        for row, found in zip(loads, own.swapaxes(0, 1), strict=True):
            row[places[:count]] = found[:count] / self._multiples
            np.add.at(row, places[count:].ravel(), found[count:].ravel())

    def backward(self, values: Floats) -> None:
        """Add the effect of the boundaries' movement, in place."""
        count, places = self.shared.inside, self._places
        own = np.ascontiguousarray(values.take(places, axis=1).swapaxes(0, 1))
        self.shared.condensed.backward(own.reshape(len(own), -1).T)
        for row, found in zip(values, own.swapaxes(0, 1), strict=True):
            row[places[:count]] = found[:count]
