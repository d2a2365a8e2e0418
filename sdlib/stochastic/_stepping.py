"""Exact steps in time for a stack of reduced structures, under a load that is straight in each.

The state is (z, ż ÷ a rate, g, the rise of g over the step). One matrix carries it over a step,
and a series of that matrix holds the hierarchy of eqs. 50 to 52 with no error from the step.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from .._core.validation import Array
from .._linalg.matrix_exponential import exponential_change
from ._stack import Stack, join


class Stepper:
    """The time step and the history, for modes of frequencies `omega`."""

    def __init__(self, omega: Array, history: Array, dt: float) -> None:
        self.omega, self.dt, (self.steps, p) = omega, dt, history.shape
        self._m, self._rate = len(omega), np.maximum(omega, 1 / dt)
        self.moving, self.size = 2 * len(omega), 2 * (len(omega) + p)
        self._scales = np.concatenate([np.ones(self._m), self._rate, np.ones(p)])
        self.load = np.vstack([history.T, np.diff(history.T, append=history[-1:].T)])
        self._length = fft.next_fast_len(2 * self.steps - 1, real=True)
        # A response is found a block of steps at a time, from the load's past within each block.
        self._block = B = min(2 ** (self.steps.bit_length() // 2), 64)
        blocks = np.vstack([history, np.zeros((-self.steps % B, p))]).T.reshape(p, -1, B)
        padded, lags = np.concatenate([0 * blocks, blocks], axis=2), np.arange(B)
        past = padded.take(B + lags - lags[:, None], axis=2)  # pattern, block, lag, step
        self._past = past.transpose(2, 0, 1, 3).reshape(B * p, -1)

    def on_state(self, rows: Stack) -> Stack:
        """Turn rows that multiply (z, ż, g) into rows that multiply the state."""
        parts = np.zeros((*rows.parts.shape[:-1], self.size))
        parts[..., : len(self._scales)] = rows.parts * self._scales
        return type(rows)(parts)

    def carry(self, accelerations: Stack) -> Stack:
        """Return the rows that give the next (z, ż ÷ rate) from the state."""
        A, norm = self._exponent(accelerations)
        kept = A.constant(np.eye(self.moving, self.size))
        return kept + exponential_change(A, norm)[: self.moving, :]

    def carry_changes(self, accelerations: Stack, changes: Stack) -> Stack:
        """Return the derivative of `carry` for each of a row of `changes` to the accelerations."""
        A, norm = self._exponent(accelerations)
        both = exponential_change(_Tangent(A[None, :, :], self._placed(changes)), norm)
        return both.change[: self.moving, :]

    def response(self, read: Stack, carry: Stack) -> Stack:
        """Return read·(z, ż ÷ rate) at each step: outputs × steps.

        With w = x − rise·g, a step is w ← free·w + kick·g. We find w at the start of each block of
        steps. Within a block, the output is w's free motion plus the echo of the kicks so far.
        """
        m, p, B = self.moving, len(self.load) // 2, self._block
        free, level, rise = carry[:m], carry[m : m + p], carry[m + p :]
        kicks, reads = level - rise + free @ rise, read
        while kicks.parts.shape[-1] < B * p:
            kicks, reads = join([kicks, free @ kicks]), join([reads, reads @ free], axis=-2)
            free = free @ free
        w = join([rise @ -self.load[:p, :1], kicks @ self._past[:, B - 1 : -1 : B].copy()])
        blocks, span = w.parts.shape[-1], 1
        while span < blocks:  # each pass doubles the past that a block has taken in
            w.parts[..., span:] += (free @ w[:-span]).parts
            span *= 2
            if span < blocks:
                free = free @ free
        echoes, count = (read @ join([rise, kicks[:-p]])).parts, len(w.parts)
        parts = (echoes.reshape(-1, B * p) @ self._past).reshape(count, -1, blocks, B)
        parts += (reads @ w).parts.reshape(count, B, -1, blocks).transpose(0, 2, 3, 1)
        parts[..., 0, 0] = 0.0
        return type(read)(parts.reshape(count, -1, blocks * B)[..., : self.steps])

    def free_motion(self, read: Stack, free: Stack, starts: Stack) -> Stack:
        """Return read·freeᵏ·starts as outputs × starts × steps, from √steps powers on each side."""
        (outputs, _), count, inner, outer = read.parts.shape[-2:], starts.parts.shape[-1], 1, 1
        while inner * outer < self.steps:
            if inner * outer > 1:
                free = free @ free
            if outer == 1 and inner**2 * count < self.steps * outputs:
                starts, inner = join([starts, free @ starts]), 2 * inner
            else:
                read, outer = join([read, read @ free], axis=-2), 2 * outer
        parts = (read @ starts).parts.reshape(-1, outer, outputs, inner, count)
        parts = parts.transpose(0, 2, 4, 1, 3).reshape(-1, outputs, count, outer * inner)
        return type(read)(parts[..., : self.steps])

    def transform(self, values: Array) -> Array:
        """Return spectra with enough padding that their product is a convolution from rest."""
        return fft.rfft(values, self._length)

    def transform_back(self, spectra: Array) -> Array:
        return fft.irfft(spectra, self._length)[..., : self.steps]

    def _placed(self, accelerations: Stack) -> Stack:
        parts = np.zeros((*accelerations.parts.shape[:-2], self.size, self.size))
        rows = self.on_state(accelerations).parts * (self.dt / self._rate[:, None])
        parts[..., self._m : self.moving, :] = rows
        return type(accelerations)(parts)

    def _exponent(self, accelerations: Stack) -> tuple[Stack, float]:
        A, modes, p = self._placed(accelerations), np.arange(self._m), len(self.load) // 2
        A.base[:, modes, self._m + modes] = self._rate * self.dt
        A.base[:, self.moving : -p, -p:] = np.eye(p)
        # The load's columns are in the user's units, and have no say in how fast the state turns.
        return A, float(abs(A.base[..., : self.moving]).sum(axis=-1).max(initial=1.0))


class _Tangent(NamedTuple):
    """A matrix and its derivatives, with the arithmetic that the exponential needs."""

    value: Stack
    change: Stack

    def __add__(self, other: "_Tangent") -> "_Tangent":  # type: ignore[override]
        return _Tangent(self.value + other.value, self.change + other.change)

    def __truediv__(self, number: float) -> "_Tangent":
        return _Tangent(self.value / number, self.change / number)

    def __matmul__(self, other: "_Tangent") -> "_Tangent":
        change = self.value @ other.change + self.change @ other.value
        return _Tangent(self.value @ other.value, change)
