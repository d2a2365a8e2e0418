"""Ritz vectors, judged by their defining properties and by the full model."""

import numpy as np
import pytest
from cases import DAMPINGS, KINDS, chain, error, frame_case, solved_densely, worst_row
from scipy import linalg

import sdlib as sd
from sdlib.ritz import ritz_vectors

METHODS = pytest.mark.parametrize("method", ["plain", "residual"])


def skewness(M, X):
    return abs(X.T @ (M @ X) - np.eye(X.shape[1])).max()


@METHODS
@pytest.mark.parametrize("patterns", [1, 2])
def test_they_span_the_static_response_and_its_repeated_inertia(method, patterns):
    K, M, load, *_ = frame_case("plain", "none")
    loads = np.column_stack([load, np.eye(18)[4]])[:, :patterns]
    powers = [np.linalg.solve(K, loads)]
    for _ in range(2):
        powers.append(np.linalg.solve(K, M @ powers[-1]))
    krylov = np.hstack(powers) / np.linalg.norm(np.hstack(powers), axis=0)
    X = ritz_vectors(K, M, loads, 3 * patterns, method=method)
    assert X.shape == krylov.shape
    assert linalg.subspace_angles(X, krylov).max() < 1e-8


def test_plain_vectors_are_nested_and_start_from_the_static_shape():
    K, M, load, *_ = frame_case("plain", "none")
    X, static = ritz_vectors(K, M, load, 8), np.linalg.solve(K, load)
    assert error(X[:, 0], static / np.sqrt(static @ M @ static)) < 1e-12
    assert error(X[:, :5], ritz_vectors(K, M, load, 5)) < 1e-12


def test_damped_vectors_span_the_damped_series():
    K, M, load, C, _ = frame_case("plain", "both")
    terms = [0 * load, np.linalg.solve(K, load)]
    for _ in range(4):
        terms.append(-np.linalg.solve(K, C @ terms[-1] + M @ terms[-2]))
    series = np.transpose(terms[1:]) / np.linalg.norm(terms[1:], axis=1)
    assert linalg.subspace_angles(ritz_vectors(K, M, load, 5, damping=C), series).max() < 1e-8


@METHODS
@pytest.mark.parametrize("kind", KINDS)
def test_two_hundred_stay_orthonormal_and_accurate(kind, method):
    K, M, load, damping, C = frame_case(kind, "rayleigh", storeys=36)
    X, omega = ritz_vectors(K, M, load, 200, method=method), [2, 30, 150]
    assert X.shape[1] == 200
    assert skewness(M, X) < 1e-12
    u = sd.frequency_response(K, M, load, omega, damping=damping, basis=X)
    assert worst_row(u, solved_densely(K, C, M, load, omega)) < 1e-6


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_space_that_is_used_up_gives_the_exact_response(kind, damping):
    K, M, load, damping, C = frame_case(kind, damping)
    X, omega = ritz_vectors(K, M, load, 500, damping=damping), np.geomspace(3, 3000, 20)
    assert X.shape[1] <= (12 if kind in ("lumped", "skew") else len(K))
    assert skewness(M, X) < 1e-12
    u = sd.frequency_response(K, M, load, omega, damping=damping, basis=X)
    assert worst_row(u, solved_densely(K, C, M, load, omega)) < 1e-7


@METHODS
def test_they_stop_at_the_modes_that_the_load_reaches(method):
    K, M, _ = chain(30)
    shapes = np.sin(np.outer(np.arange(1, 31), [1, 2]) * np.pi / 31)
    assert ritz_vectors(K, M, shapes[:, 0], 9, method=method).shape == (30, 1)
    assert ritz_vectors(K, M, shapes.sum(axis=1), 9, method=method).shape == (30, 2)
    twice = np.column_stack([shapes[:, 0], 1e9 * shapes[:, 0]])
    assert ritz_vectors(K, M, twice, 9, method=method).shape == (30, 1)


