"""Check a basis that the user passes, and say if it was made for something else."""

from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from .._core.errors import InputError, warn
from .._core.validation import Array, Sparse, dof_weights, real_array
from .._linalg.cholesky import for_superlu
from ._modes import REPEATED, Modes, are_modes_of, cuts_group, quadratic_forms
from ._problem import dense

_SEARCHED = 3000  # DOFs, up to which a factorisation in search of a missing mode is cheap


def checked_basis(basis: Any, K: Sparse, M: Sparse, loads: Array) -> Array | None:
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
    if searched and (value := _missing_twin(K, M, X, loads)):
        _warn_of_cut(f"it holds only some of the modes at {np.sqrt(value) / (2 * np.pi):.4g} Hz")
    return X


def _warn_of_cut(fact: str) -> None:
    warn(
        f"basis cuts a repeated group: {fact}. The structure may then move in one direction, and "
        "stand still in another that is just like it. Take more modes, until the next frequency "
        "differs."
    )


def _missing_twin(K: Sparse, M: Sparse, X: Array, loads: Array) -> float | None:
    """Return the eigenvalue of the highest mode in X, if the loads excite a twin that X lacks."""
    strain, inertia, weights = K @ X, M @ X, dof_weights(K)[:, None]
    energies, masses = np.sum(X * strain, axis=0), np.sum(X * inertia, axis=0)
    values = energies / np.where(masses > 0, masses, np.inf)
    residuals = np.linalg.norm((strain - inertia * values) / weights, axis=0)
    is_mode = residuals < 1e-7 * np.linalg.norm(strain / weights, axis=0)
    if not (value := values[is_mode].max(initial=0)):
        return None
    try:
        solve = splu(for_superlu(K - (1 - REPEATED / 10) * value * M)).solve
    except RuntimeError:  # K and M share a null vector, which the solvers go on to name
        return None
    # Inverse iteration so near the eigenvalue leaves the mode of the group that each load excites.
    loads = loads[:, loads.any(axis=0)]
    excited = solve(loads)
    for _ in range(2):
        excited = solve(M @ (excited / abs(excited).max(axis=0)))
    excited /= np.sqrt(np.sum(excited * (M @ excited), axis=0))
    roots = np.sqrt(M.diagonal())[:, None]
    spanned, target = roots * X / np.linalg.norm(weights * X, axis=0), roots * excited
    outside = target - spanned @ np.linalg.lstsq(spanned, target, rcond=None)[0]
    share = np.sum(outside**2, axis=0) / np.sum(target**2, axis=0)
    # It matters if its static work is a thousandth of that in the best of the flexible columns.
    missing, flexible = share * np.sum(excited * loads, axis=0) ** 2 / value, values > 1e-8 * value
    held = np.max((X[:, flexible].T @ loads) ** 2 / energies[flexible, None], axis=0)
    # A reduction may hold an unloaded mode exactly and its loaded twin roughly. That is no cut.
    twins = is_mode & (values > (1 - REPEATED) * value)
    loaded = np.sum((X[:, twins].T @ loads) ** 2 / energies[twins, None], axis=0) > 1e-6 * missing
    return float(value) if ((missing > 1e-3 * held) & (loaded | (share > 0.99))).any() else None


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
