"""Fixed-interface shapes for the interior of the structure, which no change touches.

All are zero at the changed DOFs, and orthonormal in A = K + shift·M. They are rotated so that M is
diagonal too, with `poles` = 1/(μ + shift) on its diagonal. Each μ is an eigenvalue of the structure
with the changed DOFs held.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._core.validation import Array, Sparse
from .._linalg.cholesky import Solve
from ..dynamics import quadratic_forms

_MOST_STEPS = 12
_SMALLEST_POLE = 1e-14  # of the largest; a smaller one, such as a penalty's, is lost in round-off


class Interior(NamedTuple):
    """The structure with the changed DOFs held.

    `inertia` is the load that the mass of each constraint mode puts on it, and `boundary_A` is the
    m × m stiffness of those modes. `rigid` is its part of the old rigid-body modes, which a basis
    must span exactly.
    """

    A: Sparse
    M: Sparse
    solve: Solve
    inertia: Array
    boundary_A: Array
    rigid: Array


class Basis(NamedTuple):
    """Shapes as columns, with their descending poles. No pole left out exceeds `next_pole`.

    For the coordinates y of a mode, yᵀ `residual_form` y is the square of its residual in the full
    model. An exact basis has None there.
    """

    poles: Array
    shapes: Array
    residual_form: Array | None = None
    next_pole: float = 0.0


def krylov_basis(
    interior: Interior, start: Array, next_pole: float, count: int, tolerance: float
) -> Basis:
    """Return a basis on which the lowest `count` modes meet `tolerance` after any change.

    It begins with `start`, the interior part of the old modes. Blocks of Ritz vectors for the
    inertia of the constraint modes are added until the estimated error is small enough.
    """
    V = _orthonormal_extension(interior.A, start[:, :0], start)
    block = interior.solve(interior.inertia)
    for _ in range(_MOST_STEPS):
        new = _orthonormal_extension(interior.A, V, block)
        V = np.hstack([V, new])
        poles, rotation = np.linalg.eigh(V.T @ (interior.M @ V))
        whole = Basis(np.maximum(poles[::-1], 0), V @ rotation[:, ::-1], next_pole=next_pole)
        small = _compressed(interior, whole, count + 1, np.sqrt(tolerance) / 30)
        small = _with_residual_form(interior, small)
        if _worst_error(interior, small, count) <= tolerance / 3:
            return small
        if not new.size:
            break
        block = interior.solve(interior.M @ new)
    return _with_residual_form(interior, whole)


def exact_basis(interior: Interior, rank: int, count: int) -> Basis:
    """Return a basis that is exact, but for round-off, for the lowest `count` modes."""
    poles, shapes = linalg.eigh(interior.M.toarray(), interior.A.toarray())
    kept = min(rank, (poles > _SMALLEST_POLE * poles[-1]).sum())
    return _compressed(interior, Basis(poles[::-1][:kept], shapes[:, ::-1][:, :kept]), count, 1e-13)


def _compressed(interior: Interior, basis: Basis, count: int, cutoff: float) -> Basis:
    """Replace the shapes far above the first `count` by the few combinations that are excited.

    Their responses are sampled over the range of the wanted modes. The singular vectors of those
    samples are kept, down to `cutoff` times the largest singular value.
    """
    poles, shapes = basis.poles, basis.shapes
    far = poles < poles[:count].min(initial=np.inf) / 2
    if far.sum() < 10:
        return basis
    samples = (1 + np.cos(np.linspace(0, np.pi, 20))) / (2 * poles[count - 1])  # of λ + shift
    coupling = shapes[:, far].T @ interior.inertia
    coupling /= np.maximum(linalg.norm(coupling, axis=0), 1e-150)
    responses = coupling[:, :, None] / (1 - np.outer(poles[far], samples))[:, None, :]
    U, singular_values, _ = np.linalg.svd(responses.reshape(len(coupling), -1), full_matrices=False)
    rigid = shapes[:, far].T @ (interior.A @ interior.rigid)
    Q = np.linalg.qr(np.hstack([U[:, singular_values > cutoff * singular_values[0]], rigid]))[0]
    new_poles, rotation = np.linalg.eigh((Q.T * poles[far]) @ Q)
    return Basis(
        np.append(poles[~far], np.maximum(new_poles[::-1], 0)),
        np.hstack([shapes[:, ~far], shapes[:, far] @ (Q @ rotation[:, ::-1])]),
        next_pole=max(basis.next_pole, poles[far][0]),
    )


def _with_residual_form(interior: Interior, basis: Basis) -> Basis:
    """Find how much of the deflection under each coordinate's inertia lies outside the basis."""
    V, forces = basis.shapes, np.hstack([interior.inertia, interior.M @ basis.shapes])
    outside = interior.solve(forces) - V @ (V.T @ forces)
    return basis._replace(residual_form=outside.T @ (interior.A @ outside))


def _worst_error(interior: Interior, basis: Basis, count: int) -> float:
    """Return the largest estimated error of the first `count` modes, for any boundary motion."""
    poles, coupling, m = basis.poles, basis.shapes.T @ interior.inertia, len(interior.boundary_A)
    if not poles.size or poles[:count].min() <= basis.next_pole:
        return np.inf
    worst = 0.0
    for nu in np.geomspace(poles[:count].min(), 2 * poles[0], 40) * (1 + 1e-3):
        Y = np.vstack([np.eye(m), coupling / (nu - poles)[:, None]])
        energy = interior.boundary_A + Y[m:].T @ Y[m:]
        residual = linalg.eigvalsh(Y.T @ basis.residual_form @ Y, energy)[-1]
        worst = max(worst, residual / (nu * (nu - basis.next_pole)))
    return worst


def _orthonormal_extension(A: Sparse, V: Array, X: Array) -> Array:
    """Return an A-orthonormal basis of what the columns of X add to those of V."""
    for _ in range(2):  # a second pass removes the round-off of the first
        energies = quadratic_forms(A, X)
        X = X[:, energies > 0] / np.sqrt(energies[energies > 0])
        for _ in range(2):
            X = X - V @ (V.T @ (A @ X))
        energies, rotation = np.linalg.eigh(X.T @ (A @ X))
        X = X @ rotation[:, energies > max(1e-22, 1e-13 * energies.max(initial=0))]
    return X / np.sqrt(quadratic_forms(A, X))
