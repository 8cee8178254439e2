"""SI and US units. Files and results are always SI; only what people type and read is converted, and only here."""

import functools
import json
import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

System = Literal["si", "us"]

FOOT_M = 0.3048
INCH_MM = 25.4
KIP_KN = 4.4482216152605
PSI_MPA = KIP_KN / INCH_MM**2
_POUND_KG = 0.45359237
_YARD_M = 3 * FOOT_M


class Unit(NamedTuple):
    """A value in this unit is the SI value times `factor`, plus `offset`."""

    suffix: str
    symbol: str
    factor: float = 1.0
    offset: float = 0.0
    more_decimals: int = 0
    """Than the SI unit needs for the same precision."""

    def from_si(self, value: Any) -> Any:
        """Convert a number or an array."""
        return value if (self.factor, self.offset) == (1, 0) else value * self.factor + self.offset

    def to_si(self, value: float) -> float:
        """Convert a number back, without the noise of the division."""
        return value if (self.factor, self.offset) == (1, 0) else float(f"{(value - self.offset) / self.factor:.12g}")


_KSI = Unit("ksi", "ksi", 0.001 / PSI_MPA)
_PAIRS: tuple[tuple[Unit, Unit | None], ...] = (
    (Unit("m", "m"), Unit("ft", "ft", 1 / FOOT_M)),
    (Unit("m2", "m²"), Unit("ft2", "ft²", FOOT_M**-2)),
    (Unit("m3", "m³"), Unit("yd3", "yd³", _YARD_M**-3)),
    (Unit("m4", "m⁴"), Unit("ft4", "ft⁴", FOOT_M**-4)),
    (Unit("mm", "mm"), Unit("in", "in", 1 / INCH_MM, more_decimals=2)),
    (Unit("mm2", "mm²"), Unit("in2", "in²", INCH_MM**-2, more_decimals=2)),
    (Unit("mm3", "mm³"), Unit("in3", "in³", INCH_MM**-3)),
    (Unit("mm4", "mm⁴"), Unit("in4", "in⁴", INCH_MM**-4)),
    (Unit("kn", "kN"), Unit("kip", "kip", 1 / KIP_KN)),
    (Unit("knm", "kNm"), Unit("kip_ft", "kip·ft", 1 / (KIP_KN * FOOT_M))),
    (Unit("kn_m", "kN/m"), Unit("klf", "kip/ft", FOOT_M / KIP_KN, more_decimals=1)),
    (Unit("kn_m2", "kN/m²"), Unit("psf", "psf", 1000 * FOOT_M**2 / KIP_KN, more_decimals=-1)),
    (Unit("kn_m3", "kN/m³"), Unit("pcf", "pcf", 1000 * FOOT_M**3 / KIP_KN)),
    (Unit("mpa", "MPa"), Unit("psi", "psi", 1 / PSI_MPA, more_decimals=-2)),
    (Unit("per_mpa_of_stress", "µε/MPa"), Unit("per_psi_of_stress", "µε/psi", PSI_MPA)),
    (Unit("per_mpa", "µε/MPa"), Unit("per_psi", "µε/psi", PSI_MPA, more_decimals=2)),
    (Unit("pa", "Pa"), Unit("psf", "psf", FOOT_M**2 / KIP_KN)),
    (Unit("n_mm", "N/mm"), Unit("kip_in", "kip/in", INCH_MM / (1000 * KIP_KN))),
    (Unit("m_s", "m/s"), Unit("mph", "mph", 3600 / (5280 * FOOT_M))),
    (Unit("kg_m3", "kg/m³"), Unit("lb_yd3", "lb/yd³", _YARD_M**3 / _POUND_KG)),
    (Unit("c", "°C"), Unit("f", "°F", 1.8, 32)),
    (Unit("k", "K"), Unit("delta_f", "°F", 1.8)),
    (Unit("t", "t"), Unit("tons", "tons", 0.5 / _POUND_KG)),
    (Unit("percent", "%"), None),
    (Unit("deg", "°"), None),
    (Unit("mrad", "mrad"), None),
    (Unit("microstrain", "µε"), None),
    (Unit("days", "days"), None),
    (Unit("s", "s"), None),
    (Unit("g", "g"), None),
)
UNITS: dict[str, dict[System, Unit]] = {si.suffix: {"si": si, "us": us or si} for si, us in _PAIRS}
"""By the suffix that a key or a column has in SI. `modulus` and `density` are MPa and kg/m³ as ksi and pcf."""
_LONGEST_FIRST = sorted(UNITS, key=len, reverse=True)
UNITS["modulus"] = {"si": UNITS["mpa"]["si"], "us": _KSI}
UNITS["density"] = {"si": UNITS["kg_m3"]["si"], "us": Unit("pcf", "pcf", FOOT_M**3 / _POUND_KG)}

