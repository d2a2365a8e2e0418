"""Derivatives of eigenvalues and mode shapes. Equation numbers follow Jung, Kim, Lee and Lee."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from .._core.errors import warn, within_range
from .._core.tables import ShownAsTable, Table
from .._core.validation import (
    EPS,
    Array,
    Matrix,
    Sparse,
    dof_weights,
    matrix_pair,
    one_of,
    scaled,
    symmetric_matrix,
)
from .._linalg.repeated_eigenvalues import repeated_groups, standard_basis
from ..dynamics import InputError, Modes, check_modes
from . import _systems
from ._found import name_of, warn_if_near, whole_groups
from ._together import together

_FEW = 200  # DOFs, up to which a factorisation for each mode costs next to nothing
_SYSTEMS = {
    "exact": _systems.symmetric_border,
    "bordered": _systems.symmetric_border,
    "dailey": _systems.pinned,
    "nelson": _systems.pinned,
    "rudisill-chu": _systems.unsymmetric_border,
}


@dataclass(frozen=True, eq=False, repr=False)
class EigenDerivatives(ShownAsTable):
    """Modes and their rates of change with a parameter p.

    eigenvalues, d_eigenvalues: λ and dλ/dp. Within a repeated group, dλ/dp ascends.
    shapes: n × count, mass-normalised. Where eigenvalues repeat these are the adjacent modes,
    the ones that vary smoothly with p, and may differ from the modes passed in.
    d_shapes: the derivatives of `shapes`, which stay mass-normalised as p varies.
    """

    eigenvalues: Array
    d_eigenvalues: Array
    shapes: Array
    d_shapes: Array

    def _table(self) -> Table:
        columns = {
            "mode": range(1, len(self.eigenvalues) + 1),
            "λ (rad²/s²)": self.eigenvalues,
            "dλ/dp": self.d_eigenvalues,
        }
        return Table(f"Eigenpair derivatives of {len(self.shapes)} DOFs", columns)


@within_range
def eigen_derivatives(
    K: Matrix,
    M: Matrix,
    dK: Matrix,
    dM: Matrix,
    found: Modes,
    *,
    d2K: Matrix | None = None,
    d2M: Matrix | None = None,
    method: str = "exact",
    tolerance: float = 1e-9,
) -> EigenDerivatives:
    """Return the derivatives of the modes `found` by a parameter of K and M.

    dK, dM, d2K and d2M are derivatives by that parameter; 0 stands for a zero matrix. The second
    derivatives matter only to `d_shapes`, and only where eigenvalues repeat. Eigenvalues count as
    repeated within their uncertainty plus the relative gap `tolerance`.

    method:
      "exact"         the bordered system, completed by Dailey's rotation of repeated modes
      "bordered"      the paper's eqs. 28 and 33, which lack that rotation
      "dailey"        pinned DOFs and the rotation; also exact
      "nelson", "rudisill-chu"    distinct eigenvalues only

    Above 200 DOFs, "exact" solves its systems by iteration, on one factorisation of K.

    >>> import sdlib as sd
    >>> K, M = [[2, -1], [-1, 2]], np.eye(2)
    >>> eigen_derivatives(K, M, [[1, 0], [0, 0]], 0, sd.modes(K, M, 2)).d_eigenvalues.round(12)
    array([0.5, 0.5])
    """
    one_of("method", method, _SYSTEMS)
    K, M = matrix_pair(K, M)
    check_modes(K, M, found)
    count = len(found.eigenvalues)
    weights = dof_weights(K, M, found.eigenvalues[-1])
    second_given = d2K is not None or d2M is not None
    given = {"dK": dK, "dM": dM, "d2K": d2K, "d2M": d2M}
    dK, dM, d2K, d2M = (_derivative(name, matrix, weights) for name, matrix in given.items())
    found, groups = whole_groups(K, M, found, tolerance)
    _check_method(method, groups, second_given)
    warn_if_near(found, groups)

    values, rates = np.empty((2, groups[-1].stop))
    shapes, ties = np.empty((K.shape[0], len(values))), []
    for group in groups:
        values[group] = found.eigenvalues[group].mean()
        shapes[:, group], rates[group], tied = _adjacent_modes(
            K, M, dK, dM, found, group, tolerance
        )
        ties.append(tied)
    momenta, d_momenta = M @ shapes, dM @ shapes
    F = momenta * rates + d_momenta * values - dK @ shapes  # eq. 16
    d_shapes = together(K, M, shapes, values, F) if method == "exact" and len(F) > _FEW else None
    if d_shapes is None:
        d_shapes = _systems.in_turn(_SYSTEMS[method], K, M, groups, values, shapes, F)

    for group, tied in zip(groups, ties, strict=True):
        Z, MZ, dMZ, V = (A[:, group] for A in (shapes, momenta, d_momenta, d_shapes))
        value, rate = values[group.start], rates[group]
        C = -MZ.T @ V - 0.5 * Z.T @ dMZ  # eqs. 6 and 32: keeps the modes normalised
        if method != "bordered" and not tied.all():
            R = Z.T @ (dK @ V - value * (dM @ V)) - (Z.T @ dMZ + MZ.T @ V) * rate  # eq. 24
            R += 0.5 * Z.T @ (d2K @ Z - value * (d2M @ Z))
            np.divide(R, rate - rate[:, None], out=C, where=~tied)  # eq. 25
        V += Z @ C
    return EigenDerivatives(
        found.eigenvalues[:count].copy(), rates[:count], shapes[:, :count], d_shapes[:, :count]
    )


def _derivative(name: str, matrix: Matrix, weights: Array) -> Sparse:
    if matrix is None or (np.isscalar(matrix) and matrix == 0):
        return sparse.csr_array((len(weights), len(weights)))
    return symmetric_matrix(name, matrix, weights)


def _check_method(method: str, groups: list[slice], second_given: bool) -> None:
    repeated = [group for group in groups if group.stop - group.start > 1]
    if not repeated:
        return
    fact = f"An eigenvalue is repeated ({name_of(repeated[0])})"
    if method in ("nelson", "rudisill-chu"):
        raise InputError(f"{fact}, which method={method!r} can't handle. Use the default method.")
    if method == "bordered":
        warn(
            f"{fact}, and method='bordered' assumes that such modes don't turn into each other. "
            "If they do, d_shapes is wrong. The default method is exact."
        )
    elif not second_given:
        warn(
            f"{fact}, so d_shapes depends on d2K and d2M, which were taken as zero. "
            "Pass them, or d2K=0 if K and M are linear in the parameter."
        )


def _adjacent_modes(
    K: Sparse, M: Sparse, dK: Sparse, dM: Sparse, found: Modes, group: slice, tolerance: float
) -> tuple[Array, Array, Array]:
    """Return Z and Λ′ of eq. 17, and a matrix that marks the pairs of modes with equal λ′."""
    shapes, value = found.shapes[:, group], found.eigenvalues[group].mean()
    rates, rotation = linalg.eigh(shapes.T @ (dK @ shapes - value * (dM @ shapes)))
    if len(rates) == 1:
        return shapes, rates, np.ones((1, 1), bool)
    dG, weights = dK - value * dM, dof_weights(K, M, value)
    # What blurs λ′: rounding in the sums, the doubt in λ, and the shapes' own last digits.
    noise = (
        4 * EPS * (abs(shapes).T @ (abs(dG) @ abs(shapes))).max()
        + found.uncertainty[group].max() * abs(shapes.T @ (dM @ shapes)).max()
        + 1e-13 * abs(found.eigenvalues[group][-1]) * abs(scaled(dG, weights)).max()
    )
    Z, tied = shapes @ rotation, np.zeros((len(rates), len(rates)), bool)
    for part in repeated_groups(rates, np.full(len(rates), noise), tolerance):
        Z[:, part], tied[part, part] = standard_basis(Z[:, part], np.sqrt(M.diagonal())), True
    if tied.sum() > len(rates):
        warn(
            f"Among {name_of(group)} the eigenvalue derivatives repeat too. d_eigenvalues is "
            "right, but first derivatives don't single out those shapes: theirs are taken not "
            "to turn into each other, which is valid if the eigenvalues stay equal."
        )
    return Z, rates, tied
