"""The paper's method from start to end, with the count as its referee."""

from functools import partial

import numpy as np

from ..dynamics._checks import Array
from ..dynamics._errors import InputError, warn
from ..dynamics._modes import Modes
from ._change import Changed
from ._condensed import Condensed
from ._determinant import Determinant
from ._rational import search
from ._result import ModifiedModes, recovered


def as_printed(
    condensed: Condensed, old: Modes, change: Changed, count: int, method: str, divisions: int
) -> ModifiedModes:
    """Return the lowest `count` roots that the search finds. `old` holds every mode."""
    m = len(condensed.dofs)
    if change.rank < m:
        raise InputError(
            f"method={method!r} needs mass on every DOF, and this change leaves a motion without. "
            "Use the default method."
        )
    # By interlacing, the roots wanted lie below old eigenvalue count + m, if there is one.
    ends = np.append(0, old.omega[: count + m] ** 2)
    if count + m > len(old.eigenvalues):
        ends = np.append(ends, 2 * max(ends[-1], condensed.solve(change, count, 0).values[-1]))
    f = Determinant(old, condensed.dofs, change.dK, change.dM)
    roots = search(f, ends, count, divisions, method == "rational")

    top = roots[-1] * (1 + 1e-6) if len(roots) == count else ends[-1]
    negative, below = condensed.count_below(change, np.array([0, top]))
    if negative:
        condensed.solve(change, 1, 0)  # refuses an unstable structure, but not a free one
    missed = max(int(below), count) - len(roots)
    if missed:
        warn(
            f"The search missed {missed} root{'s' * (missed > 1)}: it found {len(roots)} up to "
            f"λ = {top:.6g}, where the count shows {len(roots) + missed}. "
            "Use more divisions, or the default method, which misses none."
        )
    noise = np.maximum(1e-9 * roots, old.uncertainty[: len(roots)])
    shapes = partial(_shapes, f, old, roots, condensed.masses(change))
    return ModifiedModes(roots, noise, np.nan, method, 0 * roots, f.evaluations, missed, shapes)


def _shapes(f: Determinant, old: Modes, roots: Array, masses: Array) -> Array:
    return recovered(f.coordinates(roots), old.shapes.T, roots, 0 * roots, masses, len(roots))
