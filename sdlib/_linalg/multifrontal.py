"""Sparse Cholesky by the multifrontal method, in dense blocks that BLAS can work on.

Each piece or cut of a nested dissection is a front. Its own DOFs are condensed out, and the
stiffness that this leaves on its border is handed to the cut above.
"""

from itertools import groupby
from math import log2
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri

from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .nested_dissection import nested_dissection

_MOST_FRONTS, _MOST_ENTRIES = 32, 200_000  # in one stack


class Front(NamedTuple):
    """A piece or a cut. Its `rows` in the new order are `size` of its own, and then its border.

    It takes over what its `halves` leave. Its `height` is 0 for a piece, and else above theirs.
    """

    rows: Array
    size: int
    halves: int
    height: int


class Plan:
    """The plan of a factorisation, made from the pattern alone, and the `entries` it will hold."""

    def __init__(self, A: Sparse) -> None:
        parts = nested_dissection(A)
        self.order = np.concatenate([dofs for dofs, _ in parts])
        self.upper = upper = _upper_triangle(A, self.order)
        self.fronts: list[Front] = []
        waiting: list[Front] = []
        stop = 0
        for dofs, halves in parts:
            start, stop, height = stop, stop + len(dofs), 0
            touched = np.zeros(A.shape[0], bool)
            touched[upper.indices[upper.indptr[start] : upper.indptr[stop]]] = True
            for _ in range(halves):
                half = waiting.pop()
                touched[half.rows], height = True, max(height, half.height + 1)
            waiting.append(Front(start + touched[start:].nonzero()[0], len(dofs), halves, height))
            self.fronts.append(waiting[-1])
        self.entries = sum(front.size * len(front.rows) for front in self.fronts)


class Factor:
    """The factor of a positive definite matrix, from its `Plan`.

    To take thousands of small fronts one by one, a solve would spend its time in Python. But fronts
    of one height don't depend on each other, so we stack those of like size and take them at once.
    """

    def __init__(self, plan: Plan) -> None:
        groups = _similar_fronts(plan.fronts)
        # A solve keeps the DOFs of each stack together, with idle rows to pad the smaller fronts.
        place, starts = np.empty(len(plan.order), np.intp), [0]
        for group in groups:
            size = max(front.size for front in group)
            for k, front in enumerate(group):
                place[front.rows[: front.size]] = starts[-1] + k * size + np.arange(front.size)
            starts.append(starts[-1] + len(group) * size)
        self._place = place[np.argsort(plan.order)]
        self._source = np.zeros(starts[-1], np.intp)
        self._source[place] = plan.order
        self._stacks = [_Stack(*each, place) for each in zip(groups, starts, strict=False)]
        blocks: dict[int, Array] = {}
        for group, stack in zip(groups, self._stacks, strict=True):
            blocks.update(zip((front.rows[0] for front in group), stack.blocks, strict=True))
        _factorize(plan, blocks)

    def solve(self, loads: Array) -> Array:
        """Carry the loads up to the first cut, and the displacements back down."""
        X = np.asarray(loads, float).reshape(len(loads), -1).take(self._source, axis=0)
        for stack in self._stacks:
            stack.forward(X)
        for stack in reversed(self._stacks):
            stack.backward(X)
        return X.take(self._place, axis=0).reshape(loads.shape)


class _Stack:
    """Independent fronts, each with the block of the factor that `_condense` describes.

    The blocks are padded with zeros to one shape. In a solve, their own DOFs begin at row `start`.
    Each product is written transposed, which BLAS does faster for a few loads.
    """

    def __init__(self, fronts: list[Front], start: int, place: Array) -> None:
        count, size = len(fronts), max(front.size for front in fronts)
        border = np.zeros((count, max(len(front.rows) - front.size for front in fronts)), np.intp)
        for row, front in zip(border, fronts, strict=True):
            row[: len(front.rows) - front.size] = place[front.rows[front.size :]]
        self._own = slice(start, start + count * size)
        self._rows = np.hstack([start + np.arange(count * size).reshape(count, size), border])
        self.blocks = np.zeros((count, size, self._rows.shape[1]))

    def forward(self, X: Array) -> None:
        """Take the forward substitution through these fronts, in place."""
        (count, size, _), loads = self.blocks.shape, X.shape[1]
        own = X[self._own].reshape(count, size, loads).swapaxes(1, 2)
        carried = own @ self.blocks
        own[:] = carried[:, :, :size]
        # Neighbours share DOFs of their borders. `add.at` sums there, and is fast on flat arrays.
        places = self._rows[:, None, size:] * loads + np.arange(loads)[:, None]
        np.add.at(X.reshape(-1), places.ravel(), carried[:, :, size:].ravel())

    def backward(self, X: Array) -> None:
        """Take the backward substitution through these fronts, in place."""
        (count, size, _), loads = self.blocks.shape, X.shape[1]
        own = X[self._own].reshape(count, size, loads).swapaxes(1, 2)
        own[:] = X.take(self._rows, axis=0).swapaxes(1, 2) @ self.blocks.swapaxes(1, 2)


