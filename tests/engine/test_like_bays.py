"""Bays of one shape share their work, but only where they are held and loaded alike."""

import numpy as np
import pytest
import shapely

from truelevel.building.expansion.tributary import Tributaries

BAYS = [shapely.box(6 * i, 4 * j, 6 * i + 6, 4 * j + 4) for i in range(4) for j in range(3)]


def supports(seed):
    """Beams on all grid lines but for two stretches of the edge, some drawn backward, and one lone column."""
    along_x = [((6 * i, 4 * j), (6 * i + 6, 4 * j)) for i in range(4) for j in range(4) if (i, j) != (1, 0)]
    along_y = [((6 * i, 4 * j), (6 * i, 4 * j + 4)) for i in range(5) for j in range(3) if (i, j) != (4, 1)]
    lines = np.array([*along_x, *along_y, ((15, 6), (15, 6))], dtype=float)
    backward = np.random.default_rng(seed).choice(len(lines), 3)
    lines[backward] = lines[backward, ::-1]
    return lines


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("angle", [None, 0.0, 0.4])
def test_a_bay_shares_its_load_as_if_it_were_the_first(seed, angle):
    together = Tributaries(BAYS, supports(seed))
    halves = [shapely.box(x, y, x + 3, y + 4) for x, y, _, _ in (bay.bounds for bay in BAYS)]
    for loaded in (*BAYS, *halves):
        alone = Tributaries(BAYS, supports(seed)).shares(loaded, angle)
        found = together.shares(loaded, angle)
        assert found[:, 3:].mean(axis=1).sum() == pytest.approx(loaded.area)
        np.testing.assert_allclose(found, alone, atol=1e-9)
