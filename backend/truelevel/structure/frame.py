"""Timoshenko beams with releases and rigid end zones.

A segment has six basic forces: tension, torque, the sagging moments at both ends in the plane of h, and those in the
plane of b. Its flexibility for them is integrated exactly over the length between the rigid zones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.model import RELEASES, Model, Segments
from truelevel.building.sections import Shape, section_parts
from truelevel.structure.barred_beams import MODES, barred_parts
from truelevel.structure.matrices import Entries, Matrix, directions, distinct_rows, matrix, row_by_row
from truelevel.structure.modes import BARS, Modes, Pours, Substance, Substances

AXIAL, TORQUE, MOMENT_H, MOMENT_B = 0, 1, 2, 4
"""Where each basic force stands. A moment at the end follows that at the start."""
_SLIDE, _TURN = 0, 1


@dataclass(frozen=True)
class Bending:
    """The bending of some segments in one plane, at unit modulus."""

    inertia: Floats
    shear_rigidity: Floats
    stiffness: Floats
    """Shape (segments, 2, 2), with zeros at a released end."""


@dataclass(frozen=True)
class Frames:
    """Every segment as strain modes."""

    modes: Modes
    deformation: Matrix
    """From the nodes' directions to the six basic deformations of each segment."""
    force: Matrix
    """From the modes' stresses to the basic forces."""
    bending: tuple[Bending, Bending]
    """In the planes of h and b, for the outer part of each section, which takes the loads along the span."""
    segment: Ints
    """Of each mode."""
    inner: Matrix
    """From the unknowns inside barred beams to the modes."""
    inner_member: Ints


class _Parts(NamedTuple):
    """The parts of segments that are of one substance: the outer section, its bars, and a steel core or a fill."""

    segment: Ints
    substance: Ints
    area: Floats
    inertia_h: Floats
    inertia_b: Floats
    torsion: Floats
    shear_area_h: Floats
    shear_area_b: Floats
    shear_ratio: Floats
    """G / E."""
    follows_concrete: Floats
    """1 for concrete and its bars, which may join after the steel."""


def build_frames(model: Model, substances: Substances) -> Frames:
    """Give each part of each segment six modes, and its bars one."""
    segments, parts = model.segments, _parts(model, substances)
    segment, length = parts.segment, segments.length[parts.segment]
    shear_modulus = parts.shear_ratio if model.building.analysis.shear_deformation else np.inf
    planes = (
        _bending(segments, segment, parts.inertia_h, parts.shear_area_h * shear_modulus, "moment_h"),
        _bending(segments, segment, parts.inertia_b, parts.shear_area_b * shear_modulus, "moment_b"),
    )
    # The modes are R times the basic deformations, where RᵀR is the basic stiffness at unit modulus.
    released = segments.releases[segment, 0] | segments.releases[segment, 1]
    holds = dict(zip(RELEASES, ~released.T, strict=True))
    axial = np.sqrt(parts.area / length) * holds["axial"]
    twist = np.sqrt(parts.torsion * parts.shear_ratio / length) * holds["torsion"]
    modes, basic = 6 * np.arange(len(segment)), 6 * segment
    is_barred = model.barred_segments[segment]
    entries: list[Entries] = [
        (modes + AXIAL, basic + AXIAL, axial * ~is_barred),
        (modes + TORQUE, basic + TORQUE, twist),
        *_cholesky(modes + MOMENT_H, basic + MOMENT_H, planes[0].stiffness * ~is_barred[:, None, None]),
        *_cholesky(modes + MOMENT_B, basic + MOMENT_B, planes[1].stiffness),
    ]
    root = matrix((6 * len(segment), 6 * len(segments.length)), entries)
    deformation = _deformation(segments, len(model.nodes.xyz))

    # A rigid floor would restrain a beam's shrinkage fully, and report a force that is not there.
    start_floor, end_floor = model.ties.floor[segments.nodes[segment]].T
    shrinks = (start_floor < 0) | (start_floor != end_floor)
    shrinkage = np.zeros((len(segment), 6))
    shrinkage[:, AXIAL] = -axial * length * shrinks * ~is_barred

    barred = np.flatnonzero(is_barred)
    is_bars = parts.substance[barred] == substances.number(BARS)
    added = _barred(model, segment[barred], is_bars, planes[0].shear_rigidity[barred], shrinks[barred])
    if len(barred):
        root = sparse.vstack([root, added.root], format="csr")
    inner = sparse.vstack([matrix((6 * len(segment), added.inner.shape[1]), []), added.inner], format="csr")
    pour = np.r_[np.repeat(np.arange(len(segment)), 6), np.repeat(barred, MODES)]
    all_modes = Modes(root @ deformation, np.r_[shrinkage.ravel(), added.shrinkage], pour, _pours(model, parts))
    outer = np.searchsorted(segment, np.arange(len(segments.length)))
    h, b = (Bending(p.inertia[outer], p.shear_rigidity[outer], p.stiffness[outer]) for p in planes)
    return Frames(all_modes, deformation, root.T.tocsr(), (h, b), segment[pour], inner, segments.member[added.segment])


