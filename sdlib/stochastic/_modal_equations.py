"""The equations of motion of a random structure, projected on a few modes of the nominal one."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import EPS, Array, Matrix, Sparse, dof_weights
from .._linalg.massless import Massless
from ..dynamics import ModalDamping, Rayleigh, checked_damping, checked_history
from ._mode_selection import MOST_RADIANS, Basis, lowest_modes, modes_within
from ._random_matrix import ProjectedMatrix
from ._random_structure import DAMPING_FACTOR, LOAD_FACTOR, RandomStructure
from ._statics import deflections, require_definite
from ._taylor_arithmetic import RandomArray, Series, join


class Projected(NamedTuple):
    """The equations z̈ = accelerations·(z, ż, g) and u = shapes·z + correction·g.

    Here z holds the modal coordinates, and g the history of each load pattern.
    """

    accelerations: RandomArray
    shapes: RandomArray | Array
    correction: RandomArray | None
    # Only the adjoint method needs the rest.
    inverse_mass: RandomArray
    without_modal_damping: RandomArray  # the accelerations, before that damping is added
    root: "MatrixSquareRoot | None"


class ModalEquations:
    """A checked problem in time, and the shapes Φ in which it moves.

    A `basis` is used as it is. Otherwise the lowest modes move, and the static correction adds
    the deflection of all the others.
    """

    def __init__(
        self,
        structure: RandomStructure,
        load: ArrayLike,
        history: ArrayLike,
        dt: float,
        damping: Rayleigh | ModalDamping | Matrix | None,
        basis: Basis | None,
        count: int | None,
        default_count: tuple[int, int],
    ) -> None:
        self.K, self.M, self.dC = structure._K, structure._M, structure._dC
        self.K0, self.M0, self.b0 = structure._K0, structure._M0, structure._b0
        self.load = structure._load(load)
        self.history, self.dt = checked_history(history, dt, self.load.shape[1])
        self._set_damping(structure, damping)
        if basis is not None and count is not None:
            raise InputError("Give a basis or a count of modes, and not both.")
        K, M, duration = self.K0, self.M0, self.dt * len(self.history)
        self._nominal_load, self._has_basis = self.load.dense(self.b0).parts[0], basis is not None
        if basis is not None:
            shapes = modes_within(K, M, basis, self._nominal_load)
        else:
            shapes = lowest_modes(K, M, self._all_dampers, count, default_count, duration)
        Phi, self.omega, self._solve, self._shift, self.next_omega = shapes
        if self.ratio and self.omega.max() * duration > 100 * MOST_RADIANS:
            raise InputError("basis holds a mode too stiff for modal damping. Leave that one out.")
        # A strided view would reach a worker in another layout, and have other round-off there.
        self.Phi = np.ascontiguousarray(Phi)
        self.modal_loads = self.Phi.T @ self._nominal_load
        self.has_correction = self._solve is not None
        if not self.has_correction:
            self._projected = ProjectedMatrix(self.K, self.Phi), ProjectedMatrix(self.M, self.Phi)
        self._shifted_K = self.K.plus(self._shift * M) if self._shift else self.K
        # Adding this times M makes a free structure's K definite, at the scale of its first mode.
        first_flexible = min(self.omega[self.omega > 0], default=1 / self.dt)
        self._rigid_shift = 0.0 if self.omega.all() else first_flexible**2
        states = 2 * (len(self.omega) + self.load.shape[1])
        vectors = self.Phi.size * (4 if self.has_correction else 1)
        self.footprint = 6 * states**2 + self.K.footprint + vectors

    def project(self, b: RandomArray) -> Projected:
        """Return the modal equations of the structure whose variables are b."""
        load, m = self.load.dense(b) * b[LOAD_FACTOR, None, None], len(self.omega)
        Phi: RandomArray | Array
        if self.has_correction:
            Phi, static = self._deflected_shapes(load, b)
            K, M, f = Phi.T @ self.K.times(Phi, b), Phi.T @ self.M.times(Phi, b), Phi.T @ load
            shifted = Phi.T @ self._shifted_K.times(Phi, b) if self._shift else K
            correction = static - Phi @ (shifted.inverse() @ f)
        else:
            Phi, f, correction = self.Phi, self.Phi.T @ load, None
            K, M = (A.at(b) for A in self._projected)
        if not self.omega.all():
            self._clear_rigid_round_off(K)
        C = M * self.rayleigh.alpha + K * self.rayleigh.beta
        if self._all_dampers is not None:
            C = C + self._projected_dampers(Phi, b)
        if not isinstance(b, Series):
            self._check_realisations(K.parts, C.parts, M.parts)
        inverse_mass, damping_factor = M.inverse(), b[DAMPING_FACTOR, None, None]
        accelerations = plain = inverse_mass @ join([K * -1, C * damping_factor * -1, f])
        root = None
        if self.ratio:
            root = MatrixSquareRoot(plain[:, :m] * -1, K.values, M.values, self._rigid_shift)
            accelerations = self.with_modal_damping(plain, root.value * damping_factor)
        return Projected(accelerations, Phi, correction, inverse_mass, plain, root)

    def with_modal_damping(self, accelerations: RandomArray, root: RandomArray) -> RandomArray:
        """Add M⁻¹C = 2ζ√(M⁻¹K), which damps each realisation's own modes by the ratio ζ."""
        m, parts = len(self.omega), accelerations.parts.copy()
        parts[..., m : 2 * m] -= 2 * self.ratio * root.parts
        return type(accelerations)(parts)

    def static_correction(self, Phi: RandomArray, f: RandomArray, b: RandomArray) -> RandomArray:
        """Return the part of the static deflection under f that the shapes Φ miss."""
        K = Phi.T @ self._shifted_K.times(Phi, b)
        return deflections(self._shifted_K, f, b, self._solve) - Phi @ (K.inverse() @ (Phi.T @ f))

    def check_massless_dofs(self, needs_rates: bool) -> None:
        """Refuse what would make a massless DOF lag or jump, as here it only follows statically."""
        massless = Massless(self.K0, self.M0)
        if not massless.count:
            return
        C, is_massless = self._all_dampers, self.M0.diagonal() == 0
        loaded = is_massless[self.load.entries.row].any() or massless.feels(self._nominal_load)
        if loaded and self._has_basis:
            raise InputError(
                "A basis can't follow a load on a DOF or a motion without mass. Use count instead."
            )
        trials = np.random.default_rng(0).standard_normal((len(is_massless), 2))
        damped = C is not None and (
            C.diagonal()[is_massless].any()
            or massless.feels(C @ (trials / dof_weights(C)[:, None]))
        )
        if damped or (loaded and (needs_rates or self.rayleigh.beta)):
            raise InputError(
                "A DOF without mass, or such a combination of DOFs, has a damper or a load whose "
                "rate matters. Give it some mass, as mass='consistent' or a frame's "
                "rotary_inertia=True does. Pass Rayleigh damping as such, and not as its matrix."
            )

    def __getstate__(self) -> dict[str, Any]:
        """Workers solve only realisations, so the nominal factorisation is not sent to them."""
        return vars(self) | {"_solve": None}

    def _set_damping(self, structure: RandomStructure, damping: Any) -> None:
        if damping is None and structure._root[DAMPING_FACTOR].any():
            raise InputError("damping_variation has no damping to vary. Pass it, even if it is 0.")
        damping = checked_damping(damping, self.K0)
        self.ratio, self.rayleigh = 0.0, Rayleigh(0, 0)
        self._dampers: Sparse | None = None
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
            self._dampers = damping
        self._all_dampers = self._dampers  # acts wherever a damper or a derivative of one does
        if self.dC is not None:
            sigma = np.linalg.norm(structure._root, axis=1)
            (dC,) = self.dC.sparse_parts(RandomArray(np.where(sigma, sigma, 1.0)[None]))
            self._all_dampers = dC if self._dampers is None else dC + self._dampers

    def _deflected_shapes(
        self, load: RandomArray, b: RandomArray
    ) -> tuple[RandomArray, RandomArray]:
        """Return the structure's deflections under the nominal modes' forces, and under the load.

        Unlike the nominal modes, these shapes strain a soft element more than its neighbours.
        """
        inertia, m = self.M0 @ self.Phi, len(self.omega)
        forces = b.constant(self.K0 @ self.Phi + self._shift * inertia)
        u = deflections(self._shifted_K, join([forces, load]), b, self._solve)
        # The shapes are scaled so that z remains the amplitude of the nominal modes.
        return u[:, :m] @ (inertia.T @ u[:, :m]).inverse(), u[:, m:]

    def _projected_dampers(self, shapes: RandomArray | Array, b: RandomArray) -> RandomArray:
        Phi = shapes if isinstance(shapes, RandomArray) else b.constant(shapes)
        forces = Phi * 0
        if (C := self._dampers) is not None:
            forces = Phi.map(lambda parts: np.array([C @ part for part in parts]))
        return Phi.T @ (forces if self.dC is None else forces + self.dC.times(Phi, b))

    def _clear_rigid_round_off(self, K: RandomArray) -> None:
        """Over a long record, the round-off in a rigid mode's stiffness would act as a spring."""
        scales, rigid = np.sqrt(self.K0.diagonal() @ self.Phi**2), self.omega == 0
        K.parts[abs(K.parts) < 100 * EPS * np.outer(scales, scales) * (rigid[:, None] | rigid)] = 0

    def _check_realisations(self, K: Array, C: Array, M: Array) -> None:
        require_definite(M, "mass")
        require_definite(K + self._rigid_shift * 1e-6 * M, "stiffness")
        if self.dC is not None:
            modal = np.diag(2 * self.ratio * self.omega + 1e-9 * abs(C).max() + 1e-300)
            require_definite(C + modal, "damping")


