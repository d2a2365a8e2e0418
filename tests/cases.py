"""Matrices with known answers, and the checks that several test files share."""

import numpy as np
from scipy import sparse

import sdlib as sd


def chain(n, free=False):
    """Unit masses and springs, held at both ends or free. Returns K, M and every eigenvalue."""
    diagonal = np.full(n, 2.0)
    angles = np.arange(1, n + 1) * np.pi / (n + 1)
    if free:
        diagonal[[0, -1]], angles = 1, np.arange(n) * np.pi / n
    K = sparse.diags([-np.ones(n - 1), diagonal, -np.ones(n - 1)], [-1, 0, 1])
    return sparse.csr_array(K), sparse.csr_array(sparse.identity(n)), 4 * np.sin(angles / 2) ** 2


def lattice(n, dimensions, free=False):
    """A square or cubic grid of chains, whose eigenvalues repeat up to six times."""
    line, _, one = chain(n, free)
    K, values = line, one
    for _ in range(dimensions - 1):
        K, values = sparse.kronsum(K, line), np.add.outer(values, one).ravel()
    return sparse.csr_array(K), sparse.csr_array(sparse.identity(len(values))), np.sort(values)


def with_spectrum(values, random, massless=0):
    """Full K and M with these eigenvalues. The massless motions lie along no DOF."""
    n = len(values) + massless
    T = np.linalg.qr(random.standard_normal((n, n)))[0] * random.uniform(1, 2, n)
    K = T.T @ np.diag(np.r_[values, np.ones(massless)]) @ T
    return K, T.T @ np.diag(np.r_[np.ones(len(values)), np.zeros(massless)]) @ T


def random_symmetric(n, random):
    A = random.standard_normal((n, n))
    return (A + A.T) / 2


def error(ours, reference):
    """The largest difference, relative to the largest reference value."""
    ours, reference = (A.toarray() if sparse.issparse(A) else A for A in (ours, reference))
    return abs(ours - reference).max() / abs(reference).max()


def assert_modes(K, M, found):
    """The shapes are M-orthonormal and leave a small residual at every DOF's own scale."""
    shapes, values = found.shapes, found.eigenvalues
    assert error(shapes.T @ (M @ shapes), np.eye(len(values))) < 1e-10
    weights = np.sqrt(K.diagonal()[:, None] + np.outer(M.diagonal(), abs(values)))
    residuals = np.linalg.norm((K @ shapes - M @ shapes * values) / weights, axis=0)
    assert (residuals < 1e-9 * np.linalg.norm(weights * shapes, axis=0)).all()


KINDS = ["plain", "lumped", "skew", "free", "penalty"]
DAMPINGS = ["none", "rayleigh", "damper", "both"]


def frame_case(kind, damping, storeys=2):
    """K, M, a load, the damping and its matrix, for a small frame that is awkward in one way.

    "lumped" has massless rotations, which the load and a damper both act on. "skew" is the same
    in turned coordinates, so that what is massless lies along no DOF.
    """
    mass = "lumped" if kind in ("lumped", "skew") else "consistent"
    frame = sd.structures.storey_frame(storeys, spans=2, mass=mass)
    if kind in ("free", "penalty"):
        frame = sd.fem.Model(frame.nodes, *frame.groups)
    K, M, top = frame.K.toarray(), frame.M.toarray(), len(frame.nodes) - 1
    load = sd.fem.point_load(frame, top, "ux") + sd.fem.point_load(frame, top - 1, "rz", size=3)
    rayleigh = sd.Rayleigh(0.8, 4e-4) if damping in ("rayleigh", "both") else sd.Rayleigh(0, 0)
    C = rayleigh.matrix(K, M).toarray()
    if damping in ("damper", "both"):
        C += sd.fem.damper(frame, top, "ux", 4e5, to=top - 3) + sd.fem.damper(frame, 4, "rz", 3e6)
    if kind == "penalty":
        K[range(9), range(9)] = 1e36
    if kind == "skew":
        turn = np.linalg.qr(np.random.default_rng(1).standard_normal((3, 3)))[0]
        T = np.kron(np.eye(len(K) // 3), turn)
        K, M, C, load = T.T @ K @ T, T.T @ M @ T, T.T @ C @ T, T.T @ load
    return K, M, load, {"none": None, "rayleigh": rayleigh}.get(damping, C), C


def solved_densely(K, C, M, load, omega):
    """The steady response by NumPy alone."""
    return np.array([np.linalg.solve(K + 1j * w * C - w**2 * M, load) for w in omega])


def worst_row(ours, reference):
    """The largest relative error of any one frequency's response."""
    return (np.linalg.norm(ours - reference, axis=1) / np.linalg.norm(reference, axis=1)).max()
