"""Many small frames, drawn at random, which show how any frame's movement may depend on its concretes.

Each has two lines of two reinforced columns, and a beam between them on each of the two levels. Every member is a
vertical spring of one of the concretes, which creeps by the effective modulus while its bars stay elastic, or of steel.
Most are made of the building's own kinds of member. The rest are of any kinds, for what so plain a likeness misses.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.design.makeup import Kind, Makeup

_COUNT = 1000
_OF_OWN_KINDS = 700
_STRETCH = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [0, 0, 1, 0], [0, 0, -1, 1], [1, 0, -1, 0], [0, 1, 0, -1]], float)
"""From the movements of the four joints to the deformations of the four columns and the two beams."""
_STIFFNESS = (_STRETCH[:, :, None] * _STRETCH[:, None]).reshape(6, 16)
_MOST_BARS = 0.5
"""EsAs/EcAc of a column."""


class _Frames(NamedTuple):
    """Each has the shape (frames, members), but for the loads on the joints."""

    concrete: Ints
    stiffness: Floats
    bars: Floats
    creep: Floats
    shrinkage: Floats
    loads: Floats


def movements(makeup: Makeup, multipliers: Floats) -> Floats:
    """Return the elastic, creep and shrinkage parts of every member's deformation: shape (3, frames × members).

    `multipliers` has a row for each concrete: on its modulus, creep and shrinkage.
    """
    frames = _frames(makeup, len(multipliers))
    # The last row is for members with no concrete.
    modulus, creep, shrinkage = np.vstack([multipliers, [1, 0, 0]]).T[:, frames.concrete]
    effective = modulus / (1 + frames.creep * creep)
    restraint = (frames.stiffness * effective * frames.shrinkage * shrinkage) @ _STRETCH

    def deformations(moduli: Floats, *loads: Floats) -> Floats:
        stiffness = ((frames.stiffness * (moduli + frames.bars)) @ _STIFFNESS).reshape(-1, 4, 4)
        return np.asarray(_STRETCH @ np.linalg.solve(stiffness, np.stack(loads, axis=2))).reshape(-1, len(loads)).T

    (elastic,), (lasting, shrunk) = (
        deformations(modulus, frames.loads),
        deformations(effective, frames.loads, restraint),
    )
    return np.array([elastic, lasting - elastic, shrunk])


@lru_cache(maxsize=4)
def _frames(makeup: Makeup, concretes: int) -> _Frames:
    generator = np.random.default_rng(0)

    def between(least: float, most: float, count: int) -> Floats:
        return np.asarray(least * (most / least) ** generator.random((_COUNT, count)))

    concrete = generator.integers(concretes, size=(_COUNT, 6))
    bars = _MOST_BARS * generator.random((_COUNT, 6)) ** 2 * [1, 1, 1, 1, 0, 0]
    for kinds, members in ((makeup.uprights, [0, 1, 2, 3]), (makeup.spans, [4, 5])):
        if kinds:
            drawn = generator.choice(np.array(kinds), (_OF_OWN_KINDS, len(members)), p=_chances(kinds))
            concrete[:_OF_OWN_KINDS, members] = drawn[..., 0]
            bars[:_OF_OWN_KINDS, members] = drawn[..., 1] * between(0.6, 1.6, len(members))[:_OF_OWN_KINDS]
    return _Frames(
        concrete=concrete,
        stiffness=np.hstack([between(0.5, 2, 4), between(0.02, 10, 2)]),
        bars=bars,
        creep=between(0.2, 2.5, 1) * between(0.7, 1.4, 6),
        shrinkage=between(0.8, 3, 6),
        loads=between(0.3, 2, 4),
    )


def _chances(kinds: tuple[Kind, ...]) -> Floats:
    """Each concrete is as likely as the next, however many sections it has."""
    counts = Counter(kind.concrete for kind in kinds)
    return np.array([1 / counts[kind.concrete] / len(counts) for kind in kinds])
