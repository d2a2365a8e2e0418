"""The steady response, against closed forms and dense solves."""

import numpy as np
import pytest
from cases import DAMPINGS, KINDS, chain, error, frame_case, lattice, solved_densely, worst_row
from numpy.testing import assert_allclose
from scipy import linalg
from scipy.io import loadmat

import sdlib as sd

OMEGA = np.geomspace(3, 3000, 40)


@pytest.mark.parametrize("ratio", [0, 0.02, 1, 1 + 1e-9, 30])
@pytest.mark.parametrize("basis", [None, [[2.0]]])
def test_one_oscillator_with_each_form_of_damping(ratio, basis):
    omega = np.array([0, 1, 2.9, -4, 300])
    exact = 5 / (2 * (9 - omega**2 + 6j * ratio * omega))
    for damping in sd.ModalDamping(ratio), sd.Rayleigh(3 * ratio, ratio / 3), [[12 * ratio]]:
        u = sd.frequency_response([[18]], [[2]], [5], omega, damping=damping, basis=basis)
        assert_allclose(u[:, 0], exact, rtol=1e-10)


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_direct_and_on_a_complete_basis_match_a_dense_solve(kind, damping):
    K, M, load, damping, C = frame_case(kind, damping)
    reference = solved_densely(K, C, M, load, OMEGA)
    count = {"lumped": 12, "skew": 12, "penalty": 18}.get(kind, len(K))
    for basis in None, np.eye(len(K)), sd.modes(K, M, count):
        u = sd.frequency_response(K, M, load, OMEGA, damping=damping, basis=basis)
        assert worst_row(u, reference) < 1e-8


def test_the_sparse_factorisation_matches_too():
    K, M, _ = lattice(45, 2)
    load, omega = np.random.default_rng(0).standard_normal(K.shape[0]), [0.3, 1.1]
    u = sd.frequency_response(K, M, load, omega, damping=sd.Rayleigh(0.01, 0))
    for w, row in zip(omega, u, strict=True):
        assert error((K + (0.01j * w - w**2) * M) @ row, load) < 1e-10


def test_a_defective_state_matrix_needs_no_jordan_form():
    """These two coupled DOFs have the characteristic polynomial (s + 1)⁴."""
    K, M, C = np.array([[5.0, -2], [-2, 1]]), np.eye(2), np.diag([4.0, 0])
    s = 1j * np.linspace(0, 5, 21)
    u = sd.frequency_response(K, M, [1, 0], s.imag, damping=C, basis=np.eye(2))
    assert error(u, np.column_stack([s**2 + 1, 2 + 0 * s]) / (s[:, None] + 1) ** 4) < 1e-13


def test_modal_damping_equals_its_matrix():
    K, M, load, *_ = frame_case("plain", "none")
    values, shapes = linalg.eigh(K, M)
    ratios = np.linspace(0.01, 1.5, len(K))
    C = (M @ shapes) * 2 * ratios * np.sqrt(values) @ (M @ shapes).T
    u = sd.frequency_response(K, M, load, OMEGA, damping=sd.ModalDamping(ratios))
    assert worst_row(u, solved_densely(K, C, M, load, OMEGA)) < 1e-10


def test_only_the_span_of_a_basis_matters():
    K, M, load, C, _ = frame_case("plain", "both")
    random = np.random.default_rng(2)
    X = random.standard_normal((len(K), 6))
    reference = solved_densely(*(X.T @ A @ X for A in (K, C, M)), X.T @ load, OMEGA) @ X.T
    mixed = X @ random.standard_normal((6, 9)) * np.geomspace(1e-12, 1e12, 9)
    close = X + 1e5 * X[:, :1]
    for basis in X, np.column_stack([mixed, 0 * load]), close:
        u = sd.frequency_response(K, M, load, OMEGA, damping=C, basis=basis)
        assert worst_row(u, reference) < 1e-8


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize("kind", ["plain", "lumped", "free"])
def test_units_and_the_order_of_dofs_change_nothing(kind, reduce):
    K, M, load, C, _ = frame_case(kind, "both")
    random, n, second = np.random.default_rng(4), len(K), 1e-4
    T = np.eye(n)[random.permutation(n)] * 10 ** random.uniform(-5, 5, n)
    basis = np.eye(n) if reduce else None
    new = T.T @ K @ T, T.T @ M @ T / second**2, T.T @ load, OMEGA * second
    u = sd.frequency_response(*new, damping=T.T @ C @ T / second, basis=basis)
    assert worst_row(u @ T.T, solved_densely(K, C, M, load, OMEGA)) < 1e-8


