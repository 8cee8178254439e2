"""Static condensation: eliminate some unknowns from a symmetric matrix, setting aside any that nothing holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas

from truelevel.arrays import Floats, Ints
from truelevel.structure.cholesky import cholesky, factor_inverse, stiffness_inverse
from truelevel.structure.matrices import STRIP, Matrix, first_rows, mirrored, times, with_values
from truelevel.structure.products import (
    FEW_ROWS,
    Symmetric,
    cholesky_solve,
    dense_product,
    sparse_product,
    triangular_product,
)

LARGEST_SMALL_LEVEL = 256
"""A preconditioner is swept often, and so small a level sweeps quicker with a dense transfer matrix."""
_SINGLE_PRECISION_PIVOT = 1e-4


@dataclass(frozen=True)
class Elimination:
    """With D the stiffness of the eliminated unknowns and C their coupling to the rest, the front.

    Each array has one row for each right-hand side.
    """

    kept: Ints
    """Those that something holds."""
    reduce: Callable[[Floats], tuple[Floats, Floats]]
    """From their loads f, to what `substitute` needs of them and the loads −CᵀD⁻¹f on the front."""
    substitute: Callable[[Floats, Floats], Floats]
    """From that and the front's movement u, to their own: D⁻¹(f − C·u)."""
    least_pivot: float
    entries: int
    """How many numbers it keeps."""


class Step:
    """An elimination, with the places of its unknowns."""

    def __init__(self, elimination: Elimination, unknowns: Ints, count: int) -> None:
        self.elimination = elimination
        self.loose = np.delete(unknowns[:count], elimination.kept) if len(elimination.kept) < count else unknowns[:0]
        self._own, self._front = _run(unknowns[elimination.kept]), _run(unknowns[count:])

    @property
    def eliminations(self) -> list[Elimination]:
        """The factors that it reads."""
        return [self.elimination]

    def forward(self, loads: Floats) -> None:
        """Hand the loads on these unknowns to the front, in place."""
        if len(loads) > FEW_ROWS and len(loaded := np.flatnonzero(loads[:, self._own].any(axis=1))):
            loads = loads[loaded[0] : loaded[-1] + 1]
        if (own := loads[:, self._own]).any():
            loads[:, self._own], handed_on = self.elimination.reduce(own)
            loads[:, self._front] += handed_on

    def backward(self, values: Floats) -> None:
        """Find their movement from the front's, in place."""
        values[:, self._own] = self.elimination.substitute(values[:, self._own], values[:, self._front])


