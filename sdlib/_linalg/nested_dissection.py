"""Order the DOFs by nested dissection, so that the Cholesky factor stays small.

A cut parts the structure into two halves that don't touch, and each half is cut likewise. The
pieces come first in the order, and then the cuts between them: substructuring, many levels deep.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from .._core.validation import Array, Sparse

_PIECE = 64  # DOFs that are not worth cutting
_LANDMARKS = 8


def nested_dissection(A: Sparse) -> list[tuple[Array, int]]:
    """Return the pieces and cuts in the order of elimination, each with its number of halves."""
    # The centre of a rigid spider would be a short cut past every cut, so it goes last.
    lengths = np.diff(A.indptr)
    hubs = lengths > 100 + 5 * np.median(lengths)
    parts = _dissected(np.flatnonzero(~hubs), _distances(A, hubs))
    return [*parts, (np.flatnonzero(hubs), 1)]


def _dissected(dofs: Array, distances: Array) -> list[tuple[Array, int]]:
    """Cut `dofs` at the best distance from the best landmark, and then cut both halves."""
    if len(dofs) <= _PIECE:
        return [(dofs, 0)]
    levels = distances.take(dofs, axis=1)
    levels -= levels.min(axis=1, keepdims=True)
    # cut[i, d] counts the DOFs at the distance d from landmark i.
    count = int(levels.max()) + 1
    bins = levels + np.arange(0, len(levels) * count, count)[:, None]
    cut = np.bincount(bins.ravel(), minlength=len(levels) * count).reshape(-1, count)
    beyond = len(dofs) - cut.cumsum(axis=1)
    merit = beyond * (len(dofs) - beyond - cut) / (cut + 1)  # even halves, and a small cut
    landmark, level = divmod(int(merit.argmax()), count)
    if not merit[landmark, level]:
        return [(dofs, 0)]
    side = levels[landmark] - level
    first, second = _dissected(dofs[side < 0], distances), _dissected(dofs[side > 0], distances)
    return [*first, *second, (dofs[side == 0], 2)]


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
    return np.array([2 * body, *rows], np.intc)


def _steps_from_last(graph: Sparse) -> Array:
    """Count the steps back along a breadth-first search, in strides that double."""
    last = graph.shape[0] - 1
    back = np.append(breadth_first_order(graph, last)[1][:last], last)
    steps = np.append(np.ones(last, np.intp), 0)
    while (back != last).any():
        steps, back = steps + steps[back], back[back]
    return steps[:last]