def _pours(model: Model, parts: _Parts) -> Pours:
    member, steel, concrete = model.segments.member[parts.segment], model.members.life, model.members.concrete_life
    level = model.nodes.level[model.segments.nodes[parts.segment]].max(axis=1, initial=0)
    cast = np.where(parts.follows_concrete, concrete.cast[member], steel.cast[member])
    joins = np.where(parts.follows_concrete, concrete.joins[member], steel.joins[member])
    return Pours(level, parts.substance, cast, joins, steel.removed[member])


class _Barred(NamedTuple):
    """The modes that stand in for a barred beam's stretching and its bending in the plane of h."""

    root: Matrix
    inner: Matrix
    shrinkage: Floats
    segment: Ints
    """Of each inner unknown."""


def _barred(model: Model, segment: Ints, is_bars: Flags, shear_rigidity: Floats, shrinks: Flags) -> _Barred:
    # The bars share the concrete's inner unknowns, and the concrete comes first.
    own, first, place = np.unique(segment, return_index=True, return_inverse=True)
    parts = barred_parts(model, segment, is_bars, shear_rigidity[first][place], shrinks)
    is_inner = parts.is_inner[first] > 0
    number = np.cumsum(is_inner).reshape(is_inner.shape) - 1
    rows = np.arange(MODES * len(segment)).reshape(-1, MODES, 1)
    basic = 6 * segment[:, None, None] + [AXIAL, MOMENT_H, MOMENT_H + 1]
    on_joints = (parts.root * (1 - parts.is_inner[:, None]))[..., :3]
    inside = rows, np.maximum(number[place], 0)[:, None], parts.root * parts.is_inner[:, None]
    return _Barred(
        root=matrix((rows.size, 6 * len(model.segments.length)), [(rows, basic, on_joints)]),
        inner=matrix((rows.size, int(is_inner.sum())), [inside]),
        shrinkage=parts.shrinkage.ravel(),
        segment=own[np.nonzero(is_inner)[0]],
    )


def flexible_stretch(segments: Segments, chosen: Ints) -> tuple[Floats, Floats]:
    """Return where the part of each segment that bends starts and ends, from 0 to 1."""
    rigid = segments.rigid[chosen] / segments.length[chosen, None]
    return rigid[:, 0], 1 - rigid[:, 1]


def _parts(model: Model, substances: Substances) -> _Parts:
    """Return the parts of every segment, the outer one first."""
    members = model.members
    names, name_of_member = np.unique(members.section, return_inverse=True)
    first, section_of_member = distinct_rows(np.column_stack([name_of_member, members.humidity_percent]))
    of_sections = [
        list(_section_parts(model, str(names[name_of_member[n]]), float(members.humidity_percent[n]), substances))
        for n in first.tolist()
    ]
    counts = np.array([len(parts) for parts in of_sections], dtype=np.intp)
    section = section_of_member[model.segments.member]
    segment = np.repeat(np.arange(len(section)), counts[section])
    place_in_section = np.arange(len(segment)) - np.searchsorted(segment, segment)
    first_of_section = np.cumsum(counts) - counts
    typical = [part for parts in of_sections for part in parts]
    chosen = first_of_section[section[segment]] + place_in_section
    fields = {name: np.array([part[name] for part in typical])[chosen] for name in _Parts._fields[1:]}
    return _Parts(segment, fields.pop("substance").astype(np.intp), **fields)