def eliminate_dense(stiffness: Floats, diagonal: Floats, count: int, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate the first `count` unknowns by Cholesky's method, D = L·Lᵀ, and return the front's stiffness too.

    `diagonal` is their stiffness before any elimination.
    """
    lower, kept, least_pivot = cholesky(stiffness[:count, :count], diagonal)
    if not len(kept):
        return _nothing(len(stiffness) - count), stiffness[count:, count:].copy()
    if count == len(stiffness):
        precision = _precision(least_pivot, exact=exact)
        return _last(kept, lower.astype(precision, copy=False), least_pivot), np.empty((0, 0))
    inverse = factor_inverse(lower)
    # H = −CᵀL⁻ᵀ, so that the front loses H·Hᵀ.
    half = blas.dtrmm(-1.0, inverse, stiffness[kept, count:].T, side=1, lower=1, trans_a=1, overwrite_b=1)
    front = half @ half.T
    np.subtract(stiffness[count:, count:], front, out=front)
    if not exact:
        # A preconditioner is swept often, so its products are multiplied out.
        inverse, half = (part.astype(_precision(least_pivot, exact=False), copy=False) for part in (inverse, half))
        transfer = triangular_product(inverse, half, transposed=True).T
        return _by_transfer(kept, inverse.T @ inverse, transfer, least_pivot), front

    def reduce(loads: Floats) -> tuple[Floats, Floats]:
        reduced = triangular_product(inverse, loads)
        return reduced, dense_product(half, reduced)

    def substitute(reduced: Floats, moved: Floats) -> Floats:
        return triangular_product(inverse, reduced + dense_product(half.T, moved), transposed=True)

    return Elimination(kept, reduce, substitute, least_pivot, inverse.size + half.size), front


def eliminate_level(own: Floats, coupling: Matrix, diagonal: Floats, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate a level that only its members couple to the next, and return what the front gains too: −CᵀD⁻¹C.

    `coupling` is Cᵀ. Since it is sparse, the inverse is all the dense work that there is to do.
    """
    lower, kept, least_pivot = cholesky(own, diagonal)
    if not len(kept):
        return _nothing(coupling.shape[0]), np.zeros((coupling.shape[0],) * 2)
    if len(kept) < len(own):
        coupling = coupling[:, kept]
    back, inverse = with_values(coupling, -coupling.data), stiffness_inverse(lower)
    precision = _precision(least_pivot, exact=exact)
    if len(kept) > LARGEST_SMALL_LEVEL:
        front = _wide_front(coupling, inverse)
    else:
        transfer = np.ascontiguousarray(times(back, inverse).T)
        front = times(coupling, transfer)
        if not exact:
            return _by_transfer(kept, inverse.astype(precision), transfer.astype(precision), least_pivot), front
    packed, ahead = Symmetric(inverse, precision), back.T

    def reduce(loads: Floats) -> tuple[Floats, Floats]:
        held = packed.product(loads)
        return held, sparse_product(back, held)

    def substitute(held: Floats, moved: Floats) -> Floats:
        return held + packed.product(sparse_product(ahead, moved))

    return Elimination(kept, reduce, substitute, least_pivot, packed.entries), front


def _wide_front(coupling: Matrix, inverse: Floats) -> Floats:
    """Return −CᵀD⁻¹C. Its upper triangle is formed a strip at a time, so that the products stay in the cache."""
    count = coupling.shape[0]
    front = np.empty((count, count))
    for start in range(0, count, STRIP):
        strip = slice(start, min(start + STRIP, count))
        transfer = np.negative(times(coupling[strip], inverse).T, order="C")
        front[: strip.stop, strip] = times(first_rows(coupling, strip.stop), transfer)
    return mirrored(front)


def _by_transfer(kept: Ints, inverse: NDArray[Any], transfer: NDArray[Any], least_pivot: float) -> Elimination:
    """Eliminate with D⁻¹ and the transfer matrix −D⁻¹C, which takes the fewest products."""
    both = np.vstack([inverse, transfer.T])
    count, transfer = len(kept), both[len(kept) :].T

    def reduce(loads: Floats) -> tuple[Floats, Floats]:
        found = dense_product(both, loads)
        return found[:, :count], found[:, count:]

    def substitute(held: Floats, moved: Floats) -> Floats:
        return held + dense_product(transfer, moved)

    return Elimination(kept, reduce, substitute, least_pivot, both.size)


def _last(kept: Ints, lower: NDArray[Any], least_pivot: float) -> Elimination:
    """Eliminate with no front. The next stage outdates the top of this one, so it is not worth inverting."""

    def reduce(loads: Floats) -> tuple[Floats, Floats]:
        return cholesky_solve(lower, loads), np.empty((len(loads), 0))

    return Elimination(kept, reduce, lambda held, _: held, least_pivot, lower.size)


def _nothing(front: int) -> Elimination:
    return _by_transfer(np.empty(0, np.intp), np.empty((0, 0)), np.empty((0, front)), 1)


def _precision(least_pivot: float, *, exact: bool) -> type[np.floating[Any]]:
    """A sweep is as fast as the memory that it reads, so a sound block that only preconditions is halved."""
    return np.float64 if exact or least_pivot < _SINGLE_PRECISION_PIVOT else np.float32


def _run(unknowns: Ints) -> Ints | slice:
    """A slice is much quicker to index with."""
    is_run = len(unknowns) and (unknowns[1:] - unknowns[:-1] == 1).all()
    return slice(unknowns[0], unknowns[-1] + 1) if is_run else unknowns
