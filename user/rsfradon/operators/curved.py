"""The Radon operator of any curve, in the time domain."""

from copy import copy
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy import ndarray

from ..base.threads import free_threads, parallel_map, partition
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..kernels import LANES, TAU_BLOCK, padded_to_lanes
from ..kernels.native.loading import call
from .base import Gain, RadonOperator

# Rows of the level table per unit of 1 / q, and the least q, below which q is held.
STEPS = 64
STEEPEST = 64
MARGIN = 4 * STEEPEST + 16
_LEVELS_PER_OCTAVE = 24
_PHASES = 256


class CurvedOperator(RadonOperator):
    """m(tau, p) = sum over x and j of d(j, x) q sinc(q (t(tau, p, x) / dt - j)): Cary's (2).

    q = min(1, dt / (dx abs(dt/dx))) with antialiasing, and 1 without. With
    `geometry.linear`, linear interpolation stands for the sinc. Models are
    (gathers, rows, ntau) and data (gathers, nx, nt). The band applies to the data.
    """

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.shape = (len(geometry.offsets), geometry.rows)
        self.spectrum = Spectrum.padded(replace(geometry, fmin=0.0, fmax=np.inf), compiled=True)
        self._band = Spectrum.padded(geometry, compiled=True).of_record(geometry)
        curve, dt = geometry.curve, geometry.time.d
        unit = dt if curve.family.invariant else dt * dt
        moveout, steepness = (
            np.divide(one, unit, order="C") for one in (geometry.moveouts, geometry.steps)
        )
        self._steepness = np.minimum(steepness * STEPS, 1e30).astype(np.float32)
        self._moveout = np.clip(moveout, -1e30, 1e30).astype(np.float32)
        self._is_squared, self._first_tau = not curve.family.invariant, geometry.tau.o / dt
        self._margin = 2 * LANES if geometry.linear else MARGIN + LANES
        self._occupied = np.ones((geometry.rows, -(-geometry.tau.n // TAU_BLOCK)), bool)
        self._traces = np.arange(self.shape[0])

    def confined(self, traces: ndarray, wanted: ndarray, reach: float) -> "CurvedOperator":
        """Return a copy that skips the rest.

        See `RadonOperator.confined`.
        """
        confined, steps = copy(self), int(np.ceil(reach / TAU_BLOCK))
        held = np.logical_or.reduceat(wanted, np.arange(0, wanted.shape[1], TAU_BLOCK), axis=1)
        counts = np.cumsum(np.pad(held, [(0, 0), (steps + 1, steps)]), axis=1)
        confined._occupied = counts[:, 2 * steps + 1 :] > counts[:, : held.shape[1]]
        confined._traces = traces
        return confined

    @property
    def support(self) -> ndarray:
        return np.repeat(self._occupied, TAU_BLOCK, axis=1)[:, : self.geometry.tau.n]

    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray:
        """Spread panels (gathers, rows, ntau) to gathers (gathers, nx, nt)."""
        return self._limit_band(self._apply(self._filtered(model, gain), adjoint=False))

    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        """Stack gathers (gathers, nx, nt) to panels (gathers, rows, ntau)."""
        return self._filtered(self._apply(self._limit_band(data), adjoint=True), gain)

    def _filtered(self, model: ndarray, gain: Gain) -> ndarray:
        return model if np.all(gain == 1) else self.spectrum.filter(model, gain)

    def _limit_band(self, data: ndarray) -> ndarray:
        return data if self._band.size == self.spectrum.size else self._band.filter(data)

    def _apply(self, source: ndarray, adjoint: bool) -> ndarray:
        """Return the stack of data, or without `adjoint` the data of a model."""
        geometry, (nx, rows) = self.geometry, self.shape
        start, nt = self._margin + geometry.lead, geometry.tau.n
        # Traces take an odd number of cache lines, or they would evict each other.
        width = (-(-(nt + 2 * self._margin) // LANES) | 1) * LANES
        padded_model = np.zeros((len(source), rows, nt + LANES), np.float32)
        padded_data = np.zeros((len(source), nx, width), np.float32)
        model, data = padded_model[..., :nt], padded_data[..., start : start + geometry.time.n]
        run = partial(self._run_kernel, padded_model, padded_data, adjoint)
        # Each thread has its own rows of the result.
        if adjoint:
            data[:] = source
            # Some rows are empty, so several threads take smaller parts in turn.
            parts = partition(rows, min(free_threads(), 3))
            parallel_map(lambda part: run(part, self._traces), parts)
        else:
            model[:] = source
            parts = partition(len(self._traces))
            parallel_map(lambda part: run(slice(0, rows), self._traces[part]), parts)
        return np.ascontiguousarray(model if adjoint else data)

    def _run_kernel(
        self, models: ndarray, gathers: ndarray, adjoint: bool, rows: slice, traces: ndarray
    ) -> None:
        name, filters = "linear.apply", tuple[ndarray, ...]()
        if not self.geometry.linear:
            name, filters = "sinc.apply", (*sinc_table(), self._steepness.take(traces, axis=1))
        moveout = padded_to_lanes(self._moveout.take(traces, axis=1))
        curves = moveout, self._is_squared, self._first_tau
        work = self._occupied, traces, self._margin, adjoint, rows.start, rows.stop
        for model, data in zip(models, gathers, strict=True):
            call(name, model, data, *filters, *curves, *work)


@cache
def sinc_table() -> tuple[ndarray, ndarray]:
    """Return the taps of a windowed q sinc(q t), and for each STEPS / q: first, width, phases.

    Taps for phase k weigh the samples 1 - width/2 .. width/2 around a time that
    lies k / phases after sample 0. The window spans at least four lobes a side.
    """
    widening = np.maximum(1, np.arange(STEPS * STEEPEST + 1) / STEPS)
    level = np.rint(np.log2(widening) * _LEVELS_PER_OCTAVE).astype(int)
    filters, rows, start = [], [], 0
    for q in 2.0 ** (-np.arange(level[-1] + 1) / _LEVELS_PER_OCTAVE):
        half, phases = max(8, 4 / q), round(_PHASES * q)
        width = 16 * int(np.ceil(half / 8 - 1e-9))
        lag = np.arange(1 - width // 2, 1 + width // 2) - np.arange(phases + 1)[:, None] / phases
        angle = np.pi * np.minimum(abs(lag) / half, 1)
        blackman = 0.42 + 0.5 * np.cos(angle) + 0.08 * np.cos(2 * angle)
        taps = np.sinc(q * lag) * blackman
        filters.append((taps / taps.sum(axis=1, keepdims=True)).ravel())
        rows.append((start, width, phases))
        start += taps.size
    return np.concatenate(filters).astype(np.float32), np.array(rows, np.float32)[level]
