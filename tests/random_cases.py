"""Small random structures, and slow judges of them that share no code with sdlib.stochastic."""

from itertools import product

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.stochastic import RandomField, RandomStructure

DAMPINGS = {
    "none": None,
    "rayleigh": sd.Rayleigh(0.3, 0.004),
    "modal": sd.ModalDamping(0.04),
    "matrix": np.diag([0.8, 0.0, 0.1]),
}
DT = 0.05
HISTORY = 0.5 + np.sin(np.arange(50) * 0.4) * (np.arange(50) < 20)


def close(ours, reference, tolerance):
    assert np.shape(ours) == np.shape(reference)
    assert abs(ours - reference).max() <= tolerance * abs(reference).max()


class Polynomial:
    """Three DOFs, and three correlated variables that every matrix and the load depend on."""

    def __init__(self, seed=0, size=0.02):
        rng = np.random.default_rng(seed)

        def definite(scale):
            A = rng.normal(size=(3, 3))
            return scale * (A @ A.T / 3 + np.eye(3))

        self.K, self.M, self.load = definite(20), definite(1), rng.normal(size=3)
        self.covariance = definite(size**2 / 2)
        self.dK, self.dM = [definite(6) for _ in range(3)], [definite(0.2) for _ in range(3)]
        self.d2K = {(0, 0): definite(9), (0, 2): definite(5)}
        self.d2M = {(1, 1): definite(0.3), (1, 2): definite(0.4)}
        self.dload = list(rng.normal(size=(3, 3)))

    def structure(self, **more):
        names = "dK", "dM", "d2K", "d2M", "dload"
        given = {name: getattr(self, name) for name in names}
        return RandomStructure(self.K, self.M, self.covariance, **given | more)

    def at(self, b):
        def matrix(A, first, second):
            bends = (B * b[r] * b[s] / (1 + (r == s)) for (r, s), B in second.items())
            return A + np.tensordot(b, first, 1) + sum(bends)

        K, M = matrix(self.K, self.dK, self.d2K), matrix(self.M, self.dM, self.d2M)
        return K, M, self.load + b @ np.array(self.dload)


def by_differences(result, covariance, step=0.03):
    """Return the nominal result, its second-order mean shift, and its first-order covariance."""
    values, shapes = np.linalg.eigh(covariance)
    centre, shift, rows = result(np.zeros(len(values))), 0, []
    for direction in (shapes * np.sqrt(values.clip(0))).T:
        a, b, c, d = (result(k * step * direction) for k in (-2, -1, 1, 2))
        rows.append((a - 8 * b + 8 * c - d) / (12 * step))
        shift = shift + (16 * (b + c) - a - d - 30 * centre) / (24 * step**2)
    return centre, shift, np.einsum("v...i,v...j->...ij", rows, rows)


def matches(found, reference, tolerance=1e-6):
    close(found.nominal, reference[0], tolerance)
    close(found.mean - found.nominal, reference[1], 100 * tolerance)
    close(found.covariance, reference[2], tolerance)
    close(found.variance, np.einsum("...ii->...i", reference[2]), tolerance)


def by_quadrature(result, covariance, points=9):
    """Return the mean and the variance by Gauss and Hermite's rule."""
    x, w = np.polynomial.hermite_e.hermegauss(points)
    root, count = np.linalg.cholesky(covariance), len(covariance)
    values = np.array([result(root @ place) for place in product(x, repeat=count)])
    weights = np.prod(list(product(w / w.sum(), repeat=count)), axis=1)
    mean = np.tensordot(weights, values, 1)
    return mean, np.tensordot(weights, (values - mean) ** 2, 1)


def direct_equations(case, C, dC, history, dt):
    """Solve eqs. 22 to 24 as one system, in the DOFs and the correlated variables themselves.

    Return steps × (displacement, velocity, acceleration) × (q⁰, each qʳ, q⁽²⁾) × DOFs.
    """
    S, n = case.covariance, len(case.K)

    def blocks(A, first, second):
        rows = [[0 * A for _ in range(len(S) + 2)] for _ in range(len(S) + 2)]
        for k, row in enumerate(rows):
            row[k] = A
        for r in range(len(S)):
            rows[1 + r][0], rows[-1][1 + r] = first[r], np.tensordot(S[r], first, 1)
        for (r, s), B in second.items():
            rows[-1][0] = rows[-1][0] + B * S[r, s] / (1 + (r == s))
        return np.block(rows)

    K, M = blocks(case.K, case.dK, case.d2K), blocks(case.M, case.dM, case.d2M)
    f, size = np.concatenate([case.load, *case.dload, np.zeros(n)]), len(K)
    A = np.zeros((2 * size + 2, 2 * size + 2))
    A[:size, size:-2], A[-2, -1] = np.eye(size), 1
    A[size:-2, :-1] = np.linalg.solve(M, np.column_stack([-K, -blocks(C, dC, {}), f]))
    step, x, rows = linalg.expm(A * dt), np.zeros(len(A)), []
    for g, slope in zip(history, np.diff(history, append=0) / dt, strict=True):
        x[-2:] = g, slope
        rows.append(np.append(x[:-2], A[size:-2] @ x))
        x = step @ x
    return np.reshape(rows, (len(history), 3, -1, n))


class Bent:
    """A crooked cantilever that can be rebuilt from factors on its members' properties."""

    NAMES = "section", "E", "density", "length"

    def __init__(self, space=False, mass="consistent", members=3):
        spans = np.resize([[1.0, 0.3, 0.2], [0.4, 0.9, -0.3], [0.8, -0.5, 0.6]], (members, 3))
        self.spans, self.space, self.mass = spans[:, : 2 + space], space, mass
        self.model = self.at(np.zeros(4 * members))
        self.load = sd.fem.point_load(self.model, members, "uy")

    def at(self, b):
        section, E, density, length = 1 + b.reshape(4, -1)
        nodes = np.cumsum([0 * self.spans[0], *(self.spans * length[:, None])], axis=0)
        members = [(k, k + 1) for k in range(len(E))]
        common = {"E": 4e5 * E, "density": 9 * density, "rotary_inertia": self.mass == "consistent"}
        if self.space:
            sides = {"width": 0.1 * section**0.5, "depth": 0.2 * section**0.5}
            group = sd.fem.SpaceFrame(members, poisson=0.3, **sides, **common)
        else:
            sizes = {"area": 0.02 * section, "inertia": 1e-4 * section**2}
            group = sd.fem.PlaneFrame(members, **sizes, **common)
        return sd.fem.Model(nodes, group, mass=self.mass).with_support(0)

    def structure(self, variation=0.01, **more):
        fields = (RandomField(name, variation, correlation_length=1.5) for name in self.NAMES)
        return RandomStructure.from_model(self.model, *fields, **more)
