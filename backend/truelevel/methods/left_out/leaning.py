"""P-Δ, by one round of the iteration and the sum of the series that would follow."""

import numpy as np

from truelevel.methods.left_out.finished import Estimate, Finished

_MOST_GROWTH = 0.9


def second_order(finished: Finished) -> Estimate | None:
    """Push each lasting column and pier sideways by N Δ / L. A pier leans as one end of its wall does."""
    if finished.model.building.analysis.second_order:
        return None
    layout, state = finished.prepared.layout, finished.state
    members, joints = layout.members, layout.joints
    ends = np.column_stack([np.where(members.kind == "pier", joints.below[members.end], members.start), members.end])
    chosen = np.isin(members.kind, ["column", "pier"]) & np.isinf(members.removed_day) & (ends >= 0).all(axis=1)
    chosen &= ~((members.kind == "pier") & np.isin(members.name, layout.walls.pier))  # A named group repeats its walls.
    feet, heads = ends[chosen].T
    stiffness = np.nan_to_num(finished.result.axial_kn[-1, chosen]) / members.length_m[chosen]
    sway = finished.joints_mm(state.movement.sum(axis=0))[:2]
    loads = np.zeros((3, len(joints)))
    for axis, push in enumerate(stiffness * (sway[:, heads] - sway[:, feet]) / 1000):
        loads[axis] = np.bincount(heads, push, len(joints)) - np.bincount(feet, push, len(joints))
    response = state.solver.solve(np.asarray(finished.prepared.translations_mm.T @ loads.ravel())[None] / 1000)[0]
    # The push grows as the building creeps, so it has only about half of the creep.
    moved = finished.joints_mm(response) * (1 + finished.long_term_factor) / 2
    growth = (loads[:2] * moved[:2]).sum() / max((loads[:2] * sway).sum(), 1e-12)
    moved /= 1 - np.clip(growth, 0, _MOST_GROWTH)
    return Estimate("Second order (P-Δ)", moved, moved)
