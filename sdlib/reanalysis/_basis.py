"""Shapes for the rest of the structure, which no change touches.

All are zero on the changed DOFs, and orthonormal in A = K + shift·M. They are turned so that M is
diagonal in them too, with `poles` = 1/(μ + shift) on the diagonal. Each μ is an eigenvalue of the
structure with the changed DOFs held.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._core.validation import Array, Sparse
from .._linalg.cholesky import Solve
from ..dynamics import quadratic_forms

_MOST_STEPS = 12
_LOST = 1e-14  # rounding leaves nothing of a smaller pole, such as a penalty's


class Rest(NamedTuple):
    """The structure with the changed DOFs held, and what moving them statically does to it.

    inertia: the load that each static shape's mass puts on it. own: their stiffness, m × m.
    rigid: its part of the old rigid-body modes, which a basis must hold exactly.
    """

    A: Sparse
    M: Sparse
    solve: Solve
    inertia: Array
    own: Array
    rigid: Array


class Basis(NamedTuple):
    """`left_out` turns coordinates into a squared residual. No pole left out passes `edge`."""

    poles: Array
    shapes: Array
    left_out: Array | None = None
    edge: float = 0.0


def from_all_modes(rest: Rest, rank: int, count: int) -> Basis:
    """Return a basis that is exact to rounding for the lowest `count` modes after any change."""
    poles, shapes = linalg.eigh(rest.M.toarray(), rest.A.toarray())
    kept = min(rank, (poles > _LOST * poles[-1]).sum())
    return _merged(rest, Basis(poles[::-1][:kept], shapes[:, ::-1][:, :kept]), count, 1e-13)


def from_krylov(rest: Rest, start: Array, edge: float, count: int, tolerance: float) -> Basis:
    """Return a basis within `tolerance` for any change, from `start` and block Ritz vectors."""
    V, block = _new_part(rest.A, start[:, :0], start), rest.solve(rest.inertia)
    for _ in range(_MOST_STEPS):
        new = _new_part(rest.A, V, block)
        V = np.hstack([V, new])
        poles, turn = np.linalg.eigh(V.T @ (rest.M @ V))
        whole = Basis(np.maximum(poles[::-1], 0), V @ turn[:, ::-1], edge=edge)
        small = _measured(rest, _merged(rest, whole, count + 1, np.sqrt(tolerance) / 30))
        if _worst(rest, small, count) <= tolerance / 3:
            return small
        if not new.size:
            break
        block = rest.solve(rest.M @ new)
    return _measured(rest, whole)


def _merged(rest: Rest, basis: Basis, count: int, cut: float) -> Basis:
    """Far above the first `count`, the modes move together in only a few ways. Keep just those."""
    poles, shapes = basis[:2]
    far = poles < poles[:count].min(initial=np.inf) / 2
    if far.sum() < 10:
        return basis
    samples = (1 + np.cos(np.linspace(0, np.pi, 20))) / (2 * poles[count - 1])  # of 1/ν
    arms = shapes[:, far].T @ rest.inertia
    arms /= np.maximum(linalg.norm(arms, axis=0), 1e-150)
    motions = arms[:, :, None] / (1 - np.outer(poles[far], samples))[:, None, :]
    ways, sizes, _ = np.linalg.svd(motions.reshape(len(arms), -1), full_matrices=False)
    rigid = shapes[:, far].T @ (rest.A @ rest.rigid)
    ways = np.linalg.qr(np.hstack([ways[:, sizes > cut * sizes[0]], rigid]))[0]
    merged, turn = np.linalg.eigh((ways.T * poles[far]) @ ways)
    shapes = np.hstack([shapes[:, ~far], shapes[:, far] @ (ways @ turn[:, ::-1])])
    edge = max(basis.edge, poles[far][0])
    return Basis(np.append(poles[~far], np.maximum(merged[::-1], 0)), shapes, edge=edge)


def _measured(rest: Rest, basis: Basis) -> Basis:
    """Find how far the deflection under each coordinate's inertia lies outside the basis."""
    V, forces = basis.shapes, np.hstack([rest.inertia, rest.M @ basis.shapes])
    outside = rest.solve(forces) - V @ (V.T @ forces)
    return basis._replace(left_out=outside.T @ (rest.A @ outside))


def _worst(rest: Rest, basis: Basis, count: int) -> float:
    """Return the largest estimated error of the first `count` modes, over all their motions."""
    poles, arms, m, worst = basis.poles, basis.shapes.T @ rest.inertia, len(rest.own), 0.0
    if not poles.size or poles[:count].min() <= basis.edge:
        return np.inf
    for nu in np.geomspace(poles[:count].min(), 2 * poles[0], 40) * (1 + 1e-3):
        Y = np.vstack([np.eye(m), arms / (nu - poles)[:, None]])
        residual = linalg.eigvalsh(Y.T @ basis.left_out @ Y, rest.own + Y[m:].T @ Y[m:])[-1]
        worst = max(worst, residual / (nu * (nu - basis.edge)))
    return worst


def _new_part(A: Sparse, V: Array, X: Array) -> Array:
    """Return an A-orthonormal basis of what X adds to V."""
    for _ in range(2):  # a second pass removes what rounding left
        sizes = quadratic_forms(A, X)
        X = X[:, sizes > 0] / np.sqrt(sizes[sizes > 0])
        for _ in range(2):
            X = X - V @ (V.T @ (A @ X))
        sizes, turn = np.linalg.eigh(X.T @ (A @ X))
        X = X @ turn[:, sizes > max(1e-22, 1e-13 * sizes.max(initial=0))]
    return X / np.sqrt(quadratic_forms(A, X))
