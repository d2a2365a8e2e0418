"""The three integrators, against closed forms, an outside solver and published peaks."""

import tracemalloc

import numpy as np
import pytest
from cases import DAMPINGS, KINDS, chain, error, frame_case
from numpy.testing import assert_allclose
from scipy import signal

import sdlib as sd

METHODS = pytest.mark.parametrize("method", ["exact", "fft", "newmark"])
TOLERANCE = {"exact": 1e-11, "fft": 2e-5, "newmark": 1e-3}
TIME = np.arange(600) * 0.01


def finer(history, times):
    return np.interp(
        np.arange((len(history) - 1) * times + 1) / times, range(len(history)), history
    )


@METHODS
@pytest.mark.parametrize(
    ("k", "m", "c", "exact"),
    [
        (4, 1, 0, lambda t: (1 - np.cos(2 * t)) / 4),
        (5, 1, 2, lambda t: (1 - np.exp(-t) * (np.cos(2 * t) + np.sin(2 * t) / 2)) / 5),
        (4, 1, 4, lambda t: (1 - np.exp(-2 * t) * (1 + 2 * t)) / 4),
        (4, 1, 5, lambda t: (1 - (4 * np.exp(-t) - np.exp(-4 * t)) / 3) / 4),
        (0, 2, 0, lambda t: t**2 / 4),
        (0, 1, 2, lambda t: t / 2 - (1 - np.exp(-2 * t)) / 4),
    ],
    ids=["undamped", "light", "critical", "heavy", "rigid", "rigid with a damper"],
)
def test_a_sudden_load_on_one_oscillator(method, k, m, c, exact):
    for damping in [[c]], sd.Rayleigh(c / m, 0):
        u = sd.time_response([[k]], [[m]], [1], np.ones(600), 0.01, damping=damping, method=method)
        assert error(u[:, 0], exact(TIME)) < TOLERANCE[method]


@METHODS
@pytest.mark.parametrize("basis", [None, np.eye(2)])
def test_a_massless_dof_follows_at_once_or_creeps(method, basis):
    def response(damping):
        options = {"damping": damping, "method": method, "basis": basis, "dofs": [1]}
        matrices = np.diag([1, 4]), np.diag([1, 0])
        return sd.time_response(*matrices, [0, 1], np.ones(600), 0.01, **options)[:, 0]

    assert_allclose(response(None), 0.25)
    for damping in sd.Rayleigh(0, 0.5), np.diag([0, 2]):
        assert error(response(damping), (1 - np.exp(-2 * TIME)) / 4) < 10 * TOLERANCE[method]


@pytest.mark.parametrize("method", ["exact", "fft"])
@pytest.mark.parametrize("damping", DAMPINGS)
def test_several_patterns_match_scipys_integrator(method, damping):
    K, M, load, damping, C = frame_case("plain", damping)
    loads = np.column_stack([load, np.eye(18)[4]])
    history = np.random.default_rng(0).standard_normal((200, 2))
    zero, one, inverse = np.zeros((18, 18)), np.eye(18), np.linalg.inv(M)
    A, B = np.block([[zero, one], [-inverse @ K, -inverse @ C]]), np.r_[0 * loads, inverse @ loads]
    reference = signal.lsim((A, B, np.eye(18, 36), 0 * loads), history, TIME[:200])[1]
    u = sd.time_response(K, M, loads, history, 0.01, damping=damping, method=method)
    assert error(u, reference) < 10 * TOLERANCE[method]


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_three_methods_agree_from_rest(kind, damping):
    K, M, load, damping, _ = frame_case(kind, damping)
    history, dt = np.cos(np.arange(40) / 4), 0.002

    def response(method, times=1, basis=None):
        options = {"damping": damping, "method": method, "basis": basis}
        return sd.time_response(K, M, load, finer(history, times), dt / times, **options)[::times]

    exact = response("exact")
    assert error(response("fft"), exact) < 1e-4
    assert error(response("newmark", 40), exact) < 2e-3
    assert error(response("newmark", basis=np.eye(len(K))), response("newmark")) < 1e-7
    basis = sd.ritz.ritz_vectors(K, M, load, 99, damping=damping)
    assert error(response("exact", basis=basis), exact) < 1e-7


