"""Read a state into the arrays of a result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from truelevel.arrays import Flags, Floats
from truelevel.methods.holding import HoldingWatch
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.state import State
from truelevel.results.layout import Joints, Members
from truelevel.results.method import FORCES, method_arrays
from truelevel.structure.matrices import directions, times
from truelevel.structure.recovery import STATION_NAMES


def absent_on(things: Joints | Members, day: float) -> Flags:
    """Flag what has not joined by a day, or has been removed."""
    return (things.joins_day > day) | (things.removed_day <= day)


class Reader:
    """Turns states into movements from each joint's own datum, and forces."""

    def __init__(self, prepared: PreparedModel) -> None:
        self._prepared, self._layout = prepared, prepared.layout
        count, self._translations = len(prepared.sites.nodes), prepared.translations_mm
        self._down = self._translations[2 * count :]
        self._rotations = 1e3 * prepared.structure.unknowns.movement[directions(prepared.sites.nodes)[:, 3:].T.ravel()]
        self._datum = np.zeros((6, count))
        self._parts_datum = np.zeros((2, count))
        self._started = np.zeros(count, dtype=bool)
        self.before_mm = np.zeros(count)
        self.holding = HoldingWatch(prepared.structure)
        self._states: list[dict[str, Floats]] = []

    def down(self, movement: Floats) -> Floats:
        """Return the joints' downward movement in mm."""
        return times(self._down, movement)

    def parts(self, state: State) -> Floats:
        """Return the joints' elastic movement, and that from shrinkage, in mm down since they joined."""
        both = np.array([self.down(state.elastic), self.down(state.movement[1:].sum(axis=0))])
        return np.asarray(both - self._parts_datum)

    def movements(self, state: State) -> Floats:
        """Return each joint's movement in mm and mrad since it joined, down positive: shape (6, joints)."""
        turned = times(self._rotations, state.movement.sum(axis=0)).reshape(3, -1)
        return np.vstack([self.translations(state), turned - self._datum[3:]])

    def translations(self, state: State) -> Floats:
        """Return the first three rows of `movements`."""
        return times(self._translations, state.movement.sum(axis=0)).reshape(3, -1) - self._datum[:3]

    def start_joints(self, state: State, day: float) -> None:
        """Set the datum of the joints that join on a day."""
        joints = self._layout.joints
        new = np.flatnonzero((joints.joins_day <= day) & ~self._started)
        if not len(new):
            return
        self._started[new] = True
        # A joint that is built on a floor which has already swayed starts from there.
        movements = self.movements(state)
        self._datum[:, new] = movements[:, new]
        # Only the ground moves before its joint is built.
        if state.structure.model.building.soil or self._prepared.sinking:
            self._parts_datum[:, new] = self.parts(state)[:, new]
        new = new[joints.below[new] >= 0]
        for z in np.unique(joints.xyz_m[new, 2]):
            level = new[joints.xyz_m[new, 2] == z]
            self.before_mm[level] = self.before_mm[joints.below[level]] + movements[2, joints.below[level]]

    def keep(self, state: State, day: float) -> None:
        """Read a whole state for the result."""
        structure, layout = state.structure, self._layout
        self.holding.look(state)
        stress = state.stress.sum(axis=0)
        sway_x, sway_y, after, *rotations = self.movements(state)
        elastic, shrinkage = self.parts(state)
        at_joints = {
            "after_mm": after,
            "elastic_mm": elastic,
            "creep_mm": after - elastic - shrinkage,
            "shrinkage_mm": shrinkage,
            "sway_x_mm": sway_x,
            "sway_y_mm": sway_y,
            **{f"rotation_{axis}_mrad": rotation for axis, rotation in zip("xyz", rotations, strict=True)},
        }
        unbuilt, absent = absent_on(layout.joints, day), absent_on(layout.members, day)
        forces = {name: np.where(absent, np.nan, read(stress, state.sizes)) for name, read in structure.forces.items()}
        reactions = structure.reactions(stress, state.sizes).reshape(-1, 6)
        if state.leaning:
            reactions -= state.leaning.on_supports()
        if len(reactions) < len(layout.support_xyz_m):
            reactions = np.vstack([reactions, np.r_[state.holding_forces(), 0, 0, 0]])
        self._states.append(
            {
                **{name: np.where(unbuilt, np.nan, values) for name, values in at_joints.items()},
                **{name: forces[name] for name in FORCES},
                "diagram_knm": np.column_stack([forces[name] for name in STATION_NAMES]),
                "reactions": reactions,
                "applied_kn": structure.load_totals @ state.sizes * [1, 1, -1],
            }
        )

    def arrays(self, days: Floats) -> dict[str, NDArray[Any]]:
        """Return the kept states, which belong to these days."""
        stacked = {name: np.array([state[name] for state in self._states]) for name in self._states[0]}
        self._prepared.warnings += self.holding.warnings()
        return method_arrays(self._layout, days, before_mm=self.before_mm, **stacked) | dict(self.holding.arrays())
