"""The methods of analysis. Each is a reading of one timeline of dated events."""

from truelevel.methods.registry import METHODS
from truelevel.methods.run import FULL_METHODS, analyse, building_layout

__all__ = ["FULL_METHODS", "METHODS", "analyse", "building_layout"]
