"""Keys for the shortcut methods, lateral loads and combinations."""

from truelevel.building.schema.base import Part


class StudyKeys(Part):
    """The top-level keys that set up shortcut methods, lateral loads and combinations."""
