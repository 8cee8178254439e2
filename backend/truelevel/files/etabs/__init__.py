"""ETABS text models (.e2k and .$et), versions 9 to 23."""

from truelevel.files.etabs.model import is_etabs, read_etabs

__all__ = ["is_etabs", "read_etabs"]
