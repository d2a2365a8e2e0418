"""The moments of displacements, their rates, strains and stresses: static, and in time."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import within_range
from .._core.validation import Array, one_of
from ._modal import Dynamics
from ._moments import Method, Moments, Task, checked_method, moments, terms_at_once
from ._outputs import Outputs, require_room
from ._powers import PowersOfMany
from ._review import noise, review_count, review_gauges, review_growth, review_samples
from ._secular import Filtered
from ._stack import FIRST, Stack, join
from ._statics import Statics
from ._stepping import Stepper
from ._structure import RandomStructure, check_structure

_QUANTITIES = ("displacement", "velocity", "acceleration")
_USUAL = 120, 50  # every mode of a model that has at most 120, and else 50


@within_range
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
    executor: Executor | None = None,
) -> Moments:
    """Return the moments of what `sdlib.time_response` gives: len(history) × len(dofs).

    load: as there. On a model, "ux" or "ux uy" is a ground motion that follows the random mass.
    damping: Rayleigh and modal damping follow each sample's own K and M.
    gauges: in place of `dofs`, strains or stresses from `sdlib.fem.Gauges` or a list of
    them; or the rows of a matrix.
    quantity: "displacement", "velocity" or "acceleration". For gauges these are their rates.
    count: how many modes move, while the rest follow statically. By default 50, or all of 120.
    Modes that share the last one's frequency move too.
    basis: in place of that, fixed shapes and nothing else, as in the paper.
    method: "perturbation" gives the mean to second order and the covariance to first. Or
    "monte-carlo" or "quasi-random"; or a `MonteCarlo`, `QuasiRandom` or `Filtered` with options.
    executor: workers for the samples, from `concurrent.futures` or Dask. It changes no digit.

    >>> spring = RandomStructure([[1]], [[1]], [[0.01]], dK=[[[1]]])
    >>> response_moments(spring, [1], [1, 1], np.pi).std.round(9).T
    array([[0. , 0.2]])
    """
    one_of("quantity", quantity, _QUANTITIES)
    chosen, order = checked_method(method, executor, in_time=True), _QUANTITIES.index(quantity)
    check_structure(structure)
    outputs = Outputs(structure, dofs, gauges)
    require_room(history, outputs.count, "dofs= or gauges=")
    problem = Dynamics(structure, load, history, dt, damping, basis, count, _USUAL)
    problem.check_massless(rates=order > 0)
    stepper, m = Stepper(problem.omega, problem.history, problem.dt), len(problem.omega)
    # Many DOFs on a few fixed shapes need only the histories of those shapes.
    few = PowersOfMany.pay(stepper.steps, outputs.count, m)
    rows = outputs.fixed(problem.X) if few and not problem.has_rest else None
    evaluate = partial(_in_time, problem, stepper, outputs if rows is None else None, order, chosen)
    wide = max(outputs.count if rows is None else m, stepper.moving * isinstance(chosen, Filtered))
    footprint = problem.footprint() + outputs.size + 6 * wide * problem.history.size
    title = quantity if gauges is None else "reading" + ("", "'s rate", "'s second rate")[order]
    labels, leading = (outputs.name, outputs.labels), partial(frequency_slopes, problem)
    task = Task(evaluate, footprint, labels, title.capitalize(), leading, rows)
    result = moments(structure, task, chosen, executor)
    floor = noise(problem, outputs, order)
    review_growth(result, 6 * structure._variation**2, floor)
    review_count(problem, outputs, order, result.nominal, floor)
    if basis is not None:
        review_gauges(problem, gauges)
    return result


@within_range
def static_moments(
    structure: RandomStructure,
    load: Any,
    *,
    dofs: Any = None,
    gauges: Any = None,
    method: Any = "perturbation",
    executor: Executor | None = None,
) -> Moments:
    """Return the moments of the solution of K u = load. The options are `response_moments`'s.

    >>> spring = RandomStructure([[1]], None, [[0.01]], dK=[[[1]]])
    >>> static_moments(spring, [1]).mean.round(9)
    array([1.01])
    """
    chosen, problem = checked_method(method, executor, in_time=False), Statics(structure, load)
    outputs = Outputs(structure, dofs, gauges)
    title = "Static displacement" if gauges is None else "Static reading"
    footprint, labels = problem.footprint() + outputs.size, (outputs.name, outputs.labels)
    task = Task(partial(_at_rest, problem, outputs), footprint, labels, title)
    result = moments(structure, task, chosen, executor)
    review_samples(result, structure._variation, problem.rounding)
    return result


def _in_time(
    problem: Dynamics,
    stepper: Stepper,
    outputs: Outputs | None,
    order: int,
    method: Method,
    b: Stack,
) -> Stack:
    """Return steps × outputs. Without `outputs`, they are the amplitudes of the shapes."""
    system = problem.reduced(b)
    accelerations = problem.accelerations(system, b)
    m, columns = len(problem.omega), accelerations.parts.shape[-1]
    read = accelerations if order == 2 else b.constant(np.eye(m, columns, order * m))
    if outputs is not None:
        shapes = outputs.read(system.shapes, b)
        read = shapes @ (read if order == 2 else read.parts[0])
        if order == 0 and system.rest is not None:
            read.parts[..., 2 * m :] = outputs.read(system.rest, b).parts
    return histories(stepper, stepper.on_state(read), stepper.carry(accelerations), method).T


def _at_rest(problem: Statics, outputs: Outputs, b: Stack) -> Stack:
    return outputs.read(problem.deflections(b, problem.load.dense(b) * b[-1, None, None]), b)[0]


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
    K, M = (A.between(problem.X[:, best]) for A in (structure._K, structure._M))
    lots = structure._lots(terms_at_once(problem.footprint()))
    changes = [(K(b) - M(b) * omega[best] ** 2).parts[FIRST] for b in lots]
    return np.concatenate(changes).diagonal(axis1=1, axis2=2)
