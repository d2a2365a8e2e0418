"""The sparse random matrix: its products, its derivatives, and the size of its indices."""

import numpy as np
import pytest
from random_cases import close
from scipy import sparse

from sdlib.stochastic._random_matrix import Entries, RandomMatrix
from sdlib.stochastic._taylor_arithmetic import RandomArray


@pytest.mark.parametrize("seed", range(5))
def test_a_polynomial_and_its_derivatives_are_those_of_dense_arithmetic(seed):
    rng = np.random.default_rng(seed)
    G = rng.normal(size=(4, 6, 5)) * (rng.random((4, 6, 5)) < 0.4)
    A = RandomMatrix.polynomial(list(zip(G, [(), (0,), (1, 1), (0, 1)], strict=True)))
    (x, y), X = rng.normal(size=2), rng.normal(size=(5, 3))
    b, expected = RandomArray(np.array([[x, y]])), np.tensordot([1, x, y * y, x * y], G, 1)
    close(A.dense(b).parts[0], expected, 1e-14)
    close(A.times(X, b).parts[0], expected @ X, 1e-14)
    stacked, rows, starts = A.derivatives(np.array([1, 0]))
    found = np.zeros((2, 6, 5))
    found[np.repeat([0, 1], np.diff(starts)), rows] = stacked.dense(b).parts[0]
    close(found, np.array([2 * y * G[2] + x * G[3], G[1] + y * G[3]]), 1e-14)


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_indices_have_the_size_of_the_platform_and_do_not_overflow(index_type):
    n = 100_000  # row × n + column does not fit in 32 bits
    term, row, column = np.array([[0, 0, 0], [n - 1, 0, n - 1], [n - 1, 7, 3]], index_type)
    entries, values = Entries(term, row, column, np.array([1.0, 2, 3])), np.array([2.0, 4, 6])
    A = RandomMatrix((n, n), entries, np.zeros((1, 1), index_type), np.ones((1, 1)))
    (found,) = A.sparse_parts(RandomArray(np.array([[2.0]])))
    assert (found != sparse.csr_array((values, (row, column)), (n, n))).nnz == 0
    _, rows, starts = A.derivatives(np.array([0]))
    assert rows.tolist() == [0, n - 1]
    for index in *A.entries[:3], A.pattern.columns, A.pattern.row_starts, rows, starts:
        assert index.dtype == np.intp
