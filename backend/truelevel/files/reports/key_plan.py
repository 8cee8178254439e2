"""A plan that names the columns and walls, without which an imported model's point "142" could be anywhere."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from truelevel.arrays import Floats
from truelevel.results import Layout

_ROOM_MM = np.array([150, 120])
_MOST_MM_PER_M = 6
_LETTER_MM, _LINE_MM, _GAP_MM = 1.4, 2.4, 0.7


@dataclass(frozen=True)
class KeyPlan:
    """The supports of every storey, seen from above."""

    layout: Layout
    first: Sequence[str] = ()
    """Points that are named before the rest, where there is no room for all."""

    def drawing(self) -> dict[str, Any]:
        """Return the plan as JSON values, in mm from its top left corner."""
        joints = self.layout.joints
        names, rows = np.unique(joints.name[joints.reported], return_index=True)
        order = np.argsort(~np.isin(names, self.first), kind="stable")
        names, places = names[order], joints.xyz_m[joints.reported, :2][rows[order]]
        walls = np.unique(self.layout.walls.plan_m.reshape(-1, 4).round(3), axis=0).reshape(-1, 2)
        everything = np.concatenate([places, walls])
        low, high = everything.min(axis=0), everything.max(axis=0)
        scale = min(float((_ROOM_MM / np.maximum(high - low, 1e-3)).min()), _MOST_MM_PER_M)

        def on_paper(points: Floats) -> Floats:
            paper: Floats = ((points - (low[0], high[1])) * (scale, -scale)).round(2)
            return paper

        labels = _labels(names.tolist(), on_paper(places))
        width, height = high - low
        note = f"All storeys together: {width:.1f} m along X, to the right, by {height:.1f} m along Y, up the page."
        if unnamed := len(names) - len(labels):
            note += f" There is no room to name {unnamed:,} of them. The workbook gives the X and Y of each."
        return {
            "caption": "Key plan of the columns and walls",
            "note": note,
            "size": [scale * width, scale * height],
            "walls": on_paper(walls).reshape(-1, 2, 2).tolist(),
            "points": on_paper(places).tolist(),
            "labels": labels,
        }


def _labels(names: list[str], places: Floats) -> list[tuple[str, float, float]]:
    """Return each name with its top left corner: on the first side of its point that no point or name has taken."""
    taken = np.hstack([places - _GAP_MM / 2, places + _GAP_MM / 2])
    labels = []
    for name, (x, y) in zip(names, places.tolist(), strict=True):
        width = _LETTER_MM * len(name)
        corners = [(a, b) for a in (x + _GAP_MM, x - _GAP_MM - width) for b in (y - _GAP_MM - _LINE_MM, y + _GAP_MM)]
        for left, top in corners:
            box = np.array([left, top, left + width, top + _LINE_MM])
            if not ((taken[:, :2] < box[2:]) & (taken[:, 2:] > box[:2])).all(axis=1).any():
                taken = np.vstack([taken, box])
                labels.append((name, left, top))
                break
    return labels
