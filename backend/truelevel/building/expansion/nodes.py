"""Collect nodes, merging those that are in one place."""

import math
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from itertools import product

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.plan import TOLERANCE_M

XY = tuple[float, float]


class NodeSet:
    """Nodes, each a place in plan at a height. Places repeat up a building, so searches in plan are made once."""

    def __init__(self, elevations: list[float]) -> None:
        self.elevations = elevations
        self.places: list[XY] = []
        self.place: list[int] = []
        self.z: list[float] = []
        self.name: list[str] = []
        self.at_height: dict[float, list[int]] = defaultdict(list)
        self._heights = sorted(elevations)
        self._known_places: dict[XY, int] = {}
        self._cells: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._nodes: dict[tuple[int, float], int] = {}
        self._between: dict[tuple[int, int], list[tuple[float, int]]] = {}
        self._plan: Floats = np.empty((0, 2))

    def __len__(self) -> int:
        return len(self.z)

    def place_at(self, x: float, y: float) -> int:
        """Return the number of the place at x, y."""
        known = self._known_places.get((x, y))
        if known is None:
            i, j = int(x // TOLERANCE_M), int(y // TOLERANCE_M)
            near = (p for cell in product((i - 1, i, i + 1), (j - 1, j, j + 1)) for p in self._cells.get(cell, ()))
            known = next((p for p in near if math.dist(self.places[p], (x, y)) <= TOLERANCE_M), len(self.places))
            if known == len(self.places):
                self.places.append((x, y))
                self._cells[i, j].append(known)
            self._known_places[x, y] = known
        return known

    def height(self, z: float) -> float:
        """Return the height that stands for z."""
        index = bisect_left(self._heights, z - TOLERANCE_M)
        if index < len(self._heights) and self._heights[index] <= z + TOLERANCE_M:
            return self._heights[index]
        insort(self._heights, z)
        return z

    def heights_between(self, low: float, high: float) -> list[float]:
        """Return the heights in use that lie strictly between two others."""
        return self._heights[bisect_right(self._heights, low) : bisect_left(self._heights, high)]

    def add(self, place: int, height: float, name: str = "") -> int:
        """Return the node at a place and a height, which keeps the first name that it is given."""
        node = self._nodes.setdefault((place, height), len(self.z))
        if node == len(self.z):
            self.place.append(place)
            self.z.append(height)
            self.name.append(name)
            self.at_height[height].append(node)
        elif not self.name[node]:
            self.name[node] = name
        return node

    def find(self, place: int, height: float) -> int | None:
        """Return the node at a place and a height, if there is one."""
        return self._nodes.get((place, height))

    def plan(self) -> Floats:
        """Return x and y of every place."""
        if len(self._plan) != len(self.places):
            self._plan = np.array(self.places)
            self._between.clear()
        return self._plan

    def xyz(self) -> Floats:
        """Return the coordinates of every node."""
        return np.column_stack([self.plan()[self.place], self.z])

    def places_between(self, start: int, end: int) -> list[tuple[float, int]]:
        """Return the places that lie strictly between two others, each after its share of the way, in order."""
        plan = self.plan()
        if (start, end) not in self._between:
            span, offsets = plan[end] - plan[start], plan - plan[start]
            length = math.hypot(*span)
            along, across = offsets @ span / length, offsets @ (span[1], -span[0]) / length
            inside = np.flatnonzero((np.abs(across) <= TOLERANCE_M) & (along > 1e-6) & (along < length - 1e-6))
            self._between[start, end] = sorted(zip((along[inside] / length).tolist(), inside.tolist(), strict=True))
        return self._between[start, end]

    def pass_heights(self, ends: Ints) -> Flags:
        """Flag the lines, given by pairs of nodes, that rise through a height in use."""
        low, high = np.sort(np.array(self.z)[ends], axis=1).T
        return np.asarray(np.searchsorted(self._heights, low, side="right") < np.searchsorted(self._heights, high))

    def may_pass_nodes(self, ends: Ints) -> Flags:
        """Flag the lines, given by pairs of nodes, on which `along` could find a node between the two."""
        count = len(self.places)
        pairs, pair = np.unique(np.array(self.place, dtype=np.intp)[ends] @ [count, 1], return_inverse=True)
        spans = (divmod(key, count) for key in pairs.tolist())
        pass_places = np.array([a != b and bool(self.places_between(a, b)) for a, b in spans], dtype=bool)
        return np.asarray(pass_places[pair] | self.pass_heights(ends))

    def along(self, start: int, end: int) -> list[int]:
        """Return the nodes on the straight line from one node to another, both included."""
        first, last, z0, z1 = self.place[start], self.place[end], self.z[start], self.z[end]
        if first == last:
            heights = self.heights_between(z0, z1) if z0 < z1 else self.heights_between(z1, z0)[::-1]
            keys = [(first, z) for z in heights]
        elif z0 == z1:
            keys = [(place, z0) for _, place in self.places_between(first, last)]
        else:
            keys = self._on_slope(first, last, z0, z1)
        return [start, *(self._nodes[key] for key in keys if key in self._nodes), end]

    def _on_slope(self, first: int, last: int, z0: float, z1: float) -> list[tuple[int, float]]:
        run = math.dist(self.places[first], self.places[last])
        slack = TOLERANCE_M * math.hypot(run, z1 - z0) / run
        keys: list[tuple[int, float]] = []
        for share, place in self.places_between(first, last):
            z = z0 + share * (z1 - z0)
            keys += [(place, height) for height in self.heights_between(z - slack, z + slack)]
        return keys
