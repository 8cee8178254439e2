"""Check the names that limits, compensation, readings and scatter refer to."""

from collections.abc import Iterator

from truelevel.building.plan import Plan
from truelevel.building.schema.building import Building
from truelevel.errors import Problem, unknown


def decision_problems(building: Building, plan: Plan) -> Iterator[Problem]:
    """Yield each name, storey or date that stands for nothing."""
    top, has_calendar = building.storey_count, building.schedule.start_date is not None
    for n, limit in enumerate(building.limits):
        if limit.case is not None and limit.case not in building.cases:
            yield Problem(unknown("case", limit.case, building.cases), ("limits", n, "case"))
        if limit.storeys and limit.storeys[1] > top:
            yield Problem(f"there is no storey {limit.storeys[1]}: the top one is {top}", ("limits", n, "storeys"))
        if limit.when and limit.when.date and not has_calendar:
            yield Problem("a date needs schedule.start_date, the date of day 0", ("limits", n, "when", "date"))
    for n, point in enumerate(building.compensation.core_points):
        if point not in plan.spots:
            yield Problem(unknown("point", point, plan.spots), ("compensation", "core_points", n))
    for n, label in enumerate(building.column_labels):
        if label.at not in plan.spots:
            yield Problem(unknown("point", label.at, plan.spots), ("column_labels", n, "at"))
    concretes = list(building.concretes)
    for name in building.uncertainty.concretes:
        if name not in concretes:
            yield Problem(unknown("concrete", name, concretes), ("uncertainty", "concretes", name))
    yield from _survey_problems(building, plan)


def _survey_problems(building: Building, plan: Plan) -> Iterator[Problem]:
    top, has_calendar = building.storey_count, building.schedule.start_date is not None
    if has_calendar and building.survey.start_date not in (None, building.schedule.start_date):
        yield Problem("differs from schedule.start_date; leave it out", ("survey", "start_date"))
    for n, reading in enumerate(building.readings):
        if reading.point not in plan.spots:
            yield Problem(unknown("point", reading.point, plan.spots), ("readings", n, "point"))
        if reading.storey > top:
            yield Problem(f"there is no storey {reading.storey}: the top one is {top}", ("readings", n, "storey"))
        if (reading.date or reading.first_date) and not (has_calendar or building.survey.start_date):
            message = "a date needs schedule.start_date or survey.start_date, the date of the first pour"
            yield Problem(message, ("readings", n, "date" if reading.date else "first_date"))
