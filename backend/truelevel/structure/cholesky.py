"""Cholesky's factor of a dense stiffness, D = L·Lᵀ, and the inverses that follow from it. All are in Fortran order."""

import numpy as np
from scipy.linalg import blas, lapack

from truelevel.arrays import Floats, Ints
from truelevel.structure.matrices import mirrored

FREE_PIVOT = 1e-12
"""An unknown is free to move when elimination leaves less than this share of its own stiffness."""
_HALVED = range(64, 500)
"""LAPACK inverts a triangle of these sizes mostly column by column, and halves are up to twice as quick."""


def cholesky(own: Floats, diagonal: Floats) -> tuple[Floats, Ints, float]:
    """Return the lower factor of the unknowns that something holds, which those are, and the least pivot.

    `diagonal` is their stiffness before any elimination.
    """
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


def factor_inverse(lower: Floats) -> Floats:
    """Return L⁻¹. The factor is overwritten."""
    if len(lower) not in _HALVED:
        return np.asarray(lapack.dtrtri(lower, lower=1, overwrite_c=1)[0])
    # [A 0; B C]⁻¹ = [A⁻¹ 0; −C⁻¹·B·A⁻¹ C⁻¹]
    half = len(lower) // 2
    first, last = factor_inverse(lower[:half, :half]), factor_inverse(lower[half:, half:])
    corner = blas.dtrmm(1.0, first, lower[half:, :half], side=1, lower=1)
    lower[half:, :half] = blas.dtrmm(-1.0, last, corner, lower=1, overwrite_b=1)
    lower[:half, :half], lower[half:, half:] = first, last
    return lower


def stiffness_inverse(lower: Floats) -> Floats:
    """Return D⁻¹ = L⁻ᵀ·L⁻¹, which is symmetric. The factor is overwritten."""
    return mirrored(lapack.dlauum(factor_inverse(lower), lower=1, overwrite_c=1)[0].T)