def _similar_fronts(fronts: list[Front]) -> list[list[Front]]:
    """Group the fronts that have DOFs, lowest first, so that little padding is needed."""

    def kind(front: Front) -> tuple[int, int]:
        return front.height, round(4 * log2(front.size))

    groups = []
    for _, alike in groupby(sorted((front for front in fronts if front.size), key=kind), kind):
        rest = sorted(alike, key=lambda front: front.size - len(front.rows))  # widest border first
        while rest:
            count = min(1 + _MOST_ENTRIES // (rest[0].size * len(rest[0].rows)), _MOST_FRONTS)
            groups.append(rest[:count])
            del rest[:count]
    return groups


def _factorize(plan: Plan, blocks: dict[int, Array]) -> None:
    """Assemble and condense each front. `blocks` has the room for it, under its first row."""
    A, place = plan.upper, np.empty(len(plan.order), np.intp)
    row_of_entry = np.repeat(np.arange(len(place)), np.diff(A.indptr))
    left: list[tuple[Array, Array]] = []
    with Progress(len(plan.fronts), "parts factored") as bar:
        for rows, size, halves, _ in bar.each(plan.fronts):
            place[rows] = np.arange(len(rows))
            front = np.zeros((len(rows), len(rows)))  # only its upper triangle counts
            if size:
                span = slice(A.indptr[rows[0]], A.indptr[rows[0] + size])
                front[row_of_entry[span] - rows[0], place.take(A.indices[span])] = A.data[span]
            for _ in range(halves):
                border, stiffness = left.pop()
                _add(front, place[border], stiffness)
            left.append((rows[size:], _condense(front, size, blocks[rows[0]]) if size else front))


def _condense(front: Array, size: int, block: Array) -> Array:
    """Return C − B Bᵀ, which is what the front [[L Lᵀ, L Bᵀ], [B Lᵀ, C]] leaves on its border.

    `block` receives [L⁻ᵀ, −L⁻ᵀBᵀ], which takes a load through this front by one product.
    """
    L, failed = dpotrf(front[:size, :size].T, lower=1)
    if failed:
        raise linalg.LinAlgError("The matrix is not positive definite.")
    inverse = dtrtri(L, lower=1, overwrite_c=1)[0]
    block[:size, :size] = inverse.T
    if size == len(front):
        return np.empty((0, 0))
    B = dtrmm(1.0, inverse, front[:size, size:].T, side=1, lower=1, trans_a=1)
    rest = dsyrk(-1.0, B, 1.0, front[size:, size:].T, lower=1).T
    on_border = block[:size, len(block) : len(block) + len(B)]
    on_border[:] = dtrmm(-1.0, inverse, B, side=1, lower=1, overwrite_b=1).T
    return rest


def _add(front: Array, rows: Array, stiffness: Array) -> None:
    """Add an upper triangle at ascending `rows`, a run of successive ones at a time."""
    if not len(rows):
        return
    gaps = ((rows[1:] - rows[:-1] > 1).nonzero()[0] + 1).tolist()
    for a, b in zip([0, *gaps], [*gaps, len(rows)], strict=True):
        front[rows[:b], rows[a] : rows[a] + b - a] += stiffness[:b, a:b]


def _upper_triangle(A: Sparse, order: Array) -> Sparse:
    """Return the upper triangle of A, with its rows and columns in this order."""
    A, place = A[order], np.argsort(order)
    columns = place[A.indices]
    kept = np.flatnonzero(columns >= np.repeat(np.arange(len(order)), np.diff(A.indptr)))
    return sparse.csr_array((A.data[kept], columns[kept], kept.searchsorted(A.indptr)), A.shape)
