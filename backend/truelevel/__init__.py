"""Truelevel: column shortening in tall buildings.

import truelevel
analysis = truelevel.analyse(truelevel.read_building("tower.json"), ["staged", "time-dependent"])
truelevel.result_table(analysis, "shortening")
"""

import importlib
from typing import TYPE_CHECKING, Any

from truelevel.errors import InputError, UnstableError
from truelevel.version import __version__

if TYPE_CHECKING:
    from truelevel.building import Building, building_dict, parse_building, read_building
    from truelevel.methods import METHODS, analyse
    from truelevel.results import Analysis, result_table, table_csv

__all__ = [
    "METHODS",
    "Analysis",
    "Building",
    "InputError",
    "UnstableError",
    "__version__",
    "analyse",
    "building_dict",
    "parse_building",
    "read_building",
    "result_table",
    "table_csv",
]


def __getattr__(name: str) -> Any:
    """Import the library on first use, so that commands which do not analyse start quickly."""
    if name in __all__:
        for package in ("building", "results", "methods"):
            module = importlib.import_module(f"{__name__}.{package}")
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
