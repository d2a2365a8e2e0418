"""The improved reduced system (IRS) and its iteration."""

from typing import NamedTuple

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array
from ._guyan import GuyanModel, Span

_MOST_STEPS = 60


class Residual(NamedTuple):
    """K⁻¹r for the residual r = Kx − λMx of each elastic mode of a span, and that mode's error."""

    corrections: Array
    errors: Array


def iterated_irs(
    model: GuyanModel, steps: int | None, wanted: int, tolerance: float
) -> tuple[Span, Residual, int]:
    """Return the span of T after Algorithm 2 of lesson 5, its residual, and the number of steps.

    If `steps` is None, it goes on until the lowest `wanted` frequencies meet `tolerance`.

    The lesson's equation (6) turns the span of T into that of K⁻¹M T. So we take the same step on
    the modes x in that span, and form T only at the end. The matrix D of equation (5) is then the
    diagonal of their eigenvalues. No reduced mass is inverted, so the masters may be massless.
    """
    span, taken = model.span, 0  # step 1
    residual = residual_of(model, span)  # step 2
    with Progress(steps or wanted, "steps" if steps else "modes") as bar:
        while taken < (_MOST_STEPS if steps is None else steps):
            # These errors are too low by the part that the next step would not remove.
            converged = residual.errors[: max(wanted - model.rigid, 0)] <= tolerance / 10
            if steps is None and converged.all():
                break
            bar.show(taken if steps else converged.sum())
            if residual.corrections.size:
                X = span.modes
                X[:, model.rigid :] -= residual.corrections  # step 3: x − K⁻¹r is λ K⁻¹M x
                span = model.rayleigh_ritz(X)  # step 4
                residual = residual_of(model, span)
            taken += 1
    return span, residual, taken


def residual_of(model: GuyanModel, span: Span) -> Residual:
    """Return the IRS correction of each elastic mode of a span, and that mode's error.

    The relative error of a frequency is about rᵀK⁻¹r / 2λ, less what round-off contributes.
    """
    X, eigenvalues = span.modes[:, model.rigid :], span.eigenvalues[model.rigid :]
    residuals = model.K @ X - model.M @ X * eigenvalues
    corrections = model.static_response(residuals)
    errors = np.einsum("ij,ij->j", residuals, corrections) / (2 * eigenvalues)
    return Residual(corrections, errors - (2 * model.round_off(span)[model.rigid :]) ** 2)
