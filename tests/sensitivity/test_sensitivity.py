import dataclasses

import numpy as np
import pytest
from cases import chain, error, lattice, random_symmetric, with_spectrum
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import sdlib as sd
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient

EVERY = pytest.mark.parametrize("method", ["exact", "bordered", "dailey", "nelson", "rudisill-chu"])
EXACT = pytest.mark.parametrize("method", ["exact", "dailey"])
COUNTER = np.diag([1.0, 1, 3]), np.eye(3), np.array([[1.0, 0, 1], [0, 2, 2], [1, 2, 0]]), 0


def differences(solve, M, shapes, step):
    """Fourth-order differences of solve(p) -> (λ, Φ), following each of `shapes`."""
    d_values = d_shapes = 0
    for k, weight in (-2, 1), (-1, -8), (1, 8), (2, -1):
        values, vectors = solve(k * step)
        overlap = vectors.T @ (M @ shapes)
        match = abs(overlap).argmax(axis=0)
        d_values += weight * values[match] / (12 * step)
        d_shapes += weight * vectors[:, match] * np.sign(overlap[match].diagonal()) / (12 * step)
    return d_values, d_shapes


def lowest(K, M, count):
    found = sd.modes(K, M, count)
    return found.eigenvalues, found.shapes


def check_random_case(values, seed, method):
    random = np.random.default_rng(seed)
    K, M = with_spectrum(values, random)
    dK, dM, d2K, d2M = (size * random_symmetric(len(K), random) for size in (1, 0.1, 1, 0.1))
    found = sd.modes(K, M, len(K))
    ours = eigen_derivatives(K, M, dK, dM, found, d2K=d2K, d2M=d2M, method=method)

    def solve(p):
        return linalg.eigh(K + p * dK + p**2 / 2 * d2K, M + p * dM + p**2 / 2 * d2M)

    d_values, d_shapes = differences(solve, M, ours.shapes, 1e-3)
    assert error(ours.d_eigenvalues, d_values) < 1e-8
    assert error(ours.d_shapes, d_shapes) < 1e-6


@EVERY
@pytest.mark.parametrize("seed", range(4))
def test_distinct_eigenvalues_match_finite_differences(seed, method):
    check_random_case([0, 1, 2, 4, 7, 9], seed, method)


@EXACT
@pytest.mark.parametrize("seed", range(8))
def test_repeated_eigenvalues_match_finite_differences(seed, method):
    check_random_case([0, 0, 2, 4, 4, 4, 7, 9, 9], seed, method)


@EXACT
def test_the_counterexample(method):
    ours = eigen_derivatives(*COUNTER, sd.modes(*COUNTER[:2], 2), d2K=0, method=method)
    assert_allclose(ours.d_eigenvalues, [1, 2])
    assert_allclose(ours.d_shapes, [[0, -1], [1, 0], [-0.5, -1]], atol=1e-14)


def test_the_papers_method_is_as_printed_and_warns():
    with pytest.warns(sd.AccuracyWarning, match="don't turn into each other"):
        ours = eigen_derivatives(*COUNTER, sd.modes(*COUNTER[:2], 2), method="bordered")
    assert_allclose(ours.d_shapes, [[0, 0], [0, 0], [-0.5, -1]], atol=1e-14)


@EVERY
def test_one_dof(method):
    ours = eigen_derivatives([[8]], [[4]], [[3]], [[1]], sd.modes([[8]], [[4]], 1), method=method)
    assert_allclose([ours.d_eigenvalues[0], ours.d_shapes[0, 0]], [0.25, -1 / 16])


@EXACT
def test_a_sparse_model_with_double_eigenvalues(method):
    K, M, _ = lattice(20, 2)
    random = np.random.default_rng(0)
    dK, dM = sparse.diags(random.normal(size=400)), sparse.diags(random.normal(size=400))
    ours = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, 6), d2K=0, method=method)
    reference = differences(lambda p: lowest(K + p * dK, M + p * dM, 6), M, ours.shapes, 2e-4)
    assert error(ours.d_eigenvalues, reference[0]) < 1e-8
    assert error(ours.d_shapes, reference[1]) < 1e-6


@EVERY
def test_part_of_a_plate_with_massless_rotations(method):
    plate, part = sd.structures.cantilever_plate(cells=(8, 4)), range(5, 20)
    K, M, (dK, dM) = plate.K, plate.M, plate.derivatives("thickness", elements=part)
    ours = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, 5), method=method)

    def solve(p):
        changed = plate.with_properties(elements=part, thickness=0.01 + p)
        return lowest(changed.K, changed.M, 5)

    d_values, d_shapes = differences(solve, M, ours.shapes, 1e-5)
    assert error(ours.d_eigenvalues, d_values) < 1e-8
    assert error(ours.d_shapes, d_shapes) < 1e-6


