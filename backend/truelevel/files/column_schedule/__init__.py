"""An office's column schedule: one row for each storey and column."""

from truelevel.files.column_schedule.model import read_column_schedule

__all__ = ["read_column_schedule"]
