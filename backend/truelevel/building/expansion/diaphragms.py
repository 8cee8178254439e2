"""Find the nodes that rigid floors tie together."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.expansion.chords import find_chords
from truelevel.building.expansion.placed_building import PlacedBuilding, PlacedSlab
from truelevel.building.expansion.placing import polygons
from truelevel.building.model import Chords, Members, Nodes, Panels, Segments, Shells, Supports, Ties
from truelevel.building.plan import TOLERANCE_M
from truelevel.building.schema.members import Beam, Brace
from truelevel.errors import InputError, Problem


def tie_floors(
    placed: PlacedBuilding,
    nodes: Nodes,
    members: Members,
    segments: Segments,
    panels: Panels,
    shells: Shells,
    supports: Supports,
    lintels: list[int],
) -> tuple[Ties, Chords]:
    """Tie the nodes in each rigid slab from the day that it joins. Slabs that touch, or share a name, move as one."""
    count = len(nodes.xyz)
    floor, tied, freed = np.full(count, -1), np.full(count, np.inf), np.full(count, -np.inf)
    numbers: dict[object, int] = {}
    used = np.isfinite(nodes.joins)

    def tie(key: object, chosen: Ints, start: float, end: float) -> None:
        chosen = chosen[used[chosen]]
        floor[chosen] = numbers.setdefault(key, len(numbers))
        tied[chosen], freed[chosen] = np.minimum(tied[chosen], start), np.maximum(freed[chosen], end)

    by_height = defaultdict(list)
    for panel, slab in enumerate(placed.slabs, start=len(placed.walls)):
        if slab.entry.diaphragm is not False:
            by_height[slab.z].append((panel, slab))
    like_floors: dict[tuple[object, ...], list[tuple[int, Ints]]] = {}
    for z, slabs in by_height.items():
        slabs.sort(key=lambda found: found[1].entry.diaphragm is not True)
        on_level = np.array(placed.nodes.at_height[z], dtype=np.intp)
        plan = nodes.xyz[on_level, :2]
        # Like floors share their polygons.
        shape = plan.tobytes(), *(id(slab.polygon) for _, slab in slabs)
        if shape not in like_floors:
            like_floors[shape] = list(_covered([slab for _, slab in slabs], plan))
        for (panel, slab), (island, inside) in zip(slabs, like_floors[shape], strict=True):
            name = slab.entry.diaphragm
            key = (z, island, "") if name is True else (slab.storey, name)
            tie(key, on_level[inside], panels.life.joins[panel], panels.life.removed[panel])
    for n, diaphragm in enumerate(placed.building.diaphragms):
        for storey in range(diaphragm.storeys[0], diaphragm.storeys[1] + 1):
            chosen = _named_nodes(placed, n, storey, used)
            tie((storey, diaphragm.name), chosen, placed.programme.floor_joins[storey], np.inf)
    untied = np.zeros(count, dtype=bool)
    marked = _marked_chords(placed, members, segments, nodes.xyz)
    # A plate would hold a chord that was merely untied, so there the two slide together.
    in_plate = marked & np.isin(segments.nodes, shells.nodes[shells.panel >= len(placed.walls)]).all(axis=1)
    in_plate &= not placed.building.analysis.rigid_chords
    untied[segments.nodes[marked & ~in_plate]] = True
    # The core keeps its hold on the floor, so that the floor still sways with it.
    untied[shells.nodes[shells.panel < len(placed.walls)]] = False
    # Tied along its top, a lintel could hardly bend.
    untied[lintels] = True
    ties = Ties(np.where(untied, -1, floor), tied, freed, floor)
    return ties, find_chords(placed, nodes, members, segments, panels, shells, supports, ties, in_plate)


def _covered(slabs: list[PlacedSlab], plan: Floats) -> Iterator[tuple[int, Ints]]:
    """Yield, for each slab of a floor, the nearest island of slabs with no named diaphragm, and the spots within it."""
    spots = shapely.STRtree(np.asarray(shapely.points(plan)))
    unnamed = [slab.polygon.buffer(TOLERANCE_M, quad_segs=1) for slab in slabs if slab.entry.diaphragm is True]
    islands = shapely.STRtree(polygons(shapely.union_all(unnamed)))
    for slab in slabs:
        island = int(islands.nearest(slab.polygon.representative_point()) or 0)
        yield island, spots.query(slab.polygon, predicate="dwithin", distance=TOLERANCE_M)


def _named_nodes(placed: PlacedBuilding, n: int, storey: int, used: Flags) -> Ints:
    at = placed.building.diaphragms[n].at
    found = []
    for name in placed.plan.points(at):
        z = placed.nodes.height(placed.nodes.elevations[storey] - placed.plan.spots[name].drop)
        node = placed.nodes.find(placed.place(name), z)
        if node is not None and used[node]:
            found.append(node)
        elif at != "all":
            raise InputError(Problem(f"there is no joint at '{name}' on level {storey}", ("diaphragms", n, "at")))
    return np.array(found, dtype=np.intp)


def _marked_chords(placed: PlacedBuilding, members: Members, segments: Segments, xyz: Floats) -> Flags:
    """Flag the segments of beams named as chords, and those along the top and bottom of outriggers and belts."""
    typical, repeats = placed.members.typical, placed.members.repeats
    named = np.array([isinstance(member.entry, Beam) and member.entry.chord for member in typical], dtype=bool)
    is_truss = np.array([isinstance(m.entry, Brace) and m.entry.kind != "brace" for m in typical], dtype=bool)
    chords, trusses = named[repeats][segments.member], members.nodes[is_truss[repeats]]
    if len(trusses):
        beams = np.flatnonzero(members.kind[segments.member] == "beam")
        middles = xyz[segments.nodes[beams]].mean(axis=1)
        for ends in xyz[trusses]:
            level = np.flatnonzero(np.isin(middles[:, 2], ends[:, 2]))
            distance = shapely.distance(shapely.points(middles[level, :2]), shapely.LineString(ends[:, :2]))
            chords[beams[level[distance <= TOLERANCE_M]]] = True
    return chords
