import numpy as np
import pytest
from cases import assert_modes, chain, error, lattice, with_spectrum
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse

import sdlib as sd

both = pytest.mark.parametrize("method", ["dense", "sparse"])


@both
@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(("n", "dimensions"), [(300, 1), (16, 2), (7, 3)])
@pytest.mark.parametrize("count", [1, 2, 13, 30])
def test_lattices_lose_no_repeated_eigenvalue(n, dimensions, free, count, method):
    K, M, exact = lattice(n, dimensions, free)
    found = sd.modes(K, M, count, method=method)
    assert_allclose(found.eigenvalues, exact[:count], rtol=1e-10, atol=1e-14)
    assert found.next_eigenvalue == pytest.approx(exact[count], rel=1e-10)
    assert_modes(K, M, found)


@both
@pytest.mark.parametrize("free", [False, True])
def test_twenty_identical_substructures(free, method):
    K, M, exact = chain(15, free)
    K, M = sparse.block_diag([K] * 20), sparse.block_diag([M] * 20)
    found = sd.modes(K, M, 45, method=method)
    assert_allclose(found.eigenvalues, np.repeat(exact, 20)[:45], rtol=1e-11, atol=1e-14)
    assert_modes(K, M, found)


@both
@pytest.mark.parametrize("stiffness", [0.0, 3.0])
def test_one_eigenvalue_throughout(stiffness, method):
    found = sd.modes(stiffness * np.eye(150), np.eye(150), 7, method=method)
    assert_allclose(found.eigenvalues, stiffness)
    assert_allclose(found.shapes.T @ found.shapes, np.eye(7), atol=1e-12)


def test_crowded_eigenvalues_converge_through_restarts():
    K, M, exact = chain(600)
    assert_allclose(sd.modes(K + 5 * M, M, 4).eigenvalues - 5, exact[:4], rtol=1e-8)


@both
@pytest.mark.parametrize("seed", range(25))
def test_random_spectra_in_random_units(seed, method):
    random = np.random.default_rng(seed)
    distinct = 10 ** random.uniform(0, 5, random.integers(1, 25))
    values = np.repeat(distinct, random.integers(1, 4, len(distinct)))
    values = np.sort(np.r_[np.zeros(random.choice([0, 0, 1, 6])), values])
    K, M = with_spectrum(values, random, massless=random.choice([0, 5]))
    units, time = 10 ** random.uniform(-6, 6, len(K)), 10 ** random.uniform(-15, 15)
    K, M = time * K * np.outer(units, units), M * np.outer(units, units)
    count = random.integers(1, len(values) + 1)
    found = sd.modes(K, M, count, method=method)
    assert_allclose(found.eigenvalues / time, values[:count], rtol=1e-9, atol=1e-9)
    assert_modes(K, M, found)


@both
def test_massless_dofs_match_static_condensation(method):
    K = chain(201)[0].toarray()
    masses = np.arange(201) % 2 * 2.0
    m, s = masses > 0, masses == 0
    condensed = K[m][:, m] - K[m][:, s] @ linalg.solve(K[s][:, s], K[s][:, m])
    found = sd.modes(K, np.diag(masses), 100, method=method)
    assert_allclose(found.eigenvalues, linalg.eigvalsh(condensed) / 2, rtol=1e-10)
    assert found.next_eigenvalue == np.inf
    assert_modes(K, np.diag(masses), found)


@both
@pytest.mark.parametrize("mass_there", [0.0, 1.0])
def test_penalties_act_as_supports(mass_there, method):
    K, M = (A.toarray() for A in chain(122, free=True)[:2])
    K[[0, -1], [0, -1]], M[[0, -1], [0, -1]] = 1e36, mass_there
    count = 120 + 2 * int(mass_there)
    found = sd.modes(K, M, count, method=method)
    assert_allclose(found.eigenvalues, np.r_[chain(120)[2], 1e36, 1e36][:count], rtol=1e-10)
    assert_modes(K, M, found)


@both
def test_a_free_structure_with_most_dofs_penalised(method):
    K, _, exact = chain(50, free=True)
    K = sparse.block_diag([K, 1e36 * sparse.identity(250)])
    found = sd.modes(K, sparse.identity(300), 5, method=method)
    assert_allclose(found.eigenvalues, exact[:5], rtol=1e-10, atol=1e-14)


