"""Read any table with loose headers, from a workbook, a CSV file or pasted text."""

from truelevel.files.spreadsheets.finding import find_table
from truelevel.files.spreadsheets.headers import Field
from truelevel.files.spreadsheets.table import ReadOptions, Row, Table

__all__ = ["Field", "ReadOptions", "Row", "Table", "find_table"]
