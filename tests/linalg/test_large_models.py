"""The methods that large models are given, and the sizes above which a method refuses."""

import tracemalloc

import numpy as np
import pytest
from cases import assert_modes, chain, error, lattice
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import sdlib as sd
from sdlib._linalg.mass_matrix import mass_rank
from sdlib._linalg.multifrontal import Plan
from sdlib.condensation import condense, select_masters
from sdlib.reanalysis import Reanalysis
from sdlib.sensitivity import eigen_derivatives


def of_graph(links):
    """Unit springs along the links, and a weak one from each DOF to the ground."""
    links = sparse.csr_array(sparse.csr_array(links + links.T) != 0).astype(float)
    return sparse.csr_array(sparse.diags(links.sum(axis=1) + 0.01) - links)


def with_spider(K, legs):
    links = sparse.lil_array((K.shape[0],) * 2)
    links[0, legs] = 1
    return sparse.csr_array(K + of_graph(links))


def tree(n, branches):
    ends = np.arange(1, n), np.arange(n - 1) // branches
    return of_graph(sparse.coo_array((np.ones(n - 1), ends), (n, n)))


PATTERNS = {
    "one DOF": lambda: sparse.csr_array([[2.0]]),
    "diagonal": lambda: sparse.diags(np.arange(1.0, 500)),
    "chain": lambda: chain(900)[0],
    "cube": lambda: lattice(10, 3)[0],
    "cone": lambda: sd.structures.cone(cells=(15, 9)).K,
    "bodies": lambda: sparse.block_diag([lattice(k, 2)[0] for k in (20, 1, 3, 17, 1)]),
    "spider": lambda: with_spider(lattice(30, 2)[0], range(5, 900, 3)),
    "star": lambda: with_spider(sparse.identity(400), range(1, 400)),
    "tree": lambda: tree(700, 4),
    "full": lambda: sparse.csr_array(np.ones((150, 150)) + np.eye(150)),
    "random": lambda: of_graph(sparse.random(600, 600, 0.004, random_state=1)),
}


@pytest.mark.parametrize("name", PATTERNS)
def test_a_dissection_solves_any_pattern_in_any_order_and_units(name):
    K, random = PATTERNS[name]().toarray(), np.random.default_rng(0)
    order, units = random.permutation(len(K)), 10 ** random.uniform(-6, 6, (len(K), 1))
    K, loads = K[np.ix_(order, order)], random.standard_normal((len(K), 3))
    factor, exact = sd.factorize(units * K * units.T, method="dissection"), linalg.solve(K, loads)
    assert error(units * factor.solve(units * loads), exact) < 1e-9
    assert error(units[:, 0] * factor.solve((units * loads)[:, 0]), exact[:, 0]) < 1e-9


def test_a_dissection_is_as_accurate_as_lapack_across_stiff_links():
    K, random = lattice(25, 2)[0].toarray(), np.random.default_rng(0)
    for i in random.choice(600, 150, replace=False):
        K[np.ix_([i, i + 1], [i, i + 1])] += 1e9 * np.array([[1, -1], [-1, 1]])
    load = random.standard_normal(625)
    x = sd.factorize(K, method="dissection").solve(load)
    assert (abs(K @ x - load) / (abs(K) @ abs(x))).max() < 1e-14


def test_a_dissection_fills_as_the_theory_says_even_with_a_spider():
    small, large = (Plan(lattice(k, 3)[0]).entries for k in (12, 24))
    assert large < 2**4 * small  # a band grows with the fifth power of the side
    plain = lattice(80, 2)[0]
    tied = with_spider(plain, range(7, 6400, 9))
    assert Plan(tied).entries < 1.1 * Plan(plain).entries


def test_a_pattern_without_good_cuts_goes_to_superlu():
    assert sd.factorize(tree(40_000, 40)).method == "sparse"
    K = lattice(200, 2)[0]
    ends = np.random.default_rng(0).choice(40_000, (2, 400), replace=False)
    links = of_graph(sparse.coo_array((np.ones(400), ends), K.shape))
    assert sd.factorize(K + links).method == "sparse"


def test_many_modes_of_few_masses_need_no_dense_matrix(monkeypatch):
    monkeypatch.setattr("sdlib._linalg.eigensolvers.MOST_NUMBERS", 100_000)
    M = sparse.diags((np.arange(1209) % 10 == 9) * 1.0)
    assert_allclose(sd.modes(chain(1209)[0], M, 40).eigenvalues, chain(120)[2][:40] / 10, rtol=1e-9)


