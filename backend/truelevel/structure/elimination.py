"""Eliminate some unknowns from a symmetric matrix, setting aside any that nothing holds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from truelevel.arrays import Floats, Ints
from truelevel.structure.matrices import Matrix, times

FREE_PIVOT = 1e-12
"""An unknown is free to move when elimination leaves less than this share of its own stiffness."""
LARGEST_TRANSFER = 1_000_000
"""Past this many entries, a sparse elimination solves twice rather than keep a dense transfer matrix."""
_SINGLE_PRECISION_PIVOT = 1e-4
_COLUMNS_AT_ONCE = 256

_Map = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Elimination:
    """With D the stiffness of the eliminated unknowns and C their coupling to the rest, the front.

    Each map takes one row for each right-hand side.
    """

    kept: Ints
    """Those that something holds."""
    solve: _Map
    """D⁻¹."""
    pass_on: Callable[[Floats, Floats], Floats]
    """−CᵀD⁻¹, given the loads and what `solve` made of them."""
    follow: _Map
    """−D⁻¹C."""
    least_pivot: float


class Step:
    """An elimination, with the places of its unknowns."""

    def __init__(self, elimination: Elimination, unknowns: Ints, count: int) -> None:
        self.elimination = elimination
        self.loose = np.delete(unknowns[:count], elimination.kept)
        self._own, self._front = _run(unknowns[elimination.kept]), _run(unknowns[count:])

    def forward(self, loads: Floats) -> None:
        """Solve for these unknowns with the front held, and load the front, in place."""
        if (own := loads[:, self._own]).any():
            moved = self.elimination.solve(own)
            loads[:, self._front] += self.elimination.pass_on(own, moved)
            loads[:, self._own] = moved

    def backward(self, values: Floats) -> None:
        """Add the effect of the front's movement, in place."""
        values[:, self._own] += self.elimination.follow(values[:, self._front])


