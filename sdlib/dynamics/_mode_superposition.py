"""The response in time as a sum over the modes of a reduced model."""

import numpy as np
from scipy import sparse

from .._core.validation import Array, diagonal_matrix
from ._damping import ModalDamping
from ._exact_integration import exact
from ._fft_response import fourier
from ._initial_conditions import in_modes
from ._modal_coordinates import Reduced, reduced
from ._motion import Motion, rate_of
from ._newmark import newmark
from ._problem import Problem


def mode_superposition(
    problem: Problem, system: Reduced, motion: Motion, dofs: Array, named: bool, method: str
) -> Array:
    """Integrate the modal equations by `method`, and return the motion of `dofs` at each step."""
    shapes, k, m, c, loads, rounding = system
    outputs, modal = shapes[dofs], in_modes(problem, system, motion)
    # A coordinate with neither mass nor damping follows the load statically. The others are kept.
    kept = (m > 0) | (system.own_damping > 0)
    static = outputs[:, ~kept] @ (loads[~kept] / k[~kept, None])
    c = c[kept] if c.ndim == 1 else c[np.ix_(kept, kept)]
    dynamic = Reduced(shapes[:, kept], k[kept], m[kept], c, loads[kept], rounding[kept])
    outputs, modal = outputs[:, kept], modal._replace(u0=modal.u0[kept], v0=modal.v0[kept])
    if not kept.any():
        result = np.zeros((len(motion.history), len(dofs)))
    elif method == "newmark":
        C = diagonal_matrix(c) if c.ndim == 1 else sparse.csr_array(c)
        matrices = diagonal_matrix(dynamic.stiffness), C, diagonal_matrix(dynamic.mass)
        result = newmark(matrices, dynamic.loads, modal, outputs.dot)
    elif method == "fft":
        result = fourier(dynamic, dofs, named, modal)
    else:
        result = exact(dynamic, outputs, modal)
    if static.any():
        result += rate_of(motion.history, motion.dt, motion.order) @ static.T
    return result


def on_fewer_vectors(
    problem: Problem, vectors: Array, motion: Motion, dofs: Array, method: str
) -> Array:
    """Return the response without the last two Ritz vectors of each load pattern."""
    count = max(vectors.shape[1] - 2 * motion.history.shape[1], 1)
    if isinstance(problem.damping, ModalDamping) and np.ndim(problem.damping.ratio):
        problem = problem._replace(damping=ModalDamping(np.array(problem.damping.ratio)[:count]))
    system, method = reduced(problem, vectors[:, :count]), "exact" if method == "fft" else method
    return mode_superposition(problem, system, motion, dofs, True, method)
