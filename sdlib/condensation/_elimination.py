"""Sequential elimination: condense out the DOF with the largest Kᵢᵢ/Mᵢᵢ, again and again."""

import numpy as np
from scipy.linalg.blas import dsyr2k, dsyrk

from .._core.progress import Progress
from .._core.validation import Array

_PANEL = 96  # steps between two updates of the whole matrices
_TIE = 1 - 1e-6  # symmetry makes equal ratios, which rounding must not put in order
_NOTHING = 1e-14  # of a diagonal entry as it once was


def eliminate(K: Array, M: Array, count: int, kept: Array) -> Array:
    """Return the `count` rows of dense K and M that are left. The mask `kept` marks some to spare.

    With the multipliers t = K[:, p] / K[p, p], a step takes K[p, p]·t tᵀ from K and t wᵀ + w tᵀ
    from M, where w = M[:, p] − M[p, p]·t/2. It needs only the two diagonals and column p. So those
    are formed on demand, and a panel of steps goes into the upper triangles as one product.
    """
    rows, floor, ceiling = np.arange(len(K)), _NOTHING * K.diagonal(), M.diagonal().copy()
    total = len(K)
    with Progress(total - count, "DOFs eliminated") as bar:
        while len(rows) > count:
            bar.show(total - len(rows))
            steps = min(_PANEL, len(rows) - count)
            k, m, left = K.diagonal().copy(), M.diagonal().copy(), np.ones(len(rows), bool)
            # Scaled so that K loses LᵀL, and M loses LᵀW + WᵀL.
            L, W = np.zeros((2, steps, len(rows)))
            for j in range(steps):
                np.maximum(ceiling, m, out=ceiling)
                p = _stiffest(k, m, left & ~kept & (k > floor), _NOTHING * ceiling)
                if p < 0:
                    return rows[left]
                L[j] = (_column(K, p) - L[:j, p] @ L[:j]) / np.sqrt(k[p])
                W[j] = (_column(M, p) - L[:j, p] @ W[:j] - W[:j, p] @ L[:j]) / np.sqrt(k[p])
                W[j] -= m[p] / (2 * k[p]) * L[j]
                k -= L[j] ** 2
                m -= 2 * L[j] * W[j]
                left[p] = False
            K, M = (A.compress(left, axis=0).compress(left, axis=1) for A in (K, M))
            L, W = L.compress(left, axis=1).T, W.compress(left, axis=1).T
            K = dsyrk(-1.0, L, 1.0, K.T, lower=True, overwrite_c=True).T
            M = dsyr2k(-1.0, L, W, 1.0, M.T, lower=True, overwrite_c=True).T
            rows, kept, floor, ceiling = rows[left], kept[left], floor[left], ceiling[left]
    return rows


def _stiffest(k: Array, m: Array, allowed: Array, light: Array) -> int:
    """Return the allowed row with the largest k/m, the first of equals; −1 if there is none."""
    slowness = np.divide(m * (m > light), k, out=np.full(len(k), np.inf), where=allowed)
    least = slowness.min()
    return int(np.argmax(slowness * _TIE <= least)) if least < np.inf else -1


def _column(A: Array, p: int) -> Array:
    return np.concatenate([A[:p, p], A[p, p:]])
