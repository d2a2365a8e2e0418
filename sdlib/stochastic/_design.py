"""The moments of the sensitivity of the constraint q²/allowed² − 1 to every design variable."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError, within_range
from .._core.tables import ShownAsTable, Table
from .._core.validation import indices, one_of, real_array
from ._adjoint import Adjoint, Derivatives, unit_forces
from ._modal import Dynamics
from ._moments import Moments, Task, checked_method, moments
from ._outputs import Outputs, require_room
from ._response import frequency_slopes
from ._review import noise, review_count, review_growth, review_samples
from ._stack import Stack, join
from ._statics import Statics
from ._structure import RandomStructure, check_structure

_USUAL = 24, 20  # the work grows with the cube of the modes, for each term and each element


@dataclass(frozen=True, eq=False, repr=False)
class DesignSensitivity(ShownAsTable):
    """The constraint's derivatives at each `instant`, and those of its `integral` over time."""

    instant: Moments
    integral: Moments

    def _table(self) -> Table:
        return self.integral._table()


@within_range
def design_sensitivity(
    structure: RandomStructure,
    load: Any,
    history: Any,
    dt: float,
    dofs: Any,
    allowed: Any,
    *,
    by: str | None = None,
    which: Any = None,
    damping: Any = None,
    basis: Any = None,
    count: int | None = None,
    method: Any = "perturbation",
    executor: Executor | None = None,
) -> DesignSensitivity:
    """Return the moments of the derivatives of q²/allowed² − 1, where q is a DOF (eqs. 90, 91).

    There is a column for each design variable; with several `dofs`, one such set after another.
    The design variables are the structure's own: for a model, the property of each element in the
    field named `by`. One that is not random is a field, or a variable, of zero variance.
    which: only these elements, or variables. count: by default 20 modes, or all of 24.
    The other options are `response_moments`'s. The integral is by the trapezoidal rule.

    >>> spring = RandomStructure([[1]], [[1]], [[0]], dK=[[[1]]])
    >>> design_sensitivity(spring, [1], [1, 1], np.pi, 0, 2).instant.mean.round(9).T + 0
    array([[ 0., -2.]])
    """
    chosen = checked_method(method, executor, in_time=True)
    check_structure(structure)
    design = _Design(structure, dofs, allowed, by, which)
    require_room(history, len(design.labels[1]), "which=")
    problem = Dynamics(structure, load, history, dt, damping, basis, count, _USUAL)
    problem.check_massless(rates=False)
    adjoint = Adjoint(problem, design.dofs, design.variables, chosen)
    evaluate = partial(_in_time, design, adjoint, problem.dt)
    task = Task(
        evaluate, adjoint.footprint(), design.labels, "", partial(frequency_slopes, problem)
    )
    both = moments(structure, task, chosen, executor)
    instant = both._rows(np.s_[:-1], "Sensitivity at each instant" + both._title)
    output = Outputs(structure, design.dofs, None)
    motion = adjoint.motion(structure._series(structure._root[:, :0])).parts[0].T
    # Elements that matter little, and constraints on what doesn't move, are not judged.
    sizes = np.maximum(abs(instant.nominal), instant.std).max(axis=0).reshape(output.count, -1)
    rounding = noise(problem, output, 0)
    moves = abs(motion).max(axis=0) > rounding
    floor = np.where(moves, 0.1 * sizes.max(axis=1), np.inf).repeat(sizes.shape[1])
    review_growth(instant, 20 * structure._variation**2, floor)
    review_count(problem, output, 0, motion, rounding)
    return DesignSensitivity(instant, both._rows(-1, "Sensitivity of the integral" + both._title))


@within_range
def static_design_sensitivity(
    structure: RandomStructure,
    load: Any,
    dofs: Any,
    allowed: Any,
    *,
    by: str | None = None,
    which: Any = None,
    method: Any = "perturbation",
    executor: Executor | None = None,
) -> Moments:
    """Return what `design_sensitivity` does, for K u = load (eqs. 92 and 93).

    >>> spring = RandomStructure([[1]], None, [[0.01]], dK=[[[1]]])
    >>> static_design_sensitivity(spring, [1], 0, 1).mean.round(9)
    array([-2.12])
    """
    chosen, problem = checked_method(method, executor, in_time=False), Statics(structure, load)
    design = _Design(structure, dofs, allowed, by, which)
    dK, dload = (Derivatives(A, design.variables) for A in (structure._K, problem.load))
    evaluate = partial(_at_rest, design, problem, dK, dload)
    footprint = (problem.footprint() + 2 * dK.size) * len(design.dofs)
    task = Task(evaluate, footprint, design.labels, "Static sensitivity")
    result = moments(structure, task, chosen, executor)
    review_samples(result, structure._variation, problem.rounding)
    return result


def _in_time(design: "_Design", adjoint: Adjoint, dt: float, b: Stack) -> Stack:
    """Return a row for each step, and then one for the integral."""
    instant = design.of_constraint(*adjoint.solve(b))
    trapezia = (instant[1:, :] + instant[:-1, :]) * (dt / 2)
    return join([instant, trapezia.map(lambda y: y.sum(axis=1, keepdims=True))], axis=-2)


def _at_rest(
    design: "_Design", problem: Statics, dK: Derivatives, dload: Derivatives, b: Stack
) -> Stack:
    factor, units = b[-1, None, None], b.constant(unit_forces(problem.load.shape[0], design.dofs))
    solved = problem.deflections(b, join([problem.load.dense(b) * factor, units]))
    u, adjoints = solved[:1], solved[1:]
    slopes = dload.between(adjoints, factor, b) - dK.between(adjoints, u, b)
    return design.of_constraint(u[design.dofs, :], slopes.map(lambda a: a.swapaxes(1, 2)))[0, :]


class _Design:
    """The checked constraints and design variables."""

    def __init__(
        self, structure: RandomStructure, dofs: Any, allowed: Any, by: Any, which: Any
    ) -> None:
        self.dofs = indices("dofs", dofs, structure._K.shape[0]).ravel()
        limits, groups = real_array("allowed", allowed), structure._groups[:-2]
        if limits.shape not in ((), self.dofs.shape) or (limits <= 0).any():
            raise InputError("allowed must be one positive displacement, or one for each of dofs.")
        names = np.concatenate([[group.name] * len(group.labels) for group in groups]).tolist()
        by = names[0] if by is None and len(set(names)) == 1 else by
        one_of("by, which names a field (its variation may be 0),", by, dict.fromkeys(names))
        labels, units = np.concatenate([(group.labels, group.units) for group in groups], axis=1)
        number = {int(labels[k]): k for k, name in enumerate(names) if name == by}
        kind = "variable" if structure._scaling is None else "element"
        wanted = np.array(list(number))
        if which is not None:
            wanted = indices("which", which, len(structure._numbers) or len(names)).ravel()
        if len(set(wanted) & number.keys()) < len(wanted):
            raise InputError(f"which must name each {kind} once, and only those that {by!r} has.")
        self.variables, self.labels = np.array([number[k] for k in wanted]), (kind, wanted)
        if len(self.dofs) > 1:
            self.labels = kind, np.array([f"{k} for DOF {i}" for i in self.dofs for k in wanted])
        self._scales = 2 / np.multiply.outer(limits**2, units[self.variables])[..., None]

    def of_constraint(self, q: Stack, slopes: Stack) -> Stack:
        """From dofs × steps and dofs × variables × steps, return steps × columns."""
        product = q[None, :] * slopes * self._scales
        return product.map(lambda a: a.reshape(len(a), -1, a.shape[-1])).T
