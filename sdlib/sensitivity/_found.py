"""Check the modes that a derivative starts from, and sort them into repeated groups."""

import numpy as np

from .._core.errors import warn
from .._core.validation import Sparse, real_array
from .._linalg.factorization import CLEAR, STIFF_LINKS
from .._linalg.mass_matrix import mass_rank
from .._linalg.repeated_eigenvalues import repeated_groups
from ..dynamics import InputError, Modes, modes

_NEAR = 1e-4


def groups_of(found: Modes, tolerance: float) -> list[slice]:
    """Return the repeated groups. The last reaches past the modes if `count` has cut it."""
    if real_array("tolerance", tolerance).ndim or not 0 <= tolerance < 1:
        raise InputError(f"tolerance is a relative gap from 0 to below 1, not {tolerance!r}.")
    values, uncertainty = found.eigenvalues, found.uncertainty
    if np.isfinite(found.next_eigenvalue):
        values = np.append(values, found.next_eigenvalue)
        uncertainty = np.append(uncertainty, uncertainty[-1])
    groups = repeated_groups(values, uncertainty, tolerance)
    return [group for group in groups if group.start < len(found.eigenvalues)]


def whole_groups(K: Sparse, M: Sparse, found: Modes, tolerance: float) -> tuple[Modes, list[slice]]:
    """Return the modes and their groups, with a group that `count` has cut made whole."""
    count, groups = len(found.eigenvalues), groups_of(found, tolerance)
    if groups[-1].stop > count:
        while groups[-1].stop > len(found.eigenvalues):
            found = modes(K, M, min(2 * groups[-1].stop, mass_rank(M)))
            groups = [group for group in groups_of(found, tolerance) if group.start < count]
        warn(
            f"count = {count} cuts a repeated group: {name_of(groups[-1])} share an eigenvalue. "
            "The whole group was solved, and its members with the smallest derivatives are "
            f"returned. Ask for {groups[-1].stop} modes to get them all."
        )
    return found, groups


def warn_if_near(found: Modes, groups: list[slice]) -> None:
    """Warn of eigenvalues for which it is doubtful whether they are distinct or repeated."""
    values = np.append(found.eigenvalues, found.next_eigenvalue)
    for group in groups:
        members, noise = values[group], found.uncertainty[group].max()
        near, spread = _NEAR * abs(members[0]), members[-1] - members[0]
        if near < spread <= 2 * noise * (len(members) - 1) and members[0] > CLEAR * noise:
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
                f"only for tiny changes. Pass tolerance={_NEAR:g} to treat them as repeated."
            )
        elif gap < 20 * noise:
            warn(
                f"The eigenvalues of {pair} are so close that rounding K can mix their shapes, "
                f"and so their derivatives. {STIFF_LINKS}"
            )


def name_of(group: slice) -> str:
    link = "and" if group.stop - group.start == 2 else "to"
    return f"modes {group.start + 1} {link} {group.stop}"
