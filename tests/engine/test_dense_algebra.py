"""The quick forms of dense and sparse algebra, against numpy's plain ones."""

import numpy as np
import pytest
from scipy import sparse

from truelevel.structure.cholesky import cholesky, factor_inverse, stiffness_inverse
from truelevel.structure.elimination import LARGEST_SMALL_LEVEL, eliminate_level
from truelevel.structure.matrices import Corners


def random_stiffness(count):
    root = np.random.default_rng(count).normal(size=(count, count))
    return root @ root.T / count + np.eye(count)


@pytest.mark.parametrize("count", [1, 63, 64, 131, 499, 500])
def test_inverses_by_halves_are_the_plain_ones(count):
    stiffness = random_stiffness(count)
    lower = cholesky(stiffness, stiffness.diagonal())[0]
    expected = np.linalg.inv(np.linalg.cholesky(stiffness))
    np.testing.assert_allclose(factor_inverse(lower.copy("F")), expected, atol=1e-12)
    np.testing.assert_allclose(stiffness_inverse(lower), np.linalg.inv(stiffness), atol=1e-12)


@pytest.mark.parametrize("count", [40, LARGEST_SMALL_LEVEL + 1])
def test_a_level_hands_up_its_schur_complement_to_a_front_of_another_size(count):
    own = random_stiffness(count)
    coupling = sparse.random_array((101, count), density=0.05, rng=1, format="csr")
    _, gained = eliminate_level(own, coupling, own.diagonal(), exact=True)
    np.testing.assert_allclose(gained, -coupling @ np.linalg.solve(own, coupling.T.toarray()), atol=1e-12)


@pytest.mark.parametrize("count", [0, 4, 9])
def test_the_corners_of_a_matrix_make_it_up(count):
    whole = sparse.random_array((9, 9), density=0.5, rng=2, format="csr")
    corners, first, last = Corners(whole, count), np.ones((count, count)), np.ones((9 - count, 9 - count))
    corners.first.add_to(first, 2)
    corners.last.add_to(last, 2)
    dense = whole.toarray()
    assert np.array_equal(first, 1 + 2 * dense[:count, :count])
    assert np.array_equal(last, 1 + 2 * dense[count:, count:])
    assert np.array_equal(corners.across.toarray(), dense[count:, :count])