SUFFIXES = {si.symbol: si.suffix for si, us in _PAIRS if us}
"""By the symbol, for each SI unit that the US does not use."""
US_SPRINGS = "In kip/ft or kip·ft/rad: at each point, for each foot of line, or for each ft² of plate. Springs add up."
_SUFFIX_OF = {"e_mpa": "modulus", "modulus_mpa": "modulus", "density_kg_m3": "density", "outline": "m", "openings": "m"}


def unit(suffix: str, system: System) -> Unit:
    """Return the unit that stands for an SI suffix. Any other text is its own symbol, in both systems."""
    return UNITS[suffix][system] if suffix in UNITS else Unit("", suffix)


def unit_by_symbol(symbol: str, system: System) -> Unit:
    """As `unit`, from an SI symbol such as "kN/m²"."""
    return unit(SUFFIXES[symbol], system) if symbol in SUFFIXES else Unit("", symbol)


def column_unit(suffix: str, system: System) -> Unit:
    """As `unit`, for a table's column or a chart's axis, where every stress is in ksi."""
    return unit("modulus" if suffix == "mpa" else suffix, system)


@functools.lru_cache(maxsize=4096)
def split_unit(key: str) -> tuple[str, str]:
    """Part a key such as `area_kn_m2` into its name and its unit's suffix, which may be empty."""
    for suffix in _LONGEST_FIRST:
        if key.endswith("_" + suffix):
            return key.removesuffix("_" + suffix), suffix
    return key, ""


def suffix_of(key: str) -> str:
    """Return the SI suffix of the unit in which the numbers of a building file's key are."""
    return _SUFFIX_OF.get(key) or split_unit(key)[1]


def spring_unit(direction: str, place: str, system: System) -> Unit:
    """Return the unit of a support's spring. Its `place` is "at" for points, "spans" for lines, or else an area."""
    whole, turn = (unit("knm", system), "/rad") if direction.startswith("r") else (unit("kn_m", system), "")
    per = unit({"at": "", "spans": "m"}.get(place, "m2"), system)
    return Unit("", whole.symbol + turn + f" per {per.symbol}" * bool(per.symbol), whole.factor / per.factor)


def spring_factors(place: str) -> dict[str, float]:
    """Return the factor to US units of a spring in each direction."""
    return {direction: spring_unit(direction, place, "us").factor for direction in ("x", "y", "z", "rx", "ry", "rz")}


def converted(table: Mapping[str, NDArray[Any]], system: System) -> dict[str, NDArray[Any]]:
    """Convert and rename each column whose name ends in a unit. A column `unit` gives that of each row's errors."""
    columns = {}
    by_row = [unit_by_symbol(symbol, system) for symbol in table["unit"].tolist()] if "unit" in table else None
    for key, values in table.items():
        name, suffix = split_unit(key)
        if suffix and values.dtype.kind in "fiu":
            shown = column_unit(suffix, system)
            columns[f"{name}_{shown.suffix}"] = shown.from_si(values)
        elif by_row and key == "unit":
            columns[key] = np.array([each.symbol for each in by_row])
        elif by_row and key.endswith(("_error", "peak")):
            columns[key] = values * [each.factor for each in by_row]
        else:
            columns[key] = values
    return columns


