"""The equations of a random structure on a few shapes: the second half of the superposition."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..dynamics._checks import EPS, Array, whole_number
from ..dynamics._damping import ModalDamping, Rayleigh, checked_damping
from ..dynamics._errors import InputError
from ..dynamics._factor import UNSTABLE, factor_pair
from ..dynamics._mass import mass_rank
from ..dynamics._modes import Modes, modes
from ..dynamics._problem import checked_basis, checked_history
from ..dynamics._uncoupling import uncoupled
from ._stack import Series, Stack, join
from ._statics import definite_root, deflections
from ._structure import RandomStructure, check_structure


class Reduced(NamedTuple):
    """z̈ = (rates + modal damping)·(z, ż, g), and u = shapes·z + rest·g."""

    shapes: Stack | Array
    rest: Stack | None
    stiffness: Stack
    lightness: Stack  # the inverse of the mass
    rates: Stack
    root: "Root | None"


class Dynamics:
    """A checked problem in time, and the shapes that move in it.

    A `basis` is used as it is. Otherwise the lowest modes move, and all the others follow
    statically: each sample's shapes are its own deflections under the mean modes' forces.
    """

    def __init__(
        self,
        structure: RandomStructure,
        load: Any,
        history: Any,
        dt: float,
        damping: Any,
        basis: Any,
        count: int | None,
        usual: tuple[int, int],
    ) -> None:
        """Without a `count`, take all modes up to `usual[0]` of them, and else `usual[1]`."""
        check_structure(structure)
        K, M = structure._nominal
        self.structure, self.load = structure, structure._load(load)
        self.history, self.dt = checked_history(history, dt, self.load.shape[1])
        self._set_damping(checked_damping(damping, K))
        self.solve, self.next_omega = None, np.inf
        if basis is not None:
            if count is not None:
                raise InputError("Give a basis or a count of modes, and not both.")
            self.X, self.omega = _modes_within(K, M, basis)
            return
        rank, factor = mass_rank(M), factor_pair(K, M)
        if count is None:
            count = rank if rank <= usual[0] else usual[1]
        found = modes(K, M, min(whole_number("count", count), rank), factor=factor)
        self.X, self.omega, self.next_omega = found.shapes, found.omega, found.next_eigenvalue**0.5
        if len(self.omega) < len(self.X):
            if factor.shift:
                raise InputError(
                    "The structure is free, so the modes left out have no static response. Pass a "
                    "basis, such as sdlib.modes(K, M, 20)."
                )
            self.solve = factor._solve

    def _set_damping(self, damping: Any) -> None:
        self.ratio, self.rayleigh, self.dampers = 0.0, Rayleigh(0, 0), None
        if isinstance(damping, ModalDamping):
            if np.ptp(damping.ratio):
                raise InputError(
                    "Modes change their order from sample to sample, so ModalDamping needs one "
                    "ratio for all. Or pass Rayleigh damping, or a matrix."
                )
            self.ratio = float(np.max(damping.ratio))
        elif isinstance(damping, Rayleigh):
            self.rayleigh = damping
        else:
            self.dampers = damping

    def check_massless(self, rates: bool) -> None:
        """Refuse what makes a massless DOF lag or jump, since here it follows statically."""
        still = self.structure._nominal[1].diagonal() == 0
        if self.solve is None or not still.any():
            return
        dC = self.structure._dC
        damped = self.dampers is not None and self.dampers.diagonal()[still].any()
        loaded = (rates or self.rayleigh.beta) and still[self.load._entries.row].any()
        if damped or loaded or (dC is not None and still[dC._entries.row].any()):
            raise InputError(
                "A DOF without mass has a damper, or a load whose rate matters. Give it some mass."
            )

    def footprint(self) -> int:
        """Return roughly how many numbers one part of a stack needs for its reduction."""
        size = 2 * (len(self.omega) + self.load.shape[1])
        return 6 * size**2 + (4 * self.X.size if self.solve else len(self.X))

    def reduced(self, b: Stack) -> Reduced:
        structure, X = self.structure, self.X
        load = self.load.dense(b) * b[-1, None, None]
        shapes: Stack | Array = X
        if self.solve is None:
            K, M, rest = structure._K.between(X, b), structure._M.between(X, b), None
            force = X.T @ load
        else:
            stiffness, inertia = structure._K.at(b), structure._nominal[1] @ X
            pushes = join([b.constant(inertia * self.omega**2), load])
            solved, m = deflections(structure._K, b, pushes, self.solve), X.shape[1]
            # Scaled so that z stays the amplitude of the mean structure's modes.
            shapes = solved[:m] @ (inertia.T @ solved[:m]).inverse()
            K, M = shapes.T @ stiffness.times(shapes), shapes.T @ structure._M.at(b).times(shapes)
            force = shapes.T @ load
            rest = solved[m:] - shapes @ (K.inverse() @ force)
        if not isinstance(b, Series):
            self._check_samples(K.parts, M.parts)
        C = M * self.rayleigh.alpha + K * self.rayleigh.beta
        if self.dampers is not None or structure._dC is not None:
            C = C + self._dampers(shapes, b)
        lightness = M.inverse()
        rates = lightness @ join([K * -1, C * b[-2, None, None] * -1, force])
        root = Root(rates[: X.shape[1]] * -1, K.base, M.base) if self.ratio else None
        return Reduced(shapes, rest, K, lightness, rates, root)

    def accelerations(self, system: Reduced, b: Stack) -> Stack:
        """Return the matrix that gives z̈ from (z, ż, g)."""
        if system.root is None:
            return system.rates
        return self.with_modal_damping(system.rates, system.root.value, b[-2, None, None])

    def with_modal_damping(self, rates: Stack, root: Stack, factor: Stack) -> Stack:
        """In each sample's own modes, M⁻¹C is 2ζ√(M⁻¹K)."""
        m, parts = len(self.omega), rates.parts.copy()
        parts[..., m : 2 * m] -= 2 * self.ratio * (root * factor).parts
        return type(rates)(parts)

    def _dampers(self, shapes: Stack | Array, b: Stack) -> Stack:
        moving = shapes if isinstance(shapes, Stack) else b.constant(shapes)
        forces, dC, C = moving * 0, self.structure._dC, self.dampers
        if C is not None:
            forces = moving.map(lambda parts: np.array([C @ part for part in parts]))
        return moving.T @ (forces if dC is None else forces + dC.at(b).times(moving))

    def _check_samples(self, K: Array, M: Array) -> None:
        definite_root(M, "mass")
        margin = 1e-9 * self.omega.max() ** 2 or 1.0  # lets a rigid mode's rounding pass
        definite_root(K + (self.omega.min() ** 2 < margin) * margin * M, "stiffness")