def test_modes_that_stiff_links_drown_are_refused_and_not_searched_for_ever():
    plate = sd.structures.cantilever_plate(cells=(40, 20))
    nodes = np.random.default_rng(1).choice(np.arange(100, 800), 60, replace=False)
    linked = plate.with_spring(nodes, "uz", 1e15, to=nodes + 1)
    with pytest.raises(sd.InputError, match="softer rigid links"):
        sd.modes(linked.K, linked.M, 10)


@pytest.mark.parametrize("method", ["banded", "dissection"])
@pytest.mark.parametrize("copies", [2, 3, 4, 7, 8, 9, 17])
@pytest.mark.parametrize("spread", [0, 1e-13, 1e-10, 1e-7, 1e-5])
def test_no_copy_is_missed_however_many_and_however_close(method, copies, spread):
    K, _, exact = chain(300 // copies + 30)
    scales = 1 + spread * np.arange(copies)
    K, exact = sparse.block_diag([k * K for k in scales]), np.sort(np.outer(exact, scales).ravel())
    M, factor = sparse.identity(len(exact)), sd.factorize(K, method=method)
    for count in 1, copies, 2 * copies + 1:
        found = sd.modes(K, M, count, factor=factor, method="sparse")
        assert_allclose([*found.eigenvalues, found.next_eigenvalue], exact[: count + 1], rtol=1e-9)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("free", [False, True])
def test_a_dissected_shell_has_the_modes_of_a_dense_solve(mass, free):
    cone = sd.structures.cone(cells=(12, 8), mass=mass)
    cone = sd.fem.Model(cone.nodes, *cone.groups, mass=mass) if free else cone
    K, M = cone.K, cone.M
    found = sd.modes(K, M, 16, factor=sd.factorize(K, M=M, method="dissection"), method="sparse")
    exact = 1 / linalg.eigvalsh(M.toarray(), (K + 1e8 * M).toarray())[::-1][:16] - 1e8
    assert error(found.eigenvalues, exact) < 1e-9
    assert_modes(K, M, found)


@pytest.mark.parametrize(("coupling", "lost"), [(0.9, 0), (1 - 1e-8, 0), (1 - 1e-13, 1), (1, 1)])
def test_one_weak_motion_in_a_large_mass_is_seen(coupling, lost):
    good = sparse.diags([1.0, 4, 1], [-1, 0, 1], (12_000, 12_000))
    M = sparse.csr_array(sparse.block_diag([good, [[1, coupling], [coupling, 1]]]))
    assert mass_rank(M) == 12_002 - lost
    with pytest.raises(sd.InputError, match="indefinite"):
        mass_rank(sparse.csr_array(sparse.block_diag([good, [[1, 1.00001], [1.00001, 1]]])))


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("count", [1, 4, 5, 9])
def test_derivatives_by_iteration_equal_those_of_a_modal_sum(free, count, monkeypatch):
    monkeypatch.delattr("sdlib.sensitivity._derivatives.solve_each_eigenvalue")
    random = np.random.default_rng(count)
    K, M = chain(260, free)[0], sparse.diags(random.uniform(1, 2, 260))
    dK, dM = (sparse.diags(random.standard_normal(260)) for _ in "KM")
    ours = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, count))
    values, shapes = linalg.eigh(K.toarray(), M.toarray())
    for k, shape in enumerate(ours.shapes.T):
        gaps = np.where(np.arange(260) == k, np.inf, values[k] - values)
        exact = shapes @ (shapes.T @ ((dK - values[k] * dM) @ shape) / gaps)
        assert error(ours.d_shapes[:, k], exact - shape @ dM @ shape / 2 * shape) < 1e-8


@pytest.mark.parametrize("most_steps", [100, 2])
def test_a_cut_pair_by_iteration_and_when_that_gives_up(most_steps, monkeypatch):
    monkeypatch.setattr("sdlib.sensitivity._conjugate_gradients._MOST_STEPS", most_steps)
    K, M, _ = lattice(16, 2)
    dK = sparse.diags(np.random.default_rng(0).standard_normal(256))
    exact = eigen_derivatives(K, M, dK, 0, sd.modes(K, M, 3), d2K=0, method="dailey")
    with pytest.warns(sd.AccuracyWarning, match="cuts a repeated group"):
        ours = eigen_derivatives(K, M, dK, 0, sd.modes(K, M, 2), d2K=0)
    assert error(ours.d_shapes, exact.d_shapes[:, :2]) < 1e-9


