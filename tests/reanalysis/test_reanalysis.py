"""The default method and the fixed basis, against closed forms and full solves."""

import pickle

import numpy as np
import pytest
from cases import KINDS, assert_modes, chain, error, frame_case, lattice, with_spectrum
from scipy import linalg, sparse

import sdlib as sd
from sdlib.fem import added_mass, added_spring, property_change
from sdlib.reanalysis import Reanalysis

CHANGES = ["zero", "stiffness", "rank one", "mass", "both", "less", "tiny", "huge"]


def added(A, dofs, block):
    A = A.toarray() if sparse.issparse(A) else np.array(A, float)
    A[np.ix_(dofs, dofs)] += block
    return A


def assert_solves(K, M, dofs, dK, dM, count, **options):
    found = Reanalysis(K, M, dofs, count, **options).solve(dK, dM)
    K, M = added(K, dofs, dK), added(M, dofs, dM)
    full = sd.modes(K, M, count)
    np.testing.assert_allclose(found.omega**2, full.omega**2, rtol=1e-9)
    assert_modes(K, M, found)
    return found, full


def random_change(kind, K, M, dofs, random):
    def block(A, rank):
        root = random.standard_normal((len(dofs), rank)) * np.sqrt(A.diagonal()[dofs, None])
        return root @ root.T

    dK, dM, thin = block(K, len(dofs)), block(M, len(dofs)), block(K, 1)
    return {
        "zero": (0 * dK, 0 * dM),
        "stiffness": (dK, 0 * dM),
        "rank one": (thin, 0 * dM),
        "mass": (0 * dK, dM),
        "both": (dK, 30 * dM),
        "less": (-1e-4 * dK, -1e-4 * dM),
        "tiny": (0 * dK, 1e-11 * dM),
        "huge": (1e3 * thin, 1e3 * dM),
    }[kind]


def structure(kind, random):
    if kind == "lattice":
        return [A.toarray() for A in lattice(4, 3)[:2]]
    if kind == "crowded":
        return with_spectrum(np.repeat([1, 2, 2 + 1e-9, 3, 3 + 1e-5, 7], 4), random)
    if kind == "barely coupled":
        noise = 1e-8 * random.standard_normal((30, 30))
        return np.diag(random.integers(1, 9, 30)) + noise + noise.T, np.eye(30)
    if kind == "beam":
        beam = sd.structures.square_beam(elements=12)
        return beam.K.toarray(), beam.M.toarray()
    return frame_case(kind, "none", storeys=4)[:2]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("kind", [*KINDS, "lattice", "crowded", "barely coupled", "beam"])
def test_random_changes_agree_with_a_full_solve(kind, change):
    if change == "less" and kind in ("free", "skew", "beam"):
        change = "mass"  # these have nothing to spare in some direction
    for seed in range(3):
        random = np.random.default_rng(seed)
        K, M = structure(kind, random)
        dofs = random.choice(np.arange(9, len(K)), random.integers(1, 7), replace=False)
        assert_solves(K, M, dofs, *random_change(change, K, M, dofs, random), 8 + 6 * seed)


def test_a_spring_that_closes_a_chain_gives_the_closed_form():
    K, M, _ = chain(40, free=True)
    study = Reanalysis(K, M, [0, 39], 40)
    assert error(study.solve(np.eye(2)).eigenvalues, chain(40)[2]) < 1e-13
    ring = np.sort(4 * np.sin(np.pi * np.arange(40) / 40) ** 2)
    found = study.solve([[1, -1], [-1, 1]])
    assert error(found.eigenvalues, ring) < 1e-13
    assert found.omega[0] == 0
    assert found.next_eigenvalue == np.inf


@pytest.mark.parametrize("columns", [[2], [2, 3]])
def test_the_papers_study_matches_scipy(columns):
    frame = sd.structures.storey_frame(10)
    change = property_change(frame, "depth", elements=columns)
    study = Reanalysis(frame.K, frame.M, change.dofs, 50)
    for alpha in np.linspace(-1, 1, 21):
        found = study.solve(*change(alpha))
        K, M = (A.toarray() for A in study.matrices(*change(alpha)))
        exact = linalg.eigvalsh(K, M)
        np.testing.assert_allclose([*found.eigenvalues, found.next_eigenvalue], exact[:51], 1e-10)
        assert error(found.shapes, sd.modes(K, M, 50).shapes) < 1e-7
        assert 0 < found.evaluations < 5 * 51
        assert not found.error.any()


def test_modes_that_the_change_does_not_touch_stay():
    K, M, old = chain(21)
    found, _ = assert_solves(K, M, [10], 5.0, 2.0, 21)
    assert (abs(found.eigenvalues[:, None] - old[1::2]).min(axis=0) < 1e-14).all()


