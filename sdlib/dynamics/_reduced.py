"""Project a problem on any basis, and uncouple it: steps 3 to 6 of Joo's paper (lesson 2)."""

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from ._checks import EPS, Array, Sparse, dof_weights
from ._damping import Damping, ModalDamping, Rayleigh
from ._errors import InputError, warn
from ._problem import Problem

_MOST_DOFS = 3000  # for all the modes at once: some seconds, and half a gigabyte


class Reduced(NamedTuple):
    """mass·ÿ + damping·ẏ + stiffness·y = loads·g, where u = shapes·y.

    The shapes are not mass-normalised, so that a mass can be 0, as a stiffness can.
    `damping` is a diagonal like the others, or a matrix. `rounding` is the stiffness's.
    """

    shapes: Array
    stiffness: Array
    mass: Array
    damping: Array
    loads: Array
    rounding: Array

    @property
    def omega(self) -> Array:
        """The natural frequencies, ascending. The massless coordinates follow these."""
        massive = self.mass > 0
        return np.sqrt(self.stiffness[massive] / self.mass[massive])


def reduced(problem: Problem, basis: Array | None) -> Reduced:
    """Return the problem in the modes of `basis`; without one, in all of its own modes."""
    K, M, damping, loads, massless = problem
    most_modes = massless.rank
    if basis is None:
        basis = _every_dof(len(loads))
    else:
        most_modes = min(most_modes, basis.shape[1])
        C = None if isinstance(damping, Rayleigh | ModalDamping) else damping
        if (extra := massless.motions(loads, C, basis)).size:
            basis = np.hstack([basis, extra])
    shapes, stiffness, mass = _uncoupled(K, M, basis)
    mass[most_modes:] = 0.0
    rounding = 20 * EPS * (1 + abs(K.diagonal()) @ shapes**2)
    if (stiffness < -100 * rounding).any():
        warn(
            "A mode has negative stiffness, and is taken as a rigid-body mode. Either the "
            "structure is unstable, or it is free and K was stored with few digits."
        )
    stiffness = np.where(stiffness > rounding, stiffness, 0.0)
    shapes, modal = _modal_damping(damping, shapes, stiffness, mass)
    return Reduced(shapes, stiffness, mass, modal, shapes.T @ loads, rounding)


def _every_dof(n: int) -> Array:
    if n > _MOST_DOFS:
        raise InputError(
            f"Modal damping and the methods 'exact' and 'fft' need modes, and {n} DOFs are too "
            f"many to find them all (the limit is {_MOST_DOFS}). Pass a basis, such as "
            "sdlib.ritz.ritz_vectors(K, M, load, 50)."
        )
    return np.eye(n)


def _uncoupled(K: Sparse, M: Sparse, X: Array) -> tuple[Array, Array, Array]:
    """Solve M y = μ (K + shift·M) y within X. That pair is definite where K or M alone is not."""
    for least in 1e-6, 1e-14:  # for X as given, and then tidied
        mass = X.T @ (M @ X)
        shift = _shift(abs(K.diagonal()) @ X**2, mass.diagonal())
        if (Y := _inverse_root(X.T @ (K @ X) + shift * mass, least)) is not None:
            break
        X = _independent(X, dof_weights(K, M, shift)[:, None])
    else:
        raise InputError(
            "Some motion has negative energy, or neither stiffness nor mass. "
            "Call sdlib.modes(K, M, 1), which names the cause."
        )
    mu, rotation = np.linalg.eigh(Y.T @ mass @ Y)
    mu = np.where(mu > 1e-14 * mu[-1], mu, 0.0)[::-1]
    return X @ (Y @ rotation[:, ::-1]), 1 - shift * mu, mu


def _inverse_root(A: Array, least: float) -> Array | None:
    """Return Y with YᵀA Y = I, unless A is indefinite or its inverse condition is below `least`."""
    scale = 1 / np.sqrt(np.where(A.diagonal() > 0, A.diagonal(), 1.0))
    A = A * scale * scale[:, None]
    R, failed = lapack.dpotrf(A)
    if failed or lapack.dpocon(R, linalg.norm(A, 1))[0] < least:
        return None
    return scale[:, None] * lapack.dtrtri(R)[0]


def _shift(stiffness: Array, mass: Array) -> float:
    """Return a shift far above the rounding of a rigid mode, yet too small to add to it."""
    both = (stiffness > 0) & (mass > 0)
    ratios = np.sort(stiffness[both] / mass[both])
    return 1e-4 * float(ratios[len(ratios) // 4]) if len(ratios) else 1.0


def _independent(X: Array, weights: Array) -> Array:
    """Return well-parted columns of the same span. Products such as XᵀKX would blur it."""
    X = weights * X
    directions, sizes, _ = linalg.svd(X / linalg.norm(X, axis=0), full_matrices=False)
    return directions[:, sizes > 1e-12 * sizes[0]] / weights


def _modal_damping(
    damping: Damping, shapes: Array, stiffness: Array, mass: Array
) -> tuple[Array, Array]:
    """Return the shapes and their damping. Massless shapes are turned so that it is diagonal."""
    count = np.count_nonzero(mass)
    if isinstance(damping, Rayleigh):
        return shapes, damping.alpha * mass + damping.beta * stiffness
    if isinstance(damping, ModalDamping):
        if np.shape(damping.ratio) not in ((), (count,)):
            raise InputError(
                f"ModalDamping has {len(damping.ratio)} ratios, but there are {count} modes. "
                "Give one ratio for all, or one for each."
            )
        ratios = np.zeros(len(mass))
        ratios[:count] = damping.ratio
        return shapes, 2 * ratios * np.sqrt(stiffness * mass)
    massless = shapes[:, count:]
    shapes[:, count:] = massless @ np.linalg.eigh(massless.T @ (damping @ massless))[1]
    C = shapes.T @ (damping @ shapes)
    damped = (mass > 0) | (C.diagonal() > 1e-14 * C.diagonal().max())
    return shapes, (C + C.T) / 2 * np.outer(damped, damped)