@EXACT
def test_the_papers_beam_against_differences_and_a_closed_form(method):
    beam = sd.structures.square_beam()
    K, M, (d2K, d2M) = beam.K, beam.M, beam.derivatives("depth", order=2)
    first = beam.derivatives("depth")
    ours = eigen_derivatives(K, M, *first, sd.modes(K, M, 10), d2K=d2K, d2M=d2M, method=method)
    assert error(ours.d_shapes[:, ::2], -ours.shapes[:, ::2]) < 1e-6  # −φ/2h across the width

    def solve(p):
        changed = beam.with_properties(depth=0.5 + p)
        return lowest(changed.K, changed.M, 10)

    d_values, d_shapes = differences(solve, M, ours.shapes, 5e-3)
    assert error(ours.d_eigenvalues, d_values) < 1e-6
    assert error(ours.d_shapes, d_shapes) < 1e-6


@EXACT
@pytest.mark.parametrize("seed", range(4))
def test_units_and_the_order_of_dofs_do_not_matter(seed, method):
    random = np.random.default_rng(seed)
    K, M = with_spectrum([1, 3, 3, 5, 8], random, massless=2)
    dK, d2K = random_symmetric(7, random), random_symmetric(7, random)
    ours = eigen_derivatives(K, M, dK, 0.3 * M, sd.modes(K, M, 4), d2K=d2K, method=method)
    T = np.diag(10 ** random.uniform(-8, 8, 7))[:, random.permutation(7)]
    time, unit = 10 ** random.uniform(-12, 12, 2)
    K, dK, d2K = (time * T.T @ A @ T for A in (K, unit * dK, unit**2 * d2K))
    M = T.T @ M @ T
    other = eigen_derivatives(K, M, dK, 0.3 * unit * M, sd.modes(K, M, 4), d2K=d2K, method=method)
    signs = np.sign((T @ other.shapes * ours.shapes).sum(axis=0))
    assert error(other.d_eigenvalues / time / unit, ours.d_eigenvalues) < 1e-10
    assert error(T @ other.d_shapes * signs / unit, ours.d_shapes) < 1e-9


@EVERY
def test_penalties_act_as_supports(method):
    K, M = (A.toarray() for A in chain(32)[:2])
    dK, inner = np.diag(np.arange(32.0)), np.s_[1:-1, 1:-1]
    held = eigen_derivatives(K[inner], M[inner], dK[inner], 0, sd.modes(K[inner], M[inner], 4))
    K[[0, -1], [0, -1]] = 1e36
    ours = eigen_derivatives(K, M, dK, 0, sd.modes(K, M, 4), method=method)
    assert error(ours.d_shapes[1:-1], held.d_shapes) < 1e-10


def test_a_cut_group_warns_and_is_still_right():
    with pytest.warns(sd.AccuracyWarning, match="count = 1 cuts.*Ask for 2"):
        ours = eigen_derivatives(*COUNTER, sd.modes(*COUNTER[:2], 1), d2K=0)
    assert_allclose(ours.d_shapes, [[0], [1], [-0.5]], atol=1e-14)


def test_repeated_derivatives_warn():
    beam = sd.structures.square_beam()
    found = sd.modes(beam.K, beam.M, 4)
    with pytest.warns(sd.AccuracyWarning, match="derivatives repeat too") as caught:
        ours = eigen_derivatives(beam.K, beam.M, *beam.derivatives("E"), found, d2K=0)
    assert len(caught) == 2
    assert_allclose(ours.d_eigenvalues, found.eigenvalues / 2.1e11, rtol=1e-6)
    assert abs(ours.d_shapes).max() * 2.1e11 < 1e-6 * abs(found.shapes).max()


def test_rigid_modes_of_a_free_plate_stay_rigid():
    nodes, cells = sd.fem.rectangle_mesh(2, 1, (10, 5))
    plate = sd.fem.Model(nodes, sd.fem.Plate(cells, E=1, poisson=0.3, density=1, thickness=0.1))
    found = sd.modes(plate.K, plate.M, 6)
    with pytest.warns(sd.AccuracyWarning, match="modes 1 to 3.*repeat too"):
        ours = eigen_derivatives(plate.K, plate.M, *plate.derivatives("thickness"), found, d2K=0)
    assert error(ours.d_eigenvalues, 20 * found.eigenvalues) < 1e-9
    assert error(ours.d_shapes, -5 * ours.shapes) < 1e-9


def test_missing_second_derivatives_warn_only_where_they_matter():
    with pytest.warns(sd.AccuracyWarning, match="d2K and d2M"):
        eigen_derivatives(*COUNTER, sd.modes(*COUNTER[:2], 2))