class Root:
    """S = √A for A = M⁻¹K. The bases of K and M give the modes in which S is diagonal."""

    def __init__(self, A: Stack, K: Array, M: Array) -> None:
        L = np.linalg.cholesky(M)
        inverse = np.linalg.inv(L)
        values, turn = np.linalg.eigh(inverse @ K @ inverse.swapaxes(1, 2))
        omega = np.sqrt(np.maximum(values, EPS * values[:, -1:] + 1e-300))
        self._out, self._in = inverse.swapaxes(1, 2) @ turn, (L @ turn).swapaxes(1, 2)
        self._sums = omega[:, :, None] + omega[:, None, :]
        start = A.from_base(self._out * omega[:, None] @ self._in)
        self.value = start.refined(lambda S: self._solver(A)(A - S @ S))

    def change(self, dA: Stack) -> Stack:
        """Solve S dS + dS S = dA, for a row of changes dA."""
        S, solve = self.value[None, :, :], self._solver(dA)
        return solve(dA).refined(lambda dS: solve(dA - S @ dS - dS @ S))

    def _solver(self, like: Stack) -> Callable[[Stack], Stack]:
        key = np.s_[:, None] if like.parts.ndim == 4 else np.s_[:]
        out, back, sums = self._out[key], self._in[key], self._sums[key]
        return lambda right: out @ ((back @ right @ out) / sums) @ back


def _modes_within(K: Any, M: Any, basis: Any) -> tuple[Array, Array]:
    """Return the mass-normalised modes that span `basis`, and their frequencies."""
    X = checked_basis(basis, K.shape[0])
    assert X is not None
    if isinstance(basis, Modes):  # then there is nothing to do, unless they are another model's
        unit, values = np.eye(X.shape[1]), basis.eigenvalues
        gaps = X.T @ (M @ X) - unit, (X.T @ (K @ X) - unit * values) / (abs(values).max() or 1)
        if abs(np.array(gaps)).max() < 1e-9:
            return X, basis.omega
    shapes, stiffness, mass = uncoupled(K, M, X, min(X.shape[1], mass_rank(M)))
    if not mass.all():
        raise InputError("Some motion within basis has no mass. Use modes or Ritz vectors.")
    if (stiffness < -1e-6).any():
        raise InputError(UNSTABLE)
    return shapes / np.sqrt(mass), np.sqrt(stiffness.clip(0) / mass)
