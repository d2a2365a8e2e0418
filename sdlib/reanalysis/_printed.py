"""The paper's method from start to end, with the count as its referee."""

from functools import partial

import numpy as np

from .._core.errors import InputError, warn
from .._core.validation import Array
from ..dynamics import Modes
from ._change import Changed
from ._determinant import Determinant
from ._interface import Interface
from ._rational import search
from ._result import ModifiedModes, recovered


def as_printed(
    interface: Interface, old: Modes, change: Changed, count: int, method: str, divisions: int
) -> ModifiedModes:
    """Return the lowest `count` roots that the search finds. `old` holds every mode."""
    m = len(interface.dofs)
    if change.rank < m:
        raise InputError(
            f"method={method!r} needs mass on every DOF, and this change leaves a motion without. "
            "Use the default method."
        )
    # By interlacing, the roots wanted lie below old eigenvalue count + m, if there is one.
    ends = np.append(0, old.omega[: count + m] ** 2)
    if count + m > len(old.eigenvalues):
        ends = np.append(ends, 2 * max(ends[-1], interface.solve(change, count, 0).values[-1]))
    f = Determinant(old, interface.dofs, change.dK, change.dM)
    roots = search(f, ends, count, divisions, method == "rational")

    missed = _refereed(interface, change, roots, count, ends[-1], old.uncertainty[:count].max())
    noise = np.maximum(1e-9 * roots, old.uncertainty[: len(roots)])
    shapes = partial(_shapes, f, old, roots, interface.masses(change))
    return ModifiedModes(roots, noise, np.nan, method, 0 * roots, f.evaluations, missed, shapes)


def _refereed(
    interface: Interface, change: Changed, roots: Array, count: int, end: float, rounding: float
) -> int:
    """Count on both sides of each root. Warn of false and of missed ones; return the missed."""
    margins = 1e-6 * roots + 10 * rounding
    top = (roots + margins)[-1] if len(roots) == count else end
    trials = np.concatenate([[0, top], roots - margins, roots + margins])
    negative, total, *sides = interface.count_below(change, trials).tolist()
    if negative:
        interface.solve(change, 1, 0)  # refuses an unstable structure, but not a free one
    true = passed = 0
    for below, above in zip(sides[: len(roots)], sides[len(roots) :], strict=True):
        if max(passed, below) < above:  # an eigenvalue is there that no earlier root has taken
            true, passed = true + 1, max(passed, below) + 1
    missed, false = max(total, count) - true, len(roots) - true
    if missed:
        warn(
            f"The search missed {missed} root{'s' * (missed > 1)}: it found {true} up to "
            f"λ = {top:.6g}, where the count shows {true + missed}. "
            + f"Another {false} of its results are false or have stopped short. " * (false > 0)
            + "The default method misses none."
        )
    return missed


def _shapes(f: Determinant, old: Modes, roots: Array, masses: Array) -> Array:
    amplitudes, overlaps = f.modes_at(roots)
    if abs(overlaps - np.eye(len(roots))).max(initial=0) > 1e-3:
        warn("The paper's shapes are not orthogonal, as at repeated roots. Use the default method.")
    return recovered(amplitudes, old.shapes.T, roots, 0 * roots, masses, len(roots))
