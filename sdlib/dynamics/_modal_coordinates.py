"""Project a problem on any basis, and uncouple it: steps 3 to 6 of Joo's paper (lesson 2)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._core.errors import InputError, warn
from .._core.validation import EPS, Array, Sparse
from .._linalg.factorization import ROUNDED, UNSTABLE
from .._linalg.mass_matrix import mass_rank
from .._linalg.uncoupling import uncoupled
from ._damping import Damping, ModalDamping, Rayleigh
from ._modes import REPEATED, quadratic_forms, review_near_zero
from ._problem import Problem

MOST_DOFS = 3000  # for all the modes at once: some seconds, and half a gigabyte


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
    shapes, stiffness, mass = uncoupled(K, M, basis, most_modes)
    stiffness, rounding = reviewed(K, shapes, stiffness, mass, massless.rank)
    shapes, modal = modal_damping(damping, shapes, stiffness, mass)
    shares = shapes.T @ loads
    moved = np.sqrt(mass @ shares**2)
    if ((moved > 0) & (abs(shares).max(axis=0) * np.sqrt(mass[0]) > 1e7 * moved)).any():
        warn(
            "Nearly all of the load goes into one very stiff spring, so rounding blurs what it "
            "does to the modes. To move a support, remove it and use the load −M·r."
        )
    return Reduced(shapes, stiffness, mass, modal, shares, rounding)


def modal_damping_matrix(damping: ModalDamping, K: Sparse, M: Sparse) -> Sparse:
    """Return the matrix C that gives each mode of K and M its damping ratio."""
    if K.shape[0] > MOST_DOFS:
        raise InputError(
            f"The matrix of modal damping needs all the modes, and {K.shape[0]} DOFs are too many "
            f"(the limit is {MOST_DOFS}). Use Rayleigh damping, whose matrix is sparse."
        )
    rank = mass_rank(M)
    shapes, stiffness, mass = uncoupled(K, M, np.eye(K.shape[0]), rank)
    stiffness, _ = reviewed(K, shapes, stiffness, mass, rank)
    shapes, modal = modal_damping(damping, shapes, stiffness, mass)
    massive = mass > 0
    root = M @ shapes[:, massive] * np.sqrt(modal[massive]) / mass[massive]
    return sparse.csr_array(root @ root.T)


def _every_dof(n: int) -> Array:
    if n > MOST_DOFS:
        raise InputError(
            f"Modal damping and the methods 'exact' and 'fft' need modes, and {n} DOFs are too "
            f"many to find them all (the limit is {MOST_DOFS}). Pass a basis, such as "
            "sdlib.ritz.ritz_vectors(K, M, load, 50)."
        )
    return np.eye(n)


def reviewed(K: Sparse, shapes: Array, k: Array, m: Array, rank: int) -> tuple[Array, Array]:
    """Return the stiffnesses, 0 for a rigid mode, and their rounding. Warn of blurred modes."""
    noise = 2 * EPS * (1 + abs(K.diagonal()) @ shapes**2)
    if (low := (k < 1e6 * noise) & (m > 0)).any():
        soft = shapes[:, low]
        k[low] = quadratic_forms(K, soft)
        if (k < -ROUNDED / EPS * noise).any():
            raise InputError(UNSTABLE)
        j = np.flatnonzero(m)
        j = j[np.argsort(k[j] / m[j])]
        values = k[j] / m[j]
        k[j[values <= review_near_zero(values, noise[j] / m[j], len(j) == rank)]] = 0.0
    return k, 5 * noise


def modal_damping(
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
        _review_ratios(ratios[:count], stiffness[:count] / mass[:count])
        return shapes, 2 * ratios * np.sqrt(stiffness * mass)
    massless = shapes[:, count:]
    shapes[:, count:] = massless @ np.linalg.eigh(massless.T @ (damping @ massless))[1]
    C = shapes.T @ (damping @ shapes)
    damped = (mass > 0) | (C.diagonal() > 1e-14 * C.diagonal().max())
    # Rounding may leave C slightly negative, which over a token mass is a fast explosion.
    C += np.diag(1e-12 * (damping.diagonal() @ shapes**2) * (mass < 1e-10 * mass[0]))
    return shapes, (C + C.T) / 2 * np.outer(damped, damped)


def _review_ratios(ratios: Array, eigenvalues: Array) -> None:
    repeated = (np.diff(eigenvalues) <= REPEATED * eigenvalues[1:]) & (eigenvalues[1:] > 0)
    if (unequal := repeated & (abs(np.diff(ratios)) > 1e-3 * ratios[1:])).any():
        k = unequal.argmax() + 1
        warn(
            f"Modes {k} and {k + 1} have the same frequency but different damping ratios. Their "
            "shapes are arbitrary, and so is the response. Give both the same ratio, or pass a "
            "damping matrix."
        )
