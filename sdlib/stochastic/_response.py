"""The moments of displacements, their rates, strains and stresses: static, and in time."""

from functools import partial
from typing import Any

import numpy as np

from ..dynamics._checks import Array, diagonal_matrix, dof_weights, one_of
from ..dynamics._errors import InputError
from ..dynamics._factor import factor_pair
from ._matrix import RandomMatrix
from ._modal import Dynamics
from ._moments import Method, Moments, Task, checked_method, moments
from ._outputs import Outputs
from ._review import noise, review_count, review_growth
from ._secular import Filtered
from ._stack import FIRST, Stack, join
from ._statics import DENSE, deflections
from ._stepping import Stepper
from ._structure import RandomStructure, check_structure

_QUANTITIES = ("displacement", "velocity", "acceleration")
_USUAL = 120, 50  # every mode of a model that has at most 120, and else 50


def response_moments(
    structure: RandomStructure,
    load: Any,
    history: Any,
    dt: float,
    *,
    damping: Any = None,
    dofs: Any = None,
    gauges: Any = None,
    quantity: str = "displacement",
    basis: Any = None,
    count: int | None = None,
    method: Any = "perturbation",
) -> Moments:
    """Return the moments of what `sdlib.time_response` gives: len(history) × len(dofs).

    load: as there. On a model, "ux" or "ux uy" is a ground motion that follows the random mass.
    damping: Rayleigh and modal damping follow each sample's own K and M.
    gauges: in place of `dofs`, strains or stresses from `sdlib.fem.Gauges` or a list of
    them; or the rows of a matrix.
    quantity: "displacement", "velocity" or "acceleration". For gauges these are their rates.
    count: how many modes move, while the rest follow statically. By default 50, or all of 120.
    basis: in place of that, fixed shapes and nothing else, as in the paper.
    method: "perturbation" gives the mean to second order and the covariance to first. Or
    "monte-carlo" or "quasi-random"; or a `MonteCarlo`, `QuasiRandom` or `Filtered` with options.

    >>> spring = RandomStructure([[1]], [[1]], [[0.01]], dK=[[[1]]])
    >>> response_moments(spring, [1], [1, 1], np.pi).std.round(9).T
    array([[0. , 0.2]])
    """
    one_of("quantity", quantity, _QUANTITIES)
    chosen, order = checked_method(method, in_time=True), _QUANTITIES.index(quantity)
    problem = Dynamics(structure, load, history, dt, damping, basis, count, _USUAL)
    problem.check_massless(rates=order > 0)
    outputs = Outputs(structure, dofs, gauges)
    stepper = Stepper(problem.omega, problem.history, problem.dt)

    def evaluate(b: Stack) -> Stack:
        system = problem.reduced(b)
        accelerations, shapes = problem.accelerations(system, b), outputs.read(system.shapes, b)
        m, columns = len(problem.omega), accelerations.parts.shape[-1]
        read = shapes @ (accelerations if order == 2 else np.eye(m, columns, order * m))
        if order == 0 and system.rest is not None:
            read.parts[..., 2 * m :] = outputs.read(system.rest, b).parts
        return histories(stepper, stepper.on_state(read), stepper.carry(accelerations), chosen).T

    wide = stepper.moving if isinstance(chosen, Filtered) else 0
    footprint = problem.footprint() + 6 * max(outputs.count, wide) * problem.history.size
    title = quantity if gauges is None else "reading" + ("", "'s rate", "'s second rate")[order]
    labels, leading = (outputs.name, outputs.labels), partial(frequency_slopes, problem)
    result = moments(
        structure, Task(evaluate, footprint, labels, title.capitalize(), leading), chosen
    )
    floor = noise(problem, outputs, order)
    review_growth(result, 6 * structure._variation**2, floor)
    review_count(problem, outputs, order, result.nominal, floor)
    return result


def static_moments(
    structure: RandomStructure,
    load: Any,
    *,
    dofs: Any = None,
    gauges: Any = None,
    method: Any = "perturbation",
) -> Moments:
    """Return the moments of the solution of K u = load. The options are `response_moments`'s.

    >>> spring = RandomStructure([[1]], None, [[0.01]], dK=[[[1]]])
    >>> static_moments(spring, [1]).mean.round(9)
    array([1.01])
    """
    chosen, (force, solve, footprint) = checked_method(method, False), statics(structure, load)
    outputs = Outputs(structure, dofs, gauges)

    def evaluate(b: Stack) -> Stack:
        u = deflections(structure._K, b, force.dense(b) * b[-1, None, None], solve)
        return outputs.read(u, b)[0]

    title = "Static displacement" if gauges is None else "Static reading"
    return moments(
        structure, Task(evaluate, footprint, (outputs.name, outputs.labels), title), chosen
    )


def statics(structure: RandomStructure, load: Any) -> tuple[RandomMatrix, Any, int]:
    """Return the checked load, the nominal solver, and the numbers that one part needs."""
    check_structure(structure)
    force, K = structure._load(load), structure._nominal[0]
    if force.shape[1] != 1:
        raise InputError("A static load is one vector. Add its patterns up, or call once for each.")
    factor = factor_pair(K, diagonal_matrix(dof_weights(K) ** 2))
    if factor.shift:
        raise InputError("K is singular, so there is no static answer. Add supports.")
    return force, factor._solve, 4 * K.nnz + 2 * min(K.shape[0], DENSE) ** 2


def histories(stepper: Stepper, read: Stack, carry: Stack, method: Method) -> Stack:
    """Return read·state at each step: outputs × steps."""
    m = stepper.moving
    if isinstance(method, Filtered) or read.parts.shape[-2] > m:
        return read @ states(stepper, carry, method)
    direct = read[m:]
    result = stepper.response(read[:m], carry)
    return result + direct @ stepper.load if direct.parts.any() else result


def states(stepper: Stepper, carry: Stack, method: Method) -> Stack:
    """Return the whole state at each step."""
    m = stepper.moving
    if isinstance(method, Filtered):
        moving = method._states(stepper, carry[:m], carry[:1] * 0, carry[m:] @ stepper.load)
    else:
        moving = stepper.response(carry.constant(np.eye(m)), carry)
    return join([moving, carry.constant(stepper.load)], axis=-2)


def frequency_slopes(problem: Dynamics) -> Array:
    """Return terms × modes: the derivatives of λ, for the modes with most strain energy first."""
    structure, omega = problem.structure, problem.omega
    energy = (problem.mean_forces**2).sum(axis=1) / np.where(omega, omega**2, np.inf)
    best = np.argsort(-energy, kind="stable")[:8]
    X, b = problem.X[:, best], structure._series(structure._root)
    change = structure._K.between(X, b) - structure._M.between(X, b) * omega[best] ** 2
    return change.parts[FIRST].diagonal(axis1=1, axis2=2)
