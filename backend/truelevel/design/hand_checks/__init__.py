"""Approximate methods: as calculators, as checks beside the solver, and as first sizes."""

from truelevel.design.hand_checks.calculators import CALCULATORS
from truelevel.design.hand_checks.catalogue import CHECKS, LEFT_OUT
from truelevel.design.hand_checks.findings import HandChecks
from truelevel.design.hand_checks.model.run import check_model
from truelevel.design.hand_checks.sizing import FirstSizes, SizingBrief, first_sizes

__all__ = ["CALCULATORS", "CHECKS", "LEFT_OUT", "FirstSizes", "HandChecks", "SizingBrief", "check_model", "first_sizes"]
