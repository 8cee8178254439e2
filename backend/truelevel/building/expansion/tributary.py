"""Hand the load on a slab that does not bend to the beams, walls and columns under it."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from truelevel.arrays import Floats
from truelevel.building.expansion.placing import polygons
from truelevel.building.expansion.strips import Axes, Share, Side, one_way, rings, to_nearest_side
from truelevel.building.plan import TOLERANCE_M

_SAMPLE_M = 0.4
_SNAP_M = 1e-5
_LIKE_DECIMALS = 9


class Tributaries:
    """The panels into which supports divide a floor.

    `supports` has the shape (supports, 2 ends, 2). A lone column is a support whose two ends are the same.
    """

    def __init__(self, floor: list[Polygon], supports: Floats) -> None:
        self._supports = supports
        self._sides: list[Side] = [((a[0], a[1]), (b[0], b[1])) for a, b in supports.tolist()]
        self._is_line = np.any(supports[:, 0] != supports[:, 1], axis=1)
        lines = np.asarray(shapely.linestrings(supports))
        self._shapes = np.where(self._is_line, lines, np.asarray(shapely.points(supports[:, 0])))
        self._tree = shapely.STRtree(self._shapes)
        self._islands = polygons(shapely.union_all(floor, grid_size=_SNAP_M))
        network = shapely.union_all([*lines[self._is_line], *(i.exterior for i in self._islands)], grid_size=_SNAP_M)
        self._panels = polygons(shapely.polygonize([network]))
        self._panel_tree = shapely.STRtree(self._panels)
        self._known: dict[tuple[bytes, float | None], Floats] = {}
        self._like_bays: dict[tuple[object, ...], list[Share]] = {}

    def is_held(self, slab: Polygon) -> bool:
        """Whether any support touches the part of the floor that a slab belongs to."""
        return any(island.intersects(slab) for island in self._held_islands)

    @cached_property
    def _held_islands(self) -> list[Polygon]:
        return [island for island in self._islands if self._near(island)]

    def shares(self, loaded: BaseGeometry, span_angle: float | None) -> Floats:
        """Return rows like `Share` for a unit load on an area, whose total they keep. With no angle it is two-way."""
        key = loaded.wkb, span_angle
        if key not in self._known:
            found: list[Share] = []
            for n in self._panel_tree.query(loaded):
                for piece in polygons(self._panels[n].intersection(loaded)):
                    found += self._carry_like_bay(piece, self._panels[n], span_angle)
            if not found:
                found = [(int(self._tree.nearest(loaded) or 0), 0, 1, 1, 1)]
            table = np.array(found, dtype=float)
            table[:, 3:] *= loaded.area / table[:, 3:].mean(axis=1).sum()
            self._known[key] = table[np.abs(table[:, 3:]).max(axis=1) > 1e-12]
        return self._known[key]

    def _near(self, shape: BaseGeometry) -> list[int]:
        return sorted(self._tree.query(shape, predicate="dwithin", distance=TOLERANCE_M).tolist())

    def _carry_like_bay(self, piece: Polygon, panel: Polygon, span_angle: float | None) -> list[Share]:
        """Bays that differ only in where they lie share their load alike."""
        near = self._near(panel)
        if not near or shapely.get_num_interior_rings([piece, panel]).any():
            return self._carry(piece, panel, near, span_angle)
        shapes = shapely.get_coordinates(piece), shapely.get_coordinates(panel), self._supports[near]
        key = span_angle, *((shape - shapes[1][0]).round(_LIKE_DECIMALS).tobytes() for shape in shapes)
        if key not in self._like_bays:
            shares = self._carry(piece, panel, near, span_angle)
            self._like_bays[key] = [(near.index(share[0]), *share[1:]) for share in shares]
        return [(near[share[0]], *share[1:]) for share in self._like_bays[key]]

    def _carry(self, piece: Polygon, panel: Polygon, near: list[int], span_angle: float | None) -> list[Share]:
        lines = [n for n in near if self._is_line[n]]
        # A beam that only touches the panel with its end does not carry it.
        along = np.array(lines, dtype=np.intp)
        shared = shapely.length(shapely.intersection(self._shapes[along], panel.buffer(TOLERANCE_M, quad_segs=1)))
        bearing = {int(n): self._sides[n] for n in along[shared > 5 * TOLERANCE_M]}
        columns = [n for n in near if not self._is_line[n]]
        shares: list[Share] = []
        pieces = [piece]
        if span_angle is not None:
            shares, strips = one_way(rings(piece), bearing, span_angle)
            pieces = [part for strip in strips for part in polygons(strip.intersection(piece))]
        sides = _supported_sides(panel, bearing) if pieces and not columns else []
        for rest in pieces:
            if sides:
                shares += to_nearest_side(rings(rest), sides)
            else:
                shares += self._to_nearest_sample(rest, [*bearing, *columns] or near or self._closest(panel))
        return shares

    def _closest(self, panel: Polygon) -> list[int]:
        return sorted(self._tree.query_nearest(panel).tolist())

    def _to_nearest_sample(self, piece: Polygon, supports: list[int]) -> list[Share]:
        """In a panel of any other shape, give each short stretch of support the area that is nearest to it."""
        from scipy.spatial import Voronoi

        stretches = []
        for n in supports:
            count = max(math.ceil(math.dist(*self._sides[n]) / _SAMPLE_M), 1)
            stretches += [(n, k / count, (k + 1) / count) for k in range(count)]
        table = np.array(stretches)
        start, end = self._supports[table[:, 0].astype(int)].transpose(1, 0, 2)
        sites = start + (end - start) * table[:, 1:].mean(axis=1, keepdims=True)
        centre = np.array(piece.centroid.coords[0])
        reach = 10 * (np.abs(sites - centre).max() + piece.length)
        diagram = Voronoi(np.vstack([sites - centre, reach * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])]))
        regions = [diagram.regions[region] for region in diagram.point_region[: len(sites)]]
        owners = np.repeat(np.arange(len(sites)), [len(region) for region in regions])
        cells = shapely.convex_hull(
            shapely.multipoints(diagram.vertices[np.concatenate(regions)] + centre, indices=owners)
        )
        areas = shapely.area(shapely.intersection(cells, piece))
        return [(n, a, b, area, area) for (n, a, b), area in zip(stretches, areas.tolist(), strict=True) if area > 0]


def _supported_sides(panel: Polygon, supports: dict[int, Side]) -> list[tuple[Axes, dict[int, Side]]]:
    """Return the supported sides of a convex panel, or none unless every support lies along a wholly supported side."""
    if panel.area < panel.convex_hull.area - TOLERANCE_M * panel.length:
        return []
    corners = _corners(rings(shapely.orient_polygons(panel))[0])
    sides = []
    for start, end in pairwise([*corners, *corners[:1]]) if len(corners) > 2 else ():
        axes = Axes(start, end)
        local = {n: (axes(a), axes(b)) for n, (a, b) in supports.items()}
        along = {n: (a, b) for n, (a, b) in local.items() if max(abs(a[1]), abs(b[1])) <= 2 * TOLERANCE_M}
        covered = sum(min(max(a[0], b[0]), axes.length) - max(min(a[0], b[0]), 0) for a, b in along.values())
        if along and covered < axes.length - 10 * TOLERANCE_M:
            return []
        if along:
            sides.append((axes, along))
    return sides if sum(len(along) for _, along in sides) == len(supports) else []


def _corners(ring: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Drop the points at which a ring runs straight on."""
    corners = list(ring)
    for point in ring:
        n = corners.index(point)
        before, after = corners[n - 1], corners[(n + 1) % len(corners)]
        if before == after or abs(Axes(before, after)(point)[1]) <= TOLERANCE_M:
            corners.pop(n)
    return corners