def test_the_order_of_dofs_and_the_units_do_not_matter():
    random = np.random.default_rng(0)
    K, M, dofs = *frame_case("plain", "none")[:2], np.array([7, 2, 11])
    dK, dM = random_change("both", K, M, dofs, random)
    found = Reanalysis(K, M, dofs, 9).solve(dK, dM)
    order, s = random.permutation(len(K)), 10 ** random.uniform(-6, 6, len(K))
    S, own = np.outer(s, s), np.outer(s[dofs], s[dofs])
    other = Reanalysis(
        (1e9 * K * S)[np.ix_(order, order)],
        (1e-7 * M * S)[np.ix_(order, order)],
        np.argsort(order)[dofs],
        9,
    ).solve(1e9 * dK * own, 1e-7 * dM * own)
    np.testing.assert_allclose(other.eigenvalues, 1e16 * found.eigenvalues, rtol=1e-11)


def test_removing_the_last_member_leaves_a_shorter_beam():
    beam = sd.structures.square_beam(elements=5)
    change = property_change(beam, "depth", elements=[4])
    found = Reanalysis(beam.K, beam.M, change.dofs, 16).solve(*change(-1))
    short = sd.structures.square_beam(elements=4, length=8)
    assert (
        error(found.eigenvalues / sd.modes(short.K, short.M, 16).eigenvalues, 1 + 0 * found.omega)
        < 1e-9
    )
    assert not found.shapes[-4:].any()


def test_a_cut_makes_rigid_modes():
    K, M, _ = chain(12)
    cut = np.diag([-1.0, -1, -1, -1])
    cut[1, 2] = cut[2, 1] = 1
    for count in 1, 2, 5:
        found, _ = assert_solves(K, M, [0, 5, 6, 11], cut, 0 * cut, count)
        assert not found.omega[:2].any()


def test_mass_on_a_massless_dof_adds_a_mode():
    K, M = chain(6)[0], np.diag([1.0, 1, 0, 1, 0, 1])
    assert_solves(K, M, [2], 0.0, 1e-3, 5)
    assert_solves(K, M, [1, 3], np.zeros((2, 2)), -np.eye(2), 2)
    with pytest.raises(sd.InputError, match="allows only 4 modes"):
        Reanalysis(K, M, [2], 5).solve(1)


@pytest.mark.parametrize("n", [1, 5, 60])
def test_every_dof_may_change(n):
    K, M, values = chain(n)
    found = Reanalysis(K, M, range(n), n).solve(K, 3 * M)
    assert error(found.eigenvalues, values / 2) < 1e-12


def test_one_mode_of_a_fine_beam_gives_no_warning():
    beam = sd.structures.square_beam()
    change = added_spring(beam, 200, "uy")
    found = Reanalysis(beam.K, beam.M, change.dofs, 1).solve(change(1e5))
    assert found.hertz == pytest.approx(sd.modes(beam.K, beam.M, 1).hertz, rel=1e-5)


def test_a_fine_beam_keeps_its_digits():
    beam = sd.structures.square_beam()
    change = property_change(beam, "width", elements=[100])
    study = Reanalysis(beam.K, beam.M, change.dofs, 20)
    found, full = study.solve(*change(0.5)), sd.modes(*study.matrices(*change(0.5)), 20)
    assert (
        abs(found.eigenvalues - full.eigenvalues) < full.uncertainty + 1e-9 * full.omega**2
    ).all()


@pytest.mark.parametrize("method", ["counting", "basis", "rational", "bisection"])
@pytest.mark.parametrize(
    ("dK", "dM", "message"),
    [
        (-0.5, 0, "unstable"),
        (-50, 0, "unstable"),
        (0, -1.01, "mass matrix indefinite"),
        ([[1, 2]], 0, "must be 1 × 1"),
        (np.eye(9), 0, r"np.ix_\(dofs, dofs\)"),
        (0, np.nan, "NaN"),
        (1j, 0, "complex"),
    ],
)
def test_a_bad_change_is_named(method, dK, dM, message):
    with pytest.raises(sd.InputError, match=message):
        Reanalysis(*chain(9)[:2], [4], 3, method=method).solve(dK, dM)


def test_further_bad_changes_are_named():
    frame = sd.structures.storey_frame(2)
    with pytest.raises(sd.InputError, match="indefinite"):  # the diagonal stays positive
        Reanalysis(frame.K, frame.M, [3], 3).solve(dM=-0.99 * frame.M[3, 3])
    with pytest.raises(sd.InputError, match="unstable"):  # where there is no mass to show it
        Reanalysis(chain(3)[0], np.diag([1, 0, 1]), [1], 1).solve(-3)
    with pytest.raises(sd.InputError, match="neither stiffness nor mass"):
        Reanalysis(np.eye(2), np.eye(2), [0, 1], 1).solve(*[-np.ones((2, 2)) / 2] * 2)
    with pytest.raises(sd.InputError, match="dK is not symmetric"):
        Reanalysis(*chain(9)[:2], [4, 5], 3).solve([[1, 1], [0, 1]])


