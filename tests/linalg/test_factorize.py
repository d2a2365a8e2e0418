import numpy as np
import pytest
from cases import chain, error, lattice
from scipy import sparse

import sdlib as sd

every = pytest.mark.parametrize("method", ["dense", "banded", "sparse", "dissection"])


@every
@pytest.mark.parametrize("shape", [(144,), (144, 3)])
def test_solve(method, shape):
    random = np.random.default_rng(0)
    order, x = random.permutation(144), random.standard_normal(shape)
    K = lattice(12, 2)[0][order][:, order]
    factor = sd.factorize(K, method=method)
    assert (factor.method, factor.shift) == (method, 0)
    assert error(factor.solve(K @ x), x) < 1e-12


def test_the_method_follows_the_pattern():
    order = np.random.default_rng(0).permutation(500)
    solid = sparse.kron(lattice(12, 3)[0], np.eye(3) + 0.1)
    assert sd.factorize(chain(20)[0]).method == "dense"
    assert sd.factorize(chain(500)[0][order][:, order]).method == "banded"
    assert sd.factorize(lattice(140, 2)[0]).method == "sparse"
    assert sd.factorize(lattice(200, 2)[0]).method == "dissection"
    assert sd.factorize(solid).method == "banded"


@every
@pytest.mark.parametrize("stiffness", [1.0, 0.1, 0.7, 1e9 / 3])
def test_a_free_structure_is_refused_without_mass_and_shifted_with_it(method, stiffness):
    K, M, exact = lattice(8, 2, free=True)
    with pytest.raises(sd.InputError, match="K is singular"):
        sd.factorize(stiffness * K, method=method)
    assert 0 < sd.factorize(stiffness * K, M=M, method=method).shift < stiffness * exact[1]


@every
def test_an_unstable_structure_is_named(method):
    K, M, _ = chain(50)
    with pytest.raises(sd.InputError, match="indefinite"):
        sd.factorize(K - 0.5 * M, M=M, method=method)


def test_modes_reuses_a_factorisation(monkeypatch):
    K, M, exact = chain(400, free=True)
    factor = sd.factorize(K, M=M)
    monkeypatch.delattr("sdlib._linalg.factorization.cholesky")
    assert error(sd.modes(K, M, 5, factor=factor).eigenvalues, exact[:5]) < 1e-10


def test_bad_use():
    K, M, _ = chain(5)
    with pytest.raises(sd.InputError, match="other matrices"):
        sd.modes(K * (1 + 1e-12), M, 1, factor=sd.factorize(K))
    with pytest.raises(sd.InputError, match="5 rows"):
        sd.factorize(K).solve(np.ones(4))
    with pytest.raises(sd.InputError, match="'banded'"):
        sd.factorize(K, method="lu")


@pytest.mark.parametrize("n", [61, 120, 121, 333])
def test_many_loads_on_a_wide_band_are_solved_as_one_is(n):
    random = np.random.default_rng(n)
    A = np.triu(np.tril(random.standard_normal((n, n))), -60)
    A, loads = A + A.T + 50 * np.eye(n), random.standard_normal((n, 20))
    factor = sd.factorize(A, method="banded")
    assert error(factor.solve(loads), np.linalg.solve(A, loads)) < 1e-13
    assert error(factor.solve(loads[:, 0]), np.linalg.solve(A, loads[:, 0])) < 1e-13
