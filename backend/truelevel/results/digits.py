"""Print a column of numbers by table look-up, which is several times faster than Python's formatting."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Floats

DECIMALS = 6
GAP = 0xFF
"""No UTF-8 text has this byte, so it can pad the cells and be dropped at the end."""
_LARGEST = 1e9

Cells = NDArray[np.uint8]
"""One row of bytes for each cell."""


def padded(texts: list[str]) -> Cells:
    """Return texts as cells."""
    encoded = [text.encode(errors="surrogatepass") for text in texts]
    width = max(map(len, encoded), default=0)
    joined = b"".join(text.ljust(width, bytes([GAP])) for text in encoded)
    return np.frombuffer(joined, np.uint8).reshape(len(texts), width)


def number_cells(values: Floats) -> list[Cells]:
    """Return the parts of each number from left to right, with no needless zero. NaN is left empty."""
    known = ~np.isnan(values)
    if not np.abs(values[known]).max(initial=0) < _LARGEST:
        texts = (f"{value:.{DECIMALS}f}".rstrip("0").rstrip(".") for value in values.tolist())
        return [padded([{"nan": "", "-0": "0"}.get(text, text) for text in texts])]
    millionths = np.rint(np.where(known, values, 0) * 10**DECIMALS).astype(np.int64)
    whole, fraction = np.divmod(np.abs(millionths), 10**DECIMALS)
    parts = [_mark("-", millionths < 0)]
    for unit in (1_000_000, 1000, 1):
        shown = known if unit == 1 else whole >= unit
        if shown.any():
            parts.append(_three_digits(whole // unit % 1000, shown, "leading", whole < 1000 * unit))
    if fraction.any():
        first, last = np.divmod(fraction, 1000)
        parts += [
            _mark(".", fraction > 0),
            _three_digits(first, fraction > 0, "trailing", last == 0),
            _three_digits(last, last > 0, "trailing", last > 0),
        ]
    return parts


def _mark(sign: str, shown: NDArray[np.bool_]) -> Cells:
    return np.where(shown, np.uint8(ord(sign)), np.uint8(GAP))[:, None]


def _three_digits(group: NDArray[np.int64], shown: NDArray[np.bool_], zeros: str, cut: NDArray[np.bool_]) -> Cells:
    """Print groups of three digits, and where `cut`, drop their leading or their trailing zeros."""
    return _groups(zeros).take(np.where(shown, group + 1000 * cut, 2000), axis=0)


@cache
def _groups(zeros: str) -> Cells:
    full = [f"{n:03}" for n in range(1000)]
    return padded([*full, *(str(int(text)) if zeros == "leading" else text.rstrip("0") for text in full), ""])
