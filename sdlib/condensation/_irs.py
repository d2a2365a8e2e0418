"""The improved reduced system (IRS) and its iteration."""

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array
from ._guyan import GuyanModel, Span

_MOST_STEPS = 60


def iterated_irs(
    model: GuyanModel, steps: int | None, wanted: int, tolerance: float
) -> tuple[Span, int]:
    """Return the span of T after Algorithm 2 of lesson 5, and the number of steps taken.

    If `steps` is None, it goes on until the lowest `wanted` frequencies meet `tolerance`.

    The lesson's equation (6) turns the span of T into that of K⁻¹M T. So we take the same step on
    the modes x in that span, and form T only at the end. The matrix D of equation (5) is then the
    diagonal of their eigenvalues. No reduced mass is inverted, so the masters may be massless.
    """
    span, taken = model.span, 0  # step 1
    with Progress(steps or wanted, "steps" if steps else "modes") as bar:
        while taken < (_MOST_STEPS if steps is None else steps):
            corrections, errors = residual_corrections(model, span)  # step 2
            # These errors are too low by the part that the next step would not remove.
            converged = errors[: max(wanted - model.rigid, 0)] <= tolerance / 10
            if steps is None and converged.all():
                break
            bar.show(taken if steps else converged.sum())
            if corrections.size:
                X = span.modes
                X[:, model.rigid :] -= corrections  # step 3: x − K⁻¹r is λ K⁻¹M x
                span = model.rayleigh_ritz(X)  # step 4
            taken += 1
    return span, taken


def residual_corrections(model: GuyanModel, span: Span) -> tuple[Array, Array]:
    """Return K⁻¹r for the residual r = Kx − λMx of each elastic mode, and that mode's error.

    The relative error of a frequency is about rᵀK⁻¹r / 2λ, less what round-off contributes.
    """
    X, eigenvalues = span.modes[:, model.rigid :], span.eigenvalues[model.rigid :]
    residuals = model.K @ X - model.M @ X * eigenvalues
    corrections = model.static_response(residuals)
    errors = np.einsum("ij,ij->j", residuals, corrections) / (2 * eigenvalues)
    return corrections, errors - (2 * model.round_off(span)[model.rigid :]) ** 2
