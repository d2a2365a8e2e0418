"""A sweep on Ritz vectors beside pyMOR's reductions, each at the least order that is accurate."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from pymor.algorithms.krylov import arnoldi
from pymor.algorithms.to_matrix import to_matrix
from pymor.core.logger import set_log_levels
from pymor.models.iosys import SecondOrderModel
from pymor.reductors.basic import SOLTIPGReductor
from pymor.reductors.interpolation import SOBHIReductor
from race import of_each, race
from responses import OMEGA, tall_frame

import sdlib as sd

ERROR = 1e-6


# Balanced truncation and SOR-IRKA are left out: each takes many seconds on this frame.
def _hermite(full: Any, order: int) -> Any:
    points = np.outer(np.linspace(OMEGA[0], OMEGA[-1], order // 2), [1j, -1j]).ravel()
    return SOBHIReductor(full).reduce(points, np.ones((order, 1)), np.ones((order, 1)))


def _krylov(full: Any, order: int) -> Any:
    basis = arnoldi(full.M, full.K, full.B.as_range_array(), order)
    return SOLTIPGReductor(full, basis, basis).reduce()


def reduction() -> None:
    """The sweep of the part `sweep`, each side at the least even order that meets 1e-6 at the roof.

    pyMOR reduces by Hermite interpolation or a Krylov projection, and NumPy then solves all
    frequencies at once. Its balanced truncation and SOR-IRKA take many seconds here, and are left
    out.
    """
    set_log_levels({"pymor": "ERROR"})
    K, M, load, damping, roof = tall_frame()
    matrices = [A.tocsc() for A in (M, damping.matrix(K, M), K)]
    respond = partial(sd.frequency_response, K, M, load, OMEGA, damping=damping, dofs=roof)
    exact = respond()[:, 0]

    def theirs(reduce: Callable[[Any, int], Any], order: int) -> Any:
        """NumPy solves all the frequencies at once, far faster than pyMOR's `freq_resp`."""
        fresh = [A.copy() for A in matrices]  # pyMOR would remember a matrix's factors
        small = reduce(SecondOrderModel.from_matrices(*fresh, load[:, None], load[None]), order)
        m, c, k, b, out = (
            to_matrix(A, "dense") for A in (small.M, small.E, small.K, small.B, small.Cp)
        )
        s = 1j * OMEGA[:, None, None]
        return (out @ np.linalg.solve(k + s * (c + s * m), b[None]))[:, 0, 0]

    def ours(order: int) -> Any:
        return respond(basis=sd.ritz.ritz_vectors(K, M, load, order))[:, 0]

    ways: dict[str, Callable[[int], Any]] = {
        "pyMOR, Hermite interpolation": partial(theirs, _hermite),
        "pyMOR, Krylov projection": partial(theirs, _krylov),
        "Ritz vectors": ours,
    }
    calls = {}
    for name, way in ways.items():
        order = next(r for r in range(20, 100, 2) if abs(way(r) / exact - 1).max() < ERROR)
        calls[f"{name}, order {order}"] = partial(way, order)
    work, targets = "1,000 frequencies to 1e-6, basis included", {list(calls)[-1]: 3}
    race(work, calls, 15, 2 * ERROR, rivals=2, targets=targets, measure=of_each)
