"""The quick orthonormal basis, against the singular value decomposition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

from sdlib._linalg.orthonormal import all_directions, main_directions


@pytest.mark.parametrize("seed", range(5))
def test_the_span_is_kept_in_any_units_and_dependent_columns_are_left_out(seed):
    random = np.random.default_rng(seed)
    X = random.standard_normal((200, 6))
    mixed = np.column_stack([X, X @ random.standard_normal((6, 3)), np.zeros(200)])
    Q = main_directions(mixed * 10 ** random.uniform(-30, 30, 10))
    assert_allclose(Q.T @ Q, np.eye(6), atol=1e-12)
    assert linalg.subspace_angles(Q, X).max() < 1e-12


def test_a_weak_direction_is_found_in_the_second_round():
    X = np.random.default_rng(0).standard_normal((200, 3))
    nearly_parallel = X @ [[1, 1, 1], [0, 1, 1], [0, 0, 1e-8]]
    assert main_directions(nearly_parallel).shape[1] == 2
    Q = all_directions(nearly_parallel)
    assert_allclose(Q @ linalg.lstsq(Q, X)[0], X, atol=1e-6)


def test_zeros_span_nothing():
    assert main_directions(np.zeros((5, 2))).shape == (5, 0)
