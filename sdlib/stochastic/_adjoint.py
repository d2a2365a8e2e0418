"""The adjoint method: derivatives of a few displacements by many design variables.

Each displacement takes one adjoint solution, however many design variables there are.
"""

from functools import partial
from itertools import pairwise

import numpy as np
from scipy import fft

from .._core.progress import Progress
from .._core.validation import Array
from ._modal_equations import ModalEquations, Projected
from ._random_matrix import RandomMatrix
from ._random_structure import DAMPING_FACTOR, LOAD_FACTOR
from ._statics import Statics, deflections
from ._taylor_arithmetic import RandomArray, join
from ._time_stepping import Stepper

_GROUP = 25  # design variables that are worked on together


def static_adjoint(
    statics: Statics, dK: "DesignDerivatives", df: "DesignDerivatives", dofs: Array, b: RandomArray
) -> tuple[RandomArray, RandomArray]:
    """Return u at `dofs` and its derivatives, dofs × variables × 1, by lesson 4's Algorithm 5."""
    # Steps 1 and 2: solve for the load, and for a unit force at each watched DOF.
    load_factor = b[LOAD_FACTOR, None, None]
    f, units = statics.load.dense(b) * load_factor, _unit_forces(statics.K.shape[0], dofs, b)
    solved = deflections(statics.K, join([f, units]), b, statics.nominal_solve)
    u, adjoints = solved[:, :1], solved[:, 1:]
    # Step 3: the derivative by variable e is aᵀ(fₑ − Kₑ u).
    derivatives = df.between(adjoints, load_factor, b) - dK.between(adjoints, u, b)
    return u[dofs, :], derivatives.map(lambda parts: parts.swapaxes(1, 2))


class DynamicAdjoint:
    """The motion of `dofs` and its derivatives by `variables`, by Algorithm 6 of lesson 4."""

    def __init__(
        self, equations: ModalEquations, stepper: Stepper, dofs: Array, variables: Array
    ) -> None:
        self._equations, self._stepper, self._dofs = equations, stepper, dofs
        matrices = equations.K, equations.M, equations.load, equations.dC
        groups = np.split(variables, range(_GROUP, len(variables), _GROUP))
        with Progress(len(groups), "groups of design variables set up") as bar:
            self._groups = [
                [DesignDerivatives(A, group) for A in matrices if A is not None]
                for group in bar.each(groups)
            ]
        histories = len(dofs) * (len(groups[0]) * stepper.state_size + 2 * len(variables))
        self.footprint = equations.footprint + 2 * stepper.steps * histories

    def solve(self, b: RandomArray) -> tuple[RandomArray, RandomArray]:
        """Return the motion as dofs × steps, and its derivatives as dofs × variables × steps."""
        equations, stepper, m = self._equations, self._stepper, len(self._equations.omega)
        # Step 1: integrate the equation of motion.
        modal, shapes, read, transition = self._project(b)
        states = stepper.states(transition)
        # Step 2: integrate the adjoint of each watched DOF. It has a static correction too.
        rows = [read[k : k + 1, : 2 * m] for k in range(len(self._dofs))]
        adjoints = [stepper.adjoint(row, transition) for row in rows]
        adjoint_shapes = Phi = shapes[:, :m]
        if equations.has_correction:
            units = _unit_forces(len(equations.Phi), self._dofs, b)
            adjoint_shapes = join([Phi, equations.static_correction(Phi, units, b)])
        # Step 3: convolve each adjoint with the pseudo-load of each design variable.
        convolve, derivatives = _Convolution(adjoints, states), []
        with Progress(len(self._groups), "groups of design variables") as bar:
            for group in bar.each(self._groups):
                dynamic, static = self._pseudo_loads(modal, adjoint_shapes, shapes, group, b)
                du = convolve(stepper.transition_derivatives(modal.accelerations, dynamic))
                if equations.has_correction:
                    read_static = stepper.on_state(static.map(lambda parts: parts.swapaxes(1, 2)))
                    du = du + read_static @ states[None, :, :]
                derivatives.append(du)
        return read @ states, join(derivatives, axis=-2)

    def motion(self, b: RandomArray) -> RandomArray:
        """Return the motion alone, as dofs × steps."""
        *_, read, transition = self._project(b)
        return read @ self._stepper.states(transition)

    def _project(self, b: RandomArray) -> tuple[Projected, RandomArray, RandomArray, RandomArray]:
        """Return the modal equations, u from (z, g), the DOFs from a state, and the transition."""
        modal, m = self._equations.project(b), len(self._equations.omega)
        Phi = modal.shapes if isinstance(modal.shapes, RandomArray) else b.constant(modal.shapes)
        correction = modal.correction or b.constant(np.zeros(self._equations.load.shape))
        read = join([Phi[self._dofs, :] @ np.eye(m, 2 * m), correction[self._dofs, :]])
        transition = self._stepper.transition(modal.accelerations)
        return modal, join([Phi, correction]), self._stepper.on_state(read), transition

    def _pseudo_loads(
        self,
        modal: Projected,
        left: RandomArray,
        right: RandomArray,
        group: list["DesignDerivatives"],
        b: RandomArray,
    ) -> tuple[RandomArray, RandomArray]:
        """Return how each variable changes the modal accelerations, and the static correction.

        Both come from the pseudo-load fₑg − Kₑu − Cₑu̇ − Mₑü, as rows that multiply (z, ż, g).
        """
        equations, (dK, dM, df, *dampers) = self._equations, group
        m, p, rayleigh = len(equations.omega), equations.load.shape[1], equations.rayleigh
        K, M = dK.between(left, right, b), dM.between(left, right[:, :m], b)
        f = df.between(left, b.constant(np.eye(p)) * b[LOAD_FACTOR, None, None], b) - K[:, m:]
        C = M * rayleigh.alpha + K[:, :m] * rayleigh.beta
        for dC in dampers:
            C = C + dC.between(left, right[:, :m], b)
        damping_factor = b[DAMPING_FACTOR, None, None, None]
        forces = join([K[:, :m] * -1, C * damping_factor * -1, f])
        inertia = M[:m, :] @ modal.without_modal_damping[None, :, :]
        dynamic = modal.inverse_mass[None, :, :] @ (forces[:m, :] - inertia)
        if modal.root is not None:
            root = modal.root.derivatives(dynamic[:, :m] * -1)
            dynamic = equations.with_modal_damping(dynamic, root * damping_factor)
        # A static mode lags behind Rayleigh's βKₑu̇ by just as much as that force leads Kₑu.
        static = forces[m:, :] * np.repeat([1, 0, 1], [m, m, p])
        return dynamic, static - M[m:, :] @ modal.accelerations[None, :, :]


