"""Tiers: the levels of a building as steps of an elimination from the ground up.

A tier eliminates the unknowns that no higher tier touches, and hands up a dense stiffness on the rest, its front.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from truelevel.arrays import Floats, Ints
from truelevel.structure.assembly import Cohorts
from truelevel.structure.dissection import Block
from truelevel.structure.elimination import Elimination, Step, eliminate_dense, eliminate_level
from truelevel.structure.matrices import Corners, Matrix, add_block, are_alike, with_values
from truelevel.structure.strain import StrainMatrix
from truelevel.structure.substructures import Insides, Substructure

WIDEST_FRONT = 4000
"""Levels that share more unknowns than this form one tier, since a dense front would be too large."""


class Front(NamedTuple):
    """What a tier hands up."""

    unknowns: Ints
    stiffness: Floats
    diagonal: Floats
    """Before any elimination."""


NO_FRONT = Front(np.empty(0, np.intp), np.empty((0, 0)), np.empty(0))


@dataclass(frozen=True, eq=False)
class Design:
    """The elements of a tier, on its own unknowns. Typical floors have one design."""

    strain: StrainMatrix
    sizes: Ints
    """Of its cohorts."""
    inner: int
    ending: int
    """The unknowns are those inside the tier, those that come from below and end here, then those that go on up."""

    def is_like(self, other: "Design") -> bool:
        """Compare to round-off."""
        ours, theirs = self.strain.superelements, other.strain.superelements
        return (
            (self.inner, self.ending, len(ours)) == (other.inner, other.ending, len(theirs))
            and np.array_equal(self.sizes, other.sizes)
            and all(a.root is b.root and np.array_equal(a.modes, b.modes) for a, b in zip(ours, theirs, strict=True))
            and are_alike(self.strain.entries, other.strain.entries)
        )


@dataclass
class Tier:
    """One level's elements, and the latest elimination of its unknowns."""

    design: Design
    unknowns: Ints
    cohorts: slice
    own: Substructure | None = None
    steps: tuple[Insides | Step, ...] = ()
    loose: Ints = field(default_factory=lambda: NO_FRONT.unknowns)
    front: Front | None = NO_FRONT
    """None once it has been dropped to save memory."""

    def clear(self) -> None:
        """Forget the elimination."""
        self.own, self.steps, self.loose, self.front = None, (), NO_FRONT.unknowns, NO_FRONT

    def eliminate(self, own: Substructure, multiple: float, below: Front, *, exact: bool) -> None:
        """Find new steps and a new front, from a multiple of the tier's own stiffness and the front below."""
        unknowns, diagonal = self.unknowns[own.boundary], multiple * own.diagonal[own.boundary]
        by_number = np.argsort(unknowns, kind="stable")
        arriving = by_number[np.searchsorted(unknowns, below.unknowns, sorter=by_number)]
        diagonal[arriving] += below.diagonal
        ends_here, is_stiff = own.boundary < self.design.ending, diagonal > 0
        untouched = unknowns[ends_here & ~is_stiff]

        unknowns, diagonal, place = unknowns[is_stiff], diagonal[is_stiff], np.cumsum(is_stiff) - 1
        blocks = [(place[places], multiple * dense) for places, dense in own.condensed.blocks]
        if len(arriving):
            blocks.append((place[arriving], below.stiffness))
        ending = int((ends_here & is_stiff).sum())
        steps: list[Step] = []
        straddles = any(places.min() < ending <= places.max() for places, _ in blocks)
        if 0 < ending < len(unknowns) and not straddles:
            corners = own.corners(is_stiff, ending)
            elimination, front = _eliminate_level(corners, multiple, blocks, diagonal, exact=exact)
            steps.append(Step(elimination, unknowns, ending))
        else:
            front = _first_corner(own.corners(is_stiff, len(unknowns)), multiple, blocks)
            if ending:
                elimination, front = eliminate_dense(front, diagonal, ending, exact=exact)
                steps.append(Step(elimination, unknowns, ending))

        inside = [Insides(own, self.unknowns[None, own.condensed.order], np.array([multiple]))] if own.inside else []
        self.own, self.steps = own, (*inside, *steps)
        self.loose = np.concatenate([self.unknowns[own.loose], untouched, *(step.loose for step in steps)])
        self.front = Front(unknowns[ending:], front, diagonal[ending:])