@pytest.mark.parametrize(
    ("dofs", "count", "options", "message"),
    [
        ([1, 1], 2, {}, "twice"),
        ([9], 2, {}, "from 0 to 8"),
        ([], 2, {}, "empty"),
        ([1], 10, {}, "only 9 modes"),
        ([1], 0, {}, "whole number"),
        ([1], 2, {"method": "newton"}, "one of"),
        ([1], 2, {"tolerance": 0}, "between 0 and 1"),
        ([1], 2, {"divisions": 5}, "even"),
    ],
)
def test_a_bad_set_up_is_named(dofs, count, options, message):
    with pytest.raises(sd.InputError, match=message):
        Reanalysis(*chain(9)[:2], dofs, count, **options)


def test_results_serve_as_modes_and_inputs_are_left_alone():
    frame = sd.structures.storey_frame(3)
    change = added_mass(frame, 15)
    dK, dM = change(4e4)
    study = pickle.loads(pickle.dumps(Reanalysis(frame.K, frame.M, change.dofs, 4)))
    found = pickle.loads(pickle.dumps(study.solve(dK, sparse.csr_matrix(dM))))
    dM_before = dM.copy()
    heavier = frame.with_mass(15, 4e4)
    assert error(study.matrices(dK, dM)[1], heavier.M) < 1e-15
    assert np.array_equal(dM, dM_before)
    assert len(sd.viz.draw_modes(heavier, found).axes) == 4
    slopes = sd.sensitivity.eigen_derivatives(heavier.K, heavier.M, heavier.K, 0 * heavier.M, found)
    assert error(slopes.d_eigenvalues, found.eigenvalues) < 1e-9
    assert "'counting'" in repr(found)


@pytest.fixture(scope="module")
def plate():
    return sd.structures.cantilever_plate(cells=(32, 16))


def test_a_large_model_gets_a_basis_and_says_so(plate):
    change = property_change(plate, "thickness", elements=[100, 101, 102])
    study = Reanalysis(plate.K, plate.M, change.dofs, 12)
    assert study.method == "basis"
    assert "fixed vectors" in repr(study)
    assert "over 1,500 DOFs" in repr(study)
    for size in -1, 0.3, 9:
        found, (K, M) = study.solve(*change(size)), study.matrices(*change(size))
        np.testing.assert_allclose(found.eigenvalues, sd.modes(K, M, 12).eigenvalues, rtol=1e-6)
        assert error(found.shapes.T @ M @ found.shapes, np.eye(12)) < 1e-9
        assert "relative error" in repr(found)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("change", ["stiffness", "mass", "huge"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_error_estimate_is_safe_and_close(kind, change, tolerance):
    random = np.random.default_rng(1)
    K, M = frame_case(kind, "none", storeys=15)[:2]
    dofs = [30, 31, 32, 100]
    dK, dM = random_change(change, K, M, dofs, random)
    found = Reanalysis(K, M, dofs, 10, method="basis", tolerance=tolerance).solve(dK, dM)
    full = sd.modes(added(K, dofs, dK), added(M, dofs, dM), 10)
    elastic = full.omega > 0
    true = (found.eigenvalues / full.eigenvalues - 1)[elastic]
    assert np.array_equal(found.omega > 0, elastic)
    assert (abs(true) < found.error[elastic] + 1e-9).all()
    assert found.error.max() < min(tolerance, 30 * true.max() + 1e-9)


def test_a_soft_suspension_of_a_free_structure_on_a_basis():
    frame = sd.structures.storey_frame(12)
    free = sd.fem.Model(frame.nodes, *frame.groups)
    change = added_spring(free, [60, 64], "uy")
    study = Reanalysis(free.K, free.M, change.dofs, 8, method="basis")
    full = sd.modes(*study.matrices(*change(1e4)), 8)
    np.testing.assert_allclose(study.solve(*change(1e4)).omega, full.omega, rtol=1e-6)


def test_an_unreachable_tolerance_warns():
    K, M, _ = chain(300)
    with pytest.warns(sd.AccuracyWarning, match="above the tolerance"):
        Reanalysis(K, M, [7], 4, method="basis", tolerance=1e-60).solve(1)


def test_all_modes_of_a_large_model_are_refused_early():
    K, M, _ = chain(4000)
    for method in "counting", "rational":
        with pytest.raises(sd.InputError, match="method='basis'"):
            Reanalysis(K, M, [7], 4, method=method)


@pytest.mark.parametrize("method", ["counting", "basis"])
def test_a_real_structure(samples, method):
    pair = sd.io.read_pair(samples / "bcsstk26.mtx.gz", samples / "bcsstm26.mtx.gz")
    dofs = np.argsort(-abs(sd.modes(pair.K, pair.M, 1).shapes[:, 0]))[:4]
    dK, dM = random_change("both", pair.K, pair.M, dofs, np.random.default_rng(0))
    study = Reanalysis(pair.K, pair.M, dofs, 10, method=method)
    full = sd.modes(*study.matrices(dK, dM), 10).eigenvalues
    tolerance = {"counting": 1e-9, "basis": 1e-6}[method]
    np.testing.assert_allclose(study.solve(dK, dM).eigenvalues, full, rtol=tolerance)
