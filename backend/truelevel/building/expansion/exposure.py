"""The air round each member, and changes of temperature."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import shapely

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.expansion.load_book import LoadBook
from truelevel.building.expansion.load_edges import Carriers
from truelevel.building.expansion.placed_building import PlacedBuilding
from truelevel.building.expansion.placing import polygons
from truelevel.building.plan import TOLERANCE_M
from truelevel.building.schema.loads import Load
from truelevel.errors import InputError, Path, Problem

CONCRETE_EXPANSION, STEEL_EXPANSION = 10e-6, 12e-6
"""For each kelvin. The first is for any section with concrete."""
_EDGE_M = 1.0


def member_humidities(placed: PlacedBuilding, is_column: Flags, storey: Ints, own: Floats) -> Floats:
    """Give the perimeter's humidity to the columns whose section has none of its `own`."""
    if not (outdoors := placed.building.exposure.perimeter_humidity_percent):
        return own
    heads, slabs = placed.nodes.xyz()[placed.members.ends[:, 1], :2], ((s.storey, s.polygon) for s in placed.slabs)
    return np.where(on_perimeter(is_column, storey, heads, slabs) & (own == 0), outdoors, own)


def on_perimeter(is_column: Flags, storey: Ints, heads: Floats, slabs: Iterable[tuple[int, shapely.Polygon]]) -> Flags:
    """Flag the columns near the outer edge of their floor, or beyond it. Each slab comes with its storey."""
    floors = defaultdict(list)
    for level, polygon in slabs:
        floors[level].append(polygon.wkb)

    flags = np.zeros(len(is_column), dtype=bool)
    known: dict[tuple[bytes, ...], Flags] = {}
    for level in np.unique(storey[is_column]).tolist():
        chosen = np.flatnonzero(is_column & (storey == level))
        if (plan := (heads[chosen].tobytes(), *floors[level])) not in known:
            known[plan] = _near_edge(heads[chosen], floors[level])
        flags[chosen] = known[plan]
    return flags


def _near_edge(heads: Floats, slabs: list[bytes]) -> Flags:
    """With no slabs, the floor is the hull of the columns."""
    if slabs:
        whole = shapely.union_all(shapely.buffer(shapely.from_wkb(slabs), TOLERANCE_M, join_style="bevel"))
        floor = shapely.union_all([shapely.Polygon(piece.exterior) for piece in polygons(whole)])
    else:
        floor = shapely.MultiPoint(heads).convex_hull
    spots = np.asarray(shapely.points(heads))
    from_edge = shapely.distance(spots, shapely.boundary(floor))
    return np.asarray(~(shapely.dwithin(spots, floor, TOLERANCE_M) & (from_edge > _EDGE_M)))


def add_temperature(carriers: Carriers, book: LoadBook, load: Load, path: Path) -> None:
    """Give a free strain to the columns under a load's points, or to whatever runs along its spans."""
    placed, members, panels, shells = carriers.placed, carriers.members, carriers.panels, carriers.shells
    joins = np.r_[members.life.joins, panels.life.joins[shells.panel]]
    places = [(name,) for name in placed.plan.points(load.at)] if load.at else placed.plan.spans(load.spans or [])
    for storey in range(load.storeys[0], load.storeys[1] + 1):
        found = [_elements(carriers, place, storey, load.rise) for place in places]
        absent = ["-".join(place) for place, own in zip(places, found, strict=True) if not len(own)]
        if len(absent) == len(places) or (absent and "all" not in (load.at, load.spans)):
            what = "column at" if load.at else "whole beam, brace or wall along"
            raise InputError(Problem(f"storey {storey} has no {what} {absent[0] if absent else 'the grid'}", path))
        elements = np.unique(np.concatenate(found))
        period = book.period(load.case, placed.programme.floor_joins[storey])
        for day in np.unique(joins[elements]).tolist():
            dated = book.while_present(period, day, np.inf, f"what it acts on in storey {storey}", path)
            if (key := ("temperature", load.case, dated)) not in book:
                book.act(load.case, book.pattern(key), 1, dated)
            rows = [
                (book.pattern(key), element, (load.temperature_k or 0) * _expansion(carriers, element))
                for element in elements[joins[elements] == day].tolist()
            ]
            book.free_strains.append(np.array(rows))


def _elements(carriers: Carriers, place: tuple[str, ...], storey: int, rise: int) -> Ints:
    placed, members, xyz = carriers.placed, carriers.members, carriers.nodes.xyz
    if len(place) == 1:
        return np.flatnonzero((members.kind == "column") & (members.nodes[:, 1] == placed.node(place[0], storey)))
    start, end = placed.node(place[0], storey - rise), placed.node(place[1], storey)
    along = np.flatnonzero(np.isin(members.nodes, placed.nodes.along(start, end)).all(axis=1))
    panel, panels = carriers.shells.panel, carriers.panels
    walls = np.flatnonzero((panels.kind[panel] == "wall") & (panels.storey[panel] == storey) & (rise == 0))
    middles = shapely.points(xyz[carriers.shells.nodes[walls], :2].mean(axis=1))
    in_line = shapely.dwithin(middles, shapely.LineString(xyz[[start, end], :2]), TOLERANCE_M)
    return np.concatenate([along, len(members.kind) + walls[in_line]])


def _expansion(carriers: Carriers, element: int) -> float:
    building, count = carriers.placed.building, len(carriers.members.kind)
    if element < count:
        section = building.sections[carriers.members.section[element]]
        material = section.fill or section.material
    else:
        material = building.walls[carriers.panels.entry[carriers.shells.panel[element - count]]].material or ""
    return CONCRETE_EXPANSION if building.materials[material].kind == "concrete" else STEEL_EXPANSION