def _eliminate_level(
    corners: Corners, multiple: float, blocks: list[Block], diagonal: Floats, *, exact: bool
) -> tuple[Elimination, Floats]:
    """Eliminate the first corner, where only the tier's own members couple it to the last, and that sparsely."""
    coupling, ending = with_values(corners.across, multiple * corners.across.data), corners.across.shape[1]
    level = _first_corner(corners, multiple, [block for block in blocks if block[0][0] < ending])
    elimination, front = eliminate_level(level, coupling, diagonal, exact=exact)
    corners.last.add_to(front, multiple)
    for places, dense in blocks:
        if places[0] >= ending:
            add_block(front, places - ending, dense)
    return elimination, front


def _first_corner(corners: Corners, multiple: float, blocks: list[Block]) -> Floats:
    """Return a multiple of the first corner, with the blocks that lie in it, as a dense stiffness."""
    count = corners.across.shape[1]
    # The front from below comes last, and mostly covers all of it.
    if blocks and np.array_equal(blocks[-1][0], np.arange(count)):
        dense, blocks = blocks[-1][1].copy(), blocks[:-1]
    else:
        dense = np.zeros((count, count))
    corners.first.add_to(dense, multiple)
    for block in blocks:
        add_block(dense, *block)
    return dense


def split_into_tiers(strain: StrainMatrix, cohorts: Cohorts) -> tuple[list[Tier], Ints, Ints, Ints]:
    """Return the tiers, the tier of each cohort, and each unknown's lowest and highest tier.

    An unknown that no mode touches has its lowest tier past the last, and -1 as its highest.
    """
    entries = strain.entries
    _, level = np.unique(cohorts.level, return_inverse=True)
    first, last = _reach(entries, cohorts.starts[_first_cohorts(level)])
    touched = last >= 0
    levels = level.max(initial=-1) + 1
    widths = np.cumsum(np.bincount(first[touched], minlength=levels) - np.bincount(last[touched], minlength=levels))
    tier_of_cohort = np.r_[0, np.cumsum(widths <= WIDEST_FRONT)][level]
    bounds = _first_cohorts(tier_of_cohort)
    first, last = _reach(entries, cohorts.starts[bounds])
    tiers: list[Tier] = []
    designs: list[Design] = []
    place = np.empty(strain.shape[1], dtype=np.int32)
    for n, (lowest, highest) in enumerate(pairwise(bounds.tolist())):
        here = np.flatnonzero((first <= n) & (n <= last))
        goes_on, arrives = last[here] > n, first[here] < n
        unknowns = np.concatenate([here[~goes_on & ~arrives], here[~goes_on & arrives], here[goes_on]])
        place[unknowns] = np.arange(len(unknowns))
        rows = _rows(strain, cohorts.starts[lowest], cohorts.starts[highest], place, len(unknowns))
        design = Design(rows, cohorts.size[lowest:highest], int((~goes_on & ~arrives).sum()), int((~goes_on).sum()))
        if typical := next((known for known in reversed(designs) if known.is_like(design)), None):
            design = typical
        else:
            designs.append(design)
        tiers.append(Tier(design, unknowns, slice(lowest, highest)))
    return tiers, tier_of_cohort, first, last


def _rows(strain: StrainMatrix, start: int, stop: int, place: NDArray[np.int32], width: int) -> StrainMatrix:
    """Return a run of modes, with each unknown in its new place."""
    pointers = strain.entries.indptr[start : stop + 1]
    chosen = slice(pointers[0], pointers[-1])
    values, columns = strain.entries.data[chosen], place[strain.entries.indices[chosen]]
    rows = sparse.csr_array((values, columns, pointers - pointers[0]), shape=(stop - start, width))
    return StrainMatrix(rows, strain.superelements_between(start, stop))


def _first_cohorts(group: Ints) -> Ints:
    return np.asarray(np.r_[0, np.cumsum(np.bincount(group))], dtype=np.intp)


def _reach(strain: Matrix, starts: Ints) -> tuple[Ints, Ints]:
    """Return the lowest and the highest run of modes that touches each unknown."""
    count = len(starts) - 1
    first, last = np.full(strain.shape[1], count), np.full(strain.shape[1], -1)
    bounds = strain.indptr[starts]
    for n in range(count):
        last[strain.indices[bounds[n] : bounds[n + 1]]] = n
        first[strain.indices[bounds[count - 1 - n] : bounds[count - n]]] = count - 1 - n
    return first, last
