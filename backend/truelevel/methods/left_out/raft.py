"""The dishing of a raft under a building that was analysed on rigid ground, by the Rayleigh-Ritz method.

Nothing is known of the ground, so it is given the modulus at which the raft settles by a usual amount. The dish is a
polynomial in plan, which the soil, the raft and the building all resist.
"""

import numpy as np
import shapely
from numpy.polynomial.polynomial import polyvander

from truelevel.arrays import Floats, Ints
from truelevel.methods.left_out.finished import Estimate, Finished

SETTLEMENT_MM = 50
LATE_SHARE = 0.5
"""Of the settlement: consolidation, which comes after the floors are built."""
_OVERHANG_M = 1.5
_LEAST_RAFT_M, _RAFT_M_A_STOREY, _RAFT_KN_M2 = 0.6, 0.05, 12e6
"""The raft's thickness, and its modulus with creep."""
_BUILT_SHARE = 0.5
"""Of the building's stiffness: the first loads find little of it standing."""
_DEGREE = 4
_POWERS = np.array([(i, j) for i in range(_DEGREE + 1) for j in range(_DEGREE + 1 - i)])
_CELLS = 300
_OWN_CELL = 4 * np.arcsinh(1)
"""The mean of 1 / r over a unit square, from its middle."""


def raft_thickness_m(storeys: int) -> float:
    """Return the thickness that is assumed."""
    return round(max(_LEAST_RAFT_M, _RAFT_M_A_STOREY * storeys), 1)


def raft_outline(spots: Floats) -> shapely.Polygon:
    """Return the outline that is assumed round some supports."""
    return shapely.MultiPoint(spots).convex_hull.buffer(_OVERHANG_M, cap_style="square", join_style="mitre")


def dishing(finished: Finished) -> Estimate | None:
    """Put one raft under all the fixed supports."""
    model, supports = finished.model, finished.model.supports
    rows = np.flatnonzero(supports.held[supports.nodes, 2])
    reactions, spots = finished.result.reactions[-1, rows, 2], model.nodes.xyz[supports.nodes[rows], :2]
    if supports.sinks.any() or model.sinking or len(rows) < 2 or not reactions.sum() > 0:
        return None
    raft = _Raft(raft_outline(spots))
    shapes, thickness = raft.shapes(spots), raft_thickness_m(model.building.storey_count)
    soil = raft.soil_stiffness()
    soil *= reactions.sum() / (SETTLEMENT_MM / 1000) / soil[0, 0]
    responses, building = _building_stiffness(finished, rows, shapes)
    stiffness = soil + raft.bending_stiffness(thickness) + _BUILT_SHARE * building / finished.long_term_factor
    sizes = np.linalg.lstsq(stiffness, reactions @ shapes)[0]
    moved = finished.joints_mm(sizes @ responses)
    feet = finished.prepared.sites.joint_of[supports.nodes[rows]]
    moved[2, feet[feet >= 0]] = 1000 * (shapes @ sizes)[feet >= 0]
    late = LATE_SHARE * finished.has_creep
    assumed = f"The dishing of a raft {thickness:g} m thick that settles {SETTLEMENT_MM} mm"
    return Estimate(assumed, moved * (late + (1 - late) * finished.load_to_come), moved)


def _building_stiffness(finished: Finished, rows: Ints, shapes: Floats) -> tuple[Floats, Floats]:
    """Lower the supports into each shape. Returns the building's movements, and its stiffness for the shapes."""
    structure, solver = finished.state.structure, finished.state.solver
    # By virtual work, what reads a support's reaction also gives the strains when that support moves.
    strains_when_raised = structure.reactions.of_stress[6 * rows + 2]
    # Only the lowest modes touch the supports.
    starts = structure.cohorts.starts
    touched = starts[np.searchsorted(starts, strains_when_raised.indices.max(initial=0), side="right")]
    lowest = solver.strain.first_modes(min(int(touched), len(finished.weights)))
    weights = finished.weights[: lowest.shape[0]]
    imposed = np.ascontiguousarray((strains_when_raised[:, : len(weights)].T @ shapes).T)
    responses = solver.solve(lowest.resistance(imposed * weights))
    # Unlike the reactions, the strain energy hardly feels an error in the responses.
    scaled, root = np.empty((len(responses), len(finished.weights)), np.float32), np.sqrt(finished.weights)
    for row, response, own in zip(scaled, responses, imposed, strict=True):
        strains = solver.strains(response[None])[0]
        strains[: len(own)] -= own
        np.multiply(strains, root, out=row)
    return responses, (scaled @ scaled.T).astype(float)


class _Raft:
    """An area in square cells."""

    def __init__(self, outline: shapely.Geometry) -> None:
        low, high = np.reshape(shapely.bounds(outline), (2, 2))
        self._middle, self._reach = (low + high) / 2, (high - low) / 2
        self._side = float(np.sqrt(shapely.area(outline) / _CELLS))
        counts = np.maximum(np.round((high - low) / self._side), 1)
        lines = [self._side * (np.arange(count) - (count - 1) / 2) for count in counts]
        cells = self._middle + np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
        self._cells = cells[shapely.intersects_xy(outline, cells)]

    def shapes(self, spots: Floats, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """Return each term of the polynomial, or a derivative of it: shape (spots, terms)."""
        factors = np.ones(len(_POWERS))
        for axis, order in enumerate(derivative):
            for step in range(order):
                factors *= np.maximum(_POWERS[:, axis] - step, 0) / self._reach[axis]
        of_x, of_y = (polyvander(scaled, _DEGREE) for scaled in ((spots - self._middle) / self._reach).T)
        x_power, y_power = np.maximum(_POWERS - derivative, 0).T
        return np.asarray(factors * of_x[:, x_power] * of_y[:, y_power])

    def soil_stiffness(self) -> Floats:
        """That of a half-space, to a common factor."""
        distance = np.sqrt(sum(np.subtract.outer(along, along) ** 2 for along in self._cells.T))
        np.fill_diagonal(distance, self._side / _OWN_CELL)
        shapes = self.shapes(self._cells)
        return np.asarray(shapes.T @ np.linalg.solve(1 / distance, shapes))

    def bending_stiffness(self, thickness_m: float) -> Floats:
        """That of a thin plate with no Poisson effect."""
        along_x, along_y, twist = (self.shapes(self._cells, each) for each in ((2, 0), (0, 2), (1, 1)))
        squares = along_x.T @ along_x + along_y.T @ along_y + 2 * twist.T @ twist
        return np.asarray(_RAFT_KN_M2 * thickness_m**3 / 12 * self._side**2 * squares)
