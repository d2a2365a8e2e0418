"""The sensitivity of the constraint q²/allowed² − 1 to every design variable, by one adjoint."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..dynamics._checks import Array, indices, one_of, real_array
from ..dynamics._errors import InputError
from ..dynamics._table import ShownAsTable, Table
from ._matrix import RandomMatrix
from ._modal import Dynamics, Reduced
from ._moments import Moments, Task, checked_method, moments, review_growth
from ._response import frequency_slopes, review_count, states, statics
from ._secular import Filtered
from ._stack import Draws, Stack, join
from ._statics import Outputs, deflections
from ._stepping import Stepper
from ._structure import RandomStructure

_USUAL = 24, 20  # the work grows with the cube of the modes, for each term and each element
_GROUP = 25  # design variables that are worked on together


@dataclass(frozen=True, eq=False, repr=False)
class DesignSensitivity(ShownAsTable):
    """The constraint's derivatives at each `instant`, and those of its `integral` over time."""

    instant: Moments
    integral: Moments

    def _table(self) -> Table:
        return self.integral._table()


def design_sensitivity(
    structure: RandomStructure,
    load: Any,
    history: Any,
    dt: float,
    dof: int,
    allowed: float,
    *,
    by: str | None = None,
    which: Any = None,
    damping: Any = None,
    basis: Any = None,
    count: int | None = None,
    method: Any = "perturbation",
) -> DesignSensitivity:
    """Return the moments of the derivatives of q²/allowed² − 1, where q is one `dof` (eqs. 90, 91).

    The design variables are the structure's own: for a model, the property of each element in the
    field named `by`. One that is not random is a field, or a variable, of zero variance.
    which: only these elements, or variables. count: by default 20 modes, or all of 24.
    The other options are `response_moments`'s. The integral is by the trapezoidal rule.

    >>> spring = RandomStructure([[1]], [[1]], [[0]], dK=[[[1]]])
    >>> design_sensitivity(spring, [1], [1, 1], np.pi, 0, 2).instant.mean.round(9).T + 0
    array([[ 0., -2.]])
    """
    chosen = checked_method(method, in_time=True)
    problem = Dynamics(structure, load, history, dt, damping, basis, count, _USUAL)
    problem.check_massless(rates=False)
    design, output = _Design(structure, by, which, allowed), _output(structure, dof)
    stepper, n = Stepper(problem.omega, problem.history, problem.dt), len(problem.X)
    matrices = structure._K, structure._M, structure._dC, problem.load
    groups = [
        [None if A is None else _Derivatives(A, variables) for A in matrices]
        for variables in np.split(design.variables, range(_GROUP, len(design.variables), _GROUP))
    ]

    def motion(b: Stack) -> tuple[Reduced, Stack, Stack, Stack, Stack]:
        system = problem.reduced(b)
        accelerations, (m, p) = (
            problem.accelerations(system, b),
            (len(problem.omega), problem.load.shape[1]),
        )
        rest = b.constant(np.zeros((1, p))) if system.rest is None else output.read(system.rest, b)
        row = output.read(system.shapes, b)
        read = stepper.on_state(join([row @ np.eye(m, 2 * m), rest]))
        carry = stepper.carry(accelerations)
        return system, accelerations, read, carry, states(stepper, carry, chosen)

    def evaluate(b: Stack) -> Stack:
        system, accelerations, read, carry, x = motion(b)
        m = stepper.moving
        # The adjoint: how much of each state reaches q, k steps later. It serves every instant.
        if isinstance(chosen, Filtered):
            adjoint = chosen._states(stepper, carry[:m].T, read[:m].T, x[:m, :] * 0)
        else:
            adjoint = stepper.free_motion(read[:m], carry[:m], b.constant(np.eye(m)))[0, :, :]
        convolve = _Convolution(stepper, adjoint, x, len(design.variables))
        left = system.shapes if isinstance(system.shapes, Stack) else b.constant(system.shapes)
        if problem.solve is not None:  # the adjoint's own static remainder
            unit = b.constant(np.eye(n, 1, -output.labels[0]))
            moved = left @ (system.stiffness.inverse() @ (left.T @ unit))
            left = join([left, deflections(structure._K, b, unit, problem.solve) - moved])
        slopes = []
        for group in groups:
            changes, direct = _pseudo_loads(problem, system, accelerations, left, group, b)
            slope = convolve(stepper.carry_changes(accelerations, changes))
            slopes.append(slope if direct is None else slope + stepper.on_state(direct) @ x)
        instant = design.of_constraint((read @ x).T, join(slopes, axis=-2).T)
        integral = instant.map(
            lambda y: problem.dt * (y[:, 1:] + y[:, :-1]).sum(1, keepdims=True) / 2
        )
        return join([instant, integral], axis=-2)

    count, size = len(design.variables), stepper.size
    footprint = problem.footprint() + 2 * stepper.steps * (min(count, size) * size + 2 * count)
    task = Task(evaluate, footprint, design.labels, "", partial(frequency_slopes, problem))
    both = moments(structure, task, chosen)
    instant = both._rows(np.s_[:-1], "Sensitivity at each instant" + both._title)
    review_growth(instant, floor=0.1)
    _, _, read, _, x = motion(Draws(structure._centre[None]))
    review_count(problem, output, 0, (read @ x).parts[0].T)
    return DesignSensitivity(instant, both._rows(-1, "Sensitivity of the integral" + both._title))


