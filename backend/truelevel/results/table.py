"""A table of results, and its text as CSV."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic_core import to_json

Table = dict[str, NDArray[Any]]
"""Columns by name. `pandas.DataFrame(table)` takes it as it is."""

_DECIMALS = 6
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
    rows = map(",".join, zip(*_cells(table), strict=True))
    return "\n".join([",".join(map(_text_cell, table)), *rows, ""])


def _cells(table: Table) -> Iterator[Iterable[str]]:
    for is_text, columns in groupby(table.values(), key=lambda values: values.dtype.kind in "UO"):
        if is_text:
            for values in columns:
                texts = values.tolist()
                yield map({text: _text_cell(text) for text in set(texts)}.__getitem__, texts)
        else:
            yield _number_rows(_rounded(np.column_stack(list(columns))))


def _number_rows(block: NDArray[np.float64]) -> list[str]:
    """A JSON writer prints the shortest digits of a block of numbers several times faster than Python does."""
    text = to_json(block.tolist(), inf_nan_mode="constants").decode()
    for written, wanted in ((".0,", ","), (".0]", "]"), ("NaN", ""), ("Infinity", "inf")):
        text = text.replace(written, wanted)
    return text[2:-2].split("],[") if len(block) else []


def _rounded(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.round(values.astype(float), _DECIMALS) + 0.0)  # adding 0 turns -0 into 0


def _text_cell(text: str) -> str:
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\r\n]', text) else text
