"""Sort the modes into groups of equal eigenvalues, and find the adjacent modes of each group."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._core.errors import InputError, warn
from .._core.validation import EPS, Array, Sparse, dof_weights, real_array, scaled
from .._linalg.factorization import CLEAR, STIFF_LINKS
from .._linalg.mass_matrix import mass_rank
from .._linalg.repeated_eigenvalues import repeated_groups, standard_basis
from ..dynamics import Modes, modes

_NEARLY_REPEATED = 1e-4  # a relative gap between two eigenvalues


class AdjacentModes(NamedTuple):
    """The modes Z of one eigenvalue that vary smoothly with the parameter, and the λ′ of each.

    `equal_derivatives` is a square mask of the pairs of modes whose λ′ are equal too.
    """

    eigenvalue: float
    d_eigenvalues: Array
    shapes: Array
    equal_derivatives: Array


def adjacent_modes(
    K: Sparse, M: Sparse, dK: Sparse, dM: Sparse, found: Modes, group: slice, tolerance: float
) -> AdjacentModes:
    """Solve (ΨᵀHΨ) Γ = Γ Λ′ with H = K′ − λM′, and form Z = ΨΓ, for the modes Ψ of one group.

    This is step 2 of Algorithm 3 in lesson 1, and eq. 17 of the paper. For a distinct eigenvalue it
    is Fox and Kapoor's formula λ′ = φᵀHφ.
    """
    shapes, eigenvalue = found.shapes[:, group], found.eigenvalues[group].mean()
    d_eigenvalues, rotation = linalg.eigh(shapes.T @ (dK @ shapes - eigenvalue * (dM @ shapes)))
    size = len(d_eigenvalues)
    equal = np.eye(size, dtype=bool)
    if size == 1:
        return AdjacentModes(eigenvalue, d_eigenvalues, shapes, equal)

    Z, round_off = shapes @ rotation, _derivative_round_off(K, M, dK, dM, found, group)
    for part in repeated_groups(d_eigenvalues, np.full(size, round_off), tolerance):
        Z[:, part] = standard_basis(Z[:, part], np.sqrt(M.diagonal()))
        equal[part, part] = True
    if equal.sum() > size:
        warn(
            f"Among {name_of(group)} the eigenvalue derivatives repeat too. d_eigenvalues is "
            "right, but first derivatives don't single out those shapes: theirs are taken not "
            "to turn into each other, which is valid if the eigenvalues stay equal."
        )
    return AdjacentModes(eigenvalue, d_eigenvalues, Z, equal)


def eigenvalue_groups(found: Modes, tolerance: float) -> list[slice]:
    """Return a slice for each eigenvalue. The last reaches past the modes if its group was cut."""
    if real_array("tolerance", tolerance).ndim or not 0 <= tolerance < 1:
        raise InputError(f"tolerance is a relative gap from 0 to below 1, not {tolerance!r}.")
    values, uncertainty = found.eigenvalues, found.uncertainty
    if np.isfinite(found.next_eigenvalue):
        values = np.append(values, found.next_eigenvalue)
        uncertainty = np.append(uncertainty, uncertainty[-1])
    groups = repeated_groups(values, uncertainty, tolerance)
    return [group for group in groups if group.start < len(found.eigenvalues)]


def complete_groups(
    K: Sparse, M: Sparse, found: Modes, tolerance: float
) -> tuple[Modes, list[slice]]:
    """Return the modes and their groups, after finding any modes that the last group lacks."""
    count, groups = len(found.eigenvalues), eigenvalue_groups(found, tolerance)
    if groups[-1].stop > count:
        while groups[-1].stop > len(found.eigenvalues):
            found = modes(K, M, min(2 * groups[-1].stop, mass_rank(M)))
            groups = [group for group in eigenvalue_groups(found, tolerance) if group.start < count]
        warn(
            f"count = {count} cuts a repeated group: {name_of(groups[-1])} share an eigenvalue. "
            "The whole group was solved, and its members with the smallest derivatives are "
            f"returned. Ask for {groups[-1].stop} modes to get them all."
        )
    return found, groups


def warn_if_nearly_repeated(found: Modes, groups: list[slice]) -> None:
    """Warn of eigenvalues for which it is doubtful whether they are distinct or repeated."""
    values = np.append(found.eigenvalues, found.next_eigenvalue)
    for group in groups:
        members, round_off = values[group], found.uncertainty[group].max()
        near, spread = _NEARLY_REPEATED * abs(members[0]), members[-1] - members[0]
        if near < spread <= 2 * round_off * (len(members) - 1) and members[0] > CLEAR * round_off:
            warn(
                f"The eigenvalues of {name_of(group)} differ by {spread:.2g}, but rounding K can "
                "explain that, so they were treated as repeated. If they are distinct, their "
                f"derivatives are wrong. {STIFF_LINKS}"
            )
        if group.stop >= len(values):
            continue
        pair, gap = f"modes {group.stop} and {group.stop + 1}", values[group.stop] - members[-1]
        if gap < near:
            warn(
                f"The eigenvalues of {pair} are nearly repeated, so their derivatives may hold "
                f"only for tiny changes. Pass tolerance={_NEARLY_REPEATED:g} to treat them as "
                "repeated."
            )
        elif gap < 20 * round_off:
            warn(
                f"The eigenvalues of {pair} are so close that rounding K can mix their shapes, "
                f"and so their derivatives. {STIFF_LINKS}"
            )


def name_of(group: slice) -> str:
    """Return words such as "modes 2 and 3" for a message."""
    link = "and" if group.stop - group.start == 2 else "to"
    return f"modes {group.start + 1} {link} {group.stop}"


def _derivative_round_off(
    K: Sparse, M: Sparse, dK: Sparse, dM: Sparse, found: Modes, group: slice
) -> float:
    """Return how far round-off can move the eigenvalue derivatives of a group."""
    shapes, eigenvalues = found.shapes[:, group], found.eigenvalues[group]
    H, weights = dK - eigenvalues.mean() * dM, dof_weights(K, M, eigenvalues.mean())
    from_sums = 4 * EPS * (abs(shapes).T @ (abs(H) @ abs(shapes))).max()
    from_eigenvalue = found.uncertainty[group].max() * abs(shapes.T @ (dM @ shapes)).max()
    from_shapes = 1e-13 * abs(eigenvalues[-1]) * abs(scaled(H, weights)).max()
    return from_sums + from_eigenvalue + from_shapes
