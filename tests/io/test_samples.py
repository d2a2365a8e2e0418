"""Other projects' real files: their listed values, and all five methods against full solves."""

import numpy as np
import pytest
from cases import error
from numpy.testing import assert_allclose
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh, splu

import sdlib as sd

BCSSTK01 = 48, 0, [27.270485, 69.67379, 77.522236, 155.65143]
PAIRS = {
    "bcsstk26.mtx.gz bcsstm26.mtx.gz": (
        1922,
        0,
        [4609.6023, 10976.407, 11227.721, 14627.055, 20527.66, 23833.032],
    ),
    "bcsstk01.rsa bcsstm01.mat": BCSSTK01,
    "bcsstk01.rb bcsstm01.mat": BCSSTK01,
    "lund_a.rsa lund_b.mtx": (147, 0, [208.23665, 574.25614, 1399.1279, 1790.6882]),
    "blockC3D4_STIF1.mtx blockC3D4_MASS1.mtx": (642, 6, [9451560.9, 9473150.2, 19208890]),
    "model_STIF1.mtx model_MASS1.mtx": (14, 6, [5333.3333, 5333.3333, 1066666.7]),
    "rotorAnsysStiffnessMatrixSparse.txt rotorAnsysMassMatrixSparse.txt": (
        345,
        6,
        [432245.4, 432245.4, 1392715.2],
    ),
    "calculix.sti calculix.mas": (783, 6, [247532.8, 497882.49, 1163346.5]),
    "LF10.mat": (18, 0, [1522031.9, 24355428, 1.2342088e8]),
    "shaft.mat": (400, 0, [3168.8681, 126317.22, 1001052]),
    "test_case.pch1": (10, 2, [17643.846, 18004.748, 654245.49]),
    "dmig.pch": (15, 1, [42.166966, 179.22643, 335.05201]),
    "outboard.op4": (46, 6, [121.96373, 126.89855, 525.74707]),
}


def read(samples, names):
    return sd.io.read_pair(*(samples / name for name in names.split()))


@pytest.mark.parametrize("names", PAIRS)
def test_the_listed_eigenvalues(samples, names):
    (size, rigid, listed), pair = PAIRS[names], read(samples, names)
    check = pair.check(rigid + len(listed))
    assert (check.size, check.rigid) == (size, rigid)
    assert_allclose(check.modes.eigenvalues[rigid:], listed, rtol=1e-6)


@pytest.mark.parametrize("method", ["dense", "sparse"])
def test_a_free_rotor_by_either_solver(samples, method):
    names = next(names for names in PAIRS if "rotor" in names)
    pair = read(samples, names)
    found = sd.modes(pair.K, pair.M, 9, method=method)
    assert_allclose(found.eigenvalues, [0] * 6 + PAIRS[names][2], 1e-7, 1e-4)


@pytest.mark.parametrize(
    ("name", "count", "dt", "peak"),
    [
        ("RSN6_IMPVALL.I_I-ELC180-hor1.AT2", 5372, 0.01, -0.2807955),
        ("RSN1690_NORTH151_SYL090-hor1.AT2", 1000, 0.02, -0.08578056),
        ("elcentro_chopra.csv", 1560, 0.02, -0.31882),
        ("elcentro_annigeri.dat", 1560, 0.02, -0.31882),
    ],
)
def test_the_listed_records(samples, name, count, dt, peak):
    record = sd.io.read_record(samples / name)
    assert (len(record.values), record.dt, record.unit) == (count, dt, "g")
    assert max(record.values, key=abs) == peak


def test_meshes_against_closed_forms(samples):
    def lowest(mesh, elements, held):
        model = sd.fem.Model(mesh.nodes, elements).with_support(held)
        return sd.modes(model.K, model.M, 1).omega[0]

    unit, euler = {"E": 1, "poisson": 0, "density": 1}, 1.8751**2 / 12**0.5
    beam = sd.io.read_mesh(samples / "Beam20x2Quad4.msh")
    sheet = sd.fem.PlaneStress(beam.quads, thickness=1, **unit)
    assert 1 < lowest(beam, sheet, beam.nodes[:, 0] == 0) / (euler / 10**2) < 1.07
    bar = sd.io.read_mesh(samples / "bar_Tet4.msh")
    length, depth = np.ptp(bar.nodes, axis=0)[0], np.ptp(bar.nodes, axis=0).min()
    omega = lowest(bar, sd.fem.Solid(bar.tetrahedra, **unit), bar.nodes[:, 0] == 0)
    assert omega == pytest.approx(euler * depth / length**2, rel=0.1)
    ring = sd.io.read_mesh(samples / "annulus.msh")
    for name, radius in ("inter", 0.1), ("exter", 0.5):
        assert_allclose(linalg.norm(ring.nodes[ring.nodes_in(name)], axis=1), radius)
    vault = sd.io.read_mesh(samples / "barrelvault_s3r_fineirreg.inp")
    shell = sd.fem.Shell(vault.triangles, thickness=3, **unit)
    assert (len(vault.nodes), np.ptp(vault.nodes[vault.nodes_in("WALL")], axis=0).min()) == (153, 0)
    assert "*mpc" in repr(vault)  # which joins its two parts
    with pytest.warns(sd.AccuracyWarning, match="not joined"):
        assert lowest(vault, shell, vault.nodes_in("SYMM")) > 0