def test_assembly_in_parts_equals_a_plain_loop(monkeypatch):
    monkeypatch.setattr("sdlib.fem._assembly._AT_ONCE", 1000)
    model = sd.structures.shaft(steps=[(3, 1), (2, 2)]).with_spring(20, "ux", 1e9, to=30)
    parts, n = model.element_matrices(), len(model.dofs)
    for ours, matrices in (model.K, parts.K), (model.M, parts.M):
        plain = np.zeros((n + 1, n + 1))
        for matrix, rows in zip(matrices, parts.dofs, strict=True):
            np.add.at(plain, np.ix_(rows, rows), matrix)
        assert error(ours, plain[:n, :n]) < 1e-14
        assert (ours != ours.T).nnz == 0


FRAME = sd.structures.storey_frame(100, spans=39)  # 12,000 DOFs
LOAD, DAMPING = sd.fem.point_load(FRAME, 4000, "ux"), sd.Rayleigh(0.1, 0.001)
DEFAULTS = {
    "modes": lambda K, M: sd.check_model(K, M, count=3),
    "derivatives": lambda K, M: eigen_derivatives(K, M, K, 0, sd.modes(K, M, 3)),
    "frequencies": lambda K, M: sd.frequency_response(K, M, LOAD, [1.0], damping=DAMPING),
    "steps": lambda K, M: sd.time_response(K, M, LOAD, [0, 1, 2], 1e-5, damping=DAMPING),
    "vectors": lambda K, M: sd.ritz.ritz_vectors(K, M, LOAD, omega_range=2, damping=DAMPING),
    "reanalysis": lambda K, M: Reanalysis(K, M, [5], 3).solve(1e9).shapes,
    "masters": lambda K, M: condense(K, M, select_masters(K, M, 12)),
}
REFUSED = {
    "fewer modes": lambda K, M: sd.modes(K, M, 5000),
    'method at "auto"': lambda K, M: sd.modes(K, M, 3, method="dense"),
    "ritz_vectors": lambda K, M: sd.frequency_response(K, M, LOAD, 1, damping=sd.ModalDamping(0.1)),
    "rows that you need": lambda K, M: sd.time_response(K, M, LOAD, np.ones(9000), 0.1),
    "as dofs": lambda K, M: sd.frequency_response(K, M, LOAD, np.ones(5000)),
    "method='basis'": lambda K, M: Reanalysis(K, M, [5], 3, method="rational"),
    "method='qr'": lambda K, M: select_masters(K, M, 9, method="elimination"),
}


def peak_bytes(call):
    K, M = FRAME.K, FRAME.M
    tracemalloc.start()
    try:
        call(K, M)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.filterwarnings("ignore:Newmark")
@pytest.mark.parametrize("name", DEFAULTS)
def test_no_default_makes_a_square_matrix(name):
    assert peak_bytes(DEFAULTS[name]) < len(LOAD) ** 2  # an eighth of one


@pytest.mark.parametrize("cure", REFUSED)
def test_dense_work_is_refused_before_it_starts_and_names_another_way(cure):
    def refused(K, M):
        with pytest.raises(sd.InputError, match=cure):
            REFUSED[cure](K, M)

    assert peak_bytes(refused) < len(LOAD) ** 2


@pytest.mark.parametrize("loads", [0, 1, 5, 40])
@pytest.mark.parametrize("storage", ["C", "F"])
def test_a_dissection_takes_any_number_of_loads_and_leaves_them_unchanged(loads, storage):
    K = lattice(40, 2)[0]
    motion = np.random.default_rng(0).standard_normal((1600, loads))
    forces = np.array(K @ motion, order=storage)
    forces.setflags(write=False)
    assert_allclose(sd.factorize(K, method="dissection")._solve(forces), motion, atol=1e-9)


@pytest.mark.parametrize("method", ["banded", "dissection"])
def test_the_highest_of_widely_spread_modes_keeps_its_digits(method):
    K, M, exact = chain(2000)
    found = sd.modes(K, M, 140, factor=sd.factorize(K, method=method), method="sparse")
    assert 1e4 < exact[139] / exact[0] < 1e5  # which one run of Lanczos's method just covers
    residuals = K @ found.shapes - M @ found.shapes * found.eigenvalues
    assert_allclose(found.eigenvalues, exact[:140], rtol=1e-9)
    assert (linalg.norm(residuals, axis=0) < 1e-8 * found.eigenvalues).all()
