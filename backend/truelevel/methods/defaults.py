"""Say which values a building file left to Truelevel, and what looks like a slip."""

from collections.abc import Iterator

import numpy as np

from truelevel.arrays import Ints
from truelevel.building.model import Members, Model, Panels
from truelevel.building.programme import SERVICE_LIFE_DAYS
from truelevel.building.schema.building import Building
from truelevel.building.schema.sections import Section
from truelevel.concrete import elastic_modulus


def defaults_used(model: Model) -> Iterator[str]:
    """Yield each default that bears on the results."""
    building = model.building
    for name, material in building.materials.items():
        left = {
            "e_mpa": f"modulus {elastic_modulus(material):,.0f} MPa",
            "poisson": f"Poisson's ratio {material.poisson_ratio:g}",
            "weight_kn_m3": f"weight {material.unit_weight_kn_m3:g} kN/m³",
        }
        if used := [text for key, text in left.items() if getattr(material, key) is None]:
            yield f"Material '{name}': {', '.join(used)}."
    parts = (
        (building.schedule, "cycle_days", "A storey is cast every {:g} days."),
        (building.schedule, "age_at_joining_days", "Members join the structure at an age of {:g} days."),
        (building.environment, "humidity_percent", "Relative humidity is {:g}%."),
        (building.environment, "curing_days", "Concrete starts to dry at an age of {:g} days."),
    )
    yield from (text.format(getattr(part, key)) for part, key, text in parts if key not in part.model_fields_set)
    for name, case in building.cases.items():
        if not case.factor or name in _empty_cases(building):
            continue
        if "applied" not in case.model_fields_set:
            yield f"Case '{name}' acts from the day that each floor joins."
        if case.kind == "live" and "factor" not in case.model_fields_set:
            yield f"All of the live case '{name}' is sustained."
    if bare := _without_bars(building):
        yield f"No bars are given for {_some(bare)}, so none restrain their creep and shrinkage."
    if len(model.shells.panel) and "mesh_m" not in building.analysis.model_fields_set:
        yield f"Walls and plates are meshed at {building.analysis.mesh_m:g} m."
    if not (building.report_days or building.report_dates):
        yield f"Time-dependent results are for topping out, and {SERVICE_LIFE_DAYS // 365} years later."


def likely_slips(model: Model) -> Iterator[str]:
    """Yield warnings about input that is allowed but may not do what was meant."""
    building = model.building
    if empty := [repr(name) for name in _empty_cases(building) if building.cases[name].factor]:
        yield f"Case {empty[0]} has no loads." if len(empty) == 1 else f"The cases {_some(empty)} have no loads."
    if softened := _softened(building):
        yield (
            f"The axial stiffness of {_some(softened)} is reduced by a modifier, so they shorten more. Modifiers for"
            " cracking under lateral load do not suit sustained gravity load."
        )
    if not any(case.self_weight for case in building.cases.values()):
        yield "No case has self_weight, so the structure itself weighs nothing."
    if building.schedule.core_lead_storeys and not building.walls:
        members = [*building.columns, *building.beams, *building.braces]
        if not any(member.core for member in members):
            yield "schedule.core_lead_storeys is set, but there is no core: no wall, and no member with core."
    for name, case in building.cases.items():
        if case.kind in ("wind", "seismic") and case.factor and not case.removed:
            yield f"The {case.kind} case '{name}' is never removed, so it counts as sustained. Set its factor to 0."
    yield from _hidden_chords(model)


def _empty_cases(building: Building) -> list[str]:
    loaded = {load.case for load in building.loads}
    return [name for name, case in building.cases.items() if not case.self_weight and name not in loaded]


def _column_sections(building: Building) -> dict[str, Section]:
    return {column.section: building.sections[column.section] for column in building.columns if column.section}


def _without_bars(building: Building) -> list[str]:
    def is_concrete(material: str | None) -> bool:
        return material is not None and building.materials[material].kind == "concrete"

    sections = _column_sections(building).items()
    bare = [f"section '{name}'" for name, s in sections if is_concrete(s.material) and not (s.steel_mm2 or s.encases)]
    return bare + [
        f"walls[{n}]" for n, wall in enumerate(building.walls) if is_concrete(wall.material) and not wall.steel_percent
    ]


def _softened(building: Building) -> list[str]:
    columns = [
        f"section '{name}'" for name, section in _column_sections(building).items() if section.modifiers.axial < 1
    ]
    return columns + [f"walls[{n}]" for n, wall in enumerate(building.walls) if wall.modifiers.membrane < 1]


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _hidden_chords(model: Model) -> Iterator[str]:
    """A truss or a wall that spans between rigid floors has them as chords that cannot stretch."""
    members, walls = model.members, model.wall_uprights
    borne = np.r_[
        members.nodes[members.kind == "column", 1],
        model.shells.nodes[model.shells.panel < len(model.wall_plan), 2:].ravel(),
        model.supports.nodes,
    ]
    plain = [n for n, entry in enumerate(model.building.braces) if entry.kind == "brace"]
    braces = np.flatnonzero((members.kind == "brace") & np.isin(members.entry, plain))
    suspects: list[tuple[Members | Panels, Ints, Ints, str]] = [
        (members, braces, members.nodes[braces, 0], "give the braces the kind outrigger or belt"),
        (model.panels, walls[:, 0], walls[:, 1], "set the slabs' diaphragm to false"),
    ]
    for things, chosen, feet, remedy in suspects:
        for n in chosen[(model.ties.diaphragm[feet] >= 0) & ~np.isin(feet, borne)][:1]:
            yield (
                f"The {things.kind[n]} {things.name[n]} on storey {things.storey[n]} stands partly on no column or"
                f" wall. If it spans between rigid floors, they hide its chord forces and stiffen it: {remedy}."
            )
