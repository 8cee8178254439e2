"""Timoshenko beams with releases and rigid end zones.

A segment has six basic forces: tension, torque, the sagging moments at both ends in the plane of h, and those in the
plane of b. Its flexibility for them is integrated exactly over the length between the rigid zones.
"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.building.model import Model, Segments
from truelevel.building.sections import section_parts
from truelevel.structure.matrices import Entries, Matrix, directions, matrix
from truelevel.structure.modes import BARS, Modes, Substance, Substances

AXIAL, TORQUE, MOMENT_H, MOMENT_B = 0, 1, 2, 4
"""Where each basic force stands. A moment at the end follows that at the start."""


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


def build_frames(model: Model, substances: Substances) -> Frames:
    """Give each part of each segment six modes, and its bars one."""
    segments = model.segments
    segment, substance, properties, outer = _parts(model, substances)
    area, inertia_h, inertia_b, torsion, shear_area_h, shear_area_b, shear_ratio = properties.T
    length, released = segments.length[segment], segments.releases[segment, 0] | segments.releases[segment, 1]
    shear_modulus = shear_ratio if model.building.analysis.shear_deformation else np.inf
    planes = [
        _bending(segments, segment, inertia, shear_area * shear_modulus, release)
        for inertia, shear_area, release in ((inertia_h, shear_area_h, 2), (inertia_b, shear_area_b, 3))
    ]
    axial = np.sqrt(area / length) * ~released[:, 0]
    modes, basic = 6 * np.arange(len(segment)), 6 * segment
    entries: list[Entries] = [
        (modes + AXIAL, basic + AXIAL, axial),
        (modes + TORQUE, basic + TORQUE, np.sqrt(torsion * shear_ratio / length) * ~released[:, 1]),
    ]
    for place, plane in zip((MOMENT_H, MOMENT_B), planes, strict=True):
        entries += _cholesky(modes + place, basic + place, plane.stiffness)
    root = matrix((6 * len(segment), 6 * len(segments.length)), entries)
    deformation = _deformation(segments, len(model.nodes.xyz))
    floors = model.ties.floor[segments.nodes[segment]]
    shrinkage = np.zeros((len(segment), 6))
    # A rigid floor would restrain a beam's shrinkage fully, and report a force that is not there.
    shrinkage[:, AXIAL] = -axial * length * ((floors[:, 0] < 0) | (floors[:, 0] != floors[:, 1]))
    life, member = model.members.life, segments.member[segment]
    level = model.nodes.level[segments.nodes[segment]].max(axis=1, initial=0)
    pours = np.column_stack([level, substance, life.cast[member], life.joins[member], life.removed[member]])
    h, b = (Bending(p.inertia[outer], p.shear_rigidity[outer], p.stiffness[outer]) for p in planes)
    all_modes = Modes(root @ deformation, shrinkage.ravel(), np.repeat(np.arange(len(segment)), 6), pours)
    return Frames(all_modes, deformation, root.T.tocsr(), (h, b))


def flexible_stretch(segments: Segments, chosen: Ints) -> tuple[Floats, Floats]:
    """Return where the part of each segment that bends starts and ends, from 0 to 1."""
    rigid = segments.rigid[chosen] / segments.length[chosen, None]
    return rigid[:, 0], 1 - rigid[:, 1]


def _parts(model: Model, substances: Substances) -> tuple[Ints, Ints, Floats, Ints]:
    """Return the segment, substance and properties of every part, and which part is each segment's outer one."""
    names, section = np.unique(model.members.section, return_inverse=True)
    rows: list[tuple[float, ...]] = []
    counts = []
    for name in names.tolist():
        first = len(rows)
        for part in section_parts(model.building, name):
            substance = substances.number(Substance(part.material, part.notional_size_mm))
            poisson = model.building.materials[part.material].poisson_ratio
            rows.append((substance, *astuple(part.stiffness), 1 / (2 + 2 * poisson)))
            if part.bars_area:
                bars = part.bars_area * model.building.sections[name].modifiers.axial
                rows.append((substances.number(BARS), bars, 0, 0, 0, np.inf, np.inf, 1))
        counts.append(len(rows) - first)
    sizes = np.array(counts, dtype=np.intp)
    of_segment = section[model.segments.member]
    count = sizes[of_segment]
    segment, outer = np.repeat(np.arange(len(count)), count), np.cumsum(count) - count
    table = np.array(rows).reshape(-1, 8)[
        (np.cumsum(sizes) - sizes)[of_segment][segment] + np.arange(len(segment)) - outer[segment]
    ]
    return segment, table[:, 0].astype(np.intp), table[:, 1:], outer


def _bending(segments: Segments, chosen: Ints, inertia: Floats, shear_rigidity: Floats, release: int) -> Bending:
    length = segments.length[chosen]
    start, end = flexible_stretch(segments, chosen)
    shear = inertia * (end - start) / (shear_rigidity * length**2)
    # Flexibilities, in units of length / inertia.
    first = ((1 - start) ** 3 - (1 - end) ** 3) / 3 + shear
    last = (end**3 - start**3) / 3 + shear
    holds_start, holds_end = ~segments.releases[chosen, :, release].T
    cross = ((end**2 - start**2) / 2 - (end**3 - start**3) / 3 - shear) * (holds_start & holds_end)
    inverse = np.stack([last * holds_start, -cross, -cross, first * holds_end], axis=1)
    stiffness = inverse * (inertia / length / (first * last - cross**2))[:, None]
    return Bending(inertia, shear_rigidity, stiffness.reshape(-1, 2, 2))


def _cholesky(rows: Ints, columns: Ints, stiffness: Floats) -> Iterator[Entries]:
    first = np.sqrt(stiffness[:, 0, 0])
    cross = stiffness[:, 0, 1] / np.where(first > 0, first, 1)
    yield rows, columns, first
    yield rows, columns + 1, cross
    yield rows + 1, columns + 1, np.sqrt(np.maximum(stiffness[:, 1, 1] - cross**2, 0))


def _deformation(segments: Segments, node_count: int) -> Matrix:
    along, b, h = segments.axes.transpose(1, 0, 2)
    rows = 6 * np.arange(len(along))[:, None]
    start, end = directions(segments.nodes).transpose(1, 0, 2)
    entries: list[Entries] = []
    for row, part in ((AXIAL, slice(0, 3)), (TORQUE, slice(3, 6))):
        entries += [(rows + row, start[:, part], -along), (rows + row, end[:, part], along)]
    for row, across, slope in ((MOMENT_H, h, -b), (MOMENT_B, b, h)):
        chord = across / segments.length[:, None]
        entries += [
            (rows + row, start[:, :3], -chord),
            (rows + row, end[:, :3], chord),
            (rows + row, start[:, 3:], -slope),
        ]
        entries += [
            (rows + row + 1, start[:, :3], chord),
            (rows + row + 1, end[:, :3], -chord),
            (rows + row + 1, end[:, 3:], slope),
        ]
    return matrix((6 * len(along), 6 * node_count), entries)
