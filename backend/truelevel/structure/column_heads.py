"""Stiffen a plate where a column passes through it.

A moment at one point of a plate turns it without limit as the mesh is refined, so a column on a flat slab would lose
its fixity. The real slab cannot bend within the column. A shell keeps only the flexibility of the share of its side
that lies outside the column, which makes the joint all but independent of the mesh.
"""

import numpy as np
import shapely

from truelevel.arrays import Floats
from truelevel.building.model import Model

_STIFFEST = 100


def head_stiffening(model: Model) -> Floats:
    """Return a factor on the bending stiffness of each shell. Beams fix a column by themselves, so theirs get none."""
    shells, segments, members, xyz = model.shells, model.segments, model.members, model.nodes.xyz
    plates = np.flatnonzero(model.panels.kind[shells.panel] == "slab")
    kind = members.kind[segments.member]
    ends = np.isin(segments.nodes, shells.nodes[plates]) & ~np.isin(segments.nodes, segments.nodes[kind == "beam"])
    lasting = (kind == "column") & np.isinf(members.life.removed[segments.member])
    segment, end = np.nonzero(ends & lasting[:, None])
    covered = np.zeros(len(shells.panel))
    if len(segment):
        sections = [model.building.sections[name] for name in members.section[segments.member[segment]].tolist()]
        # A round column counts as the square of the same area.
        halves = np.array([np.array(s.extent_mm) * (np.sqrt(np.pi) / 2 if s.d_mm else 1) / 2000 for s in sections])
        centres = xyz[segments.nodes[segment, end]]
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * halves[:, None]
        heads = shapely.polygons(_apart(centres[:, None] + corners @ (segments.axes[segment, 1:] * [1, 1, 0]), xyz))
        nodes = shells.nodes[plates]
        cells = np.asarray(shapely.polygons(_apart(xyz[np.where(nodes < 0, nodes[:, :1], nodes)], xyz)))
        head, cell = shapely.STRtree(cells).query(np.asarray(heads))
        areas = shapely.area(shapely.intersection(np.asarray(heads)[head], cells[cell]))
        np.maximum.at(covered, plates[cell], areas / shells.area[plates[cell]])
    factors: Floats = 1 / np.maximum(1 - np.sqrt(np.round(covered, 6)), 1 / _STIFFEST)
    return factors


def _apart(points: Floats, xyz: Floats) -> Floats:
    """Lay the floors side by side in one plan, so that one search serves them all."""
    floor = np.searchsorted(np.unique(xyz[:, 2]), points[..., 2])
    return np.stack([points[..., 0] + floor * (np.ptp(xyz[:, 0]) + 200), points[..., 1]], axis=-1)
