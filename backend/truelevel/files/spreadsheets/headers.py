"""Match the headers of a table, loosely, to the fields that a caller wants."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from truelevel.files.spreadsheets.units import unit_factor, unit_named

_MAX_HEADER_LETTERS = 100
_LEAST_LIKENESS = 0.82


@dataclass(frozen=True)
class Field:
    """Something to look for in a table."""

    key: str
    title: str
    names: tuple[str, ...] = ()
    """Other headers that mean it, the likeliest first. Case, accents, punctuation and small slips do not matter."""
    kind: Literal["text", "number", "date", "number-or-text"] = "text"
    unit: str | None = None
    """The unit in which numbers are returned, and which is assumed where a header has none."""
    required: bool = False


@dataclass(frozen=True)
class Header:
    """The heading of one column, split into its words and its unit."""

    text: str
    words: tuple[str, ...]
    unit: str | None


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = (c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c) and c not in "'’")
    return tuple(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def read_header(text: str) -> Header:
    """Find the unit in the likes of `Height (m)`, `fck [N/mm²]`, `Load, kN` and `b_mm`."""
    text = " ".join(text.split())[:_MAX_HEADER_LETTERS].translate(str.maketrans("（）［］【】，：", "()[][],:"))
    for pattern in (r"[(\[{]\s*(?:in )?([^()\[\]{}]+)[)\]}]", r"[\s_,:]+(?:in )?([^\s_,:]+)$", r"[/-](\w+)$", r"(%)"):
        for match in re.finditer(pattern, text):
            if unit := unit_named(match[1]):
                rest = text[: match.start()] + " " + text[match.end() :]
                # In "Depth d" and "Load N" the last letter is a symbol.
                if match[0][0] != " " or match[1] not in ("d", "D", "t", "N"):
                    return Header(text, _words(rest), unit)
    return Header(text, _words(text), None)


def likeness(header: Header, field: Field) -> float:
    """Return 0 if the header cannot mean the field, up to a little over 1 if it surely does."""
    if header.unit and field.unit and unit_factor(header.unit, field.unit) is None:
        return 0.0
    if header.unit and not field.kind.startswith("number"):
        # Such as "Level (m)", which is an elevation and not the name of a storey.
        return 0.0
    best = 0.0
    for rank, name in enumerate((field.title, *field.names, field.key)):
        words = _words(name)
        joined, wanted = "".join(header.words), "".join(words)
        if joined == wanted:
            score = 1.0
        elif len(wanted) > 1 and set(words) <= set(header.words) and len(header.words) <= len(words) + 3:
            score = 0.5 + 0.3 * len(words) / len(header.words)
        elif len(wanted) > 4 and abs(len(joined) - len(wanted)) < 3:
            ratio = difflib.SequenceMatcher(None, joined, wanted).ratio()
            score = 0.85 * ratio if ratio >= _LEAST_LIKENESS else 0.0
        else:
            score = 0.0
        best = max(best, score - rank / 1000)
    return best + 0.05 if best and header.unit and header.unit == field.unit else best


def match_headers(headers: Sequence[Header], fields: Sequence[Field]) -> dict[str, tuple[int, float]]:
    """Give each field its likeliest column, and say how likely. No column serves two fields."""
    scores = [
        (-score, column, order)
        for column, header in enumerate(headers)
        if header.words
        for order, field in enumerate(fields)
        if (score := likeness(header, field)) > 0
    ]
    matches: dict[str, tuple[int, float]] = {}
    for score, column, order in sorted(scores):
        if fields[order].key not in matches and all(column != taken for taken, _ in matches.values()):
            matches[fields[order].key] = column, -score
    return matches
