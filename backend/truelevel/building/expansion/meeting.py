"""Add the nodes at which things meet, are loaded or are held, before anything is cut into elements."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from truelevel.building.expansion.draft import Draft
from truelevel.building.expansion.lines import crossings
from truelevel.building.plan import TOLERANCE_M

LevelLines = dict[float, list[tuple[int, int]]]
"""For each height, pairs of places."""


def add_meeting_nodes(draft: Draft) -> LevelLines:
    """Return the level lines that a plate's mesh must follow: beams, plate edges, line loads and line supports."""
    nodes = draft.nodes
    lines: LevelLines = defaultdict(list)
    ends = [(member.start, member.end) for member in draft.members] + _mark_loads_and_supports(draft)
    for start, end in ends:
        if nodes.z[start] == nodes.z[end] and start != end:
            lines[nodes.z[start]].append((nodes.place[start], nodes.place[end]))
    for slab in draft.slabs:
        if slab.entry.action == "plate":
            for ring in (slab.polygon.exterior, *slab.polygon.interiors):
                corners = [nodes.place_at(x, y) for x, y in ring.coords]
                lines[slab.z] += [(a, b) for a, b in pairwise(corners) if a != b]
                for corner in corners:
                    nodes.add(corner, slab.z)
    _add_crossings(draft, lines)
    _add_piercings(draft, lines)
    return lines


def wall_lines(draft: Draft) -> LevelLines:
    """Return the lines along which walls reach each height."""
    lines: LevelLines = defaultdict(list)
    for wall in draft.walls:
        for z in (wall.bottom, *draft.nodes.heights_between(wall.bottom, wall.top), wall.top):
            lines[z].append((wall.start, wall.end))
    return lines


def _mark_loads_and_supports(draft: Draft) -> list[tuple[int, int]]:
    building, plan = draft.building, draft.plan
    marks = [(load.storeys, load.at, load.spans, load.rise) for load in building.loads]
    marks += [((support.level, support.level), support.at, support.spans, 0) for support in building.supports]
    spans = []
    for (first, last), points, pairs, rise in marks:
        for level in range(first, last + 1):
            for point in plan.points(points or []):
                draft.node(point, level)
            spans += [(draft.node(a, level - rise), draft.node(b, level)) for a, b in plan.spans(pairs or [])]
    for support in building.supports:
        _add_spring_stations(draft, support.level, plan.spans(support.spans or []) if support.springs else [])
    return spans


def _add_spring_stations(draft: Draft, level: int, spans: list[tuple[str, str]]) -> None:
    """A beam on an elastic bed needs nodes along it."""
    nodes = draft.nodes
    for a, b in spans:
        start, end = draft.plan.spots[a][:2], draft.plan.spots[b][:2]
        count = math.ceil(math.dist(start, end) / draft.building.analysis.mesh_m - 1e-6)
        for x, y in np.linspace(start, end, count + 1).tolist():
            nodes.add(nodes.place_at(x, y), nodes.z[draft.node(a, level)])


def _add_crossings(draft: Draft, lines: LevelLines) -> None:
    nodes, walls = draft.nodes, wall_lines(draft)
    found: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for z in sorted(lines.keys() | walls.keys()):
        pairs = tuple(dict.fromkeys(lines[z] + walls[z]))
        if pairs and pairs not in found:
            found[pairs] = [nodes.place_at(x, y) for x, y in crossings(nodes.plan()[np.array(pairs)]).tolist()]
        for place in found.get(pairs, ()):
            nodes.add(place, z)


def _add_piercings(draft: Draft, lines: LevelLines) -> None:
    """Join a column or a brace to the beams and plates that it passes through."""
    nodes = draft.nodes
    plates = defaultdict(list)
    for slab in draft.slabs:
        if slab.entry.action == "plate":
            plates[slab.z].append(slab.polygon)
    passing = defaultdict(list)
    for start, end in draft.member_ends[nodes.pass_heights(draft.member_ends)].tolist():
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
