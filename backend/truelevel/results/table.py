"""A table of results, and its text as CSV."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truelevel.results.digits import DECIMALS, GAP, Cells, number_cells, padded

Table = dict[str, NDArray[Any]]
"""Columns by name. `pandas.DataFrame(table)` takes it as it is."""

_ROWS_AT_ONCE = 20_000
_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def stack(header: Sequence[str], blocks: Iterable[Sequence[Any]]) -> Table:
    """Join blocks of rows. A block has an array, or one value for all its rows, for each name in the header."""
    filled = [np.broadcast_arrays(*map(np.atleast_1d, block)) for block in blocks]
    if not filled:
        return {name: np.empty(0) for name in header}
    return {name: np.concatenate(parts) for name, parts in zip(header, zip(*filled, strict=True), strict=True)}


def records(table: Table) -> list[dict[str, Any]]:
    """Return the rows as JSON values, with None for what is empty."""
    columns = [
        np.where(np.isfinite(values), _rounded(values).astype(object), None) if values.dtype.kind == "f" else values  # type: ignore[call-overload]
        for values in table.values()
    ]
    return [dict(zip(table, row, strict=True)) for row in zip(*(values.tolist() for values in columns), strict=True)]


def to_csv(table: Table) -> str:
    """Write a table as CSV. NaN is left empty, and a name that a spreadsheet would run gets an apostrophe."""
    starts = range(0, len(next(iter(table.values()), ())), _ROWS_AT_ONCE)
    blocks = (_lines([values[start : start + _ROWS_AT_ONCE] for values in table.values()]) for start in starts)
    return "".join([",".join(map(_text_cell, table)), "\n", *blocks])


def _lines(columns: list[NDArray[Any]]) -> str:
    comma, parts = np.full((len(columns[0]), 1), ord(","), np.uint8), []
    for values in columns:
        parts += [_text_cells(values)] if values.dtype.kind in "UO" else number_cells(values.astype(float))
        parts.append(comma)
    cells = np.hstack(parts)
    cells[:, -1] = ord("\n")
    return cells.tobytes().translate(None, bytes([GAP])).decode(errors="surrogatepass")


def _text_cells(values: NDArray[Any]) -> Cells:
    texts = values.tolist()
    number = {text: n for n, text in enumerate(set(texts))}
    cells = padded([_text_cell(text) for text in number])
    return cells.take(np.fromiter(map(number.__getitem__, texts), np.intp), axis=0)


def _rounded(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.round(values.astype(float), DECIMALS) + 0.0)  # adding 0 turns -0 into 0


def _text_cell(text: str) -> str:
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\r\n]', text) else text
