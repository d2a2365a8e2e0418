"""Initial conditions, velocities and accelerations, by every method of `time_response`."""

import numpy as np
import pytest
from cases import DAMPINGS, chain, error, frame_case
from scipy import signal

import sdlib as sd
from sdlib.io import Record

METHODS = ["exact", "fft", "newmark"]
QUANTITIES = ["displacement", "velocity", "acceleration"]
TOLERANCE = {"exact": 1e-8, "fft": 3e-4, "newmark": 2e-3}


def by_scipy(K, C, M, load, history, dt, u0, v0):
    """Displacement, velocity and acceleration from SciPy's state-space solver."""
    n, inverse = len(K), np.linalg.inv(M)
    A = np.block([[np.zeros((n, n)), np.eye(n)], [-inverse @ K, -inverse @ C]])
    B = np.append(np.zeros(n), inverse @ load)[:, None]
    system = A, B, np.vstack([np.eye(2 * n), A[n:]]), np.vstack([0 * B, B[n:]])
    states = signal.lsim(system, history, dt * np.arange(len(history)), np.append(u0, v0))[1]
    return dict(zip(QUANTITIES, np.split(states, 3, axis=1), strict=True))


def rough_history(samples, finer=1):
    corners = np.random.default_rng(0).standard_normal(samples)
    return np.interp(np.arange((samples - 1) * finer + 1) / finer, np.arange(samples), corners)


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("zeta", [0, 0.05, 1, 3])
def test_free_vibration_follows_the_closed_form(zeta, method, quantity):
    t, order = np.linspace(0, 2, 4001), QUANTITIES.index(quantity)
    roots = 5 * (-zeta + np.array([1, -1]) * np.sqrt(zeta**2 - 1 + 1e-12j))
    amplitudes = np.linalg.solve([[1, 1], roots], [0.3, -2])
    expected = (np.exp(np.outer(t, roots)) @ (amplitudes * roots**order)).real
    options = {"damping": sd.ModalDamping(zeta), "method": method, "quantity": quantity}
    result = sd.time_response([[50]], [2], None, 0 * t, t[1], u0=[0.3], v0=[-2], **options)
    assert error(result[:, 0], expected) < TOLERANCE[method]


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", ["plain", "free"])
def test_a_frame_follows_scipy(kind, damping, method, quantity):
    K, M, load, given, C = frame_case(kind, damping, storeys=1)
    finer = 400 if method == "newmark" else 1
    history, dt = 1e5 * rough_history(8, finer), 0.002 / finer
    u0, v0 = 1e-4 * np.random.default_rng(1).standard_normal((2, len(K))) * [[1], [100]]
    expected = by_scipy(K, C, M, load, history, dt, u0, v0)[quantity]
    options = {"damping": given, "method": method, "quantity": quantity}
    result = sd.time_response(K, M, load, history, dt, u0=u0, v0=v0, **options)
    assert error(result, expected) < TOLERANCE[method]


@pytest.mark.parametrize("quantity", QUANTITIES[1:])
@pytest.mark.parametrize("damping", ["rayleigh", "both"])
def test_the_fft_follows_a_rough_record_with_long_steps(damping, quantity):
    K, M, load, given, C = frame_case("plain", damping)
    history, rest = rough_history(200), np.zeros(len(K))
    expected = by_scipy(K, C, M, load, history, 0.02, rest, rest)[quantity]
    options = {"damping": given, "method": "fft", "quantity": quantity}
    assert error(sd.time_response(K, M, load, history, 0.02, **options), expected) < 1e-3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", ["lumped", "skew"])