def static_design_sensitivity(
    structure: RandomStructure,
    load: Any,
    dof: int,
    allowed: float,
    *,
    by: str | None = None,
    which: Any = None,
    method: Any = "perturbation",
) -> Moments:
    """Return what `design_sensitivity` does, for K u = load (eqs. 92 and 93).

    >>> spring = RandomStructure([[1]], None, [[0.01]], dK=[[[1]]])
    >>> static_design_sensitivity(spring, [1], 0, 1).mean.round(9)
    array([-2.12])
    """
    chosen, (force, solve, footprint) = checked_method(method, False), statics(structure, load)
    design, row = _Design(structure, by, which, allowed), _output(structure, dof).labels[0]
    dK, dload = (_Derivatives(A, design.variables) for A in (structure._K, force))

    def evaluate(b: Stack) -> Stack:
        factor = b[-1, None, None]
        forces = join([force.dense(b) * factor, b.constant(np.eye(force.shape[0], 1, -row))])
        solved = deflections(structure._K, b, forces, solve)
        u, adjoint = solved[:1], solved[1:]
        slopes = dload.between(adjoint, factor, b) - dK.between(adjoint, u, b)
        return design.of_constraint(u[row, :], slopes[0, 0])

    return moments(
        structure, Task(evaluate, footprint, design.labels, "Static sensitivity"), chosen
    )


class _Design:
    """The checked design variables and constraint."""

    def __init__(self, structure: RandomStructure, by: Any, which: Any, allowed: Any) -> None:
        limit, groups = real_array("allowed", allowed), structure._groups[:-2]
        if limit.ndim or limit <= 0:
            raise InputError(f"allowed must be one positive displacement, not {allowed!r}.")
        names = np.concatenate([[group.name] * len(group.labels) for group in groups])
        by = groups[0].name if by is None and len(set(names)) == 1 else by
        one_of(
            "by, which names a field (its variation may be 0),", by, dict.fromkeys(names.tolist())
        )
        labels, units = np.concatenate([(group.labels, group.units) for group in groups], axis=1)
        number = {int(labels[k]): k for k in np.flatnonzero(names == by)}
        kind = "variable" if structure._scaling is None else "element"
        wanted = np.array(list(number))
        if which is not None:
            wanted = indices("which", which, len(structure._numbers) or len(names)).ravel()
        if len(set(wanted) & number.keys()) < len(wanted):
            raise InputError(f"which must name each {kind} once, and only those that {by!r} has.")
        self.variables, self.labels = np.array([number[k] for k in wanted]), (kind, wanted)
        self._scales = 2 / (limit**2 * units[self.variables])

    def of_constraint(self, q: Stack, slopes: Stack) -> Stack:
        return q * slopes * self._scales


class _Derivatives:
    """A matrix's derivative by each design variable."""

    def __init__(self, matrix: RandomMatrix, variables: Array) -> None:
        self._tall, self._rows, self._cuts = matrix.derivatives(variables)

    def between(self, left: Stack, right: Stack, b: Stack) -> Stack:
        """Return leftᵀ·derivative·right for each."""

        def each(a: Array, forces: Array) -> Array:
            return np.stack([a[..., i:j] @ forces[:, i:j] for i, j in pairwise(self._cuts)], axis=1)

        return left[self._rows, :].T.pair(self._tall.at(b).times(right), each)


class _Convolution:
    """Σⱼ adjoint[k − 1 − j]ᵀ·change·state[j], for every k and for a row of changes."""

    def __init__(self, stepper: Stepper, adjoint: Stack, state: Stack, count: int) -> None:
        late = adjoint.map(lambda a: np.concatenate([0 * a[..., :1], a[..., :-1]], axis=-1))
        self._back = stepper.transform_back
        self._adjoint, self._state = late.map(stepper.transform), state.map(stepper.transform)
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


def _output(structure: RandomStructure, dof: Any) -> Outputs:
    if dof is None or np.size(dof) != 1:
        raise InputError("dof is the one row whose displacement is limited. Call once for each.")
    return Outputs(structure, dof, None)


def _pseudo_loads(
    problem: Dynamics,
    system: Reduced,
    accelerations: Stack,
    left: Stack,
    group: list[Any],
    b: Stack,
) -> tuple[Stack, Stack | None]:
    """Return what each variable changes: the accelerations, and q itself through the static modes.

    Both come from the force f′g − K′u − C′u̇ − M′ü, as rows that multiply (z, ż, g).
    """
    (dK, dM, dC, dload), m, p = group, len(problem.omega), problem.load.shape[1]
    shapes, factor = left[:m], b[-2, None, None, None]
    rest = b.constant(np.zeros((len(problem.X), p))) if system.rest is None else system.rest
    stiffness, mass = dK.between(left, join([shapes, rest]), b), dM.between(left, shapes, b)
    load = dload.between(left, b.constant(np.eye(p)) * b[-1, None, None], b) - stiffness[m:]
    viscous = mass * problem.rayleigh.alpha + stiffness[:m] * problem.rayleigh.beta
    if dC is not None:
        viscous = viscous + dC.between(left, shapes, b)
    forces = join([stiffness[:m] * -1, viscous * factor * -1, load])
    inertia = mass[:m, :] @ system.rates[None, :, :]
    changes = system.lightness[None, :, :] @ (forces[:m, :] - inertia)
    if system.root is not None:
        changes = problem.with_modal_damping(changes, system.root.change(changes[:m] * -1), factor)
    if system.rest is None:
        return changes, None
    # A static mode lags behind Rayleigh's βK′u̇ by just as much as that force leads K′u.
    static = join([stiffness[m, :m] * -1, stiffness[m, :m] * 0, load[m, :]])
    return changes, static - mass[m, :] @ accelerations
