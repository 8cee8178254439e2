"""Put a user's answers into an imported building, and say which defaults still stand."""

from truelevel.building import building_dict, parse_building
from truelevel.building.schema.materials import Material
from truelevel.concrete import with_model
from truelevel.errors import InputError, unknown
from truelevel.files.bars import add_bars, assume_least_bars
from truelevel.files.draft import Draft, Json
from truelevel.files.import_options import ImportOptions
from truelevel.files.materials import question_concretes, share_creep_model
from truelevel.files.purposes import SHORTENING_NOTE


def apply_answers(draft: Draft, options: ImportOptions) -> None:
    """Change the draft's document as the options say. A whole project is the user's own, so no purpose alters it."""
    document = draft.document = building_dict(parse_building(draft.document))
    given = options.model_dump(mode="json", exclude_none=True)
    if options.name:
        document["name"] = options.name
    for part, keys in (("schedule", "cycle_days age_at_joining_days start_date"), ("environment", "humidity_percent")):
        if answers := {key: given[key] for key in keys.split() if key in given}:
            document[part] = document.get(part, {}) | answers
    if not draft.is_whole_project:
        share_creep_model(draft.notes, options, document["materials"])
    _answer_concretes(draft, given)
    _answer_cases(document.get("cases", {}), given["cases"])
    add_bars(draft.notes, options, document)
    if not draft.is_whole_project:
        assume_least_bars(draft.notes, options, document)
        question_concretes(draft.notes, document["materials"])
        _note_defaults(draft, document)
        if options.is_for_shortening:
            draft.notes.add("assumed", SHORTENING_NOTE)
            document["uncertainty"] = {"basis": "measured"} | document.get("uncertainty", {})
            document.setdefault("compensation", {"aim": "life"})
        elif document.get("walls") or document.get("braces"):
            document["analysis"] = {"rigid_chords": True} | document.get("analysis", {})


def _answer_concretes(draft: Draft, given: Json) -> None:
    materials = draft.document["materials"]
    concretes = [name for name, material in materials.items() if material["kind"] == "concrete"]
    for name, answers in given["concretes"].items():
        if name not in concretes:
            raise InputError(unknown("concrete", name, concretes))
        materials[name] |= answers
        draft.notes.add("assumed", "The strength or the modulus of these concretes was corrected, as asked.", name)
    for name in concretes if "concrete_model" in given else ():
        changed = with_model(Material.model_validate(materials[name]), given["concrete_model"])
        materials[name] = changed.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _answer_cases(cases: dict[str, Json], given: dict[str, Json]) -> None:
    for name, answers in given.items():
        if name not in cases:
            raise InputError(unknown("case", name, cases))
        cases[name] |= answers
        if answers.get("self_weight") is False:
            cases[name].pop("self_weight_factor", None)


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
    for name in (name for name, material in building.concretes.items() if material.time is None):
        draft.notes.add("assumed", "Concrete creeps and shrinks by CEB-FIP 1990, with normal cement.", name)