class MatrixSquareRoot:
    """The square root S of A = M⁻¹K, which is diagonal in the modes of K and M."""

    def __init__(self, A: RandomArray, K: Array, M: Array, shift: float) -> None:
        # Singular values are frequencies. Eigenvalues would be their squares, and lose twice the
        # digits to a stiff mode.
        L = np.linalg.cholesky(M)
        inverse = np.linalg.inv(L)
        U, shifted_omega, _ = np.linalg.svd(inverse @ np.linalg.cholesky(K + shift * M))
        squares = shifted_omega**2 - shift
        omega = np.sqrt(np.where(squares > 1e-9 * shift, squares, 0.0))
        self._modes, self._inverse_modes = inverse.swapaxes(1, 2) @ U, (L @ U).swapaxes(1, 2)
        sums = omega[:, :, None] + omega[:, None, :]
        self._omega_sums = np.where(sums, sums, np.inf)
        values = self._modes * omega[:, None] @ self._inverse_modes
        is_series = isinstance(A, Series)
        S = A.constant(values[0]) if is_series else RandomArray(values)
        self._corrections = 2 if is_series else 0  # each makes one more order of a series right
        for _ in range(self._corrections):
            S = S + self._sylvester(A - S @ S)
        self.value = S

    def derivatives(self, dA: RandomArray) -> RandomArray:
        """Solve S dS + dS S = dA, for each of a row of derivatives dA."""
        S, dS = self.value[None, :, :], self._sylvester(dA)
        for _ in range(self._corrections):
            dS = dS + self._sylvester(dA - S @ dS - dS @ S)
        return dS

    def _sylvester(self, R: RandomArray) -> RandomArray:
        """Solve S X + X S = R, with the values of S alone and none of its slopes."""
        key = np.s_[:, None] if R.parts.ndim == 4 else np.s_[:]
        modes, inverse = self._modes[key], self._inverse_modes[key]
        return modes @ ((inverse @ R @ modes) / self._omega_sums[key]) @ inverse