def test_with_massless_dofs_each_quantity_integrates_to_the_one_before(kind, damping, method):
    K, M, _, given, _ = frame_case(kind, damping, storeys=1)
    shapes, dt = sd.modes(K, M, 2).shapes, 1e-5
    run = K, M, M @ shapes.sum(axis=1), 1e4 * rough_history(5, 500), dt
    options = {"damping": given, "method": method, "u0": shapes[:, 0], "v0": 50 * shapes[:, 1]}
    u, v, a = (sd.time_response(*run, quantity=name, **options) for name in QUANTITIES)
    assert error(u[0], shapes[:, 0]) < 1e-9
    for whole, rate in (u, v), (v, a):
        integral = np.cumsum(rate[1:] + rate[:-1], axis=0) * dt / 2
        assert error(integral, whole[1:] - whole[0]) < 2e-3


@pytest.mark.parametrize("method", METHODS)
def test_a_damper_between_a_mass_and_a_massless_node(method):
    K, C = np.diag([4.0, 9.0]), np.array([[2.0, -2.0], [-2.0, 2.0]])
    t = np.linspace(0, 3, 3001)
    # The state is (u₁, v₁, u₂), since the damper's force equals that of the second spring.
    A = np.array([[0, 1, 0], [-4, 0, -9], [0, 1, -4.5]])
    system = A, np.zeros((3, 1)), (A @ A)[[0, 2]], np.zeros((2, 1))
    expected = signal.lsim(system, 0 * t, t, [1, 2, 0.5])[1]
    options = {"damping": C, "method": method, "quantity": "acceleration"}
    result = sd.time_response(K, [1, 0], None, 0 * t, t[1], u0=[1, 0.5], v0=[2, 0], **options)
    assert error(result, expected) < 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_an_undamped_massless_dof_starts_in_equilibrium(method):
    K = [[2, -1], [-1, 2]]
    u = sd.time_response(K, [1, 0], None, np.zeros(3), 0.1, u0=[1, 0], method=method)
    assert u[0] == pytest.approx([1, 0.5])


def test_newmark_keeps_the_equation_of_motion_at_every_step():
    K, M, load, _, C = frame_case("plain", "both")
    history, u0 = rough_history(50), np.linalg.solve(K, load)
    u, v, a = (
        sd.time_response(K, M, load, history, 0.02, damping=C, u0=u0, method="newmark", quantity=q)
        for q in QUANTITIES
    )
    assert error(a @ M + v @ C + u @ K, np.outer(history, load)) < 1e-9


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_a_large_model_is_right_or_warns(quantity):
    K, M, values = chain(1200)
    shape, t = np.sin(40 * np.pi * np.arange(1, 1201) / 1201), np.arange(200)
    omega, options = np.sqrt(values[39]), {"u0": shape, "dofs": 15, "quantity": quantity}
    expected = shape[15] * ((1j * omega) ** QUANTITIES.index(quantity) * np.exp(0.5j * omega * t))
    assert error(sd.time_response(K, M, None, 0 * t, 0.5, **options)[:, 0], expected.real) < 2e-3
    with pytest.warns(sd.AccuracyWarning, match="Newmark"):
        sd.time_response(K, M, None, 0 * t, 5, **options)


@pytest.mark.parametrize("method", METHODS)
def test_the_absolute_acceleration_balances_the_springs_and_dampers(method):
    building = sd.structures.shear_building([2, 1, 1], [900, 700, 400])
    K, M, r = building.K, building.M, building.along("ux")
    C = sd.ModalDamping(0.05).matrix(K, M)
    run, options = (K, M, -M @ r, rough_history(100), 0.02), {"damping": C, "method": method}
    u, v = (sd.time_response(*run, quantity=name, **options) for name in QUANTITIES[:2])
    absolute = sd.time_response(*run, quantity="absolute acceleration", influence=r, **options)
    assert error(absolute @ M, -u @ K - v @ C) < 1e-4


def test_the_absolute_acceleration_takes_two_directions_and_consistent_mass():
    frame = sd.structures.storey_frame(1, spans=1)
    loads = np.column_stack([sd.fem.ground_load(frame, way) for way in ("ux", "uy")])
    r = np.column_stack([frame.along(way) for way in ("ux", "uy")])
    steady, options = (
        np.tile([2.0, 3.0], (300, 1)),
        {"damping": sd.ModalDamping(0.5), "dofs": [0, 1]},
    )
    result = sd.time_response(
        frame.K,
        frame.M,
        loads,
        steady,
        0.02,
        quantity="absolute acceleration",
        influence=r,
        **options,
    )
    assert result[-1] == pytest.approx([2, 3])


