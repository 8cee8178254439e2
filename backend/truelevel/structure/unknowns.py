"""The unknowns: the free directions of the nodes, and three for each rigid diaphragm.

A diaphragm ties only the movement that comes after it joins. So a node that stands before its slab keeps unknowns of
its own, which stop changing on that day, and its movement is theirs plus the diaphragm's.
"""

from dataclasses import dataclass

import numpy as np

from truelevel.arrays import Flags, Floats
from truelevel.building.model import Model
from truelevel.structure.matrices import Entries, Matrix, matrix

_IN_PLAN = [0, 1, 5]
_STIFF_SUPPORT = np.array([1e13, 1e13, 0, 0, 0, 1e15])
"""A support cannot simply remove a tied direction, which several nodes share, so it becomes a very stiff spring."""


@dataclass(frozen=True)
class Unknowns:
    """How the unknowns move the nodes, and when each can change."""

    movement: Matrix
    """From the unknowns to the six directions of every node."""
    held: Flags
    """Shape (nodes, 6): the directions that have no unknown."""
    springs: Floats
    days: Floats
    """Rows of the days on which an unknown joins, is removed, is tied and is freed."""

    def free_on(self, day: float) -> Flags:
        """Flag the unknowns that can change on a day."""
        joins, removed, tied, freed = self.days
        flags: Flags = (joins <= day) & (day < removed) & ~((tied <= day) & (day < freed))
        return flags


def find_unknowns(model: Model) -> Unknowns:
    """Number the unknowns level by level, so that the solver can mostly take slices of them."""
    nodes, ties = model.nodes, model.ties
    is_tied = np.zeros((len(nodes.xyz), 6), dtype=bool)
    is_tied[:, _IN_PLAN] = (ties.diaphragm >= 0)[:, None]
    held = model.supports.held & ~is_tied
    springs = np.where(model.supports.held & is_tied, _STIFF_SUPPORT, model.supports.springs)
    always_tied = (ties.tied <= nodes.joins) & (ties.freed >= nodes.removed)
    node, direction = np.nonzero(np.isfinite(nodes.joins)[:, None] & ~held & ~(is_tied & always_tied[:, None]))
    tied_from = np.where(is_tied[node, direction], ties.tied[node], np.inf)
    own_days = np.array([nodes.joins[node], nodes.removed[node], tied_from, ties.freed[node]])

    tied = np.flatnonzero(ties.diaphragm >= 0)
    floors, floor = np.unique(ties.diaphragm[tied], return_inverse=True)
    sizes = np.bincount(floor)
    x, y = (place - (np.bincount(floor, place) / sizes)[floor] for place in nodes.xyz[tied, :2].T)
    master = len(node) + 3 * floor
    entries: list[Entries] = [(6 * node + direction, np.arange(len(node)), 1.0)]
    entries += [
        (6 * tied + d, master + k, value)
        for d, k, value in ((0, 0, 1.0), (1, 1, 1.0), (5, 2, 1.0), (0, 2, -y), (1, 2, x))
    ]
    floor_days = np.array([[np.inf], [-np.inf], [np.inf], [np.inf]]).repeat(len(floors), axis=1)
    np.minimum.at(floor_days[0], floor, np.maximum(ties.tied, nodes.joins)[tied])
    np.maximum.at(floor_days[1], floor, np.minimum(ties.freed, nodes.removed)[tied])
    floor_level = np.zeros(len(floors), dtype=np.intp)
    floor_level[floor] = nodes.level[tied]
    order = np.argsort(np.r_[nodes.level[node], floor_level.repeat(3)], kind="stable")
    number = np.argsort(order)
    movement = matrix((6 * len(nodes.xyz), len(order)), [(row, number[own], value) for row, own, value in entries])
    return Unknowns(movement, held, springs, np.hstack([own_days, floor_days.repeat(3, axis=1)]).take(order, axis=1))