def test_newmark_is_of_second_order_and_keeps_its_energy():
    def response(dt, steps):
        return sd.time_response([[1]], [[1]], [1], np.ones(steps), dt, method="newmark")[:, 0]

    coarse, fine = (abs(response(1 / n, n + 1)[-1] - (1 - np.cos(1))) for n in (20, 40))
    assert coarse / fine == pytest.approx(4, rel=0.01)
    assert_allclose(response(3, 500), 1 - np.cos(2 * np.arctan(1.5) * np.arange(500)), atol=1e-10)


@METHODS
def test_units_and_the_order_of_dofs_change_nothing(method):
    K, M, load, C, _ = frame_case("lumped", "both")
    random, second, history = np.random.default_rng(4), 1e5, np.cos(np.arange(50) / 3)
    T = np.eye(18)[random.permutation(18)] * 10 ** random.uniform(-5, 5, 18)
    u = sd.time_response(K, M, load, history, 0.01, damping=C, method=method)
    new = T.T @ K @ T, T.T @ M @ T / second**2, T.T @ load, history, 0.01 / second
    v = sd.time_response(*new, damping=T.T @ C @ T / second, method=method)
    assert error(v @ T.T, u) < (1e-4 if method == "fft" else 1e-9)


@METHODS
@pytest.mark.parametrize("steps", [1, 2, 3])
def test_the_shortest_records(method, steps):
    u = sd.time_response([[1]], [[1]], [1], np.ones(steps), 0.01, method=method)
    assert_allclose(u[:, 0], 1 - np.cos(TIME[:steps]), rtol=1e-3)


def test_the_fft_warns_of_modes_that_it_cannot_reach():
    with pytest.warns(sd.AccuracyWarning, match="too fast"):
        sd.time_response(np.diag([1, 1e8]), np.eye(2), [1, 1e8], np.ones(50), 1, method="fft")


def test_a_large_model_gets_newmark_with_a_check_of_the_step():
    K, M, _ = chain(1200)
    load, history = np.eye(1200)[0], np.sin(np.arange(300) / 20)
    exact = sd.time_response(K, M, load, history, 0.1, dofs=[0, 5], method="exact")
    assert error(sd.time_response(K, M, load, history, 0.1, dofs=[0, 5]), exact) < 1e-3
    with pytest.warns(sd.AccuracyWarning, match="shorter step"):
        sd.time_response(K, M, load, history[::20], 2, dofs=[0, 5])


@METHODS
def test_memory_follows_the_outputs(method):
    K, M, _ = chain(2000)
    load, history = np.eye(2000)[0], np.sin(np.arange(4000) / 20)
    basis = None if method == "newmark" else sd.ritz.ritz_vectors(K, M, load, 20)
    tracemalloc.start()
    sd.time_response(K, M, load, history, 0.1, dofs=[0], basis=basis, method=method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000 * 4000 / 8


@METHODS
@pytest.mark.parametrize(("period", "inches"), [(0.5, 2.67), (1, 5.97), (2, 7.47)])
def test_chopras_el_centro_peaks(samples, method, period, inches):
    ground = 386.4 * np.loadtxt(samples / "elcentro_chopra.csv", delimiter=",", skiprows=1)[:, 1]
    times = 10 if method == "newmark" else 1
    oscillator = [[(2 * np.pi / period) ** 2]], [[1]], [-1]
    options = {"damping": sd.ModalDamping(0.02), "method": method}
    u = sd.time_response(*oscillator, finer(ground, times), 0.02 / times, **options)
    assert abs(u[::times]).max() == pytest.approx(inches, abs=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"dt": 0}, "positive time step"),
        ({"dt": -0.1}, "positive time step"),
        ({"dt": [0, 0.1, 0.2]}, "one positive"),
        ({"history": []}, "row for each time"),
        ({"history": np.ones((5, 2))}, r"as many columns as load \(1\)"),
        ({"history": [0, np.inf]}, "infinity"),
        ({"load": [0, 0]}, "load is zero"),
        ({"load": [1]}, "2 rows"),
        ({"method": "euler"}, "'newmark'"),
        ({"K": np.diag([1, -1]), "method": "newmark"}, "unstable"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    good = {"K": np.eye(2), "M": np.eye(2), "load": [1, 0], "history": [0, 1], "dt": 0.1}
    with pytest.raises(sd.InputError, match=cause):
        sd.time_response(**good | change)