def test_a_basis_that_lacks_the_initial_shape_warns():
    building = sd.structures.shear_building(np.ones(6), 100)
    found, run = building.modes(2), (building.K, building.M, None, np.zeros(50), 0.02)
    on_basis = sd.time_response(*run, u0=found.shapes[:, 1], basis=found)
    assert error(on_basis, sd.time_response(*run, u0=found.shapes[:, 1])) < 1e-10
    for name in "u0", "v0":
        with pytest.warns(sd.AccuracyWarning, match=f"lacks .* of {name}"):
            sd.time_response(*run, basis=found, **{name: np.eye(6)[5]})


def test_a_release_from_a_static_deflection_checks_its_ritz_vectors():
    K, M, _ = chain(60)
    load = np.eye(60)[20]
    basis = sd.ritz.ritz_vectors(K, M, load, omega_range=0.1, tolerance=1e-3)
    options = {"u0": sd.factorize(K).solve(load), "basis": basis, "quantity": "acceleration"}
    with pytest.warns(sd.AccuracyWarning, match="wider omega_range"):
        sd.time_response(K, M, None, np.zeros(100), 0.5, dofs=20, **options)


@pytest.mark.parametrize("method", METHODS)
def test_the_rates_of_a_loaded_massless_dof_are_estimated_with_a_warning(method):
    t, K = np.linspace(0, 2, 2001), [[2, -1], [-1, 2]]
    run, options = (K, [1, 0], [0, 1], t**3, t[1]), {"method": method, "quantity": "acceleration"}
    of_mass = sd.time_response(*run, dofs=0, **options)[:, 0]
    with pytest.warns(sd.AccuracyWarning, match="only estimated"):
        both = sd.time_response(*run, **options)
    assert error(both[:, 1], (of_mass + 6 * t) / 2) < 1e-3


def test_a_record_serves_as_a_history():
    values = rough_history(20)
    expected = sd.time_response([[4]], [1], [1], values, 0.1)
    assert error(sd.time_response([[4]], [1], [1], Record(values, 0.1, "N", ())), expected) == 0
    with pytest.warns(sd.AccuracyWarning, match=r"9.81 \* record.values"):
        sd.time_response([[4]], [1], [1], Record(values, 0.1, "g", ()))
    with pytest.raises(sd.InputError, match="Leave dt out"):
        sd.time_response([[4]], [1], [1], Record(values, 0.1, "", ()), 0.2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"u0": [1, 2, 3]}, "u0 must have 2 values"),
        ({"v0": [1, np.nan]}, "v0 holds NaN"),
        ({"quantity": "jerk"}, "quantity must be one of"),
        ({"dt": None}, "dt is missing"),
        ({"load": None, "u0": [1, 0], "history": 500}, r"np.zeros\(500\)"),
        ({"load": [0, 0]}, "load is zero"),
        ({"quantity": "absolute acceleration"}, "go together"),
        ({"influence": [1, 1]}, "go together"),
        ({"quantity": "absolute acceleration", "influence": [-1, -1]}, "load must be -M"),
        ({"quantity": "absolute acceleration", "influence": [1, 1], "load": [-9.81] * 2}, "as g"),
    ],
)
def test_bad_input_is_named(changes, words):
    good = {"K": np.eye(2), "M": [1, 1], "load": [-1, -1], "history": np.ones(4), "dt": 0.1}
    with pytest.raises(sd.InputError, match=words):
        sd.time_response(**good | changes)


@pytest.mark.parametrize("solver", [sd.modes, sd.time_response, sd.frequency_response])
def test_a_model_in_place_of_its_matrices_is_told_what_to_type(solver):
    with pytest.raises(sd.InputError, match=rf"Type {solver.__name__}\(model.K, model.M"):
        solver(sd.structures.square_beam(), 3)


