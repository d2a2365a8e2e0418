"""Set up once for a structure and a few of its DOFs, then solve for any change there."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError, warn, within_range
from .._core.parallel import check_executor
from .._core.progress import Progress
from .._core.tables import ShownAsTable, Table
from .._core.validation import (
    Array,
    Matrix,
    Sparse,
    indices,
    matrix_pair,
    one_of,
    real_array,
    whole_number,
)
from .._linalg.factorization import factor_pair
from .._linalg.mass_matrix import mass_rank
from ..dynamics import MOST_DOFS, Modes, modes
from ._change import Changed
from ._determinant import Determinant
from ._interface import Interface, Solution
from ._printed import as_printed
from ._result import ModifiedModes, recovered
from ._sizing import Sizing, find_size
from ._sweep import Sweep, blocks_at, solved, tracked

_PRINTED = "rational", "bisection"
_LARGE = 1500  # DOFs whose modes all take about a second
_MOST_CHANGED = 500  # DOFs of a large model, each of which costs several dense vectors


class Reanalysis(ShownAsTable):
    """The lowest `count` modes of K + ΔK and M + ΔM, for changes that touch only `dofs`.

    method: "counting" is exact: it brackets each root by the eigenvalue count. "basis" is for large
    models, and builds a fixed basis that keeps the relative error of each eigenvalue within
    `tolerance`. "auto" takes "basis" above 1,500 DOFs. "rational" is the search of Kashiwagi,
    Hirai and Katayama, with `divisions` parts between old eigenvalues, and "bisection" is its
    baseline. Those two can miss roots, and then warn.

    >>> study = Reanalysis([[2, -1], [-1, 1]], np.eye(2), [1], 2)
    >>> study.solve(1).eigenvalues.round(12)  # a unit spring from DOF 1 to the ground
    array([1., 3.])
    """

    @within_range
    def __init__(
        self,
        K: Matrix,
        M: Matrix,
        dofs: Any,
        count: int,
        *,
        method: str = "auto",
        tolerance: float = 1e-6,
        divisions: int = 6,
    ) -> None:
        one_of("method", method, ("auto", "counting", "basis", *_PRINTED))
        self._K, self._M = K, M = matrix_pair(K, M)
        self._count, n = whole_number("count", count), K.shape[0]
        self._dofs = dofs = indices("dofs", dofs, n).ravel()
        if len(np.unique(dofs)) < len(dofs):
            raise InputError("dofs names a DOF twice. List each once, and add up its changes.")
        if real_array("tolerance", tolerance).ndim or not 0 < tolerance < 1:
            raise InputError(f"tolerance is a relative error between 0 and 1, not {tolerance!r}.")
        if whole_number("divisions", divisions) % 2:
            raise InputError("divisions must be even: the parts mirror about the middle.")
        self._tolerance, self._divisions, self._chosen = tolerance, divisions, method == "auto"
        self._method = ("basis" if n > _LARGE else "counting") if self._chosen else method
        if self._method != "basis":
            self._require_small(f"method={self._method!r}")
        if n > MOST_DOFS and len(dofs) > _MOST_CHANGED:
            raise InputError(
                f"A change to {len(dofs):,} DOFs is not local. Above {MOST_DOFS:,} DOFs in all, at "
                f"most {_MOST_CHANGED} may change. Call sdlib.modes on the changed matrices, or "
                "sdlib.parameter_sweep for a series of them."
            )
        with Progress(4, "stages of the set-up") as bar:
            self._set_up(bar)

    def _set_up(self, bar: Progress) -> None:
        K, M, dofs, count = self._K, self._M, self._dofs, self._count
        self._rank, factor = mass_rank(M), factor_pair(K, M)
        bar.show(1)
        if count > self._rank + len(dofs) or count > K.shape[0]:
            modes(K, M, count, factor=factor)  # refuses, with the reason
        basis = self._tolerance if self._method == "basis" else None
        wanted = 2 * count + 10 if self._method == "basis" else count + len(dofs) + 7
        while True:
            old = modes(K, M, min(wanted, self._rank), factor=factor)
            bar.show(2)
            self._interface = Interface(K, M, dofs, old, count, basis, partial(bar.show, 3))
            # No change lifts a mode above its held value. The old modes must reach beyond that.
            reach = self._interface.held()[:count].max(initial=0)
            if basis is None or old.next_eigenvalue > 1.5 * reach or wanted >= self._rank:
                break
            wanted *= 2
        if self._method in _PRINTED:
            _ = self._all_modes

    @property
    def dofs(self) -> Array:
        """The DOFs that may change, in the order of the rows of dK and dM."""
        return self._dofs.copy()

    @property
    def method(self) -> str:
        """The method in use; never "auto"."""
        return self._method

    @within_range
    def solve(self, dK: Matrix | None = None, dM: Matrix | None = None) -> ModifiedModes:
        """Return the modes after adding the m × m blocks `dK` and `dM`. None means no change.

        A change from `sdlib.fem` is one argument: `solve(change(size))`.
        Each call starts from the original structure. A DOF that is left with neither stiffness
        nor mass, such as the free end of a removed member, stays at zero.
        """
        change = self._interface.checked(dK, dM)
        if self._method in _PRINTED:
            how = self._count, self._method, self._divisions
            return as_printed(self._interface, self._all_modes, change, *how)
        return self._result(change, self._interface.reviewed(change, self._count, 1), self._count)

    def sweep(
        self, change: Callable[[float], Any], sizes: Any, *, executor: Executor | None = None
    ) -> Sweep:
        """Solve for each of `sizes`, and follow each mode from one size to the next by its shape.

        `change(size)` returns (dK, dM). `sdlib.fem` makes such changes from a model.
        executor: workers for the solves. `change` is always called here, so it may be a lambda.

        >>> study = Reanalysis(np.diag([1.0, 2.0]), np.eye(2), [0], 2)
        >>> study.sweep(lambda k: (k, 0), [0, 2]).eigenvalues.round(12)
        array([[1., 2.],
               [3., 2.]])
        """
        self._require_every_root("sweep")
        check_executor(executor)
        sizes = real_array("sizes", sizes)
        if sizes.ndim != 1 or not sizes.size:
            raise InputError(f"sizes must be a list of numbers, not of shape {sizes.shape}.")
        steps = solved(self._interface, change, sizes, self._count, executor)
        return tracked(self._interface, sizes, steps, self._count, self._result)

    def size_for(
        self, change: Callable[[float], Any], mode: int, *, hertz: float, within: Any = None
    ) -> Sizing:
        """Return the size of `change` that puts a frequency at `hertz`, or why none does.

        `mode` counts from 1, in the ascending order after the change. The sizes searched are
        `within` = (lowest, highest); a change from `sdlib.fem` has limits of its own.

        >>> study = Reanalysis([[1.0]], [[1.0]], [0], 1)
        >>> found = study.size_for(lambda k: (k, 0), 1, hertz=1 / np.pi, within=(0, 10))
        >>> round(found.size, 9)
        3.0
        """
        self._require_every_root("size_for")
        if whole_number("mode", mode) > self._count:
            raise InputError(f"mode is {mode}, but count is {self._count}. Set up for more modes.")
        found = find_size(self._interface, change, mode, hertz, within)
        if found.size is not None:  # for its warnings
            changed = blocks_at(self._interface, change, found.size)
            self._result(changed, self._interface.solve(changed, mode, 0), mode)
        return found

    def matrices(self, dK: Matrix | None = None, dM: Matrix | None = None) -> tuple[Sparse, Sparse]:
        """Return the whole structure's K + ΔK and M + ΔM, for responses or a check."""
        change, m = self._interface.checked(dK, dM), len(self._dofs)
        places = np.repeat(self._dofs, m).astype(np.intc), np.tile(self._dofs, m).astype(np.intc)
        spread = [sparse.csr_array((B.ravel(), places), shape=self._K.shape) for B in change[:2]]
        return self._K + spread[0], self._M + spread[1]

    def determinant(
        self, eigenvalues: Any, dK: Matrix | None = None, dM: Matrix | None = None
    ) -> tuple[Array, Array]:
        """Return the paper's f(λ) and f′(λ) at trial `eigenvalues`; NaN on an old eigenvalue."""
        trials = real_array("eigenvalues", eigenvalues)
        f = Determinant(self._all_modes, self._dofs, *self._interface.checked(dK, dM)[:2])
        clear, rows = ~np.isin(trials, f.poles), np.full((3, *trials.shape), np.nan)
        rows[:, clear] = f(trials[clear])
        return rows[1], rows[2]

    def _table(self) -> Table:
        n, size = self._K.shape[0], len(self._interface.basis)
        note = {
            "counting": "Exact, from all the modes.",
            "basis": f"On {size} fixed vectors, for a relative error within {self._tolerance:g}.",
        }.get(self._method, f"The paper's search, with {self._divisions} divisions.")
        if self._chosen:
            side = "over" if n > _LARGE else "at most"
            note += f" Chosen because the model has {side} {_LARGE:,} DOFs."
        row = {
            "DOFs": n,
            "may change": len(self._dofs),
            "modes": self._count,
            "method": self._method,
        }
        return Table("Reanalysis", {name: [value] for name, value in row.items()}, note=note)

    def _result(self, change: Changed, found: Solution, count: int) -> ModifiedModes:
        interface, (values, noise, error, Y, evaluations) = self._interface, found
        if (
            values[count - 1] > 1e6 * interface.shift
            and noise[count - 1] > 1e-6 * values[count - 1]
        ):
            warn(
                f"Mode {count} lies so far above the first that rounding can move its eigenvalue "
                f"by {noise[count - 1] / values[count - 1]:.1g} of itself. Ask for fewer modes."
            )
        if error[:count].max() > self._tolerance:
            warn(
                f"The fixed basis leaves an estimated error of {error[:count].max():.1g} in mode "
                f"{error[:count].argmax() + 1}, above the tolerance of {self._tolerance:g}. "
                "Set up with a larger count."
            )
        masses, following = interface.masses(change), values[count:].min(initial=np.inf)
        shapes = partial(recovered, Y, interface.basis, values, noise, masses, count)
        how = self._method, error[:count], evaluations, 0
        return ModifiedModes(values[:count], noise[:count], float(following), *how, shapes)

    @cached_property
    def _all_modes(self) -> Modes:
        self._require_small("The paper's f(λ)")
        if self._rank < self._K.shape[0]:
            raise InputError(
                "The paper's f(λ) needs a mode for every DOF, but M is singular. "
                "Use solve with the default method."
            )
        return modes(self._K, self._M, self._rank)

    def _require_small(self, what: str) -> None:
        if (n := self._K.shape[0]) > MOST_DOFS:
            raise InputError(
                f"{what} needs all {n:,} modes, which is refused above {MOST_DOFS:,} DOFs. "
                "Use solve with method='basis'."
            )

    def _require_every_root(self, what: str) -> None:
        if self._method in _PRINTED:
            raise InputError(
                f"{what} needs every root, and method={self._method!r} can miss some. "
                "Use the default method."
            )
