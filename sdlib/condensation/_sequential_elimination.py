"""Masters by sequential elimination: condense out the DOF with the largest Kᵢᵢ/Mᵢᵢ, and repeat."""

import numpy as np
from scipy.linalg.blas import dsyr2k, dsyrk

from .._core.progress import Progress
from .._core.validation import Array

_PANEL = 96  # eliminations between two updates of the whole matrices
_TIE = 1 - 1e-6  # symmetry makes ratios equal, and round-off must not decide between them
_NEGLIGIBLE = 1e-14  # of a diagonal entry's earlier size


def sequential_elimination(K: Array, M: Array, count: int, kept: Array) -> Array:
    """Return the `count` rows of dense K and M that are left by Algorithm 3 of lesson 5.

    The DOFs in the mask `kept` are never eliminated. Neither are those that have lost all their
    stiffness, so more than `count` are returned if fewer would not hold a free structure.
    """
    pair, least_k, largest_m = _CondensedPair(K, M), _NEGLIGIBLE * K.diagonal(), M.diagonal()
    with Progress(len(K) - count, "DOFs eliminated") as bar:
        for _ in bar.each(range(len(K) - count)):  # step 3
            allowed = pair.remains & ~kept & (pair.k > least_k)
            if not allowed.any():
                break
            largest_m = np.maximum(largest_m, pair.m)
            masses = pair.m * (pair.m > _NEGLIGIBLE * largest_m)
            ratios = np.divide(masses, pair.k, out=np.full(len(K), np.inf), where=allowed)
            p = int(np.argmax(ratios * _TIE <= ratios.min()))  # step 1: the smallest M_pp / K_pp
            pair.eliminate(p)  # step 2
    return np.flatnonzero(pair.remains)


class _CondensedPair:
    """K and M during the elimination. `k` and `m` are their diagonals, on the DOFs that remain.

    With t = K[:, p] / K[p, p], the lesson's equation (7) takes K[p, p]·t tᵀ from K, and t wᵀ + w tᵀ
    from M, where w = M[:, p] − M[p, p]·t/2. The next step needs only the diagonals and one column.
    So the updates wait as rows of L and W, and a whole panel of them is applied as one product,
    which is many times faster. K then loses LᵀL, and M loses LᵀW + WᵀL.
    """

    def __init__(self, K: Array, M: Array) -> None:
        self.k, self.m, self.remains = np.empty(len(K)), np.empty(len(K)), np.ones(len(K), bool)
        self._start_panel(K, M)

    def _start_panel(self, K: Array, M: Array) -> None:
        self._K, self._M, self._dofs, self._waiting = K, M, np.flatnonzero(self.remains), 0
        self.k[self._dofs], self.m[self._dofs] = K.diagonal(), M.diagonal()
        self._L, self._W = np.zeros((2, _PANEL, len(K)))

    def eliminate(self, dof: int) -> None:
        """Condense out one DOF, which is numbered as in the original matrices."""
        if self._waiting == _PANEL:
            self._apply_panel()
        L, W, j, p = self._L, self._W, self._waiting, int(self._dofs.searchsorted(dof))
        k_p, m_p = self.k[dof], self.m[dof]
        L[j] = (_column(self._K, p) - L[:j, p] @ L[:j]) / np.sqrt(k_p)
        W[j] = (_column(self._M, p) - L[:j, p] @ W[:j] - W[:j, p] @ L[:j]) / np.sqrt(k_p)
        W[j] -= m_p / (2 * k_p) * L[j]
        self.k[self._dofs] -= L[j] ** 2
        self.m[self._dofs] -= 2 * L[j] * W[j]
        self.remains[dof], self._waiting = False, j + 1

    def _apply_panel(self) -> None:
        """Delete the eliminated DOFs, and update the upper triangles of K and M."""
        left = self.remains[self._dofs]
        K, M = (A.compress(left, axis=0).compress(left, axis=1) for A in (self._K, self._M))
        L, W = self._L.compress(left, axis=1).T, self._W.compress(left, axis=1).T
        K = dsyrk(-1.0, L, 1.0, K.T, lower=True, overwrite_c=True).T
        M = dsyr2k(-1.0, L, W, 1.0, M.T, lower=True, overwrite_c=True).T
        self._start_panel(K, M)


def _column(A: Array, p: int) -> Array:
    """Return column p of a symmetric matrix, of which only the upper triangle is up to date."""
    return np.concatenate([A[:p, p], A[p, p:]])