def test_nearly_repeated_eigenvalues_warn_and_can_be_joined():
    K, M, dK = np.diag([1, 1 + 1e-7, 3]), np.eye(3), np.ones((3, 3))
    with pytest.warns(sd.AccuracyWarning, match="nearly repeated"):
        apart = eigen_derivatives(K, M, dK, 0, sd.modes(K, M, 2))
    joined = eigen_derivatives(K, M, dK, 0, sd.modes(K, M, 2), d2K=0, tolerance=1e-6)
    assert_allclose(apart.d_eigenvalues, [1, 1])
    assert_allclose(joined.d_eigenvalues, [0, 2], atol=1e-12)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"method": "nelson"}, "repeated.*default method"),
        ({"method": "rudisill-chu"}, "repeated"),
        ({"method": "fox"}, "one of 'exact'"),
        ({"dK": np.eye(2)}, "dK is 2 × 2 but K is 3 × 3"),
        ({"dM": np.triu(np.ones((3, 3)))}, "dM is not symmetric"),
        ({"d2K": np.full((3, 3), np.nan)}, "d2K holds NaN"),
        ({"dK": 1.0}, "square"),
        ({"K": np.diag([2.0, 1, 3])}, "modes of this K and M"),
        ({"K": 2 * COUNTER[0], "M": 2 * np.eye(3)}, "mass-normalised"),
        ({"found": np.eye(3)}, "result of sdlib.modes"),
        ({"tolerance": -1}, "relative gap"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    given = dict(zip(("K", "M", "dK", "dM"), COUNTER, strict=True))
    with pytest.raises(sd.InputError, match=cause):
        eigen_derivatives(**given | {"found": sd.modes(*COUNTER[:2], 2)} | change)


def test_stale_modes_of_a_stiff_beam_are_refused():
    old, new = (sd.structures.square_beam(E=E) for E in (2e11, 2.002e11))
    with pytest.raises(sd.InputError, match="modes of this K and M"):
        eigen_derivatives(new.K, new.M, new.K, 0, sd.modes(old.K, old.M, 2))


def test_the_gradient_matches_differences_and_sums_to_the_closed_form():
    plate = sd.structures.cantilever_plate(cells=(4, 2))
    found, parts = sd.modes(plate.K, plate.M, 4), plate.element_derivatives("thickness")
    gradient = eigenvalue_gradient(plate.K, plate.M, *parts, found)
    assert_allclose(gradient.sum(axis=1), 2 * found.eigenvalues / 0.01)
    for e in range(16):
        near = [plate.with_properties(elements=e, thickness=0.01 + p) for p in (1e-6, -1e-6)]
        up, down = (sd.modes(m.K, m.M, 4).eigenvalues for m in near)
        assert error(gradient[:, e], (up - down) / 2e-6) < 1e-6


def test_the_gradient_of_a_repeated_pair_is_that_of_its_mean():
    beam = sd.structures.square_beam(elements=5)
    found, parts = sd.modes(beam.K, beam.M, 2), beam.element_derivatives("depth")
    turned = dataclasses.replace(found, shapes=found.shapes @ [[0.6, -0.8], [0.8, 0.6]])
    near = [beam.with_properties(elements=1, depth=0.5 + p) for p in (1e-4, -1e-4)]
    up, down = (sd.modes(m.K, m.M, 2).eigenvalues.mean() for m in near)
    with pytest.warns(sd.AccuracyWarning, match="group's mean"):
        gradient = eigenvalue_gradient(beam.K, beam.M, *parts, turned)
    assert_allclose(gradient[:, 1], (up - down) / 2e-4, rtol=1e-6)
    with pytest.warns(sd.AccuracyWarning, match="cuts"):
        eigenvalue_gradient(beam.K, beam.M, *parts, sd.modes(beam.K, beam.M, 1))
    with pytest.raises(sd.InputError, match="from −1 to 19"):
        eigenvalue_gradient(beam.K, beam.M, parts.K, parts.M, parts.dofs + 1, found)
    with pytest.raises(sd.InputError, match="elements × size × size"):
        eigenvalue_gradient(beam.K, beam.M, parts.K[1:], parts.M, parts.dofs, found)
    with pytest.raises(sd.InputError, match="modes of this K and M"):
        eigenvalue_gradient(2 * beam.K, beam.M, *parts, found)


@EVERY
def test_the_real_bcsstk26_pair(samples, method):
    pair = sd.io.read_pair(samples / "bcsstk26.mtx.gz", samples / "bcsstm26.mtx.gz")
    K, M, random = pair.K, pair.M, np.random.default_rng(0)
    dK, dM = sparse.diags(1e-4 * K.diagonal() * random.random(1922)), M * random.random(1922)
    ours = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, 6), method=method)
    reference = differences(lambda p: lowest(K + p * dK, M + p * dM, 6), M, ours.shapes, 2e-4)
    assert error(ours.d_eigenvalues, reference[0]) < 1e-6
    assert error(ours.d_shapes, reference[1]) < 1e-6
