"""The checked input that the response solvers and the Ritz vectors share."""

from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._core.errors import InputError, warn
from .._core.validation import (
    MOST_NUMBERS,
    Array,
    Matrix,
    Sparse,
    check_size,
    indices,
    matrix_pair,
    real_array,
)
from .._linalg.massless import Massless
from ._damping import Damping, DampingLike, checked_damping


@runtime_checkable
class _Record(Protocol):
    """A history that knows its time step and its unit, as `sdlib.io.read_record` returns it."""

    @property
    def values(self) -> Array: ...
    @property
    def dt(self) -> float: ...
    @property
    def unit(self) -> str: ...


History: TypeAlias = ArrayLike | _Record


class Problem(NamedTuple):
    """M ü + C u̇ + K u = loads · g(t), with a column of `loads` for each pattern."""

    K: Sparse
    M: Sparse
    damping: Damping
    loads: Array
    massless: Massless


def checked_problem(
    K: Matrix,
    M: Matrix,
    load: Matrix | None,
    damping: DampingLike | None,
    *,
    needs_load: bool = True,
) -> Problem:
    """Return checked copies. `load` is one pattern, or a column for each."""
    K, M = matrix_pair(K, M)
    if not needs_load and (load is None or not real_array("load", dense(load)).any()):
        loads = np.zeros((K.shape[0], 1))
    else:
        loads = checked_loads(load, K.shape[0])
    return Problem(K, M, checked_damping(damping, K), loads, Massless(K, M))


def checked_loads(load: Any, n: int) -> Array:
    """Return a column for each pattern."""
    loads = real_array("load", dense(load))
    if loads.ndim not in (1, 2) or len(loads) != n or not loads.size:
        raise InputError(
            f"load must have {n} rows, one per DOF, and a column for each pattern if there are "
            f"several. Its shape is {loads.shape}."
        )
    check_size("load", loads)
    loads = loads.reshape(n, -1)
    if not (acts := loads.any(axis=0)).all():
        which = f"Column {acts.argmin()} of load" if acts.size > 1 else "load"
        raise InputError(f"{which} is zero, so nothing moves. Put a force on some free DOF.")
    return loads


def dof_vector(name: str, values: ArrayLike, n: int) -> Array:
    """Return a vector with one value for each DOF."""
    vector = real_array(name, values)
    if vector.shape not in ((n,), (n, 1)) and not (n == 1 and vector.ndim == 0):
        raise InputError(f"{name} must have {n} values, one per DOF. Its shape is {vector.shape}.")
    check_size(name, vector)
    return vector.reshape(n)


def history_and_step(history: History, dt: float | None) -> tuple[Array, float]:
    """Return the values and the time step of a history, which may be a `Record`."""
    if isinstance(history, _Record):
        if dt is not None and not np.allclose(real_array("dt", dt), history.dt, 1e-9, 0):
            raise InputError(f"dt is {dt}, but the record's step is {history.dt:g}. Leave dt out.")
        _review_unit(history.unit)
        return history_and_step(history.values, history.dt)
    if dt is None:
        raise InputError("dt is missing. Give the time step between the samples of history.")
    values, step = real_array("history", history), real_array("dt", dt)
    if step.ndim or step <= 0:
        raise InputError(f"dt must be one positive time step, not {dt!r}.")
    return values, float(step)


def _review_unit(unit: str) -> None:
    factors = {"g": "9.81", "%g": "0.0981", "mg": "0.00981", "gal": "0.01", "cm/s2": "0.01"}
    if factor := factors.get(unit.replace(" ", "").replace("²", "2").lower()):
        warn(
            f"The record is in {unit}, and its values were used as they are. To convert them for "
            f"a model in metres, pass {factor} * record.values and record.dt."
        )


def checked_history(history: History, dt: float | None, patterns: int) -> tuple[Array, float]:
    """Return a column for each pattern, and the time step."""
    values, step = history_and_step(history, dt)
    if not values.ndim:
        raise InputError(
            "history must hold a value for each time. For 500 steps without a load, pass "
            "np.zeros(500)."
        )
    columns = values[:, None] if values.ndim == 1 else values
    if columns.ndim != 2 or columns.shape[1] != patterns or not columns.size:
        raise InputError(
            f"history must have a row for each time, and as many columns as load ({patterns}). "
            f"Its shape is {values.shape}."
        )
    return columns, step


def checked_dofs(dofs: Any, size: int, each: int = 1) -> Array:
    """Return the rows to report; by default all, if there is room for `each` numbers apiece."""
    if dofs is None and size * each > MOST_NUMBERS:
        raise InputError(
            f"The response of all {size:,} DOFs would take {8e-9 * size * each:.1f} GB. Pass the "
            f"rows that you need as dofs; dofs=range({size}) insists on all."
        )
    return np.arange(size) if dofs is None else indices("dofs", dofs, size).ravel()


def dense(values: Any) -> Any:
    """Return a sparse matrix as an array, and anything else as it is."""
    return values.toarray() if sparse.issparse(values) else values
