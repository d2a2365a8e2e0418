"""Exact time stepping of the modal equations, for a load that is linear within each step.

The state holds the motion x = (z, ż), the load g, and the rise of g over the step. Its velocities
are divided by a typical frequency, so that they are of the same size as z. One transition matrix
gives the next x from the state. Applied to a series, it steps all three of equations (7) in
lesson 4 at once, with no error from the time step.
"""

from dataclasses import dataclass

import numpy as np

from .._core.validation import Array
from .._linalg.matrix_exponential import exponential_change
from ._taylor_arithmetic import RandomArray, join


class Stepper:
    """Steps modes of the nominal frequencies `omega` from rest through a load history."""

    def __init__(self, omega: Array, history: Array, dt: float) -> None:
        self.omega, self.dt, (self.steps, patterns) = omega, dt, history.shape
        self.motion_size, self.state_size = 2 * len(omega), 2 * (len(omega) + patterns)
        self._frequency = np.maximum(omega, 1 / dt)
        self._scales = np.concatenate([np.ones(len(omega)), self._frequency, np.ones(patterns)])
        self.load = np.vstack([history.T, np.diff(history.T, append=history[-1:].T)])
        # For `_by_blocks`: the load at each lag before each step, as far back as its block starts.
        self._block = B = min(2 ** (self.steps.bit_length() // 2), 64)
        padding, lags = np.zeros((-self.steps % B, patterns)), np.arange(B)
        blocks = np.vstack([history, padding]).T.reshape(patterns, -1, B)
        past = np.concatenate([0 * blocks, blocks], axis=2).take(B + lags - lags[:, None], axis=2)
        self._past_load = past.transpose(2, 0, 1, 3).reshape(B * patterns, -1)

    def transition(self, accelerations: RandomArray) -> RandomArray:
        """Return the rows of exp(A dt) that give the next motion from the state."""
        A, norm = self._state_matrix(accelerations)
        identity = A.constant(np.eye(self.motion_size, self.state_size))
        return identity + exponential_change(A, norm)[: self.motion_size, :]

    def response(self, read: RandomArray, transition: RandomArray) -> RandomArray:
        """Return read·state at each step, as outputs × steps."""
        n = self.motion_size
        if read.parts.shape[-2] > n:
            return read @ self.states(transition)
        outputs, direct = self._by_blocks(read[:, :n], transition), read[:, n:]
        return outputs + direct @ self.load if direct.parts.any() else outputs

    def states(self, transition: RandomArray) -> RandomArray:
        """Return the whole state, with a column for each step."""
        motion = self._by_blocks(transition.constant(np.eye(self.motion_size)), transition)
        return join([motion, transition.constant(self.load)], axis=-2)

    def adjoint(self, read: RandomArray, transition: RandomArray) -> RandomArray:
        """Return how much of each entry of the motion reaches one output k steps later.

        This impulse response is read·Fᵏ, where F is the transition matrix of the free vibration.
        """
        F = transition[:, : self.motion_size]
        while read.parts.shape[-2] < self.steps:
            read, F = join([read, read @ F], axis=-2), F @ F
        return read[: self.steps, :].T

    def transition_derivatives(self, accelerations: RandomArray, d: RandomArray) -> RandomArray:
        """Return the derivative of `transition` for each derivative `d` of the accelerations."""
        A, norm = self._state_matrix(accelerations)
        both = exponential_change(_Dual(A[None, :, :], self._acceleration_rows(d)), norm)
        return both.derivative[: self.motion_size, :]

    def on_state(self, rows: RandomArray) -> RandomArray:
        """Turn rows that multiply (z, ż, g) into rows that multiply the state."""
        parts = np.zeros((*rows.parts.shape[:-1], self.state_size))
        parts[..., : len(self._scales)] = rows.parts * self._scales
        return type(rows)(parts)

    def _state_matrix(self, accelerations: RandomArray) -> tuple[RandomArray, float]:
        """Return A dt, where A·state is the rate of the state, and its norm."""
        A, m, p = self._acceleration_rows(accelerations), len(self.omega), len(self.load) // 2
        A.values[:, :m, m : 2 * m] = np.diag(self._frequency * self.dt)
        A.values[:, 2 * m : -p, -p:] = np.eye(p)
        # The load's columns are in the user's units, so they are left out of the norm.
        return A, float(abs(A.values[..., : 2 * m]).sum(axis=-1).max(initial=1.0))

    def _acceleration_rows(self, accelerations: RandomArray) -> RandomArray:
        parts = np.zeros((*accelerations.parts.shape[:-2], self.state_size, self.state_size))
        rows = self.on_state(accelerations).parts * (self.dt / self._frequency[:, None])
        parts[..., len(self.omega) : self.motion_size, :] = rows
        return type(accelerations)(parts)

    def _by_blocks(self, read: RandomArray, transition: RandomArray) -> RandomArray:
        """Return read·x for x[k + 1] = F x[k] + G g[k] + H (g[k + 1] − g[k]), from rest.

        A loop over the steps would give the same, but far more slowly. With w = x − H g, a step is
        w[k + 1] = F w[k] + P g[k]. We find w only at the start of each block of B steps. Within a
        block, the output is the free vibration from there plus Duhamel's sum over the load so far.
        """
        n, p, B = self.motion_size, len(self.load) // 2, self._block
        F, G, H = transition[:, :n], transition[:, n : n + p], transition[:, n + p :]
        # Doubling gives FᵏP and read·Fᵏ for every k below B, and turns F into its B-th power.
        pulses, reads = G - H + F @ H, read
        while pulses.parts.shape[-1] < B * p:
            pulses, reads = join([pulses, F @ pulses]), join([reads, reads @ F], axis=-2)
            F = F @ F
        # Each block starts with what the one before has added. Then each pass doubles its past.
        w = join([H @ -self.load[:p, :1], pulses @ self._past_load[:, B - 1 : -1 : B].copy()])
        count, blocks, span = len(w.parts), w.parts.shape[-1], 1
        while span < blocks:
            w.parts[..., span:] += (F @ w[:, :-span]).parts
            span *= 2
            if span < blocks:
                F = F @ F
        pulse_response = (read @ join([H, pulses[:, :-p]])).parts.reshape(-1, B * p)
        parts = (pulse_response @ self._past_load).reshape(count, -1, blocks, B)
        parts += (reads @ w).parts.reshape(count, B, -1, blocks).transpose(0, 2, 3, 1)
        parts[..., 0, 0] = 0.0
        return type(read)(parts.reshape(count, -1, blocks * B)[..., : self.steps])


@dataclass
class _Dual:
    """A matrix and its derivatives, with the arithmetic that the matrix exponential needs."""

    value: RandomArray
    derivative: RandomArray

    def __add__(self, other: "_Dual") -> "_Dual":
        return _Dual(self.value + other.value, self.derivative + other.derivative)

    def __truediv__(self, number: float) -> "_Dual":
        return _Dual(self.value / number, self.derivative / number)

    def __matmul__(self, other: "_Dual") -> "_Dual":
        derivative = self.value @ other.derivative + self.derivative @ other.value
        return _Dual(self.value @ other.value, derivative)
