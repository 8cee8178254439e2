"""The weight of each level, and how a force at its centre of mass reaches the nodes."""

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.building.model import Model
from truelevel.building.plan import TOLERANCE_M
from truelevel.errors import InputError


class Floors:
    """Arrays by level, from level 0. Weight between two levels goes to both by the lever rule."""

    def __init__(self, model: Model, node_weights: Floats) -> None:
        self._model, nodes = model, model.nodes
        self.elevations = elevations = np.array(model.building.elevations_m)
        self._node_weights = weights = np.maximum(node_weights, 0)
        lasting = np.isfinite(nodes.joins) & np.isinf(nodes.removed)
        self._receivers = [
            self._on_level(np.flatnonzero(lasting & (nodes.level == k)), k) for k in range(len(elevations))
        ]
        built = np.array([k for k, found in enumerate(self._receivers) if len(found) or not k])
        place = np.interp(nodes.xyz[:, 2], elevations[built], np.arange(len(built)))
        lower = np.floor(place).astype(np.intp)
        levels = built[np.r_[lower, np.minimum(lower + 1, len(built) - 1)]]
        shares = np.r_[weights * (1 - place + lower), weights * (place - lower)]
        self.weight: Floats = np.bincount(levels, shares, len(elevations)).astype(float)
        self.centre: Floats = np.full((len(elevations), 2), np.nan)
        self.extent: Floats = np.zeros((len(elevations), 2))
        """Along x and y."""
        moments = np.array([np.bincount(levels, shares * np.tile(at, 2), len(elevations)) for at in nodes.xyz.T[:2]])
        for k in (k for k in built if len(self._receivers[k])):
            plan = nodes.xyz[self._receivers[k], :2]
            self.centre[k] = moments[:, k] / self.weight[k] if self.weight[k] > 0 else plan.mean(axis=0)
            slabs = [slab.polygon.bounds for slab in model.slabs if model.panels.storey[slab.panel] == k]
            whole = nodes.xyz[lasting & (nodes.level == k), :2]
            self.extent[k] = np.ptp(np.vstack([whole, np.reshape(slabs, (-1, 2))]), axis=0)

    def spread(self, level: int, x_kn: float, y_kn: float, mz_knm: float) -> tuple[Ints, Floats, float]:
        """Return nodes, their six loads, and the day from which all of them stand.

        Each node takes what its inertia would, so a level needs no diaphragm.
        """
        nodes, chosen = self._model.nodes, self._receivers[level]
        if not len(chosen):
            raise InputError(f"level {level} has no joint to take a storey force")
        weights = self._node_weights[chosen]
        share = weights / weights.sum() if weights.any() else np.full(len(chosen), 1 / len(chosen))
        middle = share @ nodes.xyz[chosen, :2]
        arm, (x, y) = nodes.xyz[chosen, :2] - middle, self.centre[level] - middle
        torque, inertia = mz_knm + x * y_kn - y * x_kn, share @ (arm**2).sum(axis=1)
        loads = np.zeros((len(chosen), 6))
        loads[:, :2] = np.outer(share, [x_kn, y_kn])
        if inertia > TOLERANCE_M**2:
            loads[:, :2] += (share * torque / inertia)[:, None] * arm[:, ::-1] * [-1, 1]
        else:
            loads[:, 5] = share * torque
        return chosen, loads, float(max(nodes.joins[chosen].max(), self._model.programme.floor_joins[level]))

    def _on_level(self, chosen: Ints, level: int) -> Ints:
        """Prefer the nodes at the level's own elevation, and of those the ones that stand when its floor joins."""
        nodes = self._model.nodes
        for wanted in (
            np.abs(nodes.xyz[:, 2] - self.elevations[level]) < TOLERANCE_M,
            nodes.joins <= self._model.programme.floor_joins[level],
        ):
            chosen = chosen[wanted[chosen]] if wanted[chosen].any() else chosen
        return chosen
