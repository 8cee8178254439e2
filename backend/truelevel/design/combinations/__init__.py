"""Lateral loads and load combinations, beside those of a one-step analysis."""

from truelevel.design.combinations.analysis import combine, stage_by_stage
from truelevel.design.combinations.results import BASES, FORCES_AND_MOVEMENTS, Combinations

__all__ = ["BASES", "FORCES_AND_MOVEMENTS", "Combinations", "combine", "stage_by_stage"]
