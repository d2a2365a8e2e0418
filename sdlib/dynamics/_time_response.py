"""The response in time to a load history, from rest or from initial conditions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._core.errors import InputError, takes_matrices, warn, within_range
from .._core.validation import Array, Matrix, diagonal_matrix, dof_weights, one_of
from .._linalg.factorization import factor_pair
from ._basis import checked_basis
from ._damping import ModalDamping, damping_matrix
from ._exact_integration import exact
from ._fft_response import fourier
from ._initial_conditions import in_modes, review_projection
from ._modal_coordinates import Reduced, reduced
from ._modes import review_conditioning
from ._motion import Motion, rate_of
from ._newmark import newmark
from ._output_scales import modal_reach, output_scales
from ._problem import Problem, checked_dofs, checked_history, checked_problem, dof_vector

_SMALL = 1000  # DOFs whose modes are all found in about a second
_DOUBTFUL = 0.01  # of a DOF's largest response
_ORDERS = {"displacement": 0, "velocity": 1, "acceleration": 2, "absolute acceleration": 2}


@takes_matrices
@within_range
def time_response(
    K: Matrix,
    M: Matrix,
    load: ArrayLike | None,
    history: Any,
    dt: float | None = None,
    *,
    damping: Any = None,
    basis: Any = None,
    dofs: ArrayLike | None = None,
    method: str = "auto",
    u0: ArrayLike | None = None,
    v0: ArrayLike | None = None,
    quantity: str = "displacement",
    influence: ArrayLike | None = None,
) -> Array:
    """Solve M ü + C u̇ + K u = load · history(t), and return the motion at t = 0, dt, 2·dt …

    For an earthquake, `load` is −M r and `history` is the ground's acceleration. The displacement,
    velocity and acceleration are then relative to the ground, and so are `u0` and `v0`.

    Parameters
    ----------
    K, M : (n, n) array or sparse matrix
        Stiffness and mass matrices. M may be a vector of lumped masses.
    load : (n,) or (n, p) array_like, or None
        The pattern of the forces, or a column for each of p patterns that act together.
        Pass None for a free vibration; `history` then only sets the number of samples.
    history : (samples,) or (samples, p) array_like, or Record
        The factor on each pattern. It varies linearly between its samples.
    dt : float
        The time step. A `Record` brings its own.
    damping : Rayleigh, ModalDamping or (n, n) matrix, optional
        By default there is none.
    basis : Modes, RitzBasis or (n, m) array, optional
        Shapes on which to project the problem. By default the full model is solved.
    dofs : int or list of int, optional
        The rows to return. By default, all.
    method : {"auto", "exact", "fft", "newmark"}
        "exact" has no error from the time step. "fft" goes through the frequency domain.
        "newmark" is the average acceleration method, which lengthens periods by (ω·dt)²/12.
        "auto" is "exact", except on more than 1,000 DOFs with no basis. There it is Newmark's
        method at half the step, with a warning if that step is still too long.
    u0, v0 : (n,) array_like, optional
        The displacement and the velocity at t = 0. By default they are zero. A DOF with neither
        mass nor damping starts in static equilibrium, whatever is given for it.
    quantity : {"displacement", "velocity", "acceleration", "absolute acceleration"}
        What to return. The absolute acceleration includes that of the ground.
    influence : (n,) or (n, p) array_like, optional
        For the absolute acceleration, the vector r that is 1 on each DOF along the ground's motion.

    Returns
    -------
    (samples, len(dofs)) array
        A row for each time, and a column for each DOF.

    Examples
    --------
    A unit oscillator under a sudden force, and then released from a displacement of 1:

    >>> time_response([[1]], [[1]], [1], [1, 1, 1], np.pi / 2).round(9).T
    array([[0., 1., 2.]])
    >>> time_response([[1]], [[1]], None, np.zeros(3), np.pi, u0=[1]).round(9).T
    array([[ 1., -1.,  1.]])
    """
    one_of("method", method, ("auto", "exact", "fft", "newmark"))
    one_of("quantity", quantity, _ORDERS)
    problem = checked_problem(K, M, load, damping, needs_load=u0 is None and v0 is None)
    n, patterns = problem.loads.shape
    u0 = np.zeros(n) if u0 is None else dof_vector("u0", u0, n)
    v0 = np.zeros(n) if v0 is None else dof_vector("v0", v0, n)
    motion = Motion(*checked_history(history, dt, patterns), u0, v0, _ORDERS[quantity])
    ground = _checked_influence(influence, quantity, problem)
    named, validity = dofs is not None, getattr(basis, "_validity", None)
    basis = checked_basis(basis, problem.K, problem.M, problem.loads)
    dofs = checked_dofs(dofs, n, len(motion.history))
    _review_massless_outputs(problem, motion, dofs)
    covered = validity and validity.review(problem, dofs if named else None)

    stepwise = method == "newmark" or (method == "auto" and n > _SMALL)
    if stepwise and basis is None and not isinstance(problem.damping, ModalDamping):
        result = _on_full_model(problem, motion, dofs, named, checked=method == "auto")
    else:
        system = reduced(problem, basis)
        result = _on_modes(problem, system, motion, dofs, named, method)
        if basis is not None:
            review_projection(problem, system, motion)
        if validity and covered and basis is not None and validity.exceeded_by(motion):
            scales = _scales(result, modal_reach(system, system.shapes[dofs], motion), named)
            _compare_with_fewer(problem, basis, motion, dofs, scales, validity.band[1])
    if ground is not None:
        result += motion.history @ ground[dofs].T
    return result


def _on_modes(
    problem: Problem, system: Reduced, motion: Motion, dofs: Array, named: bool, method: str
) -> Array:
    shapes, k, m, c, loads, rounding = system
    outputs, modal = shapes[dofs], in_modes(problem, system, motion)
    # What has neither mass nor damping just follows the load.
    j = (m > 0) | ((c.diagonal() if c.ndim == 2 else c) > 0)
    following = outputs[:, ~j] @ (loads[~j] / k[~j, None])
    rest = Reduced(shapes[:, j], k[j], m[j], c[np.ix_(*[j] * c.ndim)], loads[j], rounding[j])
    modal = modal._replace(u0=modal.u0[j], v0=modal.v0[j])
    if not j.any():
        result = np.zeros((len(motion.history), len(dofs)))
    elif method == "newmark":
        K, C, M = (
            sparse.csr_array(A) if A.ndim == 2 else diagonal_matrix(A)
            for A in (rest.stiffness, rest.damping, rest.mass)
        )
        result = newmark((K, C, M), rest.loads, modal, outputs[:, j].dot)
    elif method == "fft":
        result = fourier(rest, dofs, named, modal)
    else:
        result = exact(rest, outputs[:, j], modal)
    if following.any():
        result += rate_of(motion.history, motion.dt, motion.order) @ following.T
    return result


def _on_full_model(
    problem: Problem, motion: Motion, dofs: Array, named: bool, checked: bool
) -> Array:
    K, M, damping, loads, _ = problem
    # The step's large M/dt² would hide an unstable or ill-conditioned K.
    review_conditioning(K, M, factor_pair(K, M))
    matrices = K, damping_matrix(damping, K, M), M
    if not checked:
        return newmark(matrices, loads, motion, lambda u: u[dofs])

    everywhere = np.zeros(len(loads))
    coarse = newmark(matrices, loads, motion, lambda u: u[dofs], peaks=everywhere)
    fine = newmark(matrices, loads, motion.at_half_steps(), lambda u: u[dofs], every=2)
    # Halving the step leaves a quarter of the error, which is a third of the change.
    weights = dof_weights(K, M, 1 / motion.duration**2)
    reach = np.max(weights * everywhere) / weights[dofs]
    coarse -= fine
    errors = _peaks(coarse) / 3 / output_scales(_peaks(fine), reach, named)
    if errors.max() > _DOUBTFUL:
        warn(
            f"Newmark's method is off by {errors.max():.0%} of the peak or more at DOF "
            f"{dofs[errors.argmax()]}, at this dt. Use a shorter step, or pass a basis such as "
            "sdlib.ritz.ritz_vectors(K, M, load, 50), which is integrated exactly."
        )
    return fine


def _checked_influence(influence: Any, quantity: str, problem: Problem) -> Array | None:
    """Return the influence vectors as columns, if the absolute acceleration is wanted."""
    if (influence is None) == (quantity == "absolute acceleration"):
        raise InputError(
            'quantity="absolute acceleration" and influence go together. influence is 1 on each '
            'DOF along the motion of the ground, as model.along("ux") gives it.'
        )
    if influence is None:
        return None
    n, patterns = problem.loads.shape
    columns = np.transpose(influence) if patterns > 1 else [influence]
    r = np.column_stack([dof_vector("Each influence vector", column, n) for column in columns])
    if r.shape != problem.loads.shape:
        raise InputError(f"influence needs a column for each of the {patterns} load patterns.")
    masses, forces = np.sum(r * (problem.M @ r), axis=0), -np.sum(r * problem.loads, axis=0)
    # The load may be larger, by the consistent mass that couples the structure to its supports.
    if ((masses > 0) & ((forces < 0.9 * masses) | (forces > 3 * masses))).any() or not masses.any():
        raise InputError(
            "For the absolute acceleration, load must be -M @ influence, and history must be the "
            "acceleration of the ground. Put any factor, such as g, into history."
        )
    return r


def _review_massless_outputs(problem: Problem, motion: Motion, dofs: Array) -> None:
    if not motion.order or not problem.massless.feels(problem.loads):
        return
    if problem.massless.skew or not problem.M.diagonal()[dofs].all():
        warn(
            "The load acts on a motion without mass, which follows every corner of the history. "
            "The velocity and acceleration of massless DOFs are therefore only estimated, by "
            "differences. Give those DOFs some mass, or leave them out of dofs."
        )


def _compare_with_fewer(
    problem: Problem, vectors: Array, motion: Motion, dofs: Array, scales: Array, top: float
) -> None:
    """Warn if the last Ritz vectors still matter to a motion that reaches above their range."""
    if isinstance(problem.damping, ModalDamping):
        problem = problem._replace(damping=ModalDamping(np.min(problem.damping.ratio)))
    fewer = max(vectors.shape[1] - 2 * motion.history.shape[1], 1)
    with_all, with_fewer = (
        _on_modes(problem, reduced(problem, X), motion, dofs, True, "exact")
        for X in (vectors, vectors[:, :fewer])
    )
    changes = _peaks(with_all - with_fewer) / scales
    if changes.max() > 2 * _DOUBTFUL:
        warn(
            f"The basis was made for omega up to {top:g} rad/s, but the history reaches higher. "
            f"Its last vectors still change DOF {dofs[changes.argmax()]} by {changes.max():.0%}. "
            "Make a basis for a wider omega_range."
        )


def _scales(result: Array, reach: Array, named: bool) -> Array:
    peaks = _peaks(result)
    if not named and reach.any():  # only a change that shows in the motion as a whole counts
        peaks = reach * np.max(peaks / np.where(reach > 0, reach, np.inf))
    return output_scales(peaks, reach, named)


def _peaks(values: Array) -> Array:
    """Return each column's largest absolute value, without a copy of the whole history."""
    return np.maximum(values.max(axis=0), -values.min(axis=0))
