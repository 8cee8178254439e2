"""Put a user's answers into an imported building, and say which defaults still stand."""

from truelevel.building import building_dict, parse_building
from truelevel.building.sections import gross_shape
from truelevel.concrete import with_model
from truelevel.errors import InputError, unknown
from truelevel.files.draft import Draft, Json, tidy
from truelevel.files.import_options import ImportOptions


def apply_answers(draft: Draft, options: ImportOptions) -> None:
    """Change the draft's document as the options say."""
    building = parse_building(draft.document)
    document = draft.document = building_dict(building)
    given = options.model_dump(mode="json", exclude_none=True)
    if options.name:
        document["name"] = options.name
    for part, keys in (("schedule", "cycle_days age_at_joining_days start_date"), ("environment", "humidity_percent")):
        if answers := {key: given[key] for key in keys.split() if key in given}:
            document[part] = document.get(part, {}) | answers
    concretes = {name: material for name, material in building.materials.items() if material.kind == "concrete"}
    for name, material in concretes.items() if options.concrete_model else ():
        changed = with_model(material, given["concrete_model"])
        document["materials"][name] = changed.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    for name in (
        {column.section for column in building.columns if column.section} if options.column_bars_percent else ()
    ):
        section = building.sections[name]
        if section.material in concretes and not section.steel_mm2:
            document["sections"][name]["steel_mm2"] = tidy(
                gross_shape(section).area * 1e4 * given["column_bars_percent"]
            )
    for wall in document.get("walls", []) if options.wall_bars_percent else ():
        if wall.get("material") in concretes and not wall.get("steel_percent"):
            wall["steel_percent"] = options.wall_bars_percent
    for name, answers in given["cases"].items():
        if name not in building.cases:
            raise InputError(unknown("case", name, building.cases))
        document["cases"][name] |= answers
        if answers.get("self_weight") is False:
            document["cases"][name].pop("self_weight_factor", None)
    if not draft.is_whole_project:
        _note_defaults(draft, document)


def _note_defaults(draft: Draft, document: Json) -> None:
    building = parse_building(document)
    schedule, environment = building.schedule, building.environment
    defaults = {
        "cycle_days": f"a floor every {schedule.cycle_days:g} days",
        "age_at_joining_days": f"loaded at {schedule.age_at_joining_days:g} days",
        "humidity_percent": f"{environment.humidity_percent:g}% humidity",
    }
    for key, text in defaults.items():
        if key not in schedule.model_fields_set | environment.model_fields_set:
            draft.notes.add(
                "assumed", "The source does not hold the programme or the climate, so defaults stand.", text
            )
    concretes = {name: material for name, material in building.materials.items() if material.kind == "concrete"}
    for name in (name for name, material in concretes.items() if material.time is None):
        draft.notes.add("assumed", "Concrete creeps and shrinks by CEB-FIP 1990, with normal cement.", name)
    sections = {column.section: building.sections[column.section] for column in building.columns if column.section}
    bare = [name for name, section in sections.items() if section.material in concretes and not section.steel_mm2]
    bare += ["walls" for wall in building.walls if wall.material in concretes and not wall.steel_percent]
    for name in bare:
        draft.notes.add("warning", "These columns and walls have no bars, so their shortening is overstated.", name)


def warn_of_self_weight(draft: Draft) -> None:
    """Warn unless the cases that stay carry the self-weight just once."""
    shares = {
        name: case.get("factor", 1) * case.get("self_weight_factor", 1)
        for name, case in draft.document.get("cases", {}).items()
        if case.get("self_weight") and case.get("factor", 1) and not case.get("removed")
    }
    if len(shares) > 1 and abs(sum(shares.values()) - 1) > 0.01:
        for name in shares:
            text = f"Self-weight is in several cases, so it counts {sum(shares.values()):g} times. Keep it in one."
            draft.notes.add("warning", text, name)
    elif shares and abs(sum(shares.values()) - 1) > 0.01:
        draft.notes.add("warning", f"Self-weight counts {sum(shares.values()):g} times.", next(iter(shares)))
    elif not shares:
        draft.notes.add("warning", "No case that stays has self-weight. Check that the loads include it.")
