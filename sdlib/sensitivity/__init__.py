"""Derivatives of eigenvalues and mode shapes with respect to a design parameter (lesson 1).

Start in ``_derivatives.py``, which differentiates the eigenvalues and calls one of the methods
for the shapes. The algorithms and equations are numbered as in the lesson.

- ``_nelson.py``: Nelson's method (Algorithm 1).
- ``_bordered.py``: the paper's bordered method (Algorithms 2 and 3).
- ``_rudisill_chu.py``: its forerunner, with an unsymmetric border.
- ``_dailey.py``: Dailey's correction for repeated eigenvalues (Algorithm 4).
- ``_repeated_eigenvalues.py``: groups of equal eigenvalues, and their adjacent modes.
- ``_sparse_solution.py``: the scaling, ordering and factorisation that those methods share.
- ``_conjugate_gradients.py``: the default for large models, which factorises K alone.
- ``_gradient.py``: the derivative of each eigenvalue with respect to every element at once.
"""

from ._derivatives import EigenDerivatives, eigen_derivatives
from ._gradient import eigenvalue_gradient

__all__ = ["EigenDerivatives", "eigen_derivatives", "eigenvalue_gradient"]