@pytest.mark.parametrize("factor", [0.95, 1.5, 2.5])
@pytest.mark.parametrize("kind", ["shear building", "frame"])
def test_the_absolute_acceleration_warns_of_a_scaled_ground_load(kind, factor):
    building, frame = sd.structures.shear_building([2], [900]), sd.structures.storey_frame(2)
    model = frame if kind == "frame" else building
    load, options = sd.fem.ground_load(model, "ux"), {"influence": model.along("ux"), "dofs": 0}
    options |= {"quantity": "absolute acceleration", "damping": sd.ModalDamping(0.7)}
    scaled_history = sd.time_response(model.K, model.M, load, [factor] * 99, 0.1, **options)
    assert scaled_history[-1] == pytest.approx(factor)
    with pytest.warns(sd.AccuracyWarning, match="times -M @ influence"):
        sd.time_response(model.K, model.M, factor * load, np.ones(99), 0.1, **options)


@pytest.mark.parametrize("name", ["u0", "v0"])
def test_an_initial_condition_that_moves_no_mass_warns(name):
    with pytest.warns(sd.AccuracyWarning, match=f"{name} moves no mass"):
        sd.time_response([[2, -1], [-1, 2]], [1, 0], None, np.zeros(3), 0.1, **{name: [0, 1]})


@pytest.mark.parametrize("method", METHODS)
def test_ritz_vectors_are_checked_with_a_damping_ratio_for_each(method):
    K, M, _ = chain(60)
    load, pulse = np.eye(60)[20], np.eye(100)[1]
    basis = sd.ritz.ritz_vectors(K, M, load, omega_range=0.1, tolerance=1e-3)
    damping = sd.ModalDamping(np.linspace(0.01, 0.05, basis.vectors.shape[1]))
    options = {"basis": basis, "damping": damping, "method": method, "dofs": 20}
    with pytest.warns(sd.AccuracyWarning, match="wider omega_range"):
        sd.time_response(K, M, load, pulse, 0.5, **options)


def frame_with_massless_rotations():
    frame = sd.structures.storey_frame(3)
    frame = sd.fem.Model(frame.nodes, *frame.groups, mass="lumped")
    frame, roof = frame.with_support(frame.nodes[:, 1] == 0), len(frame.nodes) - 1
    return frame, frame.M.diagonal(), roof


@pytest.mark.parametrize("token", [1e-6, 1e-10, 1e-12, 1e-14])
def test_a_token_mass_at_a_damper_leaves_the_acceleration_as_it_is(token):
    frame, masses, roof = frame_with_massless_rotations()
    C = sd.Rayleigh(0.3, 0.002).matrix(frame.K, masses) + sd.fem.damper(frame, roof, "rz", 1e5)
    run = -masses * frame.along("ux"), np.append(0, rough_history(100)), 0.02
    options = {"damping": C, "dofs": frame.dof(roof, "rz"), "quantity": "acceleration"}
    expected = sd.time_response(frame.K, masses, *run, **options)
    result = sd.time_response(frame.K, np.maximum(masses, token), *run, **options)
    assert error(result, expected) < 1e-4


def test_round_off_in_u0_on_a_token_mass_warns():
    frame, masses, roof = frame_with_massless_rotations()
    u0, run = sd.factorize(frame.K).solve(masses * frame.along("ux")), (None, np.zeros(50), 0.02)
    options = {"u0": u0, "quantity": "acceleration"}
    tokens, sway = np.maximum(masses, 1e-12), frame.dof(roof, "ux")
    expected = sd.time_response(frame.K, masses, *run, dofs=sway, **options)
    assert error(sd.time_response(frame.K, tokens, *run, dofs=sway, **options), expected) < 1e-4
    with pytest.warns(sd.AccuracyWarning, match="Set token masses to zero"):
        sd.time_response(frame.K, tokens, *run, dofs=frame.dof(roof, "rz"), **options)
