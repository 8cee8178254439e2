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
_CHOSEN_AGAIN = range(8, 25)


def weights(analysed: Floats, wanted: Floats, makeup: Makeup = _ANY_BUILDING) -> dict[Part, Floats]:
    """Return, for each part, the shares of the analysed changes that make up each wanted one: (wanted, analysed).

    A change is a movement less the one with every multiplier at 1.
    """
    among, between = _covariances(makeup, analysed, analysed), _covariances(makeup, analysed, wanted)
    return {part: np.linalg.solve(_with_noise(among[part]), between[part]).T.astype(float) for part in among}


def most_telling(cases: Floats, makeup: Makeup = _ANY_BUILDING) -> Iterator[tuple[list[int], float]]:
    """Yield ever more cases to analyse, with the doubt that they leave of the others, as a share of their scatter."""
    if not np.ptp(cases, axis=0).any():
        return
    covariances = np.array([_with_noise(each) for each in _covariances(makeup, cases, cases).values()])
    scatter, doubts = np.trace(covariances.sum(axis=0)), covariances
    chosen: list[int] = []
    while len(chosen) < len(cases):
        chosen = [*chosen, _next_best(doubts, chosen)]
        # An early choice may tell little beside the later ones, so each is made again. That saves a tenth of them.
        if len(chosen) in _CHOSEN_AGAIN:
            for _ in range(len(chosen)):
                chosen = [*chosen[1:], _next_best(_given(covariances, chosen[1:]), chosen[1:])]
            doubts = _given(covariances, chosen)
        else:
            doubts = _given(doubts, chosen[-1:])
        yield chosen, float(np.sqrt(max(np.trace(doubts.sum(axis=0)), 0) / scatter))


def _next_best(doubts: Floats, chosen: list[int]) -> int:
    """Return the case whose analysis would remove the most doubt. `doubts` has a covariance for each part."""
    own = np.maximum(doubts.diagonal(axis1=1, axis2=2), 1e-30)
    gains = (np.square(doubts).sum(axis=1) / own).sum(axis=0)
    gains[chosen] = -1
    return int(gains.argmax())


def _given(covariances: Floats, known: list[int]) -> Floats:
    """Return what is left of each covariance once some cases are known."""
    rows = covariances[:, known]
    return covariances - rows.swapaxes(1, 2) @ np.linalg.solve(rows[:, :, known], rows)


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
