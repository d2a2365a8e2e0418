"""Newmark's method of average acceleration."""

from collections.abc import Callable

import numpy as np

from ._checks import Array, Sparse
from ._cholesky import cholesky
from ._errors import InputError
from ._massless import Massless
from ._progress import Progress


def newmark(
    matrices: tuple[Sparse, Sparse, Sparse],
    loads: Array,
    history: Array,
    dt: float,
    read: Callable[[Array], Array],
    every: int = 1,
) -> Array:
    """Return `read(u)` at `every` step, from rest. `matrices` are K, C and M.

    It is written as the trapezoidal rule, which gives the same displacements without ever
    needing an acceleration, and so without M⁻¹.
    """
    K, C, M = matrices
    factored = cholesky(K + 2 / dt * C + 4 / dt**2 * M)
    if factored is None:
        raise InputError(f"dt = {dt:g} is too long for this free structure. Use a shorter step.")
    u, v = np.zeros((2, len(loads)))
    if history[0].any():
        # What has neither mass nor damping has moved as soon as the load is there.
        u = Massless(K, M + dt * C).response(loads @ history[0])
    result = np.empty((len(history[::every]), len(read(u))))
    result[0] = read(u)
    spring, inertia = 2 * K, 4 / dt * M
    with Progress(len(history) - 1, "steps") as bar:
        for step, both_ends in enumerate(bar.each(history[:-1] + history[1:]), 1):
            change = factored[1](loads @ both_ends - spring @ u + inertia @ v)
            u, v = u + change, 2 / dt * change - v
            if not step % every:
                result[step // every] = read(u)
    return result
