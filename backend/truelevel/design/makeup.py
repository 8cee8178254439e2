"""What a building's members are made of, which decides how its movement depends on its concretes."""

from collections.abc import Iterable
from typing import NamedTuple

from truelevel.building import Building
from truelevel.building.schema.members import Beam, Brace, Column
from truelevel.building.sections import section_parts
from truelevel.concrete import elastic_modulus
from truelevel.structure.modes import BARS

NO_CONCRETE = -1


class Kind(NamedTuple):
    """A kind of member."""

    concrete: int
    """Its place in `Makeup.concretes`, or `NO_CONCRETE` for steel or the ground."""
    steel: float = 0
    """EsAs/EcAc, of its bars and any steel section."""


class Makeup(NamedTuple):
    """With no kinds of member, it stands for any building."""

    concretes: tuple[str, ...] = ()
    """Those that carry load. An imported model has others, and a slab that does not bend only weighs."""
    uprights: tuple[Kind, ...] = ()
    spans: tuple[Kind, ...] = ()


def makeup_of(building: Building) -> Makeup:
    """Find the kinds of member that stand, and those that span between them. A wall does both."""
    materials = building.materials
    walls = {(wall.material, wall.steel_percent / 100) for wall in building.walls if wall.material}
    uprights = _of_sections(building, building.columns)
    uprights |= {(name, bars * BARS.modulus_mpa / elastic_modulus(materials[name])) for name, bars in walls}
    if building.soil or building.settlements:
        uprights.add(("", 0))
    spans = {name for name, _ in (*_of_sections(building, [*building.beams, *building.braces]), *walls)}
    spans |= {slab.material for slab in building.slabs if slab.material and slab.action == "plate"}
    used = spans | {name for name, _ in uprights}
    concretes = tuple(name for name in building.concretes if name in used)

    def kinds(found: Iterable[tuple[str, float]]) -> tuple[Kind, ...]:
        own = {Kind(concretes.index(name), steel) if name in concretes else Kind(NO_CONCRETE) for name, steel in found}
        return tuple(sorted(own))

    return Makeup(concretes, kinds(uprights), kinds((name, 0) for name in spans))


def _of_sections(building: Building, entries: Iterable[Column | Beam | Brace]) -> set[tuple[str, float]]:
    """Return each section's concrete, or else its steel, with the stiffness of all its other steel over that."""
    found = set()
    for section in {entry.section for entry in entries if entry.section}:
        parts = sorted(section_parts(building, section), key=lambda part: part.material not in building.concretes)
        own, *others = (elastic_modulus(building.materials[part.material]) * part.area for part in parts)
        found.add((parts[0].material, (BARS.modulus_mpa * parts[0].bars_area + sum(others)) / own))
    return found
