"""Studies: vary any number of a building, or its concrete model, and set the results side by side."""

from truelevel.building.schema.studies import MAX_VARIANTS, Study, Variation
from truelevel.design.studies.results import StudyResult, run_study

__all__ = ["MAX_VARIANTS", "Study", "StudyResult", "Variation", "run_study"]
