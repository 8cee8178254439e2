"""Matrices that read the forces in members off the stresses of the modes and the sizes of the load patterns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from truelevel.arrays import Floats, Ints
from truelevel.building.model import Model
from truelevel.structure.frame import AXIAL, MOMENT_B, MOMENT_H, TORQUE
from truelevel.structure.matrices import Matrix, matrix, row_by_row, times
from truelevel.structure.span_loads import SpanLoads

STATIONS: Floats = np.linspace(0, 1, 9)
STATION_NAMES = ("m_start_knm", "m_1", "m_2", "m_3", "m_mid_knm", "m_5", "m_6", "m_7", "m_end_knm")
_BOTH_ENDS = np.arange(2)


@dataclass(frozen=True)
class Reading:
    """Quantities that are linear in the stresses and in the loads."""

    of_stress: Matrix
    of_loads: Matrix

    def __call__(self, stress: Floats, sizes: Floats) -> Floats:
        return times(self.of_stress, stress) + times(self.of_loads, sizes)


def stacked(readings: Sequence[Reading]) -> Reading:
    """Read several things at once."""
    if len(readings) == 1:
        return readings[0]
    return Reading(
        sparse.vstack([reading.of_stress for reading in readings], format="csr"),
        sparse.vstack([reading.of_loads for reading in readings], format="csr"),
    )


def frame_forces(model: Model, basic_forces: Matrix, spans: SpanLoads) -> dict[str, Reading]:
    """Return a reading of each force in every member, given the basic forces that the modes' stresses cause."""
    segments = model.segments
    members = np.arange(len(model.members.kind))
    first, last = np.searchsorted(segments.member, members), np.searchsorted(segments.member, members, side="right") - 1
    loaded = segments.member[spans.segment]

    def reading(basic: Ints, shares: Floats | float, direct: Floats | None = None) -> Reading:
        """Each member's force is made of some shares of basic forces, and of what its loads add directly."""
        picks = row_by_row(basic, shares, 6 * len(segments.length))
        of_loads = picks @ spans.fixed
        if direct is not None and direct.any():
            of_loads = of_loads + matrix((len(members), model.patterns.count), [(loaded, spans.pattern, direct)])
        return Reading(picks @ basic_forces, of_loads)

    found = {"torsion_knm": reading(6 * first[:, None] + TORQUE, 1.0)}
    for end, (name, segment, sign) in enumerate((("start", first, -1), ("end", last, 1))):
        along, b, h = sign * spans.ends[:, end].T * (segment[loaded] == spans.segment)
        basic = 6 * segment[:, None]
        found["axial_end_kn" if end else "axial_kn"] = reading(basic + AXIAL, -1.0, along)
        found[f"m_b_{name}_knm"] = reading(basic + MOMENT_B + end, 1.0)
        slope = np.array([-1, 1]) / segments.length[segment, None]
        for label, place, direct in (("v", MOMENT_H, h), ("v_b", MOMENT_B, b)):
            found[f"{label}_{name}_kn"] = reading(basic + place + _BOTH_ENDS, slope, direct)
    reached = np.cumsum(segments.length)
    whole = segments.offset[last] + segments.length[last]
    for n, (name, station) in enumerate(zip(STATION_NAMES, STATIONS, strict=True)):
        # A station on a node is read in the segment before it, whatever the round-off.
        segment = np.clip(np.searchsorted(reached, reached[last] - (1 - station) * whole - 1e-7), first, last)
        at = np.clip((station * whole - segments.offset[segment]) / segments.length[segment], 0, 1)
        moments = 6 * segment[:, None] + MOMENT_H + _BOTH_ENDS
        found[name] = reading(moments, np.column_stack([1 - at, at]), spans.free_moments[:, n])
    return found
