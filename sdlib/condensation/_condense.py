"""A model in the masters alone, by Guyan's method, IRS or iterated IRS."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._core.errors import InputError, warn, within_range
from .._core.progress import Progress
from .._core.tables import ShownAsTable, Table
from .._core.validation import (
    Array,
    Matrix,
    matrix_pair,
    one_of,
    real_array,
    relative_tolerance,
    whole_number,
)
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from .._linalg.repeated_eigenvalues import repeated_groups, standardise
from ._dofs import ADD_A_MASTER, checked_masters
from ._matrices import written_in_masters
from ._subspace import Subspace

_MOST_STEPS = 60
_ROWS = 20  # of the table that is shown


@dataclass(frozen=True, eq=False, repr=False)
class Condensed(ShownAsTable):
    """A reduced model and its modes. All DOFs move as T times its coordinates.

    K, M: TᵀK T and TᵀM T, dense, with rows in the order of `masters`. After `craig_bampton`, a row
    for each fixed-interface mode follows those.
    eigenvalues, shapes: its modes, recovered on all DOFs and mass-normalised.
    error: how much too high each frequency is estimated to be, relative to the full model's. But
    for rounding, the true error is no smaller. Where it is large, it can be several times this.
    iterations: the IRS steps taken; 0 for Guyan's method and for Craig–Bampton.
    static_error: for each master, the share of its static deflection under a force on it that the
    reduced model has lost. On a free structure, the other masters balance that force.
    """

    K: Array
    M: Array
    T: Array
    masters: Array
    eigenvalues: Array
    shapes: Array
    error: Array
    method: str
    iterations: int
    static_error: Array = field(default_factory=lambda: np.zeros(0))

    @property
    def omega(self) -> Array:
        """Circular frequencies in rad/s."""
        return np.sqrt(np.maximum(self.eigenvalues, 0.0))

    @property
    def hertz(self) -> Array:
        """Frequencies in Hz."""
        return self.omega / (2 * np.pi)

    def recover(self, motion: Any) -> Array:
        """Return the motion of all DOFs from the reduced one: a vector, or a column for each.

        A response has a row for each time or frequency, so use `recover(response.T).T`.
        """
        values = motion if np.iscomplexobj(motion) else real_array("motion", motion)
        if np.ndim(values) not in (1, 2) or len(values) != len(self.K):
            each = "master" + " or fixed-interface mode" * (len(self.K) > len(self.masters))
            raise InputError(
                f"motion must have {len(self.K)} rows, one per {each}; its shape is "
                f"{np.shape(values)}. For a response, pass its transpose."
            )
        return self.T @ values

    def _table(self) -> Table:
        hertz, more = self.hertz[:_ROWS], len(self.hertz) - _ROWS
        columns = {
            "mode": range(1, len(hertz) + 1),
            "f (Hz)": hertz,
            "estimated error (%)": [f"{100 * error:.4f}" for error in self.error[:_ROWS]],
        }
        steps = f", {self.iterations} step{'s' * (self.iterations != 1)}"
        title = f"{len(self.T)} DOFs condensed to {len(self.K)} by {self.method!r}"
        notes = [f"{more} more in .hertz and .error."] * (more > 0)
        if (modal := len(self.K) - len(self.masters)) > 0:
            top = np.sqrt(self.K[-1, -1]) / (2 * np.pi)
            notes.append(f"Masters: {len(self.masters)}.")
            notes.append(f"Fixed-interface modes: {modal}, up to {top:.4g} Hz.")
        if (lost := self.static_error.max(initial=0)) >= 5e-4:
            notes.append(
                f"Static deflections at the masters are up to {lost:.1%} too small "
                "(.static_error). method='guyan' and craig_bampton keep them exact."
            )
        return Table(title + steps * (self.method == "iterated"), columns, note=" ".join(notes))


@within_range
def condense(
    K: Matrix,
    M: Matrix,
    masters: Any,
    *,
    method: str = "iterated",
    modes: int | None = None,
    tolerance: float | None = None,
    iterations: int | None = None,
) -> Condensed:
    """Return the model in the DOFs `masters` alone, with an error estimate for each mode.

    method: "guyan" lets the other DOFs follow statically, and is exact for static loads on the
    masters. "irs" adds their inertia to first order. "iterated" repeats that step until the
    lowest `modes` frequencies (by default a quarter of them) are within `tolerance` (1e-6), and
    warns if they don't get there. It can take a fixed number of `iterations` instead. Each step
    gives up some static exactness, which the result's `static_error` reports.

    >>> condense([[2, -1], [-1, 1]], np.eye(2), [1], method="guyan").T
    array([[0.5],
           [1. ]])
    """
    one_of("method", method, ("iterated", "irs", "guyan"))
    K, M = matrix_pair(K, M)
    masters = checked_masters(masters, K.shape[0])
    steps = _fixed_steps(method, iterations, aimed=modes is not None or tolerance is not None)
    tolerance = relative_tolerance(1e-6 if tolerance is None else tolerance)
    rank = mass_rank(M)
    space = Subspace(K, M, rank, FixedInterface(K, masters, ADD_A_MASTER))
    wanted = _wanted(modes, space, min(rank, len(masters)))

    span, taken = space.guyan, 0
    with Progress(steps or wanted, "steps" if steps else "modes") as bar:
        while taken < (_MOST_STEPS if steps is None else steps):
            corrections, errors = space.corrections(span)
            # These errors run low, by the share that the next step would not remove.
            good = errors[: max(wanted - space.rigid, 0)] <= tolerance / 10
            if steps is None and good.all():
                break
            bar.show(taken if steps else good.sum())
            span, taken = space.improved(span, corrections), taken + 1

    final, T, small_K, small_M = written_in_masters(K, M, masters, space, span, wanted)
    errors = space.errors(final, span)
    values, shapes = final.eigenvalues, final.modes
    standardise(shapes, repeated_groups(values, 0 * values, 1e-10), np.sqrt(M.diagonal()))
    static = space.static_errors(final) if taken else np.zeros(len(masters))
    result = Condensed(small_K, small_M, T, masters, values, shapes, errors, method, taken, static)
    if steps is None:
        _review(result, wanted, tolerance)
    return result


def _fixed_steps(method: str, iterations: int | None, aimed: bool) -> int | None:
    if method != "iterated" and (aimed or iterations is not None):
        raise InputError("modes, tolerance and iterations belong to method='iterated'.")
    if iterations is None:
        return {"guyan": 0, "irs": 1}.get(method)
    if aimed:
        raise InputError("Give either iterations, or modes and tolerance.")
    return whole_number("iterations", iterations)


def _wanted(modes: int | None, space: Subspace, most: int) -> int:
    if not space.guyan.mass.any():
        raise InputError("The masters move no mass, so the model has no modes. Choose others.")
    if modes is None:
        rigid = space.nearly_rigid
        return min(rigid + max((most - rigid) // 4, 1), most)
    if whole_number("modes", modes) > most:
        raise InputError(f"modes is {modes}, but these masters give at most {most}.")
    return modes


def _review(result: Condensed, wanted: int, tolerance: float) -> None:
    errors = np.append(result.error, np.full(wanted, np.inf))[:wanted]
    if (failed := np.flatnonzero(errors > tolerance)).size:
        k = failed[0]
        warn(
            f"The frequency of mode {k + 1} is still off by about {errors[k]:.1g} (relative), "
            f"above the tolerance {tolerance:g}. The masters are too few, or can't tell the modes "
            "apart. Take more, or let select_masters choose them."
        )