def test_every_mode_of_an_ill_conditioned_beam():
    beam = sd.structures.square_beam(rotary_inertia=False)
    found = sd.modes(beam.K, beam.M, 800)
    lowest = 1.875104068711961**4 * 2.1e11 * 0.5**2 / 12 / 7850 / 10**4
    assert_allclose(found.eigenvalues[:2], lowest, rtol=1e-7)
    assert (abs(found.eigenvalues[:2] - lowest) < found.uncertainty[:2]).all()
    direct = linalg.eigvalsh(beam.K.toarray(), beam.M.toarray())  # accurate at the top only
    assert_allclose(found.eigenvalues[100:], direct[100:], rtol=1e-9)
    assert_modes(beam.K, beam.M, found)


def test_signs_and_repeated_shapes_do_not_depend_on_the_route_or_the_units():
    K, M, _ = lattice(15, 2)
    shapes = sd.modes(K, M, 10, method="dense").shapes
    units = 10 ** np.random.default_rng(1).uniform(-4, 4, 225)
    D = sparse.diags(units)
    assert error(units[:, None] * sd.modes(D @ K @ D, D @ M @ D, 10).shapes, shapes) < 1e-9
    for kind in "dense", "banded", "sparse":
        factor = sd.factorize(K, M=M, method=kind)
        assert error(sd.modes(K, M, 10, method="sparse", factor=factor).shapes, shapes) < 1e-9
    assert_array_equal(sd.modes(K, M, 10).shapes, sd.modes(K, M, 10).shapes)


def test_the_order_of_dofs_does_not_matter():
    plate = sd.structures.cantilever_plate(cells=(12, 6), mass="consistent")
    order = np.random.default_rng(2).permutation(len(plate.dofs))
    found = sd.modes(plate.K, plate.M, 6)
    shuffled = sd.modes(plate.K[order][:, order], plate.M[order][:, order], 6)
    assert_allclose(shuffled.eigenvalues, found.eigenvalues, rtol=1e-10)
    assert error(abs(shuffled.shapes), abs(found.shapes[order])) < 1e-9


@pytest.mark.parametrize(
    "kind",
    [np.array, sparse.csr_matrix, sparse.csc_array, sparse.coo_array, sparse.lil_matrix,
     sparse.dok_array, sparse.dia_matrix, sparse.bsr_array],
)  # fmt: skip
def test_any_matrix_type_is_taken_and_left_unchanged(kind):
    stiffness = np.array([[2, -1], [-1, 2]])
    K = kind(stiffness)
    found = sd.modes(K, kind(np.eye(2, dtype=np.float32)), 2)
    assert_allclose(found.hertz, np.sqrt([1, 3]) / (2 * np.pi))
    assert error(K, stiffness) == 0


@pytest.mark.parametrize(
    ("K", "M", "count", "cause"),
    [
        ([[np.nan, 0], [0, 1]], np.eye(2), 1, "K holds NaN"),
        (np.eye(2), sparse.diags([1, np.inf]), 1, "M holds NaN"),
        (np.eye(2), np.eye(3), 1, "M is 3 × 3 but K is 2 × 2"),
        (np.ones((2, 3)), np.eye(2), 1, "square"),
        ([1, 1], np.eye(2), 1, "square"),
        ("K.mtx", np.eye(2), 1, "must be numbers"),
        (np.eye(2) * 1j, np.eye(2), 1, "complex"),
        ([[2, -1], [0, 2]], np.eye(2), 1, "K is not symmetric"),
        ([[1e36, 0, 0], [0, 2, -1], [0, -1.001, 2]], np.eye(3), 1, "K is not symmetric"),
        (np.eye(2), np.diag([1, -1e-9]), 1, "mass matrix is indefinite"),
        (np.eye(2), [[1, 2], [2, 1]], 1, "mass matrix is indefinite"),
        (np.eye(2), [[1, 1], [1, 0]], 1, "mass matrix is indefinite"),
        (np.eye(2), np.zeros((2, 2)), 1, "M is zero"),
        (np.diag([1, 0]), np.diag([1, 0]), 1, "share a null vector.*DOF 1"),
        ([[1, -1], [-1, 1]], [[3, -3], [-3, 3]], 1, "share a null vector"),
        ([[1, 2], [2, 1]], np.eye(2), 1, "K is indefinite"),
        (np.diag([1, -1]), np.eye(2), 1, "K is indefinite"),
        (np.eye(2), np.eye(2), 3, "only 2 modes"),
        (np.eye(2), np.ones((2, 2)), 2, "rank 1"),
        (np.eye(2), np.eye(2), 0, "whole number"),
        (np.eye(2), np.eye(2), 1.5, "whole number"),
    ],
)
def test_bad_input_names_its_cause(K, M, count, cause):
    with pytest.raises(sd.InputError, match=cause):
        sd.modes(K, M, count)