@METHODS
def test_units_and_the_order_of_dofs_change_nothing(method):
    K, M, load, *_ = frame_case("lumped", "none")
    random = np.random.default_rng(4)
    T = np.eye(18)[random.permutation(18)] * 10 ** random.uniform(-5, 5, 18)
    X = ritz_vectors(T.T @ K @ T * 1e9, T.T @ M @ T * 1e-8, T.T @ load * 1e-20, 5, method=method)
    assert error(T @ X * 1e-4, ritz_vectors(K, M, load, 5, method=method)) < 1e-8


def test_a_given_factorisation_is_the_only_one_of_k(monkeypatch):
    K, M, load, *_ = frame_case("plain", "none")
    factor, expected = sd.factorize(K), ritz_vectors(K, M, load, 6)
    monkeypatch.setattr("sdlib._linalg.factorization.cholesky", None)
    assert error(ritz_vectors(K, M, load, 6, factor=factor), expected) < 1e-13


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_tolerance_is_met_and_its_estimate_is_honest(kind, damping, tolerance):
    K, M, load, damping, C = frame_case(kind, damping, storeys=12)
    loads, omega = np.column_stack([load, np.roll(load, -30)]), np.linspace(5, 120, 50)
    basis = ritz_vectors(K, M, loads, omega_range=omega, tolerance=tolerance, damping=damping)
    assert basis.error <= tolerance
    assert basis.omega_range == (5, 120)
    assert np.shape(basis)[1] < 70
    exact = solved_densely(K, C, M, loads, omega)
    gap = sd.frequency_response(K, M, loads, omega, damping=damping, basis=basis) - exact
    gap_energy, energy = (
        np.einsum("wip,wij,wjp->wp", u.conj(), K + omega[:, None, None] ** 2 * M, u).real
        for u in (gap, exact)
    )
    true = np.sqrt(abs(gap_energy / energy)).max()
    assert basis.error / 100 < true < max(basis.error, 1e-9)


def test_a_tolerance_out_of_reach_warns():
    K, M, load, damping, _ = frame_case("plain", "rayleigh", storeys=12)
    with pytest.warns(sd.AccuracyWarning, match="Raise count"):
        basis = ritz_vectors(K, M, load, 10, omega_range=120, damping=damping)
    assert basis.vectors.shape[1] == 10
    assert basis.error > 0.01
    assert "estimated error" in repr(basis)


def test_the_real_bcsstk26_pair(samples):
    pair = sd.io.read_pair(samples / "bcsstk26.mtx.gz", samples / "bcsstm26.mtx.gz")
    problem, omega = (pair.K, pair.M, pair.M @ np.ones(1922)), np.linspace(0, 300, 30)
    assert skewness(pair.M, ritz_vectors(*problem, 200)) < 1e-12
    damping = sd.Rayleigh.from_ratio(0.02, [70, 300])
    basis = ritz_vectors(*problem, omega_range=300, damping=damping)
    u, exact = (
        sd.frequency_response(*problem, omega, damping=damping, basis=b) for b in (basis, None)
    )
    assert worst_row(u, exact) < 1e-6


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"load": [0, 0]}, "load is zero"),
        ({"count": 0}, "whole number"),
        ({"count": None}, "Give a count"),
        ({"tolerance": 1e-3}, "Give a count, or else omega"),
        ({"load": np.eye(2), "count": 1}, "each of 2 loads"),
        ({"omega_range": 0}, "above 0"),
        ({"omega_range": 1, "tolerance": 0}, "relative error"),
        ({"omega_range": 1, "method": "residual"}, "takes a count"),
        ({"method": "table"}, "'residual'"),
        ({"factor": sd.factorize(3 * np.eye(2))}, "other matrices"),
        ({"M": np.diag([0, 1])}, "moves no mass"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(sd.InputError, match=cause):
        ritz_vectors(**{"K": np.eye(2), "M": np.eye(2), "load": [1, 0], "count": 2} | change)
