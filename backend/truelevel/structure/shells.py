"""The strain modes of walls and plates, and of the links that fix members into walls."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from truelevel.arrays import Floats, Ints
from truelevel.building.model import Model
from truelevel.structure import shell_element
from truelevel.structure.column_heads import head_stiffening
from truelevel.structure.matrices import Matrix, directions, distinct_rows, matrix
from truelevel.structure.modes import BARS, Modes, Substance, Substances

_LINK_STIFFNESS = 100
"""As a multiple of the wall's own stiffness against turning over the link's length."""


@dataclass(frozen=True)
class ShellModes:
    """Some modes, and the wall or plate shells that each belongs to."""

    modes: Modes
    shells: Matrix
    """Shape (shells, modes)."""


def build_shells(model: Model, substances: Substances) -> Iterator[ShellModes]:
    """Yield the modes of the concrete in rectangles and triangles, of the bars in walls, and of the links."""
    shells = model.shells
    if not len(shells.panel):
        return
    panels = _panel_table(model, substances)
    is_triangle = shells.nodes[:, 3] < 0
    properties = panels[shells.panel]
    properties[:, 2] *= head_stiffening(model)
    has_bars = properties[:, 4] > 0
    for chosen, sides, bars in ((~is_triangle, 4, False), (is_triangle, 3, False), (has_bars, 4, True)):
        if chosen.any():
            yield _shells(
                model, np.flatnonzero(chosen), sides, properties[chosen], substances.number(BARS) if bars else None
            )
    yield _links(model, panels)


def _panel_table(model: Model, substances: Substances) -> Floats:
    """Return each panel's substance, membrane thickness, bending inertia, Poisson's ratio and thickness of bars."""
    rows = []
    for panel in range(len(model.panels.kind)):
        entry = model.panel_entry(panel)
        thickness, factors = (entry.thickness_mm or 0) / 1000, entry.modifiers
        bars = getattr(entry, "steel_percent", 0) / 100
        substance = substances.number(Substance(entry.material or "", model.panel_size_mm(panel)))
        poisson = model.building.materials[entry.material or ""].poisson_ratio
        membrane = thickness * factors.membrane
        rows.append((substance, membrane * (1 - bars), thickness**3 / 12 * factors.bending, poisson, membrane * bars))
    return np.array(rows)


def _shells(model: Model, chosen: Ints, sides: int, properties: Floats, bars: int | None) -> ShellModes:
    nodes, panel = model.shells.nodes[chosen, :sides], model.shells.panel[chosen]
    offsets = model.nodes.xyz[nodes] - model.nodes.xyz[nodes[:, :1]]
    is_wall = model.panels.kind[panel] == "wall"
    # A rigid floor restrains shrinkage in its plane, so a wall shrinks vertically only, and such a floor not at all.
    free = ~is_wall & (model.ties.floor[nodes] < 0).any(axis=1)
    table = np.column_stack(
        [np.round(offsets.reshape(len(nodes), -1), 10) + 0.0, properties[:, 1:], free, free | is_wall]
    )
    first, kind = distinct_rows(table)
    strain, shrinkage = _distinct_modes(offsets[first], table[first, 3 * sides :], bars is not None)
    count = strain.shape[1]
    templates = sparse.csr_array(strain.reshape(len(first) * count, -1))
    rows = templates[(count * kind[:, None] + np.arange(count)).ravel()]
    owner = np.repeat(np.arange(len(chosen), dtype=np.int32), np.diff(rows.indptr[::count]))
    columns = directions(nodes).reshape(len(nodes), -1).astype(np.int32)[owner, rows.indices]
    life = model.panels.life
    substance = properties[:, 0] if bars is None else np.full(len(panel), bars)
    pours = np.column_stack(
        [model.nodes.level[nodes].max(axis=1), substance, life.cast[panel], life.joins[panel], life.removed[panel]]
    )
    pour = np.repeat(np.arange(len(chosen)), count)
    whole = sparse.csr_array((rows.data, columns, rows.indptr), shape=(len(pour), 6 * len(model.nodes.xyz)))
    owners = matrix((len(model.shells.panel), len(pour)), [(chosen[pour], np.arange(len(pour)), 1.0)])
    return ShellModes(Modes(whole, shrinkage[kind].ravel(), pour, pours), owners)


def _distinct_modes(offsets: Floats, properties: Floats, bars: bool) -> tuple[Floats, Floats]:
    """Return the modes in the building's axes, and their free shrinkage."""
    thickness, inertia, poisson, bar_thickness = properties[:, :4].T
    along, normal = offsets[:, 1], np.cross(offsets[:, 1], offsets[:, 2])
    axes = np.stack([along, np.cross(normal, along), normal], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    corners = np.einsum("nij,nkj->nki", axes[:, :2], offsets)
    if bars:
        modes = shell_element.bar_modes(corners, bar_thickness)
    else:
        membrane = shell_element.membrane_modes(corners, thickness, poisson)
        modes = np.concatenate([membrane, shell_element.bending_modes(corners, inertia, poisson)], axis=1)
    shrinkage = np.einsum("nmkd,nkd->nm", modes[..., :2], -corners * properties[:, None, 4:])
    turned = (modes.reshape(len(modes), -1, 3) @ axes).reshape(*modes.shape[:2], -1)
    size = np.abs(turned).max(axis=2, keepdims=True)
    return np.where(np.abs(turned) > 1e-14 * size, turned, 0), np.where(
        np.abs(shrinkage) > 1e-12 * size[..., 0], shrinkage, 0
    )


def _links(model: Model, panels: Floats) -> ShellModes:
    links, xyz = model.links, model.nodes.xyz
    arm = xyz[links.nodes[:, 1]] - xyz[links.nodes[:, 0]]
    square = (arm**2).sum(axis=1, keepdims=True)
    root = np.sqrt(_LINK_STIFFNESS * panels[links.panel, 1:2] * square)
    chord = root * np.cross(links.normal, arm) / square
    rows = np.arange(len(arm))
    near, far = directions(links.nodes).transpose(1, 0, 2)
    entries = [
        (rows[:, None], *entry)
        for entry in ((near[:, 3:], root * links.normal), (near[:, :3], chord), (far[:, :3], -chord))
    ]
    wall, member = model.panels.life, model.members.life
    pours = np.column_stack(
        [
            model.nodes.level[links.nodes].max(axis=1, initial=0),
            panels[links.panel, 0],
            wall.cast[links.panel],
            np.maximum(wall.joins[links.panel], member.joins[links.member]),
            np.minimum(wall.removed[links.panel], member.removed[links.member]),
        ]
    )
    modes = Modes(matrix((len(rows), 6 * len(xyz)), entries), np.zeros(len(rows)), rows, pours)
    return ShellModes(
        modes, matrix((len(model.shells.panel), len(rows)), [(links.beside[:, 1], links.beside[:, 0], 1.0)])
    )
