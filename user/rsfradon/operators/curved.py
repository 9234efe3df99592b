"""The Radon operator of any curve, in the time domain."""

from copy import copy
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.threads import free_threads, parallel_map, partition
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..kernels import LANES, TAU_BLOCK, padded_to_lanes
from ..kernels.native.loading import call
from .base import RadonOperator
from .sinc_table import MARGIN, STEPS, sinc_table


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
        self._kind = (not curve.family.invariant, geometry.tau.o / dt)
        self._occupied = np.ones((geometry.rows, -(-geometry.tau.n // TAU_BLOCK)), bool)
        self._traces = np.arange(self.shape[0])

    def confined(
        self, traces: ndarray, wanted: ndarray, reach: float
    ) -> tuple["CurvedOperator", slice]:
        confined, steps = copy(self), int(np.ceil(reach / TAU_BLOCK))
        held = np.logical_or.reduceat(wanted, np.arange(0, wanted.shape[1], TAU_BLOCK), axis=1)
        counts = np.cumsum(np.pad(held, [(0, 0), (steps + 1, steps)]), axis=1)
        confined._occupied = counts[:, 2 * steps + 1 :] > counts[:, : held.shape[1]]
        confined._traces = traces
        return confined, slice(0, len(wanted))

    @property
    def support(self) -> ndarray:
        return np.repeat(self._occupied, TAU_BLOCK, axis=1)[:, : self.geometry.tau.n]

    def forward(self, model: ndarray, gain: ndarray | None = None) -> ndarray:
        if gain is not None:
            model = self.spectrum.filter(model, gain)
        return self._limit_band(self._apply(model, adjoint=False))

    def adjoint(self, data: ndarray, gain: ndarray | None = None) -> ndarray:
        model = self._apply(self._limit_band(data), adjoint=True)
        return model if gain is None else self.spectrum.filter(model, gain)

    def _limit_band(self, data: ndarray) -> ndarray:
        return data if self._band.size == self.spectrum.size else self._band.filter(data)

    def _apply(self, source: ndarray, adjoint: bool) -> ndarray:
        geometry, (nx, rows) = self.geometry, self.shape
        name, tables, margin = "linear.apply", tuple[ndarray, ...](), 2 * LANES
        if not geometry.linear:
            name, tables, margin = "sinc.apply", sinc_table(), MARGIN + LANES
        start, nt = margin + geometry.lead, geometry.tau.n
        # An odd number of cache lines, or the traces would evict each other.
        width = (-(-(nt + 2 * margin) // LANES) | 1) * LANES
        model = np.zeros((len(source), rows, nt + LANES), np.float32)
        data = np.zeros((len(source), nx, width), np.float32)
        inside = (model[..., :nt], data[..., start : start + geometry.time.n])
        inside[adjoint][:] = source
        traces, by_trace = self._traces, [self._steepness] * (not geometry.linear) + [self._moveout]

        def compute(part: slice) -> None:
            """Compute one thread's own rows of the result."""
            some, span = (traces, part) if adjoint else (traces[part], slice(0, rows))
            curves = *(padded_to_lanes(one.take(some, axis=1)) for one in by_trace), *self._kind
            work = self._occupied, some, margin, adjoint, span.start, span.stop
            for panel, gather in zip(model, data, strict=True):
                call(name, panel, gather, *tables, *curves, *work)

        parallel_map(
            compute,
            partition(rows, 1 if free_threads() == 1 else 3) if adjoint else partition(len(traces)),
        )
        return np.ascontiguousarray(inside[not adjoint])