def full_modes(K, M, count):
    """SciPy alone. It solves for 1/λ, since M may be singular."""
    if K.shape[0] < 100:
        inverses, shapes = linalg.eigh(M.toarray(), K.toarray())
    else:
        inverses, shapes = eigsh(M, count, K.tocsc(), v0=np.ones(K.shape[0]))
    inverses, shapes = inverses[::-1][:count], shapes[:, ::-1][:, :count]
    return 1 / inverses, shapes / np.sqrt(inverses)


@pytest.mark.parametrize("names", list(PAIRS)[:2])
def test_all_five_methods_against_full_solves(samples, names):
    pair = read(samples, names)
    K, M, n = pair.K, pair.M, pair.K.shape[0]
    values, shapes = full_modes(K, M, 4)
    dof = int((M.diagonal() * shapes[:, 0] ** 2).argmax())
    size = 0.2 * values[0] / shapes[dof, 0] ** 2
    spring = sparse.csr_array(([size], (np.intc([dof]), np.intc([dof]))), (n, n))

    found = sd.modes(K, M, 4)
    slopes = sd.sensitivity.eigen_derivatives(K, M, spring, 0, found)
    (up, X), (down, Y) = (full_modes(K + step * spring, M, 4) for step in (1e-3, -1e-3))
    X, Y = (Z * np.sign(np.diag(Z.T @ M @ found.shapes)) for Z in (X, Y))
    assert error(slopes.d_eigenvalues, (up - down) / 2e-3) < 1e-5
    assert error(slopes.d_shapes, (X - Y) / 2e-3) < 1e-4

    study = sd.reanalysis.Reanalysis(K, M, [dof], 4)
    assert_allclose(study.solve(5 * size).eigenvalues, full_modes(K + 5 * spring, M, 4)[0], 1e-6)

    load, omega = -M @ np.ones(n), np.linspace(0, found.omega[-1], 12)
    damping = sd.Rayleigh.from_ratio(0.05, found.omega[[0, -1]])

    def dynamic(K, s):
        return splu(((1 + damping.beta * s) * K + (s**2 + damping.alpha * s) * M).tocsc())

    basis = sd.ritz.ritz_vectors(K, M, load, omega_range=omega, tolerance=1e-7, damping=damping)
    swept = sd.frequency_response(K, M, load, omega, damping=damping, basis=basis)
    assert error(swept, np.array([dynamic(K, 1j * w).solve(load + 0j) for w in omega])) < 1e-6

    def newmark(K, history, dt):
        """The trapezoidal rule on the full model, for a history that starts at 0."""
        solve, C = dynamic(K, 2 / dt).solve, damping.alpha * M + damping.beta * K
        (u, v, a), out = np.zeros((3, n)), [0.0]
        for g in history[1:]:
            inertia = 4 / dt**2 * u + 4 / dt * v + a
            new = solve(g * load + M @ inertia + C @ (2 / dt * u + v))
            u, v, a = new, 2 / dt * (new - u) - v, 4 / dt**2 * new - inertia
            out.append(u[dof])
        return np.array(out)

    dt = 2 * np.pi / found.omega[0] / 200
    pulse = np.sin(np.pi * np.minimum(np.arange(500) / 250, 1)) ** 2
    structure = sd.stochastic.RandomStructure(K + spring, M, [[0.02**2]], dK=[spring])
    ours = sd.stochastic.response_moments(structure, load, pulse, dt, damping=damping, dofs=[dof])
    points, weights = np.polynomial.hermite_e.hermegauss(3)
    runs = np.array([newmark(K + (1 + 0.02 * x) * spring, pulse, dt) for x in points])
    mean = np.average(runs, axis=0, weights=weights)
    assert error(ours.mean[:, 0], mean) < 2e-3
    assert error((ours.mean - ours.nominal)[:, 0], mean - runs[1]) < 0.01
    assert (
        error(ours.std[:, 0], np.average((runs - mean) ** 2, axis=0, weights=weights) ** 0.5) < 0.02
    )

    masters = sd.condensation.select_masters(K, M, 16, keep=[dof])
    small = sd.condensation.condense(K, M, masters)
    assert_allclose(linalg.eigvalsh(small.K, small.M)[:4], values, rtol=3e-6)
