"""Complex modes, and the damping that goes into them."""

import numpy as np
import pytest
from awkward_family import awkward
from cases import DAMPINGS, KINDS, chain, error, frame_case, lattice
from scipy import linalg, optimize, sparse

import sdlib as sd


def by_companion_matrix(K, M, C, count):
    K, M, C = (A.toarray() if sparse.issparse(A) else np.array(A) for A in (K, M, C))
    A = np.block([[0 * K, np.eye(len(K))], [-np.linalg.solve(M, K), -np.linalg.solve(M, C)]])
    roots = linalg.eigvals(A)
    roots = roots[roots.imag > -1e-7 * abs(roots)]
    return roots[np.argsort(abs(roots))][:count]


def assert_solves(K, M, C, found):
    for root, shape in zip(found.eigenvalues, found.shapes.T, strict=True):
        weights = np.sqrt(K.diagonal() + abs(root) * C.diagonal() + abs(root) ** 2 * M.diagonal())
        residual = (K @ shape + root * (C @ shape) + root**2 * (M @ shape)) / weights
        assert np.linalg.norm(residual) < 1e-7 * np.linalg.norm(weights * shape)


@pytest.mark.parametrize("damping", DAMPINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_roots_solve_the_equation_on_awkward_frames(kind, damping):
    K, M, _, given, C = frame_case(kind, damping)
    found = sd.complex_modes(K, M, given, 9)
    assert_solves(K, M, C, found)
    assert (np.diff(found.omega) >= -1e-9 * found.omega[1:]).all()
    assert (found.eigenvalues.real <= 0).all()
    assert np.count_nonzero(found.eigenvalues == 0) == 3 * (kind == "free")
    if kind in ("plain", "penalty"):
        K, M, _, _, C = frame_case("plain", damping)
        assert error(found.eigenvalues, by_companion_matrix(K, M, C, 9)) < 1e-9


def test_classical_damping_gives_the_real_modes_and_its_own_ratios():
    frame, ratios = sd.structures.storey_frame(2, spans=1, mass="lumped"), np.arange(1, 9) / 100
    real = frame.modes(8)
    found = sd.complex_modes(frame.K, frame.M, sd.ModalDamping(ratios), 8)
    assert found.hertz == pytest.approx(real.hertz)
    assert found.damping_ratios == pytest.approx(ratios)
    assert found.damped_hertz == pytest.approx(real.hertz * np.sqrt(1 - ratios**2))
    assert error(abs(found.shapes.real), abs(real.shapes)) < 1e-8
    assert error(sd.mac(found.shapes, real.shapes, M=frame.M), np.eye(8)) < 1e-8


@pytest.mark.parametrize(("damper", "roots"), [(5, [-1, -4]), (4, [-2, -2])])
def test_an_overdamped_or_critical_mode_has_two_real_roots(damper, roots):
    found = sd.complex_modes([[4]], [1], [[damper]], 2)
    assert found.eigenvalues == pytest.approx(roots, rel=1e-6)
    assert found.damping_ratios.tolist() == [1, 1]
    assert not found.damped_hertz.any()
    assert found.shapes == pytest.approx(np.ones((1, 2)))
    assert "does not oscillate" in repr(found)


def test_a_damper_on_a_massless_dof_adds_one_real_root():
    K, C = np.diag([4.0, 9.0]), [[2, -2], [-2, 2]]
    cubic = np.roots([2, 9, 26, 36])  # the determinant, multiplied out
    expected = sorted(cubic[cubic.imag >= 0], key=abs)
    assert sd.complex_modes(K, [1, 0], C, 2).eigenvalues == pytest.approx(expected)
    with pytest.raises(sd.InputError, match="only 2 roots"):
        sd.complex_modes(K, [1, 0], C, 3)


@pytest.mark.parametrize("strength", [0.01, 1.0, 1000.0])
@pytest.mark.parametrize("free", [False, True])
def test_the_iteration_finds_the_roots_of_the_companion_matrix(free, strength):
    K, M, _ = chain(200, free)
    C = sparse.diags_array(strength * (np.arange(200) % 45 == 7))
    found = sd.complex_modes(K, M, C, 12)
    expected = by_companion_matrix(K, M, C, 12)
    assert found.eigenvalues == pytest.approx(expected, rel=1e-6, abs=1e-10)
    assert_solves(K, M, C, found)


@pytest.mark.parametrize("free", [False, True])
def test_no_copy_of_a_repeated_root_is_missed(free):
    K, M, values = lattice(9, 3, free)
    found = sd.complex_modes(K, M, sd.Rayleigh(0, 0.1), 17)
    expected = -0.05 * values + 1j * np.sqrt(values - (0.05 * values) ** 2)
    assert error(found.eigenvalues, expected[:17]) < 1e-9
    assert np.linalg.matrix_rank(found.shapes, 1e-4) == 17


def test_a_large_frame_with_a_damper():
    frame = sd.structures.storey_frame(200, mass="lumped")
    C = sd.fem.damper(frame, 500, "ux", 1e8, to=250) + 0.01 * frame.M
    assert_solves(frame.K, frame.M, C, sd.complex_modes(frame.K, frame.M, C, 10))


def test_units_and_the_order_of_the_dofs_do_not_matter():
    K, M, _, _, C = frame_case("lumped", "both", storeys=20)
    random = np.random.default_rng(0)
    T = np.eye(len(K))[random.permutation(len(K))] * 10 ** random.uniform(-3, 3, len(K))
    first = sd.complex_modes(K, M, C, 6)
    second = sd.complex_modes(1e6 * T.T @ K @ T, T.T @ M @ T, 1e3 * T.T @ C @ T, 6)
    assert second.eigenvalues == pytest.approx(1e3 * first.eigenvalues, rel=1e-8)
    assert error(T @ second.shapes, first.shapes) < 1e-6


def tuned_mass_damper(mu, tuning, zeta):
    model = sd.structures.shear_building([1, mu], [1, mu * tuning**2])
    return model.K, model.M, sd.fem.damper(model, 2, "ux", 2 * zeta * mu * tuning, to=1)


def test_the_best_tuned_mass_damper_is_den_hartogs():
    mu, omega = 0.05, np.linspace(0.7, 1.3, 601)

    def peak(design):
        K, M, C = tuned_mass_damper(mu, *design)
        return abs(
            sd.frequency_response(K, M, [1, 0], omega, damping=C, basis=np.eye(2))[:, 0]
        ).max()

    best = optimize.minimize(peak, [1, 0.1], method="Nelder-Mead")
    # Den Hartog's fixed points give the tuning almost exactly, and the damping within 1 %.
    assert best.x[0] == pytest.approx(1 / (1 + mu), rel=2e-4)
    assert best.x[1] == pytest.approx(np.sqrt(3 * mu / (8 * (1 + mu))), rel=0.01)
    assert best.fun == pytest.approx(np.sqrt(1 + 2 / mu), rel=2e-3)


def test_den_hartogs_tuning_shares_the_damping_equally_between_the_modes():
    mu, zeta = 0.05, 0.1
    found = sd.complex_modes(*tuned_mass_damper(mu, 1 / (1 + mu), zeta), 2)
    assert found.damping_ratios[0] == pytest.approx(found.damping_ratios[1], rel=1e-9)
    assert found.omega.prod() == pytest.approx(1 / (1 + mu))


def test_the_mac_of_complex_shapes_ignores_their_phase():
    shape = np.array([1, 1j])
    assert sd.mac(shape, np.column_stack([(2 - 3j) * shape, shape.conj()]))[0] == pytest.approx(
        [1, 0]
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_matrix_of_modal_damping_gives_the_same_response(kind):
    K, M, load, _, _ = frame_case(kind, "none")
    damping, omega = sd.ModalDamping(0.03), np.linspace(5, 200, 20)
    expected = sd.frequency_response(K, M, load, omega, damping=damping)
    by_matrix = sd.frequency_response(K, M, load, omega, damping=damping.matrix(K, M))
    assert error(by_matrix, expected) < 1e-7


def test_the_matrix_of_modal_damping_is_refused_for_a_large_model():
    with pytest.raises(sd.InputError, match="Use Rayleigh"):
        sd.ModalDamping(0.02).matrix(*chain(3001)[:2])


@pytest.mark.parametrize("ratios", [[0.02, 0.05], [0.05, 0.02], [0.01, 0.04], [0.04, 0.01]])
def test_rayleigh_damping_meets_two_ratios(ratios):
    assert sd.Rayleigh.from_ratio(ratios, [3, 12]).ratio([3, 12]) == pytest.approx(ratios)


@pytest.mark.parametrize("omega", [[3, 4], [3, 3]])
def test_ratios_that_need_negative_damping_are_refused(omega):
    with pytest.raises(sd.InputError, match="further apart"):
        sd.Rayleigh.from_ratio([0.01, 0.05], omega)


@pytest.mark.parametrize("size", [24, 204])
@pytest.mark.parametrize("share", [1e-7, 1e-4])
def test_a_lightly_damped_rigid_body_motion_has_its_slow_root(size, share):
    model = awkward("a free part", size)
    alpha = share * model.omega
    found = sd.complex_modes(*model.pair, sd.Rayleigh(alpha, 0), 3)
    assert found.eigenvalues[:2] == pytest.approx([0, -alpha], rel=1e-5)
    assert_solves(model.K, model.M, alpha * model.M, found)


def test_a_loose_mass_has_one_root_at_zero_and_no_other():
    model = awkward("a loose mass", 204)
    found = sd.complex_modes(*model.pair, sd.Rayleigh(0, 0.02 / model.omega), 2)
    assert found.omega == pytest.approx([0, model.omega])


@pytest.mark.parametrize("size", [24, 204])
def test_a_practically_rigid_damper_is_right_or_warns(size):
    model = awkward("plain", size)
    C, flexibility = np.diag(model.load), np.linalg.solve(model.K, model.load) @ model.load
    expected = [1e-8 / flexibility, *sd.modes(model.K[:-1, :-1], model.M[:-1, :-1], 3).omega]
    assert sd.complex_modes(*model.pair, 1e8 * C, 4).omega == pytest.approx(expected, rel=1e-4)
    with pytest.warns(sd.AccuracyWarning, match="Round-off has spoilt root"):
        sd.complex_modes(*model.pair, 1e14 * C, 4)
