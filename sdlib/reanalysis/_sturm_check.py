"""Run the paper's search, and check its roots by the Sturm sequence count."""

from functools import partial

import numpy as np

from .._core.errors import InputError, warn
from .._core.validation import Array
from ..dynamics import Modes
from ._characteristic_equation import CharacteristicFunction
from ._craig_bampton_form import CraigBamptonForm
from ._kashiwagi import find_roots
from ._modification import Modification
from ._modified_modes import ModifiedModes, recover_shapes


def search_and_check(
    form: CraigBamptonForm,
    old: Modes,
    change: Modification,
    masses: Array,
    count: int,
    method: str,
    divisions: int,
) -> ModifiedModes:
    """Return the lowest `count` modes that the paper's search finds, and warn if it misses any.

    `old` holds every original mode, and `masses` is the diagonal of the new M.
    """
    m = len(form.dofs)
    if change.rank < m:
        raise InputError(
            f"method={method!r} needs mass on every DOF, and this change leaves a motion without. "
            "Use the default method."
        )
    # By interlacing, the roots wanted lie below old eigenvalue count + m, if there is one.
    ends = np.append(0, old.omega[: count + m] ** 2)
    if count + m > len(old.eigenvalues):
        ends = np.append(ends, 2 * max(ends[-1], form.solve(change, count, 0).values[-1]))
    f = CharacteristicFunction(old, form.dofs, change.dK, change.dM)
    roots = find_roots(f, ends, count, divisions, fit=method == "rational")

    margin = 1e-6 * roots + 10 * old.uncertainty[:count].max()
    top = (roots + margin)[-1] if len(roots) == count else ends[-1]
    missed = _count_missed_roots(form, change, roots, margin, top, count)
    round_off = np.maximum(1e-9 * roots, old.uncertainty[: len(roots)])
    shapes = partial(_shapes, f, old, roots, masses)
    return ModifiedModes(roots, round_off, np.nan, method, 0 * roots, f.evaluations, missed, shapes)


def _count_missed_roots(
    form: CraigBamptonForm,
    change: Modification,
    roots: Array,
    margin: Array,
    top: float,
    count: int,
) -> int:
    """Count on both sides of each root, and warn of false or missed roots below `top`."""
    trials = np.concatenate([[0, top], roots - margin, roots + margin])
    below_zero, total, *sides = form.count_below(change, trials).tolist()
    if below_zero:
        form.solve(change, 1, 0)  # refuses an unstable structure, but not a free one
    confirmed = passed = 0
    for below, above in zip(sides[: len(roots)], sides[len(roots) :], strict=True):
        if max(passed, below) < above:  # an eigenvalue is there that no earlier root has taken
            confirmed, passed = confirmed + 1, max(passed, below) + 1
    missed, false = max(total, count) - confirmed, len(roots) - confirmed
    if missed:
        also = f"Another {false} of its results are false or have stopped short. " if false else ""
        warn(
            f"The search missed {missed} root{'s' * (missed > 1)}: it found {confirmed} up to "
            f"λ = {top:.6g}, where the count shows {confirmed + missed}. {also}"
            "The default method misses none."
        )
    return missed


def _shapes(f: CharacteristicFunction, old: Modes, roots: Array, masses: Array) -> Array:
    """Return the paper's mode shapes on all DOFs, and warn if they are not orthogonal."""
    amplitudes, overlaps = f.modes_at(roots)
    if abs(overlaps - np.eye(len(roots))).max(initial=0) > 1e-3:
        warn("The paper's shapes are not orthogonal, as at repeated roots. Use the default method.")
    return recover_shapes(amplitudes, old.shapes.T, roots, 0 * roots, masses, len(roots))