class DesignDerivatives:
    """The derivative Aₑ of a random matrix by each design variable e."""

    def __init__(self, A: RandomMatrix, variables: Array) -> None:
        self.stacked, self._rows, self._starts = A.derivatives(variables)

    def between(self, left: RandomArray, right: RandomArray, b: RandomArray) -> RandomArray:
        """Return leftᵀ Aₑ right for each variable."""

        def multiply(rows: Array, forces: Array) -> Array:
            each = [rows[..., i:j] @ forces[:, i:j] for i, j in pairwise(self._starts)]
            return np.stack(each, axis=1)

        return left[self._rows, :].T.product(self.stacked.times(right, b), multiply)


class _Convolution:
    """Σⱼ adjoint[k − 1 − j]ᵀ·load·state[j] at every step k, by the fast Fourier transform."""

    def __init__(self, adjoints: list[RandomArray], states: RandomArray) -> None:
        self._steps = states.parts.shape[-1]
        self._length = fft.next_fast_len(2 * self._steps - 1, real=True)  # so that nothing wraps
        transform = partial(fft.rfft, n=self._length)
        delayed = [join([a[:, :1] * 0, a[:, :-1]])[None, :, :] for a in adjoints]
        self._adjoints, self._states = join(delayed, axis=-3).map(transform), states.map(transform)

    def __call__(self, loads: RandomArray) -> RandomArray:
        """Return adjoints × loads × steps."""
        # The loads are real, so they multiply spectra that are viewed as pairs of real numbers.
        states = self._states.map(lambda parts: np.ascontiguousarray(parts).view(float)[:, None])
        forces = (loads @ states).map(lambda parts: parts.view(complex))
        spectra = self._adjoints.product(forces, partial(np.einsum, "...aif,...eif->...aef"))
        return spectra.map(partial(fft.irfft, n=self._length))[:, :, : self._steps]


def _unit_forces(size: int, dofs: Array, b: RandomArray) -> RandomArray:
    return b.constant(1.0 * (np.arange(size)[:, None] == dofs))
