"""Reanalysis beside a fresh solve of each changed structure."""

from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from race import race
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, eigsh

import sdlib as sd
from sdlib.reanalysis import Reanalysis


def building(bays: int, storeys: int) -> sd.fem.Model:
    """Return a concrete space frame. Its first elements are the columns, from the ground up."""
    node = np.arange((storeys + 1) * (bays + 1) ** 2).reshape(storeys + 1, bays + 1, bays + 1)
    z, y, x = np.indices(node.shape).reshape(3, -1)
    up = node[1:]
    ends = (node[:-1], up), (up[:, :-1], up[:, 1:]), (up[..., :-1], up[..., 1:])
    pairs = np.vstack([np.stack(pair, axis=-1).reshape(-1, 2) for pair in ends])
    members = sd.fem.SpaceFrame(pairs, E=2e10, poisson=0.2, density=2400, width=0.6, depth=0.8)
    return sd.fem.Model(np.column_stack([8 * x, 7 * y, 4 * z]), members).with_support(node[0])


def one_change(name: str, model: sd.fem.Model, change: Any, count: int, sizes: Any) -> None:
    """Race the ways to find `count` eigenpairs. The rivals are handed their matrices ready made."""
    K, M, start = model.K, model.M, perf_counter()
    study = Reanalysis(K, M, change.dofs, count)
    set_up, small = perf_counter() - start, study.method == "counting"
    tolerance, blocks = 1e-9 if small else 1e-6, [change(size) for size in sizes]
    pairs = [[A.tocsc() for A in study.matrices(*pair)] for pair in blocks]
    scale = np.array([study.solve(*pair).eigenvalues for pair in blocks])  # so each λ counts alike

    def lanczos(K: Any, M: Any, own_factor: bool = False) -> Any:
        inverse = (
            LinearOperator(K.shape, sd.factorize(K).solve, dtype=float) if own_factor else None
        )
        return np.sort(eigsh(K, count, M, sigma=0, tol=tolerance, OPinv=inverse)[0])

    def lapack(K: Any, M: Any) -> Any:
        return linalg.eigh(K, M, subset_by_index=(0, count - 1))[0]

    def ours(dK: Any, dM: Any, study: Reanalysis = study) -> Any:
        found = study.solve(dK, dM)
        assert found.shapes.shape == (K.shape[0], count)  # reading them forms them
        return found.eigenvalues

    ways: dict[str, Any] = {"`eigsh(sigma=0)`": (lanczos, pairs)}
    ways["`eigsh` on `sd.factorize`"] = partial(lanczos, own_factor=True), pairs
    if small:
        ways["dense `eigh`"] = lapack, [[A.toarray() for A in pair] for pair in pairs]
        for method in "bisection", "rational":
            printed = Reanalysis(K, M, change.dofs, count, method=method)
            ways[method] = partial(ours, study=printed), blocks
    ways[f"{study.method} (set-up: {set_up:.2g} s)"] = ours, blocks
    ways["the same, shapes not read"] = lambda *pair: study.solve(*pair).eigenvalues, blocks

    def run(way: Any, inputs: Any) -> Any:
        return np.array([way(*pair) for pair in inputs]) / scale

    work = f"{count} eigenpairs of a changed {name}, {K.shape[0]:,} DOFs, m = {len(change.dofs)}"
    calls: dict[str, Any] = {name: partial(run, *way) for name, way in ways.items()}
    race(work, calls, repeats=9 if small else 3, tolerance=1e-6, jobs=len(sizes))


def reanalysis() -> None:
    scaled, frame = sd.fem.property_change, sd.structures.storey_frame(30)
    for columns in [2], [2, 3]:
        alphas = np.delete(np.arange(-10, 11) / 10, 10)
        one_change("frame", frame, scaled(frame, "depth", elements=columns), 50, alphas)
    tower, plate = building(10, 30), sd.structures.cantilever_plate(cells=(120, 60))
    one_change("space frame", tower, scaled(tower, "depth", elements=60), 20, [-1, 0.5])
    patch = scaled(plate, "thickness", elements=range(3000, 3004))
    one_change("plate", plate, patch, 20, [-1, -0.5, 0.5, 1])