def _section_parts(model: Model, name: str, humidity: float, substances: Substances) -> Iterator[dict[str, float]]:
    building = model.building
    for part in section_parts(building, name):
        is_concrete = part.notional_size_mm > 0
        substance = substances.number(Substance(part.material, part.notional_size_mm, 0, humidity * is_concrete))
        poisson = building.materials[part.material].poisson_ratio
        traits = {"substance": substance, "shear_ratio": 1 / (2 + 2 * poisson), "follows_concrete": is_concrete}
        yield traits | vars(part.stiffness)
        if part.bars_area:
            area = part.bars_area * building.sections[name].modifiers.axial
            bars = Shape(area, inertia_h=0, inertia_b=0, torsion=0, shear_area_h=np.inf, shear_area_b=np.inf)
            yield {"substance": substances.number(BARS), **vars(bars), "shear_ratio": 1, "follows_concrete": 1}


def _bending(segments: Segments, chosen: Ints, inertia: Floats, shear_rigidity: Floats, release: str) -> Bending:
    """Invert the 2 × 2 flexibility of the end moments, leaving out a released end."""
    length = segments.length[chosen]
    start, end = flexible_stretch(segments, chosen)
    shear = inertia * (end - start) / (shear_rigidity * length**2)
    # Flexibilities, in units of length / inertia.
    first = ((1 - start) ** 3 - (1 - end) ** 3) / 3 + shear
    last = (end**3 - start**3) / 3 + shear
    holds_start, holds_end = ~segments.releases[chosen, :, RELEASES.index(release)].T
    cross = ((end**2 - start**2) / 2 - (end**3 - start**3) / 3 - shear) * (holds_start & holds_end)
    inverse = np.stack([last * holds_start, -cross, -cross, first * holds_end], axis=1)
    stiffness = inverse * (inertia / length / (first * last - cross**2))[:, None]
    return Bending(inertia, shear_rigidity, stiffness.reshape(-1, 2, 2))


def _cholesky(rows: Ints, columns: Ints, stiffness: Floats) -> Iterator[Entries]:
    """Yield the upper factor of each 2 × 2 stiffness."""
    first = np.sqrt(stiffness[:, 0, 0])
    cross = stiffness[:, 0, 1] / np.where(first > 0, first, 1)
    yield rows, columns, first
    yield rows, columns + 1, cross
    yield rows + 1, columns + 1, np.sqrt(np.maximum(stiffness[:, 1, 1] - cross**2, 0))


def _deformation(segments: Segments, node_count: int) -> Matrix:
    """Return the compatibility matrix: stretch, twist, and the rotation of each end from the chord."""
    along, b, h = segments.axes.transpose(1, 0, 2)
    # For each basic deformation: what moves it at the start and at the end, along and about x, y and z.
    terms = np.zeros((len(along), 6, 2, 2, 3))
    for row, motion in ((AXIAL, _SLIDE), (TORQUE, _TURN)):
        terms[:, row, 0, motion], terms[:, row, 1, motion] = -along, along
    for row, across, slope in ((MOMENT_H, h, -b), (MOMENT_B, b, h)):
        chord = across / segments.length[:, None]
        for end, sign in ((0, -1), (1, 1)):
            terms[:, row + end, 0, _SLIDE], terms[:, row + end, 1, _SLIDE] = sign * chord, -sign * chord
            terms[:, row + end, end, _TURN] = sign * slope
    columns = np.repeat(directions(segments.nodes).reshape(-1, 12).astype(np.int32), 6, axis=0)
    return row_by_row(columns, terms.reshape(-1, 12), 6 * node_count)
