"""Derivatives of eigenvalues and mode shapes by a design parameter (lesson 1)."""

from ._derivatives import EigenDerivatives, eigen_derivatives
from ._gradient import eigenvalue_gradient

__all__ = ["EigenDerivatives", "eigen_derivatives", "eigenvalue_gradient"]
