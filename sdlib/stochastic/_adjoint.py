"""Derivatives of some displacements by many variables, from one adjoint for each displacement."""

from functools import partial
from itertools import pairwise

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array
from ._matrix import RandomMatrix
from ._modal import Dynamics, Projected
from ._moments import Method
from ._response import states
from ._secular import Filtered
from ._stack import Stack, join
from ._stepping import Stepper

_GROUP = 25  # design variables that are worked on together


class Adjoint:
    """The motion of `dofs`, and its derivatives by the structure's `variables`."""

    def __init__(self, problem: Dynamics, dofs: Array, variables: Array, method: Method) -> None:
        self._problem, self._dofs, self._method, self._count = problem, dofs, method, len(variables)
        self._stepper = Stepper(problem.omega, problem.history, problem.dt)
        structure, n = problem.structure, len(problem.X)
        matrices = structure._K, structure._M, problem.load, structure._dC
        groups = np.split(variables, range(_GROUP, len(variables), _GROUP))
        with Progress(len(groups), "groups of design variables set up") as bar:
            self._groups = [
                [Derivatives(A, group) for A in matrices if A is not None]
                for group in bar.each(groups)
            ]
        self._units = unit_forces(n, dofs)

    def footprint(self) -> int:
        size, count = self._stepper.size, self._count
        signals = len(self._dofs) * (min(count, size) * size + 2 * count)
        return self._problem.footprint() + 2 * self._stepper.steps * signals

    def motion(self, b: Stack) -> Stack:
        """Return dofs × steps."""
        *_, read, carry = self._prepared(b)
        return read @ states(self._stepper, carry, self._method)

    def solve(self, b: Stack) -> tuple[Stack, Stack]:
        """Return the motion, and dofs × variables × steps."""
        problem, stepper, m = self._problem, self._stepper, len(self._problem.omega)
        system, accelerations, right, read, carry = self._prepared(b)
        x, left = states(stepper, carry, self._method), right[:m]
        if problem.has_rest:
            left = join([left, problem.static_rest(system, b.constant(self._units), b)])
        spectra, rows = x.map(stepper.transform), range(len(self._dofs))
        adjoints = (self._adjoint(read[k : k + 1, : 2 * m], carry, x) for k in rows)
        convolutions = [_Convolution(stepper, each, spectra, self._count) for each in adjoints]
        slopes = []
        with Progress(len(self._groups), "groups of design variables") as bar:
            for group in bar.each(self._groups):
                changes, static = self._pseudo_loads(system, accelerations, left, right, group, b)
                steps = stepper.carry_changes(accelerations, changes)
                slope = join([convolve(steps)[None, :, :] for convolve in convolutions], axis=-3)
                if problem.has_rest:
                    read_rest = stepper.on_state(static.map(lambda a: a.swapaxes(1, 2)))
                    slope = slope + read_rest @ x[None, :, :]
                slopes.append(slope)
        return read @ x, join(slopes, axis=-2)

    def _prepared(self, b: Stack) -> tuple[Projected, Stack, Stack, Stack, Stack]:
        problem, m = self._problem, len(self._problem.omega)
        system = problem.reduced(b)
        accelerations = problem.accelerations(system, b)
        shapes = system.shapes if isinstance(system.shapes, Stack) else b.constant(system.shapes)
        rest = system.rest or b.constant(np.zeros(problem.load.shape))
        read = join([shapes[self._dofs, :] @ np.eye(m, 2 * m), rest[self._dofs, :]])
        carry = self._stepper.carry(accelerations)
        return system, accelerations, join([shapes, rest]), self._stepper.on_state(read), carry

    def _adjoint(self, read: Stack, carry: Stack, x: Stack) -> Stack:
        """Return how much of each state reaches the output k steps later. It serves any instant."""
        m = self._stepper.moving
        if isinstance(self._method, Filtered):
            return self._method._states(self._stepper, carry[:m].T, read.T, x[:m, :] * 0)
        return self._stepper.free_motion(read, carry[:m], read.constant(np.eye(m)))[0, :, :]

    def _pseudo_loads(
        self,
        system: Projected,
        accelerations: Stack,
        left: Stack,
        right: Stack,
        group: list["Derivatives"],
        b: Stack,
    ) -> tuple[Stack, Stack]:
        """Return what each variable changes: the accelerations, and the static modes' output.

        Both come from the force f′g − K′u − C′u̇ − M′ü, as rows that multiply (z, ż, g).
        """
        problem, (dK, dM, dload, *dampers), m = self._problem, group, len(self._problem.omega)
        stiffness, mass = dK.between(left, right, b), dM.between(left, right[:m], b)
        patterns = b.constant(np.eye(problem.load.shape[1])) * b[-1, None, None]
        load, factor = dload.between(left, patterns, b) - stiffness[m:], b[-2, None, None, None]
        viscous = mass * problem.rayleigh.alpha + stiffness[:m] * problem.rayleigh.beta
        for dC in dampers:
            viscous = viscous + dC.between(left, right[:m], b)
        forces = join([stiffness[:m] * -1, viscous * factor * -1, load])
        inertia = mass[:m, :] @ system.rates[None, :, :]
        changes = system.lightness[None, :, :] @ (forces[:m, :] - inertia)
        if system.root is not None:
            root = system.root.change(changes[:m] * -1)
            changes = problem.with_modal_damping(changes, root, factor)
        # A static mode lags behind Rayleigh's βK′u̇ by just as much as that force leads K′u.
        static = forces[m:, :] * np.repeat([1, 0, 1], [m, m, problem.load.shape[1]])
        return changes, static - mass[m:, :] @ accelerations[None, :, :]