def eliminate_dense(stiffness: Floats, diagonal: Floats, count: int, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate the first `count` unknowns, and return the front's stiffness too.

    `diagonal` is their stiffness before any elimination.
    """
    lower, kept, least_pivot = _cholesky(stiffness[:count, :count], diagonal)
    coupling, front = stiffness[kept, count:], stiffness[count:, count:]
    precision = _precision(least_pivot, exact=exact)
    solve: _Map = partial(_solve_cholesky, lower)
    transfer = np.empty(coupling.shape)
    if transfer.size:
        root = lapack.dtrtri(lower, lower=1)[0]
        half = blas.dtrmm(1.0, root, coupling.T, side=1, lower=1, trans_a=1)
        front = front - half @ half.T
        transfer = blas.dtrmm(-1.0, root, half, side=1, lower=1, overwrite_b=1).T
        if not exact:
            root = root.astype(precision)
            solve = partial(_each_row, root.T @ root)
    return Elimination(kept, solve, *_through(transfer.astype(precision, copy=False)), least_pivot), front


def eliminate_level(own: Floats, coupling: Matrix, diagonal: Floats, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate a level that only its members couple to the next, and return what that takes from the next.

    With a sparse coupling, one triangle of the inverse is all that has to be made and kept.
    """
    lower, kept, least_pivot = _cholesky(own, diagonal)
    if not len(kept):
        return Elimination(kept, np.copy, *_through(np.empty((0, coupling.shape[1]))), 1), np.zeros((1, 1))
    ahead = -(coupling if len(kept) == len(own) else coupling[kept])
    back = ahead.T.tocsr()
    triangle = lapack.dpotri(lower, lower=1, overwrite_c=1)[0]
    halved = triangle.T.copy()
    halved.flat[:: len(kept) + 1] /= 2
    half = times(back, np.ascontiguousarray(times(back, halved).T))
    inverse = triangle.astype(_precision(least_pivot, exact=exact), copy=False)
    symmetric_product = blas.dsymv if inverse.dtype == np.float64 else blas.ssymv

    def solve(loads: Iterable[Floats]) -> Floats:
        return np.array([symmetric_product(1.0, inverse, row, lower=1) for row in loads], dtype=float)

    def pass_on(_: Floats, moved: Floats) -> Floats:
        return np.array([back @ row for row in moved])

    def follow(front: Floats) -> Floats:
        return solve(times(ahead, row) for row in front)

    return Elimination(kept, solve, pass_on, follow, least_pivot), half + half.T


def eliminate_sparse(own: Matrix, coupling: Matrix, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate the many unknowns inside walls and plates, and return what that takes from the front's stiffness."""
    from scipy.sparse.linalg import splu

    kept = np.arange(own.shape[0])
    while True:
        diagonal = own.diagonal()
        # SuperLU stops at an exact zero, so a mechanism is given a stiffness near round-off.
        shifted = (own + sparse.diags_array(diagonal * 1e-15, format="csr")).tocsc()
        factor = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        pivots = factor.U.diagonal()[factor.perm_c] / diagonal
        sound = np.flatnonzero(pivots > FREE_PIVOT)
        if len(sound) == len(kept):
            break
        kept, own, coupling = kept[sound], own[sound][:, sound], coupling[sound]

    def solve(loads: Floats) -> Floats:
        return np.asarray(factor.solve(loads.T).T, dtype=float)

    back = -coupling.T.tocsr()
    is_small = back.shape[0] * back.shape[1] <= LARGEST_TRANSFER
    precision = _precision(float(pivots.min()), exact=exact)
    transfer = np.zeros(back.shape if is_small else (0, 0), dtype=precision)
    relief = np.zeros((back.shape[0], back.shape[0]))
    coupled = np.flatnonzero(np.diff(back.indptr))
    for first in range(0, len(coupled), _COLUMNS_AT_ONCE):
        columns = coupled[first : first + _COLUMNS_AT_ONCE]
        shapes = solve(back[columns].toarray())
        relief[:, columns] = times(back, shapes.T)
        if is_small:
            transfer[columns] = shapes
    if is_small:
        return Elimination(kept, solve, *_through(transfer.T), float(pivots.min())), relief

    def pass_on(_: Floats, moved: Floats) -> Floats:
        return times(back, moved.T).T

    def follow(front: Floats) -> Floats:
        return -solve(times(coupling, front.T).T)

    return Elimination(kept, solve, pass_on, follow, float(pivots.min())), relief


def _cholesky(own: Floats, diagonal: Floats) -> tuple[Floats, Ints, float]:
    """Return the lower factor of the unknowns that something holds, which those are, and the least pivot."""
    kept = np.arange(len(own))
    while True:
        lower, failed = lapack.dpotrf(own.T, lower=1)
        pivots = np.diag(lower) ** 2 / diagonal[kept]
        if not failed and (pivots > FREE_PIVOT).all():
            return lower, kept, float(pivots.min(initial=1))
        scale = 1 / np.sqrt(diagonal[kept])
        _, order, rank, _ = lapack.dpstrf(own * scale * scale[:, None], tol=FREE_PIVOT, lower=1)
        sound = np.sort(order[: min(rank, len(kept) - 1)] - 1)
        kept, own = kept[sound], own[np.ix_(sound, sound)]


def _precision(least_pivot: float, *, exact: bool) -> type[np.floating[Any]]:
    """A sweep is as fast as the memory that it reads, so a sound block that only preconditions is halved."""
    return np.float64 if exact or least_pivot < _SINGLE_PRECISION_PIVOT else np.float32


def _through(transfer: Any) -> tuple[Callable[[Floats, Floats], Floats], _Map]:
    return lambda loads, _: _each_row(transfer.T, loads), partial(_each_row, transfer)


def _each_row(dense: Any, rows: Floats) -> Floats:
    """For so few right-hand sides, BLAS is quicker with vectors than with a matrix."""
    product: Floats = np.matvec(dense, rows.astype(dense.dtype, copy=False))
    return product


def _solve_cholesky(lower: Floats, loads: Floats) -> Floats:
    return np.array([blas.dtrsv(lower, blas.dtrsv(lower, row, lower=1), lower=1, trans=1) for row in loads])


def _run(unknowns: Ints) -> Ints | slice:
    """A slice is much quicker to index with."""
    return slice(unknowns[0], unknowns[-1] + 1) if len(unknowns) and (np.diff(unknowns) == 1).all() else unknowns
