"""Stiffness and weight modifiers."""

from collections.abc import Mapping

from truelevel.files.draft import Json, tidy
from truelevel.files.etabs.context import Context
from truelevel.files.import_options import UNCRACKED_NOTE

_LEAST_CRACKED = 0.1
"""A modifier below this stands for a release, not for cracking."""
_AXIAL = ("axial", "membrane")


def review_modifiers(
    context: Context, factors: Mapping[str, float], name: str, *, carries_down: bool
) -> dict[str, float]:
    """Warn of the model's own factors, and take the cracked ones out if the user asked for that."""
    notes, kept = context.notes, dict(factors)
    for key, factor in factors.items():
        if key == "weight":
            if factor != 1:
                notes.add("assumed", "Weight modifiers are kept, so these weigh more or less than their size.", name)
        elif _LEAST_CRACKED <= factor < 1 and context.options.uncracked:
            kept[key] = 1
            notes.add("assumed", UNCRACKED_NOTE, name)
        elif factor != 1 and key in _AXIAL and carries_down:
            text = (
                "Modifiers change the vertical stiffness of these columns or walls, and so their shortening. "
                "Values meant for lateral design do not suit gravity load."
            )
            notes.add("warning", text, f"{name} × {factor:g}")
        elif _LEAST_CRACKED <= factor < 1:
            text = "Cracked stiffness modifiers, usually meant for lateral design, are kept as in the model."
            notes.add("warning", text, name)
    return kept


def written_modifiers(factors: Mapping[str, float]) -> Json:
    """Return the `modifiers` key, within its limits, or nothing if all are 1."""
    limited = {
        key: tidy(min(max(factor, 0), 100) if key == "weight" else min(max(factor, 1e-6), 1e4))
        for key, factor in factors.items()
    }
    changed = {key: factor for key, factor in limited.items() if factor != 1}
    return {"modifiers": changed} if changed else {}
