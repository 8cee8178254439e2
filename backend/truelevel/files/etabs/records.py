"""Split an ETABS text model into records of names, keywords and values."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from truelevel.errors import InputError

EXPORT_ADVICE = "In ETABS choose File > Export > ETABS .e2k Text File, and import that file"

_TOKEN = re.compile(r'"(?:[^"]|"")*"|[^\s"]+')
_TOKEN_WITH_STRAY_QUOTES = re.compile(r'".*?"(?=\s|$)|[^\s"]+')
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_LAST_HEADING = re.compile(r"\$\s*(LOG\s*$|END OF MODEL)", re.IGNORECASE)
_LARGEST = 1e30
_MAX_LINE = 100_000


class Record(NamedTuple):
    """One line, without its keyword. Tokens keep their quotes."""

    line: int
    keyword: str
    tokens: list[str]

    def name(self, n: int) -> str:
        """Return a token as text."""
        if n >= len(self.tokens):
            raise InputError(f"line {self.line}: this {self.keyword} record is incomplete")
        return unquoted(self.tokens[n])

    def number(self, n: int) -> float:
        """Return a token as a number."""
        return _number(self.name(n), self.line, self.keyword)


def unquoted(token: str) -> str:
    """Strip the quotes. A doubled one inside is an inch mark."""
    return token[1:-1].replace('""', '"').strip() if token.startswith('"') else token


def _number(text: str, line: int, what: str) -> float:
    value = float(text.replace(",", ".")) if len(text) < 60 and _NUMBER.fullmatch(text) else math.nan
    if not abs(value) < _LARGEST:
        raise InputError(f"line {line}: {what} needs a number, not '{text[:40]}'")
    return value if abs(value) > 1 / _LARGEST else 0.0


@dataclass
class Keys:
    """The keywords and values of one thing, from all of its lines. Of several keys, the first found counts."""

    name: str
    line: int
    values: dict[str, tuple[str, int]] = field(default_factory=dict)
    parts: list["Keys"] = field(default_factory=list)
    """Each line by itself, for things such as layers, whose lines repeat keywords."""

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def text(self, *keys: str) -> str:
        """Return a value as it is written, or an empty string."""
        return next((self.values[key][0] for key in keys if key in self.values), "")

    def word(self, *keys: str) -> str:
        """Return a value in capitals, for comparing."""
        return self.text(*keys).upper()

    def reference(self, *keys: str) -> str:
        """Return the name of another thing, or an empty string where ETABS writes "None"."""
        return "" if self.word(*keys) == "NONE" else self.text(*keys)

    def is_on(self, *keys: str) -> bool:
        """Whether a switch says yes."""
        return self.word(*keys) in ("YES", "TRUE")

    def number(self, *keys: str, default: float = 0.0) -> float:
        """Return a value as a number."""
        return next((_number(*self.values[key], key) for key in keys if key in self.values), default)

    def size(self, *keys: str) -> float:
        """Return a value that must be given, and be above 0."""
        value = self.number(*keys)
        if value <= 0:
            raise InputError(f"line {self.line}: '{self.name}' needs {' or '.join(keys)}, above 0")
        return value


def read_keys(record: Record, name_count: int) -> Keys:
    """Read the pairs that follow the names of a record."""
    keys = Keys(" on ".join(record.name(n) for n in range(name_count)), record.line)
    tokens, n = record.tokens, name_count
    while n < len(tokens):
        key = unquoted(tokens[n]).upper()
        # A bare word that has a value of its own is the next keyword, so this one is a switch.
        is_switch = n + 1 == len(tokens) or (n + 2 < len(tokens) and _is_bare(tokens[n + 1]) > _is_bare(tokens[n + 2]))
        if not key[:1].isalpha():
            n += 1
        elif is_switch:
            keys.values[key] = ("YES" if n + 1 < len(tokens) else "", record.line)
            n += 1
        else:
            keys.values[key] = (unquoted(tokens[n + 1]), record.line)
            n += 2
    return keys


def _is_bare(token: str) -> bool:
    return token[0].isalpha()


class Records:
    """All records of a model, by keyword. Names are looked up in capitals, since ETABS ignores their case."""

    def __init__(self, text: str) -> None:
        self._by_keyword: dict[str, list[Record]] = defaultdict(list)
        self._gathered: dict[str, dict[tuple[str, ...], Keys]] = {}
        self._asked = {"END"}
        self.is_complete = False
        for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
            line = line.strip()
            if _LAST_HEADING.match(line) or line.upper() == "END":
                self.is_complete = True
                break
            if len(line) > _MAX_LINE:
                raise InputError(f"line {number} has over {_MAX_LINE:,} letters, so this is not an ETABS text model")
            pattern = _TOKEN_WITH_STRAY_QUOTES if line.count('"') % 2 and len(line) < 2000 else _TOKEN
            if not line.startswith("$") and (tokens := pattern.findall(line)):
                keyword = tokens[0].upper()
                self._by_keyword[keyword].append(Record(number, keyword, tokens[1:]))

    def all(self, keyword: str) -> list[Record]:
        """Return the records of one keyword, in order."""
        self._asked.add(keyword)
        return self._by_keyword.get(keyword, [])

    def gathered(self, keyword: str, name_count: int = 1) -> dict[tuple[str, ...], Keys]:
        """Gather the records of each thing, which the first `name_count` tokens name."""
        if keyword not in self._gathered:
            things: dict[tuple[str, ...], Keys] = {}
            for record in self.all(keyword):
                part = read_keys(record, name_count)
                identity = tuple(record.name(n).upper() for n in range(name_count))
                thing = things.setdefault(identity, Keys(part.name, part.line))
                thing.values.update(part.values)
                thing.parts.append(part)
            self._gathered[keyword] = things
        return self._gathered[keyword]

    def find(self, keyword: str, name: str) -> Keys | None:
        """Look a definition up."""
        return self.gathered(keyword).get((name.upper(),))

    def need(self, keyword: str, name: str, user: Keys) -> Keys:
        """Look up a definition that `user` refers to."""
        if found := self.find(keyword, name):
            return found
        raise InputError(f"line {user.line}: '{user.name}' uses the {keyword} '{name}', which the file does not define")

    def unread(self) -> Iterator[list[Record]]:
        """Yield the records of each keyword that nothing asked for."""
        return (records for keyword, records in self._by_keyword.items() if keyword not in self._asked)