@pytest.mark.parametrize("reduce", [False, True])
def test_several_loads_give_a_reciprocal_matrix(reduce):
    K, M, _, C, _ = frame_case("plain", "both")
    dofs, basis = [9, 2, 14], sd.modes(K, M, 7) if reduce else None
    before = K.copy()
    H = sd.frequency_response(K, M, np.eye(18)[:, dofs], OMEGA, damping=C, basis=basis, dofs=dofs)
    assert H.shape == (40, 3, 3)
    assert error(H, H.swapaxes(1, 2)) < 1e-11
    one = sd.frequency_response(K, M, np.eye(18)[2], OMEGA[5], damping=C, basis=basis, dofs=9)
    assert_allclose(one, [[H[5, 0, 1]]])
    assert (before == K).all()


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize("damping", ["none", "damper at a node of the mode"])
@pytest.mark.parametrize("n", [3, 41])
def test_an_undamped_resonance_is_refused_but_its_neighbourhood_is_not(n, damping, reduce):
    K, M, values = chain(n)
    C = None if damping == "none" else np.diag(np.eye(n)[n // 2])
    options = {"damping": C, "basis": np.eye(n) if reduce else None}
    load, omega = np.eye(n)[0], np.sqrt(values[1])
    with pytest.raises(sd.InputError, match="undamped resonance"):
        sd.frequency_response(K, M, load, [0.01, omega], **options)
    near = [omega * (1 + 1e-8)]
    reference = solved_densely(K.toarray(), 0 if C is None else C, M.toarray(), load, near)
    assert worst_row(sd.frequency_response(K, M, load, near, **options), reference) < 1e-4


@pytest.mark.parametrize("reduce", [False, True])
def test_a_computed_natural_frequency_counts_as_resonance(reduce):
    beam = sd.structures.square_beam(depth=0.6, elements=40)
    found, load = sd.modes(beam.K, beam.M, 6), sd.fem.point_load(beam, 40, "uy")
    for omega in found.omega:
        with pytest.raises(sd.InputError, match="undamped resonance"):
            sd.frequency_response(beam.K, beam.M, load, omega, basis=found if reduce else None)


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("basis", [None, np.eye(27)])
def test_a_free_structure_has_no_static_response(damping, basis):
    K, M, load, damping, _ = frame_case("free", damping)
    with pytest.raises(sd.InputError, match="rigid body"):
        sd.frequency_response(K, M, load, [0, 1], damping=damping, basis=basis)


def test_rayleigh_has_its_ratio_at_both_frequencies():
    ratios = sd.Rayleigh.from_ratio(0.03, [40, 5]).ratio([5, 14, 40, 80])
    assert_allclose(ratios[[0, 2]], 0.03)
    assert ratios[1] < 0.03 < ratios[3]


def test_the_real_shaft_with_its_damper_and_massless_dofs(samples):
    K, M, C = (loadmat(samples / "shaft.mat")[name].toarray() for name in "KMC")
    load, omega = np.eye(400)[101], np.linspace(10, 3000, 25)
    basis = sd.ritz.ritz_vectors(K, M, load, omega_range=omega, damping=C)
    for columns in None, basis:
        u = sd.frequency_response(K, M, load, omega, damping=C, basis=columns)
        assert worst_row(u, solved_densely(K, C, M, load, omega)) < 1e-5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"load": [0, 0]}, "load is zero"),
        ({"load": [[1, 0], [1, 0]]}, "Column 1 of load is zero"),
        ({"load": [1, 0, 0]}, "2 rows"),
        ({"load": [1, np.nan]}, "NaN"),
        ({"omega": []}, "list of frequencies"),
        ({"omega": [1j]}, "complex"),
        ({"dofs": [2]}, "from 0 to 1"),
        ({"basis": np.ones((3, 1))}, "basis must have 2 rows"),
        ({"basis": np.zeros((2, 1))}, "not all zero"),
        ({"damping": 0.02}, "ModalDamping"),
        ({"damping": np.eye(3)}, "same shape"),
        ({"damping": [[0, 1], [-1, 0]]}, "not symmetric"),
        ({"damping": [[1, 2], [2, 1]]}, "gain energy"),
        ({"damping": sd.ModalDamping([0.1] * 3)}, "3 ratios, but there are 2 modes"),
        ({"M": np.diag([1, -1])}, "indefinite"),
        ({"K": np.diag([1, -1])}, "unstable"),
        ({"K": np.diag([1, -1]), "basis": np.eye(2)}, "unstable"),
        ({"K": np.diag([1, 0]), "M": np.diag([1, 0])}, "null vector"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    good = {"K": [[2, -1], [-1, 2]], "M": np.eye(2), "load": [1, 0], "omega": [0.5]}
    with pytest.raises(sd.InputError, match=cause):
        sd.frequency_response(**good | change)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sd.Rayleigh(-1, 0), "alpha is negative"),
        (lambda: sd.Rayleigh(0, [1, 2]), "one number"),
        (lambda: sd.Rayleigh.from_ratio(0.02, [0, 1]), "two positive"),
        (lambda: sd.ModalDamping([]), "one for each mode"),
        (lambda: sd.ModalDamping(-0.1), "negative"),
    ],
)
def test_bad_damping_names_its_cause(call, cause):
    with pytest.raises(sd.InputError, match=cause):
        call()


def test_modal_damping_on_a_large_model_asks_for_a_basis():
    K, M, _ = chain(4000)
    with pytest.raises(sd.InputError, match="Pass a basis"):
        sd.frequency_response(K, M, np.ones(4000), 1, damping=sd.ModalDamping(0.02))
