"""Approximate methods: as calculators, as checks beside the solver, and as first sizes."""

from truelevel.design.hand_checks.calculators import CALCULATORS
from truelevel.design.hand_checks.catalogue import CHECKS, LEFT_OUT
from truelevel.design.hand_checks.sizing import FirstSizes, SizingBrief, first_sizes

__all__ = ["CALCULATORS", "CHECKS", "LEFT_OUT", "FirstSizes", "SizingBrief", "first_sizes"]
