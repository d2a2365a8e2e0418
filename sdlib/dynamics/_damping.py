"""Viscous damping in its three forms: Rayleigh, modal, or any matrix."""

from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from ._checks import (
    Array,
    Matrix,
    Sparse,
    diagonal_matrix,
    dof_weights,
    matrix_pair,
    real_array,
    scaled,
    symmetric_matrix,
)
from ._cholesky import cholesky
from ._errors import InputError


@dataclass(frozen=True)
class Rayleigh:
    """The damping matrix C = alpha·M + beta·K.

    >>> Rayleigh.from_ratio(0.05, [2, 8])
    Rayleigh(alpha=0.16, beta=0.01)
    """

    alpha: float
    beta: float

    def __post_init__(self) -> None:
        for name in "alpha", "beta":
            value = _not_negative(name, getattr(self, name))
            if value.ndim:
                raise InputError(f"{name} must be one number.")
            object.__setattr__(self, name, float(value))

    @classmethod
    def from_ratio(cls, ratio: float, omega: Any) -> Self:
        """Return the damping that has `ratio` at both of the two frequencies `omega`, in rad/s."""
        pair, share = real_array("omega", omega), _not_negative("ratio", ratio)
        if pair.shape != (2,) or (pair <= 0).any() or share.ndim:
            raise InputError("Give one ratio, and omega as two positive frequencies in rad/s.")
        beta = 2 * float(share) / pair.sum()
        return cls(beta * pair.prod(), beta)

    def ratio(self, omega: Any) -> Array:
        """Return the share of critical damping that a mode of frequency `omega` gets."""
        omega = real_array("omega", omega)
        if (omega <= 0).any():
            raise InputError("A damping ratio needs a positive omega. Leave out rigid-body modes.")
        return (self.alpha / omega + self.beta * omega) / 2

    def matrix(self, K: Matrix, M: Matrix) -> Sparse:
        """Return C, to which dampers can be added."""
        return damping_matrix(self, *matrix_pair(K, M))


@dataclass(frozen=True)
class ModalDamping:
    """A share of critical damping: one for all modes, or one for each, lowest first.

    On a basis, the modes are those of the reduced model.

    >>> ModalDamping(0.02)
    ModalDamping(ratio=0.02)
    """

    ratio: Any

    def __post_init__(self) -> None:
        ratio = _not_negative("ratio", self.ratio)
        if ratio.ndim > 1 or not ratio.size:
            raise InputError("ratio must be one number, or a list with one for each mode.")
        object.__setattr__(self, "ratio", tuple(ratio.tolist()) if ratio.ndim else float(ratio))


Damping: TypeAlias = Rayleigh | ModalDamping | Sparse


def checked_damping(damping: Any, K: Sparse) -> Damping:
    """Return one of the three forms. No damping is Rayleigh(0, 0)."""
    if damping is None:
        return Rayleigh(0, 0)
    if isinstance(damping, Rayleigh | ModalDamping):
        return damping
    if np.isscalar(damping):
        raise InputError(
            "damping must be Rayleigh(alpha, beta), ModalDamping(ratio) or a matrix, not "
            f"{damping!r}. For 2 % in every mode, pass sdlib.ModalDamping(0.02)."
        )
    C = symmetric_matrix("damping", damping, dof_weights(K))
    # The margin forgives a singular C that was written with few digits.
    if not cholesky(scaled(C, dof_weights(C)) + diagonal_matrix(np.full(C.shape[0], 1e-7))):
        raise InputError(
            "The damping matrix is indefinite: some motion would gain energy. "
            "Look for a negative damper or a wrong sign."
        )
    return C


def damping_matrix(damping: Rayleigh | Sparse, K: Sparse, M: Sparse) -> Sparse:
    """Return C itself."""
    return damping.alpha * M + damping.beta * K if isinstance(damping, Rayleigh) else damping


def _not_negative(name: str, value: Any) -> Array:
    values = real_array(name, value)
    if (values < 0).any():
        raise InputError(f"{name} is negative, so some motion would gain energy. Use 0 or more.")
    return values