def number(value: float | None, suffix: str, system: System, decimals: int | None = 1) -> str:
    """Write an SI value without its unit.

    `decimals` are those of the SI value: inches get two more, and psi two fewer. None is for a value that someone chose
    or must set, such as a size or a preset. It has the digits that it needs, and inches have fractions: 1 3/8.
    """
    if value is None or value != value:
        return "–"
    shown = unit(suffix, system)
    size = shown.from_si(value)
    if decimals is None:
        text = (shown.suffix == "in" and _fraction(size)) or f"{float(f'{size:.6g}') + 0.0:,.12g}"
    else:
        decimals += shown.more_decimals
        text = f"{round(size, max(decimals, -1)) + 0.0:,.{max(decimals, 0)}f}"
    return text.replace("-", "−")


def quantity(value: float | None, suffix: str, system: System, decimals: int | None = 1) -> str:
    """Write an SI value as `number` does, with its unit, which stays on the same line."""
    text, symbol = number(value, suffix, system, decimals), unit(suffix, system).symbol
    return f"{text} {symbol}".replace(" ", "\N{NO-BREAK SPACE}") if symbol and text != "–" else text


def as_typed(value: float, suffix: str, system: System) -> str:
    """Write an SI value for a field of a form: 10'-6", 1 3/8 or 5000."""
    shown = unit(suffix, system)
    size = shown.from_si(value)
    if shown.suffix == "ft" and abs(192 * size - round(192 * size)) <= 0.01:
        feet, sixteenths = divmod(abs(round(192 * size)), 192)
        inches = "0 " * (0 < sixteenths < 16) + (_fraction(sixteenths / 16) or str(sixteenths // 16))
        return "-" * (value < 0) + f"{feet}'-{inches}\""
    return (shown.suffix == "in" and _fraction(size)) or f"{size:.6g}"


def is_round(value_mm: float, system: System) -> bool:
    """Whether a length is whole millimetres or, in US units, whole sixteenths of an inch."""
    steps = value_mm if system == "si" else 16 * value_mm / INCH_MM
    return abs(steps - round(steps)) <= (0 if system == "si" else 0.01)


def _fraction(inches: float) -> str | None:
    sixteenths = round(16 * inches)
    if abs(16 * inches - sixteenths) > 0.01 or sixteenths % 16 == 0:
        return None
    whole, part = divmod(Fraction(abs(sixteenths), 16), 1)
    return "-" * (inches < 0) + f"{whole or ''} {part}".strip()


_INCHES = r"(?:(?P<inches>\d+\.?\d*|\.\d+)(?!\d*/))?(?:[ -]?(?P<over>\d+)/(?P<under>[1-9]\d*))?"
_LENGTH = re.compile(rf"(?P<sign>[-+])?(?:(?P<feet>\d+\.?\d*) ?(?:'|ft) ?-? ?)?{_INCHES} ?(?P<mark>\"|''|in)?")


def read_length(text: str, shown: Unit) -> float | None:
    """Read a length such as 10'-6" or 1 3/8, in `shown` if that is feet or inches. Return None for anything else."""
    plain = " ".join(text.translate(str.maketrans("′’″”−–", "''\"\"--")).split())
    found = _LENGTH.fullmatch(plain) if shown.suffix in ("ft", "in") and len(plain) < 40 else None
    if not found or not any(found[part] for part in ("feet", "inches", "over")):
        return None
    rest = float(found["inches"] or 0) + int(found["over"] or 0) / int(found["under"] or 1)
    if found["feet"] or found["mark"]:
        rest = (12 * float(found["feet"] or 0) + rest) / (12 if shown.suffix == "ft" else 1)
    return -rest if found["sign"] == "-" else rest


_NUMBER = r"(?<![\w.,/])[-−]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+−]?\d+)?"
_SYMBOL = "|".join(sorted(SUFFIXES, key=len, reverse=True))
_QUANTITY = rf"(?P<numbers>(?:{_NUMBER}(?: to | × |, [yz] = )){{0,2}}{_NUMBER})[ \xa0](?P<symbol>{_SYMBOL})(?![\w/])"
_QUOTED = r"(?<!\w)'[^\n]{1,200}?'(?!\w)|“[^”\n]{1,200}”"
_COUNTED = r"\b(?:[Ss]torey|[Ll]evel|[Dd]ay|[Ll]ine|[Rr]ow)s? [\d,.]+(?= to )"
_KEY = rf"(?P<key> \([a-z0-9_.]+_(?:{'|'.join(SUFFIXES.values())})\))"
_LARGE = {"mpa": (2500, "modulus"), "kg_m3": (1000, "density")}
"""From this size up, a value is of another kind."""
_OWN_NOTES = ("Warning: ", "Assumed: ", "Left out: ", "Fix: ", "Remedy applied: ")
"""How the notes begin that the product writes into a building."""


class Rewording:
    """Puts the product's own sentences, which are written and stored in SI, into a system of units.

    A quantity is a number, a space and a symbol: "12.5 mm", "20 to 70 MPa", "900 × 600 mm" or "x = 3, y = 4 m". Names
    are left alone: whatever is in quotes, and every text of the building, given as its JSON `document`. A key of
    the file in brackets, such as "(e_mpa)", is dropped, since its unit is no longer that of the sentence.
    """

    def __init__(self, system: System, document: str = "") -> None:
        self.system: System = system
        texts = re.findall(r'"[^"\\]*(?:\\.[^"\\]*)*"', document) if system == "us" else []
        lines = (line.strip() for text in set(texts) if " " in text for line in _unescaped(text).splitlines())
        names = {line for line in lines if re.search(_QUANTITY, line) and not line.startswith(_OWN_NOTES)}
        kept = [rf"(?<!\w)(?i:{re.escape(name)})(?!\w)" for name in sorted(names, key=len, reverse=True)]
        self._pattern = re.compile("|".join([*kept, _QUOTED, _COUNTED, _KEY, _QUANTITY]))

    def __call__(self, sentence: str) -> str:
        """Return the sentence with its quantities converted."""
        return self._pattern.sub(_in_us_units, sentence) if self.system == "us" else sentence


def _unescaped(text: str) -> str:
    """A building that is being edited may not be valid JSON."""
    try:
        return str(json.loads(text))
    except ValueError:
        return text[1:-1]


def _in_us_units(found: re.Match[str]) -> str:
    if not found["symbol"]:
        return "" if found["key"] else found[0]
    suffix = SUFFIXES[found["symbol"]]
    least, other = _LARGE.get(suffix, (math.inf, ""))
    largest = max(abs(_value(each)) for each in re.findall(_NUMBER, found["numbers"]))
    shown = unit(other if largest >= least else suffix, "us")
    return re.sub(_NUMBER, lambda each: _as_precisely(each[0], shown), found["numbers"]) + f" {shown.symbol}"


def _value(text: str) -> float:
    return float(text.replace(",", "").replace("−", "-"))


def _as_precisely(text: str, shown: Unit) -> str:
    """Convert a number, with no more figures than it had, but three if it was whole and may be exact."""
    size = shown.from_si(_value(text))
    if not size or not math.isfinite(size):
        return f"{size + 0.0:g}"
    digits = text.partition("e")[0]
    given = len(re.sub(r"\D", "", digits).lstrip("0"))
    if "." in digits and "e" not in text:
        last = -len(digits.partition(".")[2]) + math.log10(shown.factor)
        given = max(math.floor(math.log10(abs(size))) - math.ceil(last - 0.3) + 1, min(given, 2))
    else:
        given = max(len(re.sub(r"\D", "", digits).strip("0")), 3)
        given = min(given, max(math.floor(math.log10(abs(size))) + 1, 3))
    return f"{float(f'{size:.{min(given, 6)}g}'):,.12g}".replace("-", "−")
