"""The ways to choose masters, and the time and memory to condense a large shell."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from race import of_each, race
from scipy.linalg.blas import dspr, dspr2

import sdlib as sd
from sdlib.condensation import condense, select_masters


def step_by_step(K: Any, M: Any, count: int) -> Any:
    """Eliminate one DOF at a time, by BLAS updates in place on packed triangles that shrink."""
    dofs = np.arange(K.shape[0])
    k, m = (A.toarray()[np.tril_indices(len(dofs))] for A in (K, M))
    starts = dofs * (dofs + 1) // 2
    for last in range(len(dofs) - 1, count - 1, -1):
        diagonal = starts[: last + 1] + np.arange(last + 1)
        slowness = m[diagonal] / k[diagonal]
        tied = np.flatnonzero(slowness <= max(slowness.min(), 0) * (1 + 1e-6) + 1e-30)
        p = tied[dofs[tied].argmin()]
        places = np.append(starts[p] + np.arange(p), starts[p : last + 1] + p)
        columns = k[places], m[places]
        pivots = [column[p] for column in columns]
        # The last DOF moves into the gap, so that what is left stays at the front.
        for A, column in zip((k, m), columns, strict=True):
            row = A[starts[last] : starts[last] + last + 1].copy()
            row[p], column[p] = row[last], column[last]
            A[places] = row
        dofs[p], t = dofs[last], columns[0][:last] / pivots[0]
        dspr(last, -pivots[0], t, k, overwrite_ap=True)
        dspr2(last, -1.0, t, columns[1][:last] - pivots[1] / 2 * t, m, overwrite_ap=True)
    return np.sort(dofs[:count])


def choosing(name: str, count: int, modes: int) -> None:
    model = getattr(sd.structures, name)()
    K, M, elements = model.K, model.M, model.element_matrices()
    select, exact = partial(select_masters, K, M, count), sd.modes(K, M, modes).omega
    ways: dict[str, Callable[[], Any]] = {
        "elimination, in panels": partial(select, method="elimination"),
        "elimination, step by step": partial(step_by_step, K, M, count),
        "two levels, 35 %": partial(select, method="two-level", elements=elements),
        "two levels, 10 %": partial(select, method="two-level", elements=elements, share=0.1),
        "QR": select,
    }
    masters = [call() for call in ways.values()]
    assert np.array_equal(masters[0], masters[1]), "the two eliminations must choose alike"
    calls: dict[str, Callable[[], Any]] = {}
    for (way, call), chosen in zip(ways.items(), masters, strict=True):
        error = 100 * (condense(K, M, chosen, method="irs").omega[:modes] / exact - 1).max()
        calls[f"{way}: {error:.2g} %"] = partial(_without_result, call)
    work = f"lesson 5: {count} masters of the {name}, {K.shape[0]:,} DOFs"
    race(work, calls, repeats=7, targets={list(calls)[-1]: 20})


def _without_result(call: Callable[[], Any]) -> None:
    call()


def condensation() -> None:
    """Beside each choice of masters stands the worst error that IRS makes with it.

    That is among 10 modes of the cone and 15 of the shaft. Both eliminations are dense and choose
    alike. Condensing the large cone takes two factorisations, and eight solves of 100 loads each,
    where `modes` takes one factorisation and about 140 loads in all.
    """
    choosing("cone", 50, 10)
    choosing("shaft", 60, 15)
    cone = sd.structures.cone(cells=(130, 65))
    K, M = cone.K, cone.M

    def condensed() -> Any:
        return condense(K, M, select_masters(K, M, 100)).omega[:25]

    calls = {"`modes`": lambda: sd.modes(K, M, 25).omega, "100 masters, by the defaults": condensed}
    work = f"lesson 5: 25 frequencies of a cone, {K.shape[0]:,} DOFs"
    race(work, calls, 3, 1e-6, targets={"100 masters, by the defaults": 1 / 2.5}, measure=of_each)
