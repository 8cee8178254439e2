"""Solve for the loads of many stages together. An instantaneous response does not depend on what came before."""

from collections.abc import Iterable, Iterator

import numpy as np

from truelevel.arrays import Floats
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.state import Stage
from truelevel.structure.matrices import times
from truelevel.structure.solver import Batch

FEWEST_AT_ONCE, MOST_AT_ONCE = 8, 32
"""Stages that go through one sweep of the factors."""
MOST_MOVEMENTS = 2_000_000
"""A sweep holds the movements of all its stages, so a large model takes fewer at once."""
SPARE_ENTRIES, _SPARE_SHARE = 4_000_000, 0.25
"""A sweep starts sooner when the outdated factors that wait for it pass this count, and all the factors pass those of
the finished building by this share."""


def solved_ahead(
    prepared: PreparedModel, stages: Iterable[Stage], tolerance: float | None = None
) -> Iterator[tuple[Stage, Floats, Floats]]:
    """Yield each stage with the sizes of its loads, and the movement under those that it adds.

    Give a `tolerance` where the factors are not exact for the stages' moduli.
    """
    structure = prepared.structure
    most = min(MOST_AT_ONCE, max(MOST_MOVEMENTS // max(structure.strain.shape[1], 1), FEWEST_AT_ONCE))
    last_sizes = np.zeros(structure.loads.shape[1])
    for batch in _batches(stages, most, structure.strain.shape[0]):
        sizes = [prepared.pattern_sizes(stage.day) for stage in batch]
        added = np.array([times(structure.loads, change) for change in np.diff([last_sizes, *sizes], axis=0)])
        last_sizes = sizes[-1]
        if len(loaded := np.flatnonzero(added.any(axis=1))):
            added[loaded] = _responses([batch[n] for n in loaded], added[loaded], tolerance)
        yield from zip(batch, sizes, added, strict=True)
        batch.clear()  # frees the outdated factors before more are made


def _responses(stages: list[Stage], loads: Floats, tolerance: float | None) -> Floats:
    together = Batch([stage.solver for stage in stages])
    if tolerance is None:
        return together.solve(loads)
    return together.iterate([stage.moduli for stage in stages], loads, tolerance)


def _batches(stages: Iterable[Stage], most: int, modes: int) -> Iterator[list[Stage]]:
    batch: list[Stage] = []
    held: dict[int, int] = {}
    for stage in stages:
        batch.append(stage)
        own = {id(elimination): elimination.entries for elimination in stage.solver.eliminations}
        held |= own
        current = sum(own.values())
        in_the_end = current * modes / max(stage.solver.strain.shape[0], 1)
        if len(batch) >= most or sum(held.values()) > max(current + SPARE_ENTRIES, (1 + _SPARE_SHARE) * in_the_end):
            yield batch
            batch, held = [], {}
    if batch:
        yield batch
