"""The edges of the structure that can take a load, and when they are there to take it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.expansion.placed_building import PlacedBuilding
from truelevel.building.model import Members, Nodes, Panels, Segments, Shells, Supports


@dataclass(frozen=True)
class Carriers:
    """The elements of a building. An edge is a row of a segment (or -1 for anything else) and two nodes."""

    placed: PlacedBuilding
    nodes: Nodes
    supports: Supports
    members: Members
    segments: Segments
    panels: Panels
    shells: Shells

    @cached_property
    def node_life(self) -> Floats:
        """The days between which each node can be loaded. The ground is always there."""
        life = np.column_stack([self.nodes.joins, self.nodes.removed])
        life[self.supports.held[:, :3].all(axis=1)] = -np.inf, np.inf
        return life

    @cached_property
    def segment_between(self) -> dict[tuple[int, int], int]:
        """The segment from one node to another."""
        return {(a, b): n for n, (a, b) in enumerate(self.segments.nodes.tolist())}

    @cached_property
    def shell_sides(self) -> set[tuple[int, int]]:
        """The sides of shells, each from its lower node to its higher."""
        corners = np.where(self.shells.nodes < 0, self.shells.nodes[:, :1], self.shells.nodes)
        return {(a, b) for a, b in np.sort(corners[:, [0, 1, 1, 2, 2, 3, 3, 0]].reshape(-1, 2), axis=1).tolist()}

    def life(self, edges: Ints) -> Floats:
        """Return the days on which each edge joins and is removed."""
        start, end = self.node_life[edges[:, 1]], self.node_life[edges[:, 2]]
        life = np.column_stack([np.maximum(start[:, 0], end[:, 0]), np.minimum(start[:, 1], end[:, 1])])
        framed = edges[:, 0] >= 0
        member = self.segments.member[edges[framed, 0]]
        life[framed, 0], life[framed, 1] = self.members.life.joins[member], self.members.life.removed[member]
        return life

    def under_slab(self, z: float, joins: float, removed: float) -> Ints:
        """Return the beams, wall tops and lone column heads at a height that stand for all of a slab's life.

        A member that is due later, such as a chord locked after topping out, takes none of the slab's load.
        """
        edges, lasts = self._lasting(z, joins, removed)
        found = edges[lasts]
        low, high = np.minimum(found[:, 1], found[:, 2]), np.maximum(found[:, 1], found[:, 2])
        found = found[np.sort(np.unique(low * len(self.nodes.xyz) + high, return_index=True)[1])]
        return self._without_props(found, found[found[:, 1] != found[:, 2]])

    def passed_over(self, z: float, joins: float, removed: float) -> Ints:
        """Return the edges at a height that `under_slab` leaves out, bar props under something that it keeps."""
        edges, lasts = self._lasting(z, joins, removed)
        return self._without_props(edges[~lasts], edges[lasts])

    def _without_props(self, edges: Ints, others: Ints) -> Ints:
        """Leave out the lone heads that are under a node of the other edges."""
        is_covered = np.zeros(len(self.nodes.xyz), dtype=bool)
        is_covered[others[:, 1:]] = True
        return np.asarray(edges[(edges[:, 1] != edges[:, 2]) | ~is_covered[edges[:, 1]]])

    def _lasting(self, z: float, joins: float, removed: float) -> tuple[Ints, Flags]:
        """Return the edges at a height, and which of them stand from one day to another."""
        edges, heights, due, leaves = self._level_edges
        here = slice(heights.searchsorted(z), heights.searchsorted(z, side="right"))
        return edges[here], (due[here] <= joins) & (leaves[here] >= removed)

    @cached_property
    def _level_edges(self) -> tuple[Ints, Floats, Floats, Floats]:
        """Every level edge, by height and then beams first, with its height and the days when it is due and removed."""
        z, ends = self.nodes.xyz[:, 2], self.segments.nodes
        due = self.placed.members.life
        member_dates = np.column_stack([due.joins, due.removed])[self.segments.member]
        level = z[ends[:, 0]] == z[ends[:, 1]]
        upright = ~level & (self.members.kind[self.segments.member] == "column")
        heads = np.where(z[ends[:, 0]] > z[ends[:, 1]], ends[:, 0], ends[:, 1])[upright]
        in_wall = self.shells.panel < len(self.placed.walls)
        wall_dates = np.array([wall.dates[1:] for wall in self.placed.walls]).reshape(-1, 2)[self.shells.panel[in_wall]]
        ground = np.flatnonzero(self.supports.held[:, 2])
        others = np.vstack([self.shells.nodes[in_wall, 2:], np.column_stack([np.r_[heads, ground]] * 2)])
        edges = np.vstack([np.column_stack([np.flatnonzero(level), ends[level]]), np.insert(others, 0, -1, axis=1)])
        dates = np.vstack(
            [member_dates[level], wall_dates, member_dates[upright], np.tile([-np.inf, np.inf], (len(ground), 1))]
        )
        order = np.argsort(z[edges[:, 1]], kind="stable")
        return edges[order], z[edges[order, 1]], dates[order, 0], dates[order, 1]
