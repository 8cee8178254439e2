"""Add the nodes at which things meet, are loaded or are held, before anything is cut into elements."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from truelevel.arrays import Ints
from truelevel.building.expansion.lines import crossings
from truelevel.building.expansion.nodes import NodeSet
from truelevel.building.expansion.placed_building import PlacedBuilding
from truelevel.building.plan import TOLERANCE_M

LevelLines = dict[float, list[tuple[int, int]]]
"""For each height, pairs of places."""


def add_meeting_nodes(placed: PlacedBuilding) -> LevelLines:
    """Return the level lines that a plate's mesh must follow: beams, plate edges, line loads and line supports."""
    nodes = placed.nodes
    marked = np.array(_mark_loads_and_supports(placed), dtype=np.intp).reshape(-1, 2)
    lines = _level_lines(nodes, np.vstack([placed.members.ends, marked]))
    for slab in placed.slabs:
        if slab.entry.action == "plate":
            for ring in (slab.polygon.exterior, *slab.polygon.interiors):
                corners = [nodes.place_at(x, y) for x, y in ring.coords]
                lines[slab.z] += [(a, b) for a, b in pairwise(corners) if a != b]
                for corner in corners:
                    nodes.add(corner, slab.z)
    _add_crossings(placed, lines)
    _add_piercings(placed, lines)
    return lines


def _level_lines(nodes: NodeSet, ends: Ints) -> LevelLines:
    """Return those of some pairs of nodes that are level."""
    heights, places = np.array(nodes.z)[ends], np.array(nodes.place, dtype=np.intp)[ends]
    is_level = (heights[:, 0] == heights[:, 1]) & (ends[:, 0] != ends[:, 1])
    heights, places = heights[is_level, 0], places[is_level]
    lines: LevelLines = defaultdict(list)
    # Like floors share their pairs, of which a tower would otherwise hold tens of thousands.
    known: dict[bytes, list[tuple[int, int]]] = {}
    for z in np.unique(heights).tolist():
        own = places[heights == z]
        if (key := own.tobytes()) not in known:
            known[key] = [(a, b) for a, b in own.tolist()]
        lines[z] += known[key]
    return lines


def wall_lines(placed: PlacedBuilding) -> LevelLines:
    """Return the lines along which walls reach each height."""
    lines: LevelLines = defaultdict(list)
    for wall in placed.walls:
        for z in (wall.bottom, *placed.nodes.heights_between(wall.bottom, wall.top), wall.top):
            lines[z].append((wall.start, wall.end))
    return lines


def _mark_loads_and_supports(placed: PlacedBuilding) -> list[tuple[int, int]]:
    building, plan = placed.building, placed.plan
    marks = [(load.storeys, load.at, load.spans, load.rise) for load in building.loads]
    marks += [((support.level, support.level), support.at, support.spans, 0) for support in building.supports]
    spans = []
    for (first, last), points, pairs, rise in marks:
        for level in range(first, last + 1):
            for point in plan.points(points or []):
                placed.node(point, level)
            spans += [(placed.node(a, level - rise), placed.node(b, level)) for a, b in plan.spans(pairs or [])]
    for support in building.supports:
        _add_spring_stations(placed, support.level, plan.spans(support.spans or []) if support.springs else [])
    return spans


def _add_spring_stations(placed: PlacedBuilding, level: int, spans: list[tuple[str, str]]) -> None:
    """A beam on an elastic bed needs nodes along it."""
    nodes = placed.nodes
    for a, b in spans:
        start, end = placed.plan.spots[a][:2], placed.plan.spots[b][:2]
        count = math.ceil(math.dist(start, end) / placed.building.analysis.mesh_m - 1e-6)
        for x, y in np.linspace(start, end, count + 1).tolist():
            nodes.add(nodes.place_at(x, y), nodes.z[placed.node(a, level)])


def _add_crossings(placed: PlacedBuilding, lines: LevelLines) -> None:
    nodes, walls = placed.nodes, wall_lines(placed)
    found: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for z in sorted(lines.keys() | walls.keys()):
        pairs = tuple(dict.fromkeys(lines[z] + walls[z]))
        if pairs and pairs not in found:
            found[pairs] = [nodes.place_at(x, y) for x, y in crossings(nodes.plan()[np.array(pairs)]).tolist()]
        for place in found.get(pairs, ()):
            nodes.add(place, z)


def _add_piercings(placed: PlacedBuilding, lines: LevelLines) -> None:
    """Join a column or a brace to the beams and plates that it passes through."""
    nodes = placed.nodes
    plates = defaultdict(list)
    for slab in placed.slabs:
        if slab.entry.action == "plate":
            plates[slab.z].append(slab.polygon)
    passing = defaultdict(list)
    for start, end in placed.members.ends[nodes.pass_heights(placed.members.ends)].tolist():
        z0, z1 = nodes.z[start], nodes.z[end]
        for z in nodes.heights_between(min(z0, z1), max(z0, z1)):
            (x0, y0), (x1, y1) = nodes.places[nodes.place[start]], nodes.places[nodes.place[end]]
            share = (z - z0) / (z1 - z0)
            passing[z].append((x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
    for z, points in passing.items():
        if lines[z]:
            floor = shapely.STRtree([*np.asarray(shapely.linestrings(nodes.plan()[np.array(lines[z])])), *plates[z]])
            hits = floor.query(np.asarray(shapely.points(points)), predicate="dwithin", distance=TOLERANCE_M)[0]
            for hit in np.unique(hits):
                nodes.add(nodes.place_at(*points[hit]), z)
