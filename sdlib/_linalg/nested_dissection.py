"""Sparse Cholesky by nested dissection, in dense blocks that BLAS can work on.

A cut parts the structure into two halves that don't touch, and each half is cut likewise. The
pieces are condensed out first, then the cuts between them: substructuring, many levels deep.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.sparse.csgraph import breadth_first_order, connected_components

from .._core.progress import Progress
from .._core.validation import Array, Sparse

_PIECE = 110  # DOFs that are not worth cutting
_LANDMARKS = 8


class Front(NamedTuple):
    """A piece or a cut: its rows in the new order, the later rows it touches, and its halves."""

    own: slice
    border: Array
    halves: int


class Dissection:
    """The plan of a factorisation, made from the pattern alone, and the `entries` it will hold."""

    def __init__(self, A: Sparse) -> None:
        # The centre of a rigid spider would be a short cut past every cut, so it goes last.
        lengths = np.diff(A.indptr)
        hubs = lengths > 100 + 5 * np.median(lengths)
        parts = _dissected(np.flatnonzero(~hubs), _distances(A, hubs))
        parts.append((np.flatnonzero(hubs), 1))
        self._order = np.concatenate([dofs for dofs, _ in parts])
        self._A = A = A[self._order][:, self._order]
        self._fronts: list[Front] = []
        borders: list[Array] = []
        stop = self.entries = 0
        for dofs, halves in parts:
            start, stop = stop, stop + len(dofs)
            touched = np.zeros(A.shape[0], bool)
            touched[A.indices[A.indptr[start] : A.indptr[stop]]] = True
            for _ in range(halves):
                touched[borders.pop()] = True
            borders.append(stop + np.flatnonzero(touched[stop:]))
            self._fronts.append(Front(slice(start, stop), borders[-1], halves))
            self.entries += len(dofs) * (len(dofs) + len(borders[-1]))

    def solver(self) -> partial[Array]:
        """Condense out each front, and hand what that leaves on its border to the cut above."""
        A, place = self._A, np.empty(len(self._order), np.intp)
        left: list[tuple[Array, Array]] = []
        steps = []
        with Progress(len(self._fronts), "parts factored") as bar:
            for own, border, halves in bar.each(self._fronts):
                size, rows = own.stop - own.start, np.r_[own, border]
                place[rows] = np.arange(len(rows))
                front = np.zeros((len(rows), len(rows)))  # only its upper triangle counts
                span = slice(A.indptr[own.start], A.indptr[own.stop])
                i = np.repeat(np.arange(size), np.diff(A.indptr[own.start : own.stop + 1]))
                later = A.indices[span] >= own.start
                front[i[later], place[A.indices[span][later]]] = A.data[span][later]
                for _ in range(halves):
                    dofs, stiffness = left.pop()
                    _add(front, place[dofs], stiffness)
                if size:
                    step, front = _condensed(front, size)
                    steps.append((own, rows, step))
                left.append((border, front))
        return partial(_solve, self._order, steps)


def _condensed(front: Array, size: int) -> tuple[Array, Array]:
    """Return [L⁻¹; −B L⁻¹] and what is left of [[L Lᵀ, L Bᵀ], [B Lᵀ, C]], which is C − B Bᵀ."""
    L, failed = dpotrf(front[:size, :size].T, lower=1)
    if failed:
        raise linalg.LinAlgError("The matrix is not positive definite.")
    inverse = dtrtri(L, lower=1, overwrite_c=1)[0]
    if size == len(front):
        return inverse, np.empty((0, 0))
    B = dtrmm(1.0, inverse, front[:size, size:].T, side=1, lower=1, trans_a=1)
    rest = dsyrk(-1.0, B, 1.0, front[size:, size:].T, lower=1).T
    return np.vstack([inverse, dtrmm(-1.0, inverse, B, side=1, lower=1, overwrite_b=1)]), rest


def _solve(order: Array, steps: list[tuple[slice, Array, Array]], loads: Array) -> Array:
    """Carry the loads up to the first cut, and the displacements back down."""
    X = np.asarray(loads, float).take(order, axis=0)
    # Each product is written transposed, which BLAS does faster for a few columns.
    for own, rows, step in steps:
        carried = X[own].T.dot(step.T).T
        X[own] = 0.0
        X[rows] = X.take(rows, axis=0) + carried
    for own, rows, step in reversed(steps):
        X[own] = X.take(rows, axis=0).T.dot(step).T
    result = np.empty_like(X)
    result[order] = X
    return result


def _add(front: Array, rows: Array, stiffness: Array) -> None:
    """Add an upper triangle at ascending `rows`, a run of successive ones at a time."""
    starts = np.flatnonzero(np.diff(rows, prepend=-2) > 1).tolist()
    for a, b in zip(starts, [*starts[1:], len(rows)], strict=False):
        front[rows[:b], rows[a] : rows[a] + b - a] += stiffness[:b, a:b]


def _distances(A: Sparse, hubs: Array) -> Array:
    """Return a row of each DOF's steps from each of a few landmarks, which lie far apart.

    Neighbours differ by a step at most, so the DOFs at any one distance make a cut. Separate
    bodies have landmarks of their own, and the first row parts them by empty cuts.
    """
    graph = sparse.csr_array((np.ones(A.nnz), A.indices.astype(np.intc), A.indptr.astype(np.intc)))
    if hubs.any():
        graph.data[hubs[graph.indices] | np.repeat(hubs, np.diff(graph.indptr))] = 0.0
        graph.eliminate_zeros()
    body = connected_components(graph, connection="strong")[1]
    _, firsts, sizes = np.unique(body, return_index=True, return_counts=True)
    # One more DOF leads to a landmark in each body, so that a single search covers them all.
    n, bodies = len(body), len(firsts)
    ends = np.r_[graph.indices, firsts].astype(np.intc)
    starts = np.r_[graph.indptr, len(ends)].astype(np.intc)
    graph = sparse.csr_array((np.ones(len(ends)), ends, starts), (n + 1, n + 1))
    rows, nearest = [], _steps_from_last(graph)
    for k in range(_LANDMARKS):
        graph.indices[-bodies:] = np.lexsort((nearest, body))[sizes.cumsum() - 1]
        rows.append(_steps_from_last(graph))
        nearest = np.minimum(nearest, rows[-1]) if k else rows[-1]
    return np.array([2 * body, *rows], np.intp)


def _steps_from_last(graph: Sparse) -> Array:
    """Count the steps back along a breadth-first search, in strides that double."""
    last = graph.shape[0] - 1
    back = np.append(breadth_first_order(graph, last)[1][:last], last)
    steps = np.append(np.ones(last, np.intp), 0)
    while (back != last).any():
        steps, back = steps + steps[back], back[back]
    return steps[:last]


def _dissected(dofs: Array, distances: Array) -> list[tuple[Array, int]]:
    """Return the pieces and cuts in the order of elimination, each with its number of halves."""
    if len(dofs) <= _PIECE:
        return [(dofs, 0)]
    levels = distances[:, dofs]
    levels -= levels.min(axis=1, keepdims=True)
    count = levels.max() + 1
    cut = np.array([np.bincount(row, minlength=count) for row in levels])
    above = len(dofs) - cut.cumsum(axis=1)
    merit = above * (len(dofs) - above - cut) / (cut + 1)  # even halves, and a small cut
    if not merit.any():
        return [(dofs, 0)]
    row, level = np.unravel_index(merit.argmax(), merit.shape)
    side = levels[row] - level
    first, second = (_dissected(dofs[half], distances) for half in (side < 0, side > 0))
    return [*first, *second, (dofs[side == 0], 2)]
