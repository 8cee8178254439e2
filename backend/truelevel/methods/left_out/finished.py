"""The building at the end of a run, whose factors can answer more questions."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from truelevel.arrays import Flags, Floats
from truelevel.building.expansion.exposure import on_perimeter
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.state import State
from truelevel.results.method import SAME_DAY, MethodResult
from truelevel.structure.frame import AXIAL
from truelevel.structure.matrices import times


class Estimate(NamedTuple):
    """What an effect adds to each joint's movement along x, y and down: shape (3, joints)."""

    assumed: str
    """The subject of a sentence."""
    after_mm: Floats
    total_mm: Floats


class Finished:
    """Its responses are elastic, with the moduli that were last factored."""

    def __init__(self, prepared: PreparedModel, state: State, result: MethodResult) -> None:
        self.prepared, self.model, self.state, self.result = prepared, prepared.model, state, result
        self.weights = state.solver.weights(state.solver.moduli)
        self.has_creep = bool(np.isfinite(result.days[-1]))
        self.feet, self.heads = prepared.sites.joint_of[self.model.members.nodes].T

    def joints_mm(self, movement: Floats) -> Floats:
        """Return the joints' movement along x, y and down."""
        return times(self.prepared.translations_mm, movement).reshape(3, -1)

    def under_strain(self, strains: Floats) -> Floats:
        """Return the movement of the unknowns under each row of free strains of the modes."""
        solver = self.state.solver
        return solver.solve(solver.resistance(strains[:, : len(self.weights)] * self.weights))

    def under_shortening(self, free_mm: Floats) -> Floats:
        """Return the joints' movement when each member would shorten by so much, if it were free."""
        segments = self.model.segments
        of_member = segments.length / np.bincount(segments.member, segments.length)[segments.member]
        deformations = np.zeros((len(segments.length), 6))
        deformations[:, AXIAL] = -np.nan_to_num(free_mm)[segments.member] / 1000 * of_member
        strains = np.asarray(self.state.structure.basic_forces.T @ deformations.ravel())
        return self.joints_mm(self.under_strain(strains[None])[0])

    @cached_property
    def columns(self) -> Flags:
        """Flag the members that are lasting columns."""
        members = self.model.members
        return np.asarray((members.kind == "column") & np.isinf(members.life.removed))

    @cached_property
    def perimeter(self) -> Flags:
        """Flag those that `exposure.perimeter_humidity_percent` would put outdoors."""
        model = self.model
        slabs = [(int(model.panels.storey[slab.panel]), slab.polygon) for slab in model.slabs]
        return on_perimeter(self.columns, model.members.storey, model.nodes.xyz[model.members.nodes[:, 1], :2], slabs)

    def load_by(self, days: Floats) -> Floats:
        """Return the share of the last load that stands on the ground before the loads of some days."""
        history = self.result.history
        assert history is not None
        carried = np.r_[0, history.reaction_kn][np.searchsorted(history.days, days - SAME_DAY)]
        return np.asarray(np.clip(carried / max(history.reaction_kn[-1], 1e-9), 0, 1))

    @cached_property
    def load_to_come(self) -> Floats:
        """The share of the building's load that comes after each joint joins."""
        return 1 - self.load_by(self.prepared.layout.joints.joins_day)

    @cached_property
    def long_term_factor(self) -> float:
        """The movement under the loads with creep, over that without."""
        elastic, creep = (float(np.nansum(np.abs(each[-1]))) for each in (self.result.elastic_mm, self.result.creep_mm))
        return min(1 + creep / max(elastic, 1e-9), 3.0)
