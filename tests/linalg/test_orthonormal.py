"""The quick orthonormal basis, against the singular value decomposition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

from sdlib._linalg.orthonormal import main_directions


@pytest.mark.parametrize("seed", range(5))
def test_the_span_is_kept_in_any_units_and_dependent_columns_are_left_out(seed):
    random = np.random.default_rng(seed)
    X = random.standard_normal((200, 6))
    mixed = np.column_stack([X, X @ random.standard_normal((6, 3)), np.zeros(200)])
    Q = main_directions(mixed * 10 ** random.uniform(-30, 30, 10))
    assert_allclose(Q.T @ Q, np.eye(6), atol=1e-12)
    assert linalg.subspace_angles(Q, X).max() < 1e-12


def test_zeros_span_nothing():
    assert main_directions(np.zeros((5, 2))).shape == (5, 0)
