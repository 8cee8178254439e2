"""Eliminate one tier's unknowns from a symmetric matrix, setting aside any that nothing holds."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from truelevel.arrays import Floats, Ints
from truelevel.structure.matrices import Matrix

FREE_PIVOT = 1e-12
"""An unknown is free to move when elimination leaves less than this share of its own stiffness."""
_SINGLE_PRECISION_PIVOT = 1e-4
_COLUMNS_AT_ONCE = 256


@dataclass(frozen=True)
class DenseStep:
    """The elimination of the unknowns `own`, which passes their load on to the `front`.

    Right-hand sides go through one by one: for so few, BLAS is quicker with vectors than with a matrix.
    """

    own: Ints | slice
    front: Ints | slice
    inverse: Floats
    """The inverse of their stiffness D."""
    transfer: Floats
    """−D⁻¹C, where C couples them to the front."""
    least_pivot: float

    def forward(self, loads: Floats) -> None:
        """Solve for `own` with the front held, and load the front, in place."""
        own = loads[:, self.own].astype(self.inverse.dtype)
        if own.any():
            loads[:, self.own] = np.matvec(self.inverse, own)
            loads[:, self.front] += np.vecmat(own, self.transfer)

    def backward(self, values: Floats) -> None:
        """Add the effect of the front's movement, in place."""
        values[:, self.own] += np.matvec(self.transfer, values[:, self.front].astype(self.transfer.dtype))

    def rough(self) -> "DenseStep":
        """Return a step that is good enough to precondition. Its speed is that of the memory, so half is twice."""
        if self.least_pivot < _SINGLE_PRECISION_PIVOT:
            return self
        return replace(self, inverse=self.inverse.astype(np.float32), transfer=self.transfer.astype(np.float32))


@dataclass(frozen=True)
class SparseStep:
    """The same for the many unknowns inside a tier's walls and plates."""

    own: Ints
    front: Ints
    factor: Any
    coupling: Matrix
    coupling_back: Matrix
    least_pivot: float

    def forward(self, loads: Floats) -> None:
        """Load the front, in place. `own` keeps its loads."""
        if (own := loads[:, self.own]).any():
            loads[:, self.front] -= (self.coupling_back @ self.factor.solve(own.T)).T

    def backward(self, values: Floats) -> None:
        """Solve for `own`, in place."""
        values[:, self.own] = self.factor.solve(values[:, self.own].T - self.coupling @ values[:, self.front].T).T


def eliminate_dense(stiffness: Floats, diagonal: Floats, unknowns: Ints, count: int) -> tuple[DenseStep, Floats, Ints]:
    """Eliminate the first `count` unknowns. Returns the step, the front's stiffness and the free unknowns."""
    own, coupling = stiffness[:count, :count], stiffness[:count, count:]
    kept = np.arange(count)
    while True:
        lower, failed = lapack.dpotrf(own, lower=1)
        pivots = np.diag(lower) ** 2 / diagonal[kept]
        if not failed and (pivots > FREE_PIVOT).all():
            break
        scale = 1 / np.sqrt(diagonal[kept])
        _, order, rank, _ = lapack.dpstrf(own * scale * scale[:, None], tol=FREE_PIVOT, lower=1)
        sound = np.sort(order[: min(rank, len(kept) - 1)] - 1)
        kept, own, coupling = kept[sound], own[np.ix_(sound, sound)], coupling[sound]
    front = stiffness[count:, count:]
    inverse, transfer = lower, np.empty((len(kept), len(front)))
    if len(kept):
        root = lapack.dtrtri(lower, lower=1, overwrite_c=1)[0]
        if len(front):
            half = blas.dtrmm(1.0, root, coupling, lower=1)
            front = front - half.T @ half
            transfer = blas.dtrmm(-1.0, root, half, lower=1, trans_a=1, overwrite_b=1)
        inverse = root.T @ root
    step = DenseStep(_run(unknowns[kept]), _run(unknowns[count:]), inverse, transfer, float(pivots.min(initial=1)))
    return step, front, np.delete(unknowns[:count], kept)


def _run(unknowns: Ints) -> Ints | slice:
    """A slice is much quicker to index with."""
    return slice(unknowns[0], unknowns[-1] + 1) if len(unknowns) and (np.diff(unknowns) == 1).all() else unknowns


def eliminate_sparse(stiffness: Matrix, unknowns: Ints, count: int) -> tuple[SparseStep, Floats, Ints]:
    """Eliminate the first `count` unknowns, as `eliminate_dense` does."""
    from scipy.sparse.linalg import splu

    own, coupling = stiffness[:count, :count].tocsc(), stiffness[:count, count:]
    kept = np.arange(count)
    while True:
        diagonal = own.diagonal()
        # SuperLU stops at an exact zero, so a mechanism is given a stiffness near round-off.
        shifted = own + sparse.diags_array(diagonal * 1e-15, format="csc")
        factor = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        pivots = factor.U.diagonal()[factor.perm_c] / diagonal
        sound = np.flatnonzero(pivots > FREE_PIVOT)
        if len(sound) == len(kept):
            break
        kept, own, coupling = kept[sound], own[sound][:, sound], coupling[sound]
    front = stiffness[count:, count:].toarray()
    back = coupling.T.tocsr()
    coupled = np.flatnonzero(np.diff(back.indptr))
    for first in range(0, len(coupled), _COLUMNS_AT_ONCE):
        columns = coupled[first : first + _COLUMNS_AT_ONCE]
        front[:, columns] -= back @ factor.solve(back[columns].toarray().T)
    step = SparseStep(unknowns[kept], unknowns[count:], factor, coupling, back, float(pivots.min()))
    return step, front, np.delete(unknowns[:count], kept)
