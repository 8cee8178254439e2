"""Sizes, grades and bars as engineers write them. Each function raises ValueError for what it cannot read."""

import math
import re

from truelevel.files.draft import Json, tidy
from truelevel.files.spreadsheets.units import unit_factor, unit_named

_NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,4})?)"
_LENGTH = rf'{_NUMBER}(mm|cm|m|in|")?'
_ROUND = r"(?:ø|φ|ϕ|⌀|∅|dia\.?|diam\.?|d)"
_US_BARS_IN2 = {3: 0.11, 4: 0.2, 5: 0.31, 6: 0.44, 7: 0.6, 8: 0.79, 9: 1.0, 10: 1.27, 11: 1.56, 14: 2.25, 18: 4.0}
_CYLINDER_OVER_CUBE = 0.8


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise ValueError(f"in '{text}' the comma may divide thousands or decimals; write the size without it")
    return float(text.replace(",", "."))


def read_size(text: str, to_mm: float) -> Json:
    """Read `600x800`, `24" x 30"` or `Ø600`. `to_mm` is the worth of a number that has no unit of its own."""
    plain = re.sub(r"\s", "", text.casefold())

    def millimetres(number: str, unit: str | None) -> float:
        return tidy(_number(number) * (unit_factor(unit_named(unit or "") or "", "mm") or to_mm))

    if match := re.fullmatch(rf"{_LENGTH}[x×х*/]{_LENGTH}", plain):
        return {"b": millimetres(match[1], match[2] or match[4]), "h": millimetres(match[3], match[4] or match[2])}
    if match := re.fullmatch(rf"{_ROUND}=?{_LENGTH}", plain) or re.fullmatch(_LENGTH + _ROUND, plain):
        return {"diameter": millimetres(match[1], match[2])}
    raise ValueError(f"'{text}' is not a size; write it like 600x800 or Ø600")


def read_grade(cell: str | float, *, is_cube: bool) -> tuple[str, float, bool]:
    """Return a concrete's name, its cylinder strength in MPa, and whether that was taken from a cube strength."""
    if isinstance(cell, float):
        name, strength = f"{'fcu' if is_cube else 'C'}{cell:.3g}", cell
    elif match := re.fullmatch(rf"(lc|c|m|n|s|b|g|h|ha|grade|fc)?[ -]?{_NUMBER}( ?/ ?[0-9]+)?", cell, re.IGNORECASE):
        name, strength = cell.upper().replace(" ", ""), _number(match[2])
        # India's M grades and the B grades of Russia and old German codes are cube strengths.
        is_cube = not match[3] and (is_cube or (match[1] or "").upper() in ("M", "B"))
    else:
        raise ValueError(f"'{cell}' is not a concrete; write it like C40/50, or as a strength")
    if not 6.25 <= strength <= 250:
        raise ValueError(f"{strength:g} MPa is no concrete strength; choose the unit of its column")
    return name, tidy(strength * (_CYLINDER_OVER_CUBE if is_cube else 1), 5), is_cube


def read_bars(text: str, gross_mm2: float) -> float:
    """Return the area in mm² of `12T25`, `8Ø25 + 4Ø20`, `12-#9` or `2%`."""
    plain = re.sub(r"\s", "", text.casefold())
    if match := re.fullmatch(rf"{_NUMBER}%", plain):
        return _number(match[1]) / 100 * gross_mm2
    area = 0.0
    for group in re.split(r"[+&]", plain):
        if (match := re.fullmatch(r"\(?([0-9]{1,3})\)?[-x]?#([0-9]{1,2})", group)) and int(match[2]) in _US_BARS_IN2:
            area += int(match[1]) * _US_BARS_IN2[int(match[2])] * 25.4**2
        elif (match := re.fullmatch(r"([0-9]{1,3})-?no\.?([0-9]{1,2})", group)) and int(match[2]) in _US_BARS_IN2:
            count, size = match.groups()
            raise ValueError(f"'{text}' may be US bars or millimetres; write {count}-#{size} or {count}Ø{size}")
        elif match := re.fullmatch(
            r"([0-9]{1,3})(?:nos?\.?|[-x×*]|[a-zøφϕ⌀∅ф]){1,4}([0-9]{1,2})(?:mm|ø|φ|dia)?", group
        ):
            area += int(match[1]) * math.pi * int(match[2]) ** 2 / 4
        else:
            raise ValueError(f"'{text}' is not a set of bars; write it like 12T25, 12-#9 or 2%, or as an area")
    return area