def unit_forces(size: int, dofs: Array) -> Array:
    """Return a column for each of `dofs`."""
    return 1.0 * (np.arange(size)[:, None] == dofs)


class Derivatives:
    """A matrix's derivative by each design variable."""

    def __init__(self, matrix: RandomMatrix, variables: Array) -> None:
        self._tall, self._rows, self._cuts = matrix.derivatives(variables)

    @property
    def size(self) -> int:
        """How many numbers one part of a stack needs."""
        return self._tall.size

    def between(self, left: Stack, right: Stack, b: Stack) -> Stack:
        """Return leftᵀ·derivative·right for each."""

        def each(a: Array, forces: Array) -> Array:
            return np.stack([a[..., i:j] @ forces[:, i:j] for i, j in pairwise(self._cuts)], axis=1)

        return left[self._rows, :].T.pair(self._tall.at(b).times(right), each)


class _Convolution:
    """Σⱼ adjoint[k − 1 − j]ᵀ·change·state[j], for each k and change. `spectra` are the state's."""

    def __init__(self, stepper: Stepper, adjoint: Stack, spectra: Stack, count: int) -> None:
        late = adjoint.map(lambda a: np.concatenate([0 * a[..., :1], a[..., :-1]], axis=-1))
        self._back = stepper.transform_back
        self._adjoint, self._state = late.map(stepper.transform), spectra
        # For many variables it pays to convolve each pair of rows once.
        self._pairs = None
        if count > stepper.size:
            pairs = self._adjoint[:, None, :] * self._state[None, :, :]
            self._pairs = pairs.map(lambda a: a.reshape(len(a), -1, a.shape[-1]).view(float))

    def __call__(self, changes: Stack) -> Stack:
        if self._pairs is not None:
            spectra = changes.map(lambda a: a.reshape(*a.shape[:2], -1)) @ self._pairs
            return spectra.map(lambda a: self._back(a.view(complex)))
        forces = changes @ self._state.map(lambda a: np.ascontiguousarray(a).view(float)[:, None])
        product = partial(np.einsum, "...if,...eif->...ef")
        return self._adjoint.pair(forces.map(lambda a: a.view(complex)), product).map(self._back)
