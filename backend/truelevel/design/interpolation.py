"""Predict a building's movement with any concrete, from a few analyses with other concrete.

Each of the three parts of a movement is, nearly, a weighted sum of what some small frames of the same concretes would
do. The weights differ from joint to joint and are found from the analyses. This is Gaussian process regression, whose
covariance is that of such frames. An analysis gives each part separately, so one analysis does the work of three.

Multipliers come as arrays of shape (cases, concretes, 3), in the order modulus, creep, shrinkage.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal

import numpy as np

from truelevel.arrays import Floats
from truelevel.design.makeup import Makeup
from truelevel.design.small_frames import movements
from truelevel.results import History

Part = Literal["elastic", "creep", "shrinkage"]
SPLIT: tuple[Part, ...] = ("elastic", "creep", "shrinkage")

_NOISE = 1e-6
"""The solver's own, as a share of the variance."""
_ANY_BUILDING = Makeup()


def weights(analysed: Floats, wanted: Floats, makeup: Makeup = _ANY_BUILDING) -> dict[Part, Floats]:
    """Return, for each part, the shares of the analysed changes that make up each wanted one: (wanted, analysed).

    A change is a movement less the one with every multiplier at 1.
    """
    among, between = _covariances(makeup, analysed, analysed), _covariances(makeup, analysed, wanted)
    return {part: np.linalg.solve(_with_noise(among[part]), between[part]).T.astype(float) for part in among}


def most_telling(cases: Floats, makeup: Makeup = _ANY_BUILDING) -> Iterator[tuple[int, float]]:
    """Yield the cases in the order to analyse them, each with the doubt before it, as a share of their scatter."""
    covariances = _covariances(makeup, cases, cases)
    doubts = [_with_noise(covariances[part]) for part in SPLIT]
    scatter = sum(np.trace(covariances[part]) for part in SPLIT)
    chosen: list[int] = []
    while scatter and len(chosen) < len(cases):
        gains = np.sum([np.square(doubt).sum(axis=0) / np.maximum(doubt.diagonal(), 1e-30) for doubt in doubts], axis=0)
        gains[chosen] = -1
        chosen.append(best := int(gains.argmax()))
        yield best, float(np.sqrt(max(sum(map(np.trace, doubts)), 0) / scatter))
        doubts = [doubt - np.outer(doubt[best], doubt[best]) / doubt[best, best] for doubt in doubts]


def parts_of(history: History) -> Mapping[Part, History]:
    """Split a history's downward movements into three, each of which can be read like the whole."""
    of_the_days_loads = history.after_mm - history.before_loads_mm  # which is all elastic

    def part(after_mm: Floats, before_loads_mm: Floats) -> History:
        movements = {"after_mm": after_mm, "before_loads_mm": before_loads_mm}
        return History({"days": history.days, "labels": history.labels, **movements})

    creep_mm = history.creep_mm
    return {
        "elastic": part(history.elastic_mm, history.elastic_mm - of_the_days_loads),
        "creep": part(creep_mm, creep_mm),
        "shrinkage": part(history.shrinkage_mm, history.shrinkage_mm),
    }


def _with_noise(covariance: Floats) -> Floats:
    return covariance + np.diag(_NOISE * covariance.diagonal() + 1e-18)


def _covariances(makeup: Makeup, first: Floats, second: Floats) -> dict[Part, Floats]:
    left = _changes(makeup, first)
    right = left if second is first else _changes(makeup, second)
    return dict(zip(SPLIT, left @ right.swapaxes(1, 2) / left.shape[2], strict=True))


def _changes(makeup: Makeup, cases: Floats) -> Floats:
    """Return how the small frames' movements change: shape (parts, cases, movements)."""
    moved = [_movements(makeup, tuple(case.ravel().tolist())) for case in (np.ones_like(cases[0]), *cases)]
    return np.stack(moved[1:], axis=1) - moved[0][:, None]


@lru_cache(maxsize=64)
def _movements(makeup: Makeup, multipliers: tuple[float, ...]) -> Floats:
    """A fit asks for those of its analyses again and again."""
    return movements(makeup, np.reshape(multipliers, (-1, 3)))
