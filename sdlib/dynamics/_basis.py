"""Check a basis that the user passes, and say if it was made for something else."""

from typing import Any, Protocol, TypeAlias

import numpy as np
from scipy.sparse.linalg import splu

from .._core.errors import InputError, warn
from .._core.validation import Array, Matrix, Sparse, dof_weights, real_array
from .._linalg.cholesky import for_superlu
from ._modes import REPEATED, Modes, are_modes_of, cuts_group, quadratic_forms
from ._problem import dense

_SEARCHED = 3000  # DOFs, up to which a factorisation in search of a missing mode is cheap


class _HasShapes(Protocol):
    @property
    def shapes(self) -> Array: ...


class _HasVectors(Protocol):
    @property
    def vectors(self) -> Array: ...


Basis: TypeAlias = Matrix | _HasShapes | _HasVectors  # columns, modes or a `RitzBasis`


def checked_basis(basis: Basis | None, K: Sparse, M: Sparse, loads: Array) -> Array | None:
    """Return the columns of a matrix, or the `.shapes` or `.vectors` of a result."""
    if basis is None:
        return None
    X = real_array("basis", dense(getattr(basis, "shapes", getattr(basis, "vectors", basis))))
    size = K.shape[0]
    if X.ndim not in (1, 2) or len(X) != size or not X.any():
        raise InputError(
            f"basis must have {size} rows, one per DOF, and a column for each vector, not all "
            f"zero. Its shape is {X.shape}."
        )
    X = X.reshape(size, -1)
    if hasattr(basis, "eigenvalues") and not _belongs_to(K, M, X, basis):
        warn(
            "basis holds the modes of another K and M, so it may miss this structure's motion, or "
            "number its DOFs differently. Find the modes again. To use the old shapes as an "
            "approximation on purpose, pass basis.shapes."
        )
    elif isinstance(basis, Modes) and cuts_group(basis):
        count = len(basis.eigenvalues)
        _warn_of_cut(f"modes {count} and {count + 1} have the same frequency")
    X = X if X.any(axis=0).all() else X[:, X.any(axis=0)]
    is_matrix = not (isinstance(basis, Modes) or hasattr(basis, "vectors"))
    searched = is_matrix and loads.any() and X.shape[1] < size <= _SEARCHED
    if searched and (value := _eigenvalue_of_cut_group(K, M, X, loads)):
        _warn_of_cut(f"it holds only some of the modes at {np.sqrt(value) / (2 * np.pi):.4g} Hz")
    return X


def _warn_of_cut(fact: str) -> None:
    warn(
        f"basis cuts a repeated group: {fact}. The structure may then move in one direction, and "
        "stand still in another that is just like it. Take more modes, until the next frequency "
        "differs."
    )


def _eigenvalue_of_cut_group(K: Sparse, M: Sparse, X: Array, loads: Array) -> float | None:
    """Return the eigenvalue of the highest mode in X, if X lacks a loaded mode that shares it."""
    # 1. Find the highest column of X that is a mode.
    energies, masses = quadratic_forms(K, X), quadratic_forms(M, X)
    quotients = energies / np.where(masses > 0, masses, np.inf)
    forces, weights = K @ X, dof_weights(K)[:, None]
    residuals = np.linalg.norm((forces - (M @ X) * quotients) / weights, axis=0)
    is_mode = residuals < 1e-7 * np.linalg.norm(forces / weights, axis=0)
    if not (eigenvalue := float(quotients[is_mode].max(initial=0))):
        return None

    # 2. Find the mode of that eigenvalue which each load excites, and how much of it X lacks.
    loads = loads[:, loads.any(axis=0)]
    if (excited := _excited_modes(K, M, eigenvalue, loads)) is None:
        return None
    share_missing = _share_outside(M, X / np.linalg.norm(weights * X, axis=0), excited)

    # 3. Compare the static work of each load in the missing part with that in each column of X.
    work_missing = share_missing * np.sum(excited * loads, axis=0) ** 2 / eigenvalue
    is_flexible = quotients > 1e-8 * eigenvalue
    work = (X.T @ loads) ** 2 / np.where(is_flexible, energies, np.inf)[:, None]
    matters = work_missing > 1e-3 * work.max(axis=0)
    # A reduction may hold an unloaded mode exactly, and its loaded partner roughly. That is no cut.
    in_group = is_mode & (quotients > (1 - REPEATED) * eigenvalue)
    is_cut = (work[in_group].sum(axis=0) > 1e-6 * work_missing) | (share_missing > 0.99)
    return eigenvalue if (matters & is_cut).any() else None


def _excited_modes(K: Sparse, M: Sparse, eigenvalue: float, loads: Array) -> Array | None:
    """Return the mode of `eigenvalue` that each load excites, by shifted inverse iteration."""
    try:
        solve = splu(for_superlu(K - (1 - REPEATED / 10) * eigenvalue * M)).solve
    except RuntimeError:  # K and M share a null vector, which the solvers go on to name
        return None
    shapes = solve(loads)
    for _ in range(2):
        shapes = solve(M @ (shapes / abs(shapes).max(axis=0)))
    return shapes / np.sqrt(quadratic_forms(M, shapes))


def _share_outside(M: Sparse, X: Array, shapes: Array) -> Array:
    """Return the share of each shape's kinetic energy that lies outside the span of X."""
    weights = np.sqrt(M.diagonal())[:, None]
    X, shapes = weights * X, weights * shapes
    outside = shapes - X @ np.linalg.lstsq(X, shapes, rcond=None)[0]
    return np.sum(outside**2, axis=0) / np.sum(shapes**2, axis=0)


def _belongs_to(K: Sparse, M: Sparse, shapes: Array, result: Any) -> bool:
    """Say if these are the modes of K and M, or of a model within about 0.1 % of them."""
    values, exact = result.eigenvalues, type(result) is Modes
    if exact and are_modes_of(K, M, result):
        return True
    if np.shape(values) != shapes.shape[1:]:
        return True
    allowed = 1e-3 * abs(values) + 1e-12 * (abs(K.diagonal()) @ shapes**2 + abs(values).max())
    if exact:  # Unlike a reduced model's modes, these must leave no force out of balance.
        residuals = (K @ shapes - (M @ shapes) * values) / dof_weights(K)[:, None]
        if (np.sum(residuals**2, axis=0) > 1e-3 * allowed).any():
            return False
    same_strain = abs(quadratic_forms(K, shapes) - values) <= allowed
    return bool(same_strain.all() and (abs(quadratic_forms(M, shapes) - 1) <= 1e-3).all())
