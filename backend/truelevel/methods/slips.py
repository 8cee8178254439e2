"""Input that is allowed, but may not do what was meant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from truelevel.building.cautions import Caution, Effect, Remedy, some
from truelevel.building.model import Model
from truelevel.building.schema.building import Building
from truelevel.building.schema.panels import Wall
from truelevel.building.schema.sections import Section
from truelevel.errors import Path


def likely_slips(model: Model) -> Iterator[Caution]:
    """Yield the warnings, each with its remedy where there is a plain one."""
    yield from _cases(model.building)
    yield from _axial_modifiers(model.building)
    yield from _rigid_chords(model)
    yield from _uncracked(model)
    building = model.building
    members = [*building.columns, *building.beams, *building.braces]
    if building.schedule.core_lead_storeys and not building.walls and not any(member.core for member in members):
        yield Caution("The core is set to lead, but there is no core: no wall, and no member that climbs with it.")


def _uncracked(model: Model) -> Iterator[Caution]:
    building, members = model.building, model.members
    if not building.analysis.cracking:
        return
    sections = {name: building.sections[name] for name in np.unique(members.section[members.kind == "beam"]).tolist()}
    concretes = building.concretes
    whole = [f"'{name}'" for name, section in sections.items() if section.material in concretes and not section.bars]
    whole += ["the plates"] * any(slab.action == "plate" and slab.material in concretes for slab in building.slabs)
    if whole:
        yield Caution(f"Only beams with top and bottom bars crack. These stay whole, and so too stiff: {some(whole)}.")


def empty_cases(building: Building) -> list[str]:
    """Return the cases that hold no load."""
    loaded = {load.case for load in building.loads}
    return [name for name, case in building.cases.items() if not case.self_weight and name not in loaded]


def column_sections(building: Building) -> dict[str, Section]:
    """Return the sections that columns have."""
    return {column.section: building.sections[column.section] for column in building.columns if column.section}


def wall_words(wall: Wall) -> str:
    """Name an entry of walls by what an engineer knows it by."""
    return f"wall '{wall.pier}'" if wall.pier else f"the {wall.thickness_mm:g} mm walls"


def _cases(building: Building) -> Iterator[Caution]:
    if empty := [name for name in empty_cases(building) if building.cases[name].factor]:
        names = some([repr(name) for name in empty])
        text = f"Case {names} has no loads." if len(empty) == 1 else f"The cases {names} have no loads."
        yield Caution(text, Effect.NONE, Remedy("Leave out", [(("cases", name, "factor"), 0) for name in empty]))
    if not any(case.self_weight for case in building.cases.values()):
        name = next(
            name for n in range(len(building.cases) + 1) if (name := "self weight" + "+" * n) not in building.cases
        )
        remedy = Remedy("Add the self-weight", [(("cases", name), {"self_weight": True})])
        yield Caution("No case holds the self-weight, so the structure itself weighs nothing.", Effect.LARGE, remedy)
    for name, case in building.cases.items():
        if case.kind in ("wind", "seismic") and case.factor and not case.removed:
            yield Caution(
                f"The {case.kind} case '{name}' is never removed, so it counts as sustained.",
                Effect.LARGE,
                Remedy(f"Leave out '{name}'", [(("cases", name, "factor"), 0)]),
            )


def _axial_modifiers(building: Building) -> Iterator[Caution]:
    """A general section's modifier may stand for a fill, so it is left alone."""
    found: list[tuple[str, Path, Any]] = [
        (f"section '{name}'", ("sections", name, "modifiers", "axial"), section.modifiers.axial)
        for name, section in column_sections(building).items()
        if section.modifiers.axial < 1 or (section.modifiers.axial > 1 and section.shape != "general")
    ]
    found += [
        (wall_words(wall), ("walls", n, "modifiers", "membrane"), wall.modifiers.membrane)
        for n, wall in enumerate(building.walls)
        if wall.modifiers.membrane != 1
    ]
    if found:
        names = list(dict.fromkeys(f"{name} (× {factor:g})" for name, _, factor in found))
        yield Caution(
            f"A modifier changes the axial stiffness of {some(names)}, and so how much they shorten. Modifiers for"
            " cracking or for lateral design do not suit sustained gravity load.",
            Effect.DECISIVE,
            Remedy("Set the axial modifiers to 1", [(path, 1) for _, path, _ in found]),
        )


def spanning_words(model: Model) -> str:
    """Name the walls and the braces that span between rigid floors, or return nothing."""
    walls, braces = model.chords.walls.tolist(), model.chords.braces.tolist()
    return some([*map(model.wall_name, walls), *map(model.member_name, braces)]) if walls or braces else ""


def _rigid_chords(model: Model) -> Iterator[Caution]:
    if model.building.analysis.rigid_chords and (names := spanning_words(model)):
        yield Caution(
            f"Rigid floors are set to hold the top and the bottom of what spans between them: {names}. That matches"
            " other programs, but can make a transfer or an outrigger several times too stiff.",
            Effect.LARGE,
            Remedy("Let the chords stretch", [(("analysis", "rigid_chords"), False)]),
        )
