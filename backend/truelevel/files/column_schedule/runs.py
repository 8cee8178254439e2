"""Spell out the labels that stand for a run of storeys, such as `L3-L6`."""

import re
from collections.abc import Iterable

from truelevel.errors import InputError

_TO = r" ?(?:-|–|—|~|\.\.|to|bis) ?"
_GROUND = r"g|gf|eg|rdc|pb|ground(?: floor| level)?"
_STOREY = (
    rf"{_GROUND}|roof|rf|(?:b|basement ?)[0-9]{{1,2}}f?|"
    r"(?:l|lvl|level|floor|store?y)? ?[0-9]{1,3}(?:st|nd|rd|th|/?f)?(?: floor)?"
)
_LIKE_ENDS = re.compile(rf"(\D{{0,12}}?)([0-9]{{1,3}})(\D{{0,2}}?){_TO}\1?([0-9]{{1,3}})\3", re.IGNORECASE)
_ANY_ENDS = re.compile(rf"({_STOREY}){_TO}({_STOREY})", re.IGNORECASE)
_NUMBERED = re.compile(r"(\D*)([0-9]+)(\D*)")


def storeys_of(columns: Iterable[Iterable[str]]) -> tuple[dict[str, list[str]], bool]:
    """Return the storeys of each column's labels, and whether they run from floor to floor, as in 1-2, 2-3."""
    ends = [[found for label in dict.fromkeys(labels) if (found := _ends(label))] for labels in columns]
    is_between = any({first for _, first, _ in own} & {last for _, first, last in own if last != first} for own in ends)
    runs = {label: _spelt_out(first, last) for own in ends for label, first, last in own}
    is_stepwise = is_between and all(run is None or len(run) == 2 for run in runs.values())
    storeys = {}
    for label, first, last in (found for own in ends for found in own):
        if (run := runs[label]) is None and not is_stepwise:
            raise InputError(f"it is unclear how many storeys '{label}' has; write a run like L2-L9, or a row for each")
        run = run or [first, last]
        if is_between and _number(first) > _number(last):
            run = run[::-1]
        storeys[label] = run[1:] if is_between else run
    return storeys, is_between


def _ends(label: str) -> tuple[str, str, str] | None:
    if match := _LIKE_ENDS.fullmatch(label):
        return label, match[1] + match[2] + match[3], match[1] + match[4] + match[3]
    return (label, match[1].strip(), match[2].strip()) if (match := _ANY_ENDS.fullmatch(label)) else None


def _number(label: str) -> float:
    if not (match := _NUMBERED.fullmatch(label)):
        return 0 if re.fullmatch(_GROUND, label, re.IGNORECASE) else float("inf")
    return int(match[2]) * (-1 if re.fullmatch(r"b|basement ?", match[1], re.IGNORECASE) else 1)


def _spelt_out(first: str, last: str) -> list[str] | None:
    """Return None where the ends do not say what lies between, as across the ground floor or to the roof."""
    start, end = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
    if start and end and (_number(first) < 0) == (_number(last) < 0):
        low, high = int(start[2]), int(end[2])
        step = 1 if high >= low else -1
        return [_named(start, number) for number in range(low, high + step, step)]
    if end and _number(first) == 0:
        return [first, *(_named(end, number) for number in range(1, int(end[2]) + 1))]
    if start and _number(last) == 0:
        return [*(_named(start, number) for number in range(int(start[2]), 0, -1)), last]
    return None


def _named(like: re.Match[str], number: int) -> str:
    width = len(like[2]) if like[2].startswith("0") else 0
    ordinal = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{like[1]}{number:0{width}}{re.sub(r'(?i)^(st|nd|rd|th)', ordinal, like[3])}"
