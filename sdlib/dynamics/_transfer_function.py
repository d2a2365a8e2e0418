"""A reduced model's response to e^(st), for many s at once."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg

from .._core.errors import InputError
from .._core.validation import EPS, Array
from ._modal_coordinates import Reduced

_CHUNK = 2**16  # frequencies × coordinates at a time


def transfer(system: Reduced, outputs: Array, typical: Array) -> Callable[[Array, Array], Array]:
    """Return a function of s and of the loads' factors (a row for each s) that gives outputs·y.

    `typical` holds some s of the sizes that will be asked for.
    """
    solve = (
        partial(_uncoupled, system) if system.damping.ndim == 1 else _state_space(system, typical)
    )
    rows = max(_CHUNK // len(system.mass), 64)

    def response(s: Array, factors: Array) -> Array:
        if not s.all() and not system.stiffness.all():
            raise resonance(0.0)
        result = np.empty((len(outputs), len(s)), complex)
        for start in range(0, len(s), rows):
            part = slice(start, start + rows)
            y = np.ascontiguousarray(solve(s[part], factors[part]))
            # Seen as pairs of reals, y multiplies a real matrix at half the cost.
            np.matmul(outputs, y.view(float), out=result[:, part].view(float))
        return result.T

    return response


def resonance(omega: float) -> InputError:
    """Return the error for a frequency at which the dynamic stiffness is singular."""
    if omega == 0:
        return InputError(
            "The structure can move as a rigid body, so it has no steady response at omega = 0. "
            "Start above 0, or add supports. If it has them, K is too ill-conditioned."
        )
    return InputError(
        f"omega = {omega:.10g} rad/s hits an undamped resonance, to within rounding, so there is "
        "no steady response. Add damping, or move the frequency. If it is damped already, K is "
        "too ill-conditioned."
    )


def _uncoupled(system: Reduced, s: Array, factors: Array) -> Array:
    """Eq. 2.16: one division for each mode and frequency."""
    k, m, c = (values[:, None] for values in (system.stiffness, system.mass, system.damping))
    dynamic = k + s * (c + s * m)
    size = abs(dynamic.real) + abs(dynamic.imag)
    _refuse_resonance(size <= system.rounding[:, None] * (k > 0), s)
    return system.loads @ factors.T / dynamic


def _state_space(system: Reduced, typical: Array) -> Callable[[Array, Array], Array]:
    """Eqs. 2.20 to 2.25, with Schur's triangular form in place of Jordan's.

    The equation is inverted about a real s₀, as (I + (s − s₀)B) w = d, so that it needs neither
    M⁻¹ nor K⁻¹. The two halves of w are scaled to energies, which keeps B close to normal.
    """
    k, m, C, size = system.stiffness, system.mass, system.damping, len(system.mass)
    rates = abs(typical[typical != 0]) if typical.any() else np.append(system.omega, 1.0)[:1]
    s0 = np.sqrt(rates.min() * rates.max()) or 1.0
    try:
        R = linalg.cholesky(np.diag(k + s0**2 * m) + s0 * C)
    except linalg.LinAlgError:
        raise InputError(
            "A damper is so strong that rounding hides the structure beside it. Make it weaker, or "
            "replace it by a support."
        ) from None
    inverse = linalg.solve_triangular(R, np.eye(size))
    coupling = inverse.T * np.sqrt(m)
    viscous = inverse.T @ (C + np.diag(2 * s0 * m)) @ inverse
    B = np.block([[viscous, coupling], [-coupling.T, np.zeros((size, size))]])
    T, Q = linalg.rsf2csf(*linalg.schur(B))
    shapes = inverse @ Q[:size]
    loads = shapes.conj().T @ system.loads
    round_off = system.rounding @ abs(shapes) ** 2 + 20 * EPS

    def solve(s: Array, factors: Array) -> Array:
        pivots = 1 + np.outer(T.diagonal(), s - s0)
        _refuse_resonance(abs(pivots) <= round_off[:, None], s)
        w = loads @ factors.T
        for j in reversed(range(len(T))):
            w[j] = (w[j] - (s - s0) * (T[j, j + 1 :] @ w[j + 1 :])) / pivots[j]
        return shapes @ w

    return solve


def _refuse_resonance(singular: Array, s: Array) -> None:
    if singular.any():
        raise resonance(s[singular.any(axis=0).argmax()].imag)
