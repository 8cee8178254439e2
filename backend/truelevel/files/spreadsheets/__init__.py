"""Spreadsheets: any table with loose headers, an office's column schedule, and a whole project as a workbook."""

from truelevel.files.spreadsheets.headers import Field
from truelevel.files.spreadsheets.table import ReadOptions, Row, Table, find_table

__all__ = ["Field", "ReadOptions", "Row", "Table", "find_table"]
