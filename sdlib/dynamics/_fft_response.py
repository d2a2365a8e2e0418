"""The response by way of the frequency domain: steps 7 and 8 of Joo's paper.

A plain FFT answers another question, that of a periodic load with no content above half the
sampling rate. Two additions correct this.

- Padding, and the window e^(−ηt), make the response die out before it wraps round.
- A load that is straight between samples has content at every frequency, and sampling folds each
  band of the response onto the first. Bands are added until the sum settles.
"""

import numpy as np
from scipy import fft

from .._core.errors import warn
from .._core.validation import Array
from ._exact_integration import exact
from ._modal_coordinates import Reduced
from ._motion import Motion
from ._output_scales import modal_reach, output_scales
from ._transfer_function import transfer

_PADDING, _WRAPPED = 4, 1e-8  # lengths of the record; what the window leaves after that
_TARGET_ERROR, _ACCEPTED_ERROR = 1e-5, 1e-3  # relative to each DOF's peak
_MOST_BANDS, _SLOW_BANDS = 64, 16


def fourier(system: Reduced, dofs: Array, named: bool, motion: Motion) -> Array:
    """Return the motion of `dofs` at each step. The user may have `named` them.

    The transform gives the forced response. The free vibration is added in closed form.
    """
    outputs, history = system.shapes[dofs], motion.history
    result = np.zeros((len(history), len(dofs)))
    if not motion.starts_at_rest:
        result += exact(system, outputs, motion._replace(history=0 * history))
    if history.any():
        result += _from_rest(system, dofs, named, motion.from_rest())
    return result


def _from_rest(system: Reduced, dofs: Array, named: bool, motion: Motion) -> Array:
    """Return the forced response, by steps 7 and 8 of lesson 2's Algorithm 3.

    The padding is longer and the window stronger than in the lesson. Where the lesson halves the
    first sample, `_load_transform` takes the exact transform of a load that starts at t = 0.
    """
    outputs, history, dt, order = system.shapes[dofs], motion.history, motion.dt, motion.order
    # Step 7: window, pad and transform the history.
    steps, size = len(history), fft.next_fast_len(_PADDING * len(history), real=True)
    decay = -np.log(_WRAPPED) / (size * dt)
    window = np.exp(-decay * dt * np.arange(steps))[:, None]
    samples = fft.rfft(window * history, size, axis=0)
    bins = decay + 2j * np.pi * fft.rfftfreq(size, dt)
    # Transform the modes or the outputs, whichever are fewer.
    few = len(outputs) < len(system.mass)
    rows = outputs if few else np.eye(len(system.mass))
    response = transfer(system, rows, bins)
    # The load's corners pass straight into the acceleration, where a series finds them slowly.
    # That part is therefore taken out of the transform, and added in time.
    immediate = _immediate_acceleration(system, dt) * (order == 2)

    def band(s: Array) -> Array:
        load = _load_transform(samples, history[0], s * dt)
        if order == 0:
            return response(s, load)
        return response(s, load) * s[:, None] ** order - load @ (rows @ immediate).T

    def bands(numbers: list[int]) -> Array:
        spectrum = sum(band(bins + 2j * np.pi * number / dt) for number in numbers)
        y = fft.irfft(spectrum, size, axis=0)[:steps] / window
        y[0] = 0.0  # at a jump or a corner the series is slow to find this
        return y if few else y @ outputs.T  # step 8

    vibration = _free_vibration(system, outputs, history[0], dt) * system.omega**order
    result, last, reach = bands([0]), 0, modal_reach(system, outputs, motion)
    if order:
        result += history @ (outputs @ immediate).T
        result[0] = exact(system, outputs, motion._replace(history=history[:2]))[0]
    while True:
        first, last = last + 1, max(2 * last, 1)  # each pass doubles the number of bands
        numbers = range(first, last + 1)
        change = bands([sign * number for number in numbers for sign in (1, -1)])
        result += change
        missed = vibration[:, system.omega * dt > 2 * np.pi * last].sum(axis=1)
        scales = output_scales(abs(result).max(axis=0), reach, named)
        errors = np.maximum(abs(change).max(axis=0), missed) / scales
        if errors.max() <= _TARGET_ERROR or last >= _MOST_BANDS:
            break
    if errors.max() > _ACCEPTED_ERROR:
        warn(
            f"The FFT may be off by {errors.max():.1%} of the peak at DOF {dofs[errors.argmax()]}, "
            "because the load sets off modes far too fast for this dt. Use a shorter step, or "
            "method='exact'."
        )
    return result


def _immediate_acceleration(system: Reduced, dt: float) -> Array:
    """Return load ÷ mass for each mode that is slower than the first few bands, and 0 otherwise."""
    k, m, c = system.stiffness, system.mass, system.own_damping
    rate = 2 * np.pi * _SLOW_BANDS / dt
    is_slow = (k < rate**2 * m) & (c < rate * m)
    return system.loads / np.where(is_slow, m, np.inf)[:, None]


def _load_transform(samples: Array, first: Array, x: Array) -> Array:
    """Return the load's transform at s = x/dt: a triangle on each sample, and none before t = 0."""
    triangle, left_half = (np.sinh(x / 2) / (x / 2)) ** 2, (np.expm1(x) - x) / x**2
    return samples * triangle[:, None] - np.outer(left_half, first)


def _free_vibration(system: Reduced, outputs: Array, first: Array, dt: float) -> Array:
    """Return outputs × modes: the amplitude that a sudden load leaves after one step."""
    count = len(system.omega)
    k, m, c = system.stiffness[:count], system.mass[:count], system.own_damping[:count]
    static = (system.loads @ first)[:count] / np.where(k > 0, k, np.inf)
    return abs(outputs[:, :count] * static) * np.exp(-np.minimum(c * dt / (2 * m), 100))
