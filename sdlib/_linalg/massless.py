"""Motions without mass. They follow a load at once, which no vector of unit mass can describe."""

from functools import cached_property

import numpy as np
from scipy import linalg

from .._core.errors import InputError
from .._core.validation import Array, Sparse, dof_weights
from .cholesky import Solve, cholesky
from .mass_matrix import mass_rank


class Massless:
    """The null space of M. It is `skew` if some of it lies along no single DOF."""

    def __init__(self, K: Sparse, M: Sparse) -> None:
        self._K, self._M, self._dofs = K, M, M.diagonal() == 0
        self.rank = mass_rank(M)
        self.count = len(self._dofs) - self.rank
        self.skew = self.count > self._dofs.sum()

    def response(self, forces: Array) -> Array:
        """Return the static motion under `forces` while every mass is held still."""
        if self.skew or forces[self._dofs].any():
            return self._solve(forces)
        return np.zeros_like(forces)

    def feels(self, forces: Array) -> bool:
        """Say if any column of `forces` acts on a motion without mass."""
        return bool(self.motions(forces, None, forces[:, :0]).size)

    def removed_from(self, motions: Array) -> Array:
        """Return the same motions of the masses, with no force left on what has none."""
        return motions - self.response(self._K @ motions) if self.count else motions

    def passed_on(self, loads: Array) -> Array:
        """Return the loads as the masses feel them."""
        if not self.count:
            return loads
        return (loads - self._K @ self.response(loads)) * ~self._dofs[:, None]

    def motions(self, loads: Array, C: Sparse | None, basis: Array) -> Array:
        """Return the massless motions that the loads cause, and the dampers as `basis` moves."""
        found, weights = basis[:, :0], dof_weights(self._K)[:, None]
        forces, terms = loads, abs(loads)
        if self.count and C is not None:
            forces, terms = np.hstack([forces, C @ basis]), np.hstack([terms, abs(C) @ abs(basis)])
        while self.count and forces.size:
            # Measured against the terms of each force, so that their rounding causes no motion.
            sizes = linalg.norm(terms / weights, axis=0)
            new = weights * self.response(forces[:, sizes > 0] / sizes[sizes > 0])
            for _ in range(2):
                new -= found @ (found.T @ new)
            directions, sizes, _ = np.linalg.svd(new, full_matrices=False)
            new = directions[:, sizes > 1e-8]
            found = np.hstack([found, new])
            if C is None:
                break
            forces, terms = C @ (new / weights), abs(C) @ abs(new / weights)
        return found / weights

    @cached_property
    def _solve(self) -> Solve:
        solve = self._by_heavy_masses() if self.skew else self._by_dofs()
        if solve is None:
            raise InputError(
                "Some motion has neither mass nor positive stiffness. "
                "Call sdlib.modes(K, M, 1), which names the cause."
            )
        return solve

    def _by_dofs(self) -> Solve | None:
        rows = np.flatnonzero(self._dofs)
        if (factored := cholesky(self._K[rows][:, rows])) is None:
            return None

        def solve(forces: Array) -> Array:
            motion = np.zeros_like(forces)
            motion[rows] = factored[1](forces[rows])
            return motion

        return solve

    def _by_heavy_masses(self) -> Solve | None:
        """Hold the masses by springs σM. A pass keeps all that is massless, and λ/σ of a mode."""
        K, M = self._K, self._M
        typical = np.median(K.diagonal()[~self._dofs] / M.diagonal()[~self._dofs])
        for sigma in typical * np.array([1e6, 1e4]):  # the second for an M of few digits
            if factored := cholesky(K + sigma * M):
                once = factored[1]
                return lambda forces: once(K @ once(K @ once(forces)))
        return None
