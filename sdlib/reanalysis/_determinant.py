"""The function f(λ) of Kashiwagi, Hirai and Katayama, whose roots are the new eigenvalues."""

import numpy as np

from .._core.validation import Array
from ..dynamics import Modes


class Determinant:
    """f(λ) = det Q for one change, at many λ at once. `old` holds every mode."""

    def __init__(self, old: Modes, dofs: Array, dK: Array, dM: Array) -> None:
        self.poles, self._rows, self._dK, self._dM = old.eigenvalues, old.shapes[dofs], dK, dM
        self._outer = (self._rows[:, None] * self._rows).reshape(dK.size, -1).T
        self.evaluations = 0

    def __call__(self, values: Array, *, slope: bool = True) -> Array:
        """Return the rows λ, f (eq. 21) and f′ (eq. 24). Without `slope`, f′ is left at 0."""
        self.evaluations += len(values)
        inverse, G, B, Q = self._matrices(values)
        f = np.linalg.det(Q)
        if not slope:
            return np.array([values, f, 0 * f])
        dQ = B @ (inverse**2 @ self._outer).reshape(G.shape) - self._dM @ G  # eqs. 22 and 23
        # f·trace(Q⁻¹Q′) has a limit at a root, which the slightest nudge reaches.
        Q[f == 0] += 1e-14 * np.eye(len(self._dK))
        size = f if f.all() else np.linalg.det(Q)
        Q[size == 0] = np.eye(len(self._dK))
        return np.array([values, f, size * np.einsum("kii->k", np.linalg.solve(Q, dQ))])

    def modes_at(self, roots: Array) -> tuple[Array, Array]:
        """Return a row of old modes' amplitudes for each root, and their products in the new M."""
        inverse, G, _, Q = self._matrices(roots)
        units = np.linalg.norm(self._rows, axis=1)  # takes the DOFs' units out of Q
        forces = np.linalg.svd(Q * units[:, None] / units)[2][:, -1] / units  # eq. 19
        amplitudes, x = inverse * (forces @ self._rows), (G @ forces[..., None])[..., 0]
        overlaps = amplitudes @ amplitudes.T + x @ self._dM @ x.T
        sizes = np.sqrt(overlaps.diagonal())[:, None]
        return amplitudes / sizes, overlaps / sizes / sizes.T

    def _matrices(self, values: Array) -> tuple[Array, Array, Array, Array]:
        inverse = 1 / (self.poles - values[:, None])
        G = (inverse @ self._outer).reshape(-1, *self._dK.shape)  # eq. 10
        B = self._dK - values[:, None, None] * self._dM
        return inverse, G, B, np.eye(len(self._dK)) + B @ G  # eq. 20
