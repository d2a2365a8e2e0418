"""The lowest roots of the quadratic eigenproblem (λ²M + λC + K) φ = 0.

In the state x = (φ, λφ) the problem is linear. Its inverse about a real shift σ is an operator with
the eigenvalues 1/(λ − σ), so the wanted roots are the dominant ones. Applying it takes one solve
with the positive definite matrix K + σC + σ²M, and needs no inverse of M.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from .._core.errors import InputError
from .._core.validation import Array, Sparse, dof_weights
from .._linalg.cholesky import cholesky
from .._linalg.mass_matrix import mass_rank
from ._modes import modes

_SMALL, _MOST_DENSE = 150, 2000  # DOFs that are always solved densely, and that can be
_REAL = 1e-6  # round-off can split a double real root into a pair with this relative Im λ


def lowest_roots(K: Sparse, C: Sparse, M: Sparse, count: int) -> tuple[Array, Array]:
    """Return roots by rising |λ|, and their shapes: at least `count`, if there are so many."""
    n, rank = K.shape[0], mass_rank(M)
    rigid, omega = _rigid_modes(K, M, rank)
    # An undamped rigid-body mode can drift at a constant velocity, so its root 0 is double.
    dissipation, rotation = np.linalg.eigh(rigid.T @ (C @ rigid))
    rigid = rigid @ rotation
    drifting = rigid[:, dissipation <= 1e-13 * (C.diagonal() @ rigid**2 + omega)]
    at_zero = linalg.block_diag(rigid, drifting)

    weights = dof_weights(K, M, omega**2)
    weights = np.append(weights, weights / omega)[:, None]  # so that no unit or DOF dominates
    subspace, shift = None, omega / 4 if rigid.size else 0.0
    if n > max(_SMALL, 6 * count):
        operator = _shifted_inverse(K, C, M, shift, weights)
        subspace = _dominant_subspace(operator, weights * at_zero, shift, count)
    if subspace is None:
        if n > _MOST_DENSE:
            raise InputError(
                f"The iteration can't find {count} roots of this model. Ask for fewer. Damping in "
                "proportion to K crowds a great many real roots together near λ = −1/beta."
            )
        subspace, shift = np.linalg.qr(weights * at_zero, "complete")[0], omega
        operator = _shifted_inverse(K, C, M, shift, weights)

    inverses, vectors = _other_eigenpairs(subspace.T @ operator(subspace), at_zero.shape[1])
    # Motions without mass have infinite roots, whose inverses are round-off.
    finite = abs(inverses) * omega > (1e-7 if rank < n else 1e-13)
    roots, shapes = shift + 1 / inverses[finite], (subspace[:n] @ vectors[:, finite]) / weights[:n]
    order = np.argsort(abs(roots), kind="stable")
    roots, shapes = _one_of_each_pair(roots[order], shapes[:, order])
    return np.append(np.zeros(rigid.shape[1]), roots), np.hstack([rigid, shapes])


def _other_eigenpairs(H: Array, known: int) -> tuple[Array, Array]:
    """Return the eigenpairs of H, except for those of its first `known` coordinates.

    Those are the rigid-body states. Left in, their round-off would swamp the slow root of a
    lightly damped rigid-body motion. H maps them on to themselves, so it is block triangular.
    """
    values, lower = linalg.eig(H[known:, known:])
    T, Q = linalg.schur(H[:known, :known], "complex") if known else (np.zeros((0, 0)),) * 2
    upper = Q.conj().T @ H[:known, known:] @ lower + 0j
    for j in reversed(range(known)):
        upper[j] = (upper[j] + T[j, j + 1 :] @ upper[j + 1 :]) / (values - T[j, j])
    return values, np.vstack([Q @ upper, lower])


def _rigid_modes(K: Sparse, M: Sparse, rank: int) -> tuple[Array, float]:
    """Return the rigid-body modes, and the lowest frequency above them as a scale of time."""
    count = 1
    while True:
        found = modes(K, M, min(count, rank))
        if found.omega.any() or count >= rank:
            omega = found.omega
            return found.shapes[:, omega == 0], float(min(omega[omega > 0], default=1.0))
        count *= 8


def _shifted_inverse(
    K: Sparse, C: Sparse, M: Sparse, shift: float, weights: Array
) -> Callable[[Array], Array]:
    """Return the operator, for columns of states that are multiplied by `weights`."""
    factored = cholesky(K + shift * C + shift**2 * M)
    if factored is None:
        raise InputError(
            "A damper is so strong that round-off hides the structure beside it. Make it weaker, "
            "or replace it by a support."
        )

    def operator(states: Array) -> Array:
        u, v = np.split(states / weights, 2)
        new_u = -factored[1](C @ u + M @ (v + shift * u))
        return weights * np.vstack([new_u, u + shift * new_u])

    return operator


def _dominant_subspace(
    operator: Callable[[Array], Array], known: Array, shift: float, count: int
) -> Array | None:
    """Return orthonormal states that hold the `count` lowest roots, or None if Arnoldi stalls.

    Arnoldi's method can miss a copy of a repeated root. It is therefore run again without the
    states found, until the next root lies beyond the wanted ones.
    """
    size, random = len(known), np.random.default_rng(0)
    subspace, found = np.linalg.qr(known)[0], np.zeros(0, complex)

    def outside(states: Array) -> Array:
        return states - subspace @ (subspace.T @ states)

    def deflated(state: Array) -> Array:
        return outside(operator(outside(state.reshape(-1, 1))))

    wanted = 2 * count
    while subspace.shape[1] < size / 2:
        try:
            inverses, vectors = eigs(
                LinearOperator((size, size), deflated, dtype=float),
                wanted,
                ncv=2 * wanted + 20,
                v0=random.standard_normal(size),
                tol=1e-12,
                maxiter=100,
            )
        except ArpackError:
            return None
        sizes = np.sort(abs(found[found.imag >= 0]))
        nearest = 1 / abs(inverses).max() - shift  # no root that is left has a smaller |λ|
        if len(sizes) >= count and nearest > (1 - 1e-8) * sizes[count - 1]:
            return subspace
        new = linalg.orth(outside(np.hstack([vectors.real, vectors.imag])), 1e-9)
        subspace = np.hstack([subspace, new])
        found = np.append(found, shift + 1 / linalg.eigvals(new.T @ operator(new)))
        wanted = max(2, subspace.shape[1] - known.shape[1] - 2 * count)
    return None


def _one_of_each_pair(roots: Array, shapes: Array) -> tuple[Array, Array]:
    """Keep the roots with Im λ > 0, and all real roots."""
    is_real = abs(roots.imag) <= _REAL * abs(roots)
    # A split double root has conjugate shapes, whose real and imaginary parts are its two shapes.
    real_shapes = np.where(roots.imag == 0, shapes.real, shapes.real + shapes.imag)
    roots, shapes = (
        np.where(is_real, roots.real + 0j, roots),
        np.where(is_real, real_shapes, shapes),
    )
    return roots[roots.imag >= 0], shapes[:, roots.imag >= 0] + 0j
