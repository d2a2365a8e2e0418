"""The equations of a random structure on a few shapes: the second half of the superposition."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.validation import EPS, Array, Sparse, dof_weights
from .._linalg.massless import Massless
from ..dynamics import ModalDamping, Rayleigh, checked_damping, checked_history
from ._shapes import FASTEST, lowest, within
from ._stack import Draws, Series, Stack, join
from ._statics import deflections, require_definite
from ._structure import RandomStructure, check_structure


class Projected(NamedTuple):
    """z̈ = (rates + modal damping)·(z, ż, g), and u = shapes·z + rest·g."""

    shapes: Stack | Array
    rest: Stack | None
    flexibility: Stack | None  # of the shapes, which the static rest must leave out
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
        check_structure(structure)
        K, M = structure._nominal
        self.structure, self.load = structure, structure._load(load)
        self.history, self.dt = checked_history(history, dt, self.load.shape[1])
        if damping is None and structure._root[-2].any():
            raise InputError("damping_variation has no damping to vary. Pass it, even if it is 0.")
        self._set_damping(checked_damping(damping, K))
        if basis is not None and count is not None:
            raise InputError("Give a basis or a count of modes, and not both.")
        duration, self._fixed = self.dt * len(self.history), basis is not None
        mean_load = self.load.dense(structure._mean()).parts[0]
        if self._fixed:
            shapes = within(K, M, basis, mean_load)
        else:
            shapes = lowest(K, M, count, usual, duration, self._any_dampers())
        X, self.omega, self._solve, self._shift, self.next_omega = shapes
        # A strided view would reach a worker in another layout, and could round in another way.
        self.X, self.has_rest = np.ascontiguousarray(X), self._solve is not None
        if not self.has_rest:
            self._projected = structure._K.between(self.X), structure._M.between(self.X)
        self._held = structure._K.plus(self._shift * M) if self._shift else structure._K
        # The lowest flexible mode's stiffness, on a rigid one, makes K definite and blurs nothing.
        flexible = min(self.omega[self.omega > 0], default=1 / self.dt)
        self._lift = 0.0 if self.omega.all() else flexible**2
        self.mean_forces = self.X.T @ mean_load
        if self.ratio and self.omega.max() * duration > 100 * FASTEST:
            raise InputError("basis holds a mode too stiff for modal damping. Leave that one out.")

    def __getstate__(self) -> dict[str, Any]:
        """Workers solve samples, each of which has a factorisation of its own."""
        return vars(self) | {"structure": self.structure._matrices_only(), "_solve": None}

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

    def _any_dampers(self) -> Sparse | None:
        """Return a matrix that acts wherever a damper or a derivative of one does."""
        structure = self.structure
        if structure._dC is None:
            return self.dampers
        sizes = np.linalg.norm(structure._root, axis=1)
        changes = structure._dC.at(Draws(np.where(sizes, sizes, 1.0)[None])).part(0)
        return changes if self.dampers is None else changes + self.dampers

    def check_massless(self, rates: bool) -> None:
        """Refuse what makes a massless DOF lag or jump, since here it can only follow."""
        massless = Massless(*self.structure._nominal)
        if not massless.count:
            return
        C, loads = self._any_dampers(), self.load.dense(self.structure._mean()).parts[0]
        still = self.structure._nominal[1].diagonal() == 0
        loaded = still[self.load._entries.row].any() or massless.feels(loads)
        if loaded and self._fixed:
            raise InputError(
                "A basis can't follow a load on a DOF or a motion without mass. Use count instead."
            )
        probes = np.random.default_rng(0).standard_normal((len(still), 2))
        damped = C is not None and (
            C.diagonal()[still].any() or massless.feels(C @ (probes / dof_weights(C)[:, None]))
        )
        if damped or (loaded and (rates or self.rayleigh.beta)):
            raise InputError(
                "A DOF without mass, or such a combination of DOFs, has a damper or a load whose "
                "rate matters. Give it some mass, as mass='consistent' or a frame's "
                "rotary_inertia=True does. Pass Rayleigh damping as such, and not as its matrix."
            )

    def footprint(self) -> int:
        """Return roughly how many numbers one part of a stack needs for its reduction."""
        size = 2 * (len(self.omega) + self.load.shape[1])
        return 6 * size**2 + self.structure._K.size + self.X.size * (4 if self.has_rest else 1)

    def reduced(self, b: Stack) -> Projected:
        structure, X = self.structure, self.X
        load = self.load.dense(b) * b[-1, None, None]
        shapes: Stack | Array = X
        if not self.has_rest:
            K, M = (projected(b) for projected in self._projected)
            force, rest, flexibility = X.T @ load, None, None
        else:
            inertia, m = structure._nominal[1] @ X, X.shape[1]
            pushes = structure._nominal[0] @ X + self._shift * inertia
            solved = deflections(self._held, b, join([b.constant(pushes), load]), self._solve)
            # Scaled so that z stays the amplitude of the mean structure's modes.
            moving = solved[:m] @ (inertia.T @ solved[:m]).inverse()
            K, M = (moving.T @ A.at(b).times(moving) for A in (structure._K, structure._M))
            held = moving.T @ self._held.at(b).times(moving) if self._shift else K
            shapes, force, flexibility = moving, moving.T @ load, held.inverse()
            rest = solved[m:] - moving @ (flexibility @ force)
        if not self.omega.all():  # over a long record, the rounding of a rigid mode is a spring
            sizes, rigid = np.sqrt(structure._nominal[0].diagonal() @ X**2), self.omega == 0
            K.parts[
                abs(K.parts) < 100 * EPS * np.outer(sizes, sizes) * (rigid[:, None] | rigid)
            ] = 0
        C = M * self.rayleigh.alpha + K * self.rayleigh.beta
        if self.dampers is not None or structure._dC is not None:
            C = C + self._damper_matrix(shapes, b)
        if not isinstance(b, Series):
            self._check_samples(K.parts + self._lift * 1e-6 * M.parts, C.parts, M.parts)
        lightness = M.inverse()
        rates = lightness @ join([K * -1, C * b[-2, None, None] * -1, force])
        root = Root(rates[: X.shape[1]] * -1, K.base, M.base, self._lift) if self.ratio else None
        return Projected(shapes, rest, flexibility, lightness, rates, root)

    def static_rest(self, system: Projected, forces: Stack, b: Stack) -> Stack:
        """Return the static response to `forces` of the modes that are left out."""
        assert system.flexibility is not None
        moved = system.shapes @ (system.flexibility @ (system.shapes.T @ forces))
        return deflections(self._held, b, forces, self._solve) - moved

    def accelerations(self, system: Projected, b: Stack) -> Stack:
        """Return the matrix that gives z̈ from (z, ż, g)."""
        if system.root is None:
            return system.rates
        return self.with_modal_damping(system.rates, system.root.value, b[-2, None, None])

    def with_modal_damping(self, rates: Stack, root: Stack, factor: Stack) -> Stack:
        """In each sample's own modes, M⁻¹C is 2ζ√(M⁻¹K)."""
        m, parts = len(self.omega), rates.parts.copy()
        parts[..., m : 2 * m] -= 2 * self.ratio * (root * factor).parts
        return type(rates)(parts)

    def _damper_matrix(self, shapes: Stack | Array, b: Stack) -> Stack:
        moving = shapes if isinstance(shapes, Stack) else b.constant(shapes)
        forces, dC, C = moving * 0, self.structure._dC, self.dampers
        if C is not None:
            forces = moving.map(lambda parts: np.array([C @ part for part in parts]))
        return moving.T @ (forces if dC is None else forces + dC.at(b).times(moving))

    def _check_samples(self, K: Array, C: Array, M: Array) -> None:
        require_definite(M, "mass")
        require_definite(K, "stiffness")
        if self.structure._dC is not None:
            modal = np.diag(2 * self.ratio * self.omega + 1e-9 * abs(C).max() + 1e-300)
            require_definite(C + modal, "damping")


class Root:
    """S = √A for A = M⁻¹K. The bases of K and M give the modes in which S is diagonal."""

    def __init__(self, A: Stack, K: Array, M: Array, lift: float) -> None:
        # Singular values are frequencies. Eigenvalues would be their squares, and lose twice the
        # digits to a stiff mode.
        L = np.linalg.cholesky(M)
        inverse = np.linalg.inv(L)
        turn, sizes, _ = np.linalg.svd(inverse @ np.linalg.cholesky(K + lift * M))
        squares = sizes**2 - lift
        omega = np.sqrt(np.where(squares > 1e-9 * lift, squares, 0.0))
        self._out, self._in = inverse.swapaxes(1, 2) @ turn, (L @ turn).swapaxes(1, 2)
        sums = omega[:, :, None] + omega[:, None, :]
        self._sums = np.where(sums, sums, np.inf)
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