def test_a_large_model_with_a_loose_massless_part():
    K, M, _ = chain(400)
    K = sparse.block_diag([K, 0.7 * chain(5, free=True)[0]])
    with pytest.raises(sd.InputError, match=r"share a null vector.*DOF 40[0-4]"):
        sd.modes(K, sparse.block_diag([M, np.zeros((5, 5))]), 3)


def test_rounding_sized_asymmetry_is_forgiven():
    assert_allclose(sd.modes([[2, -1], [-1 + 1e-11, 2]], np.eye(2), 2).eigenvalues, [1, 3])


def test_a_free_structure_stored_with_few_digits_warns_and_is_solved():
    K, M, exact = chain(200, free=True)
    with pytest.warns(sd.AccuracyWarning, match="negative") as caught:
        found = sd.modes(K - 1e-8 * M, M, 3)
    assert caught[0].filename == __file__
    assert found.omega[0] == 0
    assert_allclose(found.eigenvalues, exact[:3] - 1e-8, rtol=1e-6)


@pytest.mark.parametrize("elements", [1500, 6000])
def test_a_mesh_too_fine_for_double_precision_warns(elements):
    beam = sd.structures.square_beam(elements=elements)
    with pytest.warns(sd.AccuracyWarning, match="ill-conditioned"):
        sd.modes(beam.K, beam.M, 2)


def test_display():
    found = sd.modes([[4 * np.pi**2]], [[1]], 1)
    assert repr(found).split()[-4:] == ["1", "39.478", "6.2832", "1"]
    assert "<td>39.478</td>" in found._repr_html_()


def test_mac():
    K, M = with_spectrum([1, 2, 3], np.random.default_rng(0))
    shapes = sd.modes(K, M, 3).shapes
    assert_allclose(sd.mac(shapes, -3 * shapes[:, ::-1], M=M), np.eye(3)[::-1], atol=1e-12)
    with pytest.raises(sd.InputError, match="one row per DOF"):
        sd.mac(shapes, shapes[:2])
    with pytest.raises(sd.InputError, match="zero"):
        sd.mac(shapes, np.zeros(3))


@pytest.mark.filterwarnings("ignore:Rounding alone")
@pytest.mark.parametrize("kind", ["banded", "sparse"])
@pytest.mark.parametrize("seed", range(12))
def test_free_and_barely_supported_space_frames(seed, kind):
    random = np.random.default_rng(seed)
    members = [(random.integers(node), node) for node in range(1, 25)]
    frame = sd.fem.SpaceFrame(members, E=2e11, poisson=0.3, density=7850, width=0.08, depth=0.05)
    mass = "lumped" if seed % 3 else "consistent"
    model = sd.fem.Model(random.normal(size=(25, 3)), frame, mass=mass)
    K, M = model.K.toarray(), model.M.toarray()
    K += seed % 2 * 2e-14 * np.diag(K.diagonal())
    found = sd.modes(K, M, 15, method="sparse", factor=sd.factorize(K, M=M, method=kind))
    reference = 1 / linalg.eigvalsh(M, K + 1e3 * M)[:-16:-1] - 1e3
    assert_allclose(found.eigenvalues, reference, rtol=1e-8, atol=1e-6)
    assert_modes(K, M, found)
