"""Gather column lines that move alike into families."""

from collections.abc import Sequence

import numpy as np

from truelevel.arrays import Floats, Ints

_APART_MM = 1e3


def cluster(profiles_mm: Floats, *, most: int, within_mm: float) -> Ints:
    """Return a family for each row of values by storey, which is NaN where the line does not stand.

    Rows that never differ by more than `within_mm` share a family. If that leaves over `most`, the nearest are merged.
    """
    return clusterings(profiles_mm, most=[most], within_mm=within_mm)[0]


def clusterings(profiles_mm: Floats, *, most: Sequence[int], within_mm: float) -> list[Ints]:
    """Do the same for several numbers of families, at the cost of one."""
    from scipy.cluster import hierarchy

    if len(profiles_mm) < 2:
        return [np.zeros(len(profiles_mm), dtype=np.intp) for _ in most]
    distances = np.concatenate(
        [np.fmax.reduce(np.abs(profiles_mm[n + 1 :] - row), axis=1) for n, row in enumerate(profiles_mm)]
    )
    tree = hierarchy.linkage(np.nan_to_num(distances, nan=_APART_MM), "complete")
    counts = np.minimum(most, 1 + int((tree[:, 2] > within_mm).sum())).tolist()
    # SciPy fills in a repeated count only once, and a family for each row only when that comes first.
    distinct = sorted(set(counts), reverse=True)
    cuts = np.asarray(hierarchy.cut_tree(tree, distinct), dtype=np.intp)
    return [cuts[:, distinct.index(count)] for count in counts]
