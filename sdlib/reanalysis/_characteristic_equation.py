"""The characteristic equation f(λ) = det(I + BG) = 0, whose roots are the new eigenvalues.

G(λ) is the receptance of the original structure at the m changed DOFs, and B = ΔK − λΔM. This is
equation (4) of lesson 3. "Eq." refers to the paper of Kashiwagi, Hirai and Katayama.
"""

from typing import NamedTuple

import numpy as np

from .._core.validation import Array
from ..dynamics import Modes


class Points(NamedTuple):
    """Trial eigenvalues λ, with f(λ) and f′(λ) at each."""

    lam: Array
    f: Array
    slope: Array

    def at(self, which: Array) -> "Points":
        """Return the points that a mask or a list of indices chooses."""
        return Points(self.lam[which], self.f[which], self.slope[which])


class CharacteristicFunction:
    """f(λ) for one change, evaluated at many λ at once. `old` must hold every mode."""

    def __init__(self, old: Modes, dofs: Array, dK: Array, dM: Array) -> None:
        self.poles, self._phi, self._dK, self._dM = old.eigenvalues, old.shapes[dofs], dK, dM
        self._residues = (self._phi[:, None] * self._phi).reshape(dK.size, -1).T  # each φφᵀ, flat
        self.evaluations = 0

    def __call__(self, lam: Array, *, slope: bool = True) -> Points:
        """Return f (eq. 21) and f′ (eq. 24) at each λ. Without `slope`, f′ is left at 0."""
        self.evaluations += len(lam)
        inverse_gaps, G, B, Q = self._matrices(lam)
        f = np.linalg.det(Q)
        if not slope:
            return Points(lam, f, 0 * f)
        dG = (inverse_gaps**2 @ self._residues).reshape(G.shape)
        dQ = B @ dG - self._dM @ G  # eqs. 22 and 23
        # f′ = det Q · trace(Q⁻¹Q′). Exactly at a root, a slight shift of Q gives its limit.
        Q[f == 0] += 1e-14 * np.eye(len(self._dK))
        det_Q = f if f.all() else np.linalg.det(Q)
        Q[det_Q == 0] = np.eye(len(self._dK))
        return Points(lam, f, det_Q * np.einsum("kii->k", np.linalg.solve(Q, dQ)))

    def modes_at(self, roots: Array) -> tuple[Array, Array]:
        """Return the new modes by Algorithm 4, and their products with each other in the new M.

        Each mode is a row q of amplitudes of the old modes. There is no step 3 here, since
        `_sturm_check` judges the modes by how orthogonal they come out.
        """
        inverse_gaps, G, _, Q = self._matrices(roots)
        units = np.linalg.norm(self._phi, axis=1)  # takes the units of the DOFs out of Q
        forces = np.linalg.svd(Q * units[:, None] / units)[2][:, -1] / units  # step 1, eq. 19
        q, x = inverse_gaps * (forces @ self._phi), (G @ forces[..., None])[..., 0]  # step 2
        overlaps = q @ q.T + x @ self._dM @ x.T  # step 4
        norms = np.sqrt(overlaps.diagonal())[:, None]
        return q / norms, overlaps / norms / norms.T

    def _matrices(self, lam: Array) -> tuple[Array, Array, Array, Array]:
        """Return 1/(λₖ − λ) for each old mode k, and G, B and Q, with a first axis along λ."""
        inverse_gaps = 1 / (self.poles - lam[:, None])
        G = (inverse_gaps @ self._residues).reshape(-1, *self._dK.shape)  # eq. 10
        B = self._dK - lam[:, None, None] * self._dM
        return inverse_gaps, G, B, np.eye(len(self._dK)) + B @ G  # eq. 20
