"""A whole building file as a workbook. The layout follows from the schema, so every key has its place."""

from truelevel.files.workbook.reading import is_project_workbook, read_workbook
from truelevel.files.workbook.writing import WORKBOOK_TYPE, building_workbook

__all__ = ["WORKBOOK_TYPE", "building_workbook", "is_project_workbook", "read_workbook"]
