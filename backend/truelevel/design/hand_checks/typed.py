"""Read a calculator's inputs from text, as people type them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from truelevel.design.hand_checks.calculators import Calculator
from truelevel.errors import InputError, Problem

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_BETWEEN_VALUES = re.compile(r",?\s+|\s*;\s*")


@dataclass(frozen=True)
class InputField:
    """One input, as a form shows it."""

    name: str
    label: str
    kind: str
    """`number`, `integer`, `array`, `boolean` or `string`."""
    options: list[str]
    required: bool
    default: object


def input_fields(calculator: Calculator) -> list[InputField]:
    """Describe a calculator's inputs."""
    schema = calculator.inputs.model_json_schema()
    return [
        InputField(
            name,
            details["title"],
            details.get("type", "number"),
            details.get("enum", []),
            name in schema["required"],
            details.get("default"),
        )
        for name, details in schema["properties"].items()
    ]


def read_typed(calculator: Calculator, texts: Mapping[str, str]) -> dict[str, object]:
    """Turn text into values. A decimal comma is read as a point, and what is left empty takes its default."""
    kinds = {field.name: field.kind for field in input_fields(calculator)}
    values: dict[str, object] = {}
    problems = []
    for name, typed in texts.items():
        if not (text := typed.strip()):
            continue
        try:
            if kinds.get(name) == "array":
                values[name] = [_number(part) for part in _BETWEEN_VALUES.split(text) if part]
            else:
                values[name] = _number(text) if kinds.get(name) in ("number", "integer") else text
        except ValueError as error:
            problems.append(Problem(str(error), (name,)))
    if problems:
        raise InputError(*problems)
    return values


def _number(text: str) -> float:
    if _AMBIGUOUS.fullmatch(text):
        raise ValueError(f"'{text}' could mean {text.replace(',', '')} or {text.replace(',', '.')}: type one of those")
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None
