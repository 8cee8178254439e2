"""Keys for limits, compensation, surveys and the report."""

from truelevel.building.schema.base import Part


class DecisionKeys(Part):
    """The top-level keys that turn movements into decisions."""
