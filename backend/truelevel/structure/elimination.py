"""Eliminate some unknowns from a symmetric matrix, setting aside any that nothing holds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from truelevel.arrays import Floats, Ints
from truelevel.structure.matrices import Matrix, times, with_values
from truelevel.structure.products import FEW_ROWS, Symmetric, dense_product, sparse_product

FREE_PIVOT = 1e-12
"""An unknown is free to move when elimination leaves less than this share of its own stiffness."""
LARGEST_TRANSFER = 1_000_000
"""Past this many entries, a sparse elimination solves twice rather than keep a dense transfer matrix."""
LARGEST_SMALL_LEVEL = 256
"""A preconditioner is swept often, and so small a level sweeps quicker with a dense transfer matrix."""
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
    entries: int
    """How many numbers it keeps."""


class Step:
    """An elimination, with the places of its unknowns."""

    def __init__(self, elimination: Elimination, unknowns: Ints, count: int) -> None:
        self.elimination = elimination
        self.loose = np.delete(unknowns[:count], elimination.kept)
        self._own, self._front = _run(unknowns[elimination.kept]), _run(unknowns[count:])

    def forward(self, loads: Floats) -> None:
        """Solve for these unknowns with the front held, and load the front, in place."""
        if len(loads) > FEW_ROWS and len(loaded := np.flatnonzero(loads[:, self._own].any(axis=1))):
            loads = loads[loaded[0] : loaded[-1] + 1]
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
            solve = partial(dense_product, root.T @ root)
    maps = _through(transfer.astype(precision, copy=False))
    return Elimination(kept, solve, *maps, least_pivot, lower.size + transfer.size), front


def eliminate_level(own: Floats, coupling: Matrix, diagonal: Floats, *, exact: bool) -> tuple[Elimination, Floats]:
    """Eliminate a level that only its members couple to the next, and return what that takes from the next.

    `coupling` is Cᵀ. Since it is sparse, the inverse is all the dense work that there is to do.
    """
    lower, kept, least_pivot = _cholesky(own, diagonal)
    if not len(kept):
        return Elimination(kept, np.copy, *_through(np.empty((0, coupling.shape[0]))), 1, 0), np.zeros((1, 1))
    if len(kept) < len(own):
        coupling = coupling[:, kept]
    back = with_values(coupling, -coupling.data)
    triangle = lapack.dpotri(lower, lower=1, overwrite_c=1)[0]
    inverse = np.add(triangle, triangle.T, order="C")
    inverse.flat[:: len(kept) + 1] /= 2
    transfer = np.ascontiguousarray(times(back, inverse).T)
    relief = times(back, transfer)
    precision = _precision(least_pivot, exact=exact)
    if not exact and len(kept) <= LARGEST_SMALL_LEVEL:
        solve = partial(dense_product, inverse.astype(precision, copy=False))
        maps = _through(transfer.astype(precision, copy=False))
        return Elimination(kept, solve, *maps, least_pivot, inverse.size + transfer.size), relief
    packed, ahead = Symmetric(inverse, precision), back.T

    def pass_on(_: Floats, moved: Floats) -> Floats:
        return sparse_product(back, moved)

    def follow(front: Floats) -> Floats:
        return packed.product(sparse_product(ahead, front))

    return Elimination(kept, packed.product, pass_on, follow, least_pivot, packed.entries), relief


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
    least_pivot, entries = float(pivots.min()), factor.nnz + transfer.size
    if is_small:
        return Elimination(kept, solve, *_through(transfer.T), least_pivot, entries), relief

    def pass_on(_: Floats, moved: Floats) -> Floats:
        return sparse_product(back, moved)

    def follow(front: Floats) -> Floats:
        return -solve(sparse_product(coupling, front))

    return Elimination(kept, solve, pass_on, follow, least_pivot, entries), relief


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
    return lambda loads, _: dense_product(transfer.T, loads), partial(dense_product, transfer)


def _solve_cholesky(lower: Floats, loads: Floats) -> Floats:
    if len(loads) > FEW_ROWS:
        return np.asarray(lapack.dpotrs(lower, loads.T, lower=1)[0].T)
    return np.array([blas.dtrsv(lower, blas.dtrsv(lower, row, lower=1), lower=1, trans=1) for row in loads])


def _run(unknowns: Ints) -> Ints | slice:
    """A slice is much quicker to index with."""
    is_run = len(unknowns) and (unknowns[1:] - unknowns[:-1] == 1).all()
    return slice(unknowns[0], unknowns[-1] + 1) if is_run else unknowns
