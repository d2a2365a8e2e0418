"""Estimate the errors of a reduced model, without solving the full one."""

import numpy as np

from .._core.validation import Array, dof_weights
from .._linalg.orthonormal import all_directions
from ._guyan import GuyanModel, Span
from ._irs import Residual

_PROBES, _PROBE_STEPS = 4, 8


def frequency_errors(
    model: GuyanModel, span: Span, residual: Residual, better: Span | None = None
) -> Array:
    """Return how far each frequency falls in a wider span. The true one is lower still.

    The wider span adds each mode's IRS correction, and the shapes of `better`. It also adds a few
    random probes for modes that the masters miss altogether, since those leave no residual.
    """
    further = np.hstack([residual.corrections, _random_probes(model, span.modes)])
    # Many corrections are nearly parallel, and the Rayleigh–Ritz method is slow with such shapes.
    weights = dof_weights(model.K)[:, None]
    parts = [span.shapes, all_directions(weights * further) / weights]
    if better is not None:
        parts.append(better.shapes)
    ours, lower = span.eigenvalues, model.rayleigh_ritz(np.hstack(parts)).eigenvalues
    errors, elastic = np.zeros(len(ours)), slice(model.rigid, min(len(ours), len(lower)))
    errors[elastic] = np.sqrt(abs(ours[elastic] / lower[elastic])) - 1
    # A fall no larger than round-off means nothing, but the residual still does.
    from_residuals = np.pad(residual.errors.clip(0), (model.rigid, 0))
    return np.where(errors > model.round_off(span), errors, from_residuals)


def static_errors(model: GuyanModel, span: Span) -> Array:
    """Return the fraction of each master's static flexibility that `span` lacks."""
    masters, rigid = model.masters, model.nearly_rigid
    weights = dof_weights(model.K)[masters, None]
    # A force on a free structure needs reactions, and the masters share them by stiffness.
    rigid_motions = np.linalg.qr(weights * model.span.shapes[masters, :rigid])[0]
    balance = np.eye(len(masters)) - rigid_motions @ rigid_motions.T
    exact, ours = (
        (balance @ (weights * each.shapes[masters, rigid:])) ** 2 @ (1 / each.stiffness[rigid:])
        for each in (model.span, span)
    )
    deflects = balance.diagonal() > 1e-10  # otherwise the reactions take the whole force
    return 1 - np.divide(ours, exact, out=np.ones(len(masters)), where=deflects).clip(max=1)


def _random_probes(model: GuyanModel, modes: Array) -> Array:
    """Return a Krylov basis from seeded random shapes, for the lowest modes outside `modes`."""
    M, weights = model.M, dof_weights(model.M)[:, None]
    X = np.random.default_rng(0).standard_normal((len(modes), _PROBES)) / weights
    Q = X[:, :0]
    for _ in range(_PROBE_STEPS):
        X = weights * model.static_response(M @ (X - modes @ (modes.T @ (M @ X))))
        X = np.linalg.qr(X - Q @ (Q.T @ X))[0]
        Q, X = np.hstack([Q, X]), X / weights
    return Q / weights
