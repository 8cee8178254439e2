"""Text and numbers as Plotly takes them."""

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def plain(text: object) -> str:
    """Escape a user's text, in which Plotly would otherwise read tags, links and `%{variables}`."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def numbers(values: ArrayLike, decimals: int = 6) -> list[Any]:
    """Return numbers as JSON values, with None for what is empty."""
    array = np.asarray(values, dtype=float)
    rounded = (np.round(array, decimals) + 0.0).astype(object)
    rounded[~np.isfinite(array)] = None
    return list(rounded.tolist())
