"""Project a problem on any basis, and uncouple it: steps 3 to 6 of Joo's paper (lesson 2)."""

from typing import NamedTuple

import numpy as np

from .._core.errors import InputError, warn
from .._core.validation import Array
from .._linalg.uncoupling import uncoupled
from ._damping import Damping, ModalDamping, Rayleigh, modal_coefficients
from ._modes import MOST_DOFS, reviewed
from ._problem import Problem


class Reduced(NamedTuple):
    """mass·ÿ + damping·ẏ + stiffness·y = loads·g, where u = shapes·y.

    The shapes are not mass-normalised, so that a mass can be 0, as a stiffness can.
    `damping` is a diagonal like the others, or a matrix. `rounding` bounds the round-off in each
    stiffness.
    """

    shapes: Array
    stiffness: Array
    mass: Array
    damping: Array
    loads: Array
    rounding: Array

    @property
    def own_damping(self) -> Array:
        """The damping of each coordinate by itself, without the terms that couple it to others."""
        return self.damping.diagonal() if self.damping.ndim == 2 else self.damping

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


def _every_dof(n: int) -> Array:
    if n > MOST_DOFS:
        raise InputError(
            f"Modal damping and the methods 'exact' and 'fft' need modes, and {n} DOFs are too "
            f"many to find them all (the limit is {MOST_DOFS}). Pass a basis, such as "
            "sdlib.ritz.ritz_vectors(K, M, load, 50)."
        )
    return np.eye(n)


def modal_damping(
    damping: Damping, shapes: Array, stiffness: Array, mass: Array
) -> tuple[Array, Array]:
    """Return the shapes and their damping. Massless shapes are turned so that it is diagonal."""
    if isinstance(damping, Rayleigh):
        return shapes, damping.alpha * mass + damping.beta * stiffness
    if isinstance(damping, ModalDamping):
        return shapes, modal_coefficients(damping, stiffness, mass)
    count = np.count_nonzero(mass)
    massless = shapes[:, count:]
    shapes[:, count:] = massless @ np.linalg.eigh(massless.T @ (damping @ massless))[1]
    C = shapes.T @ (damping @ shapes)
    damped = (mass > 0) | (C.diagonal() > 1e-14 * C.diagonal().max())
    # Rounding may leave C slightly negative, which over a token mass is a fast explosion.
    C += np.diag(1e-12 * (damping.diagonal() @ shapes**2) * (mass < 1e-10 * mass[0]))
    return shapes, (C + C.T) / 2 * np.outer(damped, damped)
