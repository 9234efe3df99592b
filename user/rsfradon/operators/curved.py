"""The Radon operator of any curve, in the time domain."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map, partition
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..kernels import LANES
from .sinc_table import MARGIN, STEPS, sinc_table


class CurvedOperator:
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
            np.divide(one.T, unit, order="C") for one in (geometry.moveouts, geometry.steps)
        )
        self._steepness = np.minimum(steepness * STEPS, 1e30).astype(np.float32)
        moveout = np.clip(moveout, -1e30, 1e30).astype(np.float32)
        self._curves = (moveout, not curve.family.invariant, geometry.tau.o / dt)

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
        from ..kernels import curved

        geometry = self.geometry
        nt, linear = geometry.tau.n, geometry.linear
        kernel = curved.linear if linear else curved.sinc
        tables = () if linear else (self._steepness, *sinc_table())
        margin, spare = (LANES + 2, LANES) if linear else (MARGIN, 0)
        model = np.zeros((len(source), self.shape[1], nt + spare), np.float32)
        data = np.zeros((len(source), self.shape[0], nt + 2 * margin), np.float32)
        inside = (model[..., :nt], data[..., margin + geometry.lead : -margin - geometry.trail])
        inside[adjoint][:] = source

        def compute(rows: slice) -> None:
            for panel, gather in zip(model, data, strict=True):
                kernel(panel, gather, *tables, *self._curves, adjoint, rows.start, rows.stop)

        parallel_map(compute, partition(self.shape[adjoint], pieces=3))
        return np.ascontiguousarray(inside[not adjoint])
