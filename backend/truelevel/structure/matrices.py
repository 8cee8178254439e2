"""Build sparse matrices from arrays of entries."""

import copy
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from truelevel.arrays import Floats, Ints

Matrix: TypeAlias = "sparse.csr_array[np.float64]"
Entries = tuple[Any, Any, Any]
"""Rows, columns and values, which broadcast together."""
_SHORTEST_RUN = 12
"""Neighbouring columns are added as slices where there are so many to a run, on average."""
STRIP = 48
"""So many rows of a wide dense matrix stay in the cache while they are transposed."""
_BELOW_DIAGONAL = np.tri(STRIP, k=-1, dtype=bool)


def matrix(shape: tuple[int, int], entries: Iterable[Entries]) -> Matrix:
    """Sum entries into a matrix, leaving out the zeros."""
    rows, columns, values = [np.empty(0, np.int32)], [np.empty(0, np.int32)], [np.empty(0)]
    for entry in entries:
        row, column, value = np.broadcast_arrays(*entry)
        kept = value != 0
        rows.append(row[kept].astype(np.int32))
        columns.append(column[kept].astype(np.int32))
        values.append(value[kept])
    return sparse.csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=shape)


def row_by_row(columns: NDArray[np.integer[Any]], values: Floats | float, width: int) -> Matrix:
    """Return a matrix from each row's own columns and values, without the zeros. This is quicker than `matrix`."""
    count, each = columns.shape
    data = np.broadcast_to(values, columns.shape).flatten()
    pointers = np.arange(0, each * (count + 1), each, dtype=np.int32)
    built = sparse.csr_array((data, columns.astype(np.int32).ravel(), pointers), shape=(count, width))
    built.eliminate_zeros()
    return built


def times(left: Matrix, right: Floats) -> Floats:
    """Multiply by a dense array. The operator does the same, but its type hints leave the result open."""
    return np.asarray(left @ right)


def directions(nodes: Ints) -> Ints:
    """Return the six directions of each node, on a new last axis."""
    return 6 * nodes[..., None] + np.arange(6)


def with_values(pattern: Matrix, values: Floats) -> Matrix:
    """Return a matrix with other values in the same places, without the checks that a new one goes through."""
    changed = copy.copy(pattern)
    changed.data = values
    return changed


def first_rows(whole: Matrix, count: int) -> Matrix:
    """Return the first rows of a matrix without copying them."""
    part = copy.copy(whole)
    part.resize((count, whole.shape[1]))  # type: ignore[arg-type]
    return part


class Corners:
    """A square sparse matrix, cut after its first so many rows and columns."""

    def __init__(self, whole: Matrix, count: int) -> None:
        self.across = whole[count:, :count]
        """The later rows of the first columns."""
        rows, columns = np.repeat(np.arange(whole.shape[0]), np.diff(whole.indptr)), whole.indices
        in_first, in_last = (rows < count) & (columns < count), (rows >= count) & (columns >= count)
        self.first = _Scattered((rows * count + columns)[in_first], whole.data[in_first])
        places = (rows - count) * (whole.shape[0] - count) + columns - count
        self.last = _Scattered(places[in_last], whole.data[in_last])


class _Scattered(NamedTuple):
    places: Ints
    """Counted row after row."""
    values: Floats

    def add_to(self, dense: Floats, multiple: float) -> None:
        dense.reshape(-1, copy=False)[self.places] += multiple * self.values


def add_block(dense: Floats, places: Ints, block: Floats) -> None:
    """Add a square block at some rows and columns, in place."""
    starts = np.flatnonzero(np.diff(places, prepend=-2) != 1).tolist()
    if len(starts) * _SHORTEST_RUN > len(places):
        dense[np.ix_(places, places)] += block
        return
    for first, last in pairwise([*starts, len(places)]):
        rows = places if len(starts) > 1 else slice(places[0], places[-1] + 1)
        dense[rows, places[first] : places[last - 1] + 1] += block[:, first:last]


def mirrored(upper: Floats) -> Floats:
    """Copy the upper triangle of a square to its lower, in place."""
    for start in range(0, len(upper), STRIP):
        strip, rest = slice(start, start + STRIP), slice(start + STRIP, None)
        upper[rest, strip] = upper[strip, rest].T
        square = upper[strip, strip]
        np.copyto(square, square.T, where=_BELOW_DIAGONAL[: len(square), : len(square)])
    return upper


def compact_rows(whole: Matrix, rows: Ints) -> tuple[Matrix, Ints]:
    """Return some rows without their empty columns, and the columns that are left."""
    part = whole[rows]
    is_used = np.zeros(whole.shape[1], dtype=bool)
    is_used[part.indices] = True
    columns = np.flatnonzero(is_used)
    place = np.empty(whole.shape[1], dtype=np.int32)
    place[columns] = np.arange(len(columns))
    return sparse.csr_array((part.data, place[part.indices], part.indptr), shape=(len(rows), len(columns))), columns


def are_alike(first: Matrix, second: Matrix) -> bool:
    """Compare entry by entry, to round-off in the size of each row."""
    places = (first.shape, second.shape), (first.indptr, second.indptr), (first.indices, second.indices)
    if not all(np.array_equal(*pair) for pair in places):
        return False
    starts = first.indptr[:-1][np.diff(first.indptr) > 0]
    differences, sizes = (np.add.reduceat(np.abs(values), starts) for values in (first.data - second.data, first.data))
    return bool((differences <= 1e-10 * sizes).all())


def distinct_rows(table: Floats) -> tuple[Ints, Ints]:
    """Return the first of each distinct row, in sorted order, and which of them each row equals."""
    order = np.lexsort(table.T[::-1])
    starts = np.r_[True, (table[order[1:]] != table[order[:-1]]).any(axis=1)][: len(table)]
    kind = np.empty(len(table), dtype=np.intp)
    kind[order] = np.cumsum(starts) - 1
    return order[starts], kind
