"""The Radon operator of any curve, in the time domain."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from ..spectra import Spectrum
from ..threads import blocks, shares, spread
from .sinc_table import MARGIN, STEPS, sinc_table

LANES = 16
# From this many gathers, filling up the vector lanes beats taking them one by one.
_LEAST_FOR_LANES = 4


class CurvedOperator:
    """m(tau, p) = sum over x and j of d(j, x) q sinc(q (t(tau, p, x) / dt - j)): Cary's (2).

    q = min(1, dt / (dx abs(dt/dx))) with antialiasing, and 1 without. With
    `geometry.linear`, linear interpolation stands for the sinc. Models are
    (gathers, np, nt) and data (gathers, nx, nt). The band applies to the data.
    """

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.shape = (len(geometry.offsets), geometry.p.n)
        self.spectrum = Spectrum.padded(replace(geometry, fmin=0.0, fmax=np.inf))
        self._band = Spectrum.padded(geometry)
        curve, dt = geometry.curve, geometry.time.d
        x, p = geometry.offsets[:, None], geometry.p.values
        if curve.family.invariant:
            moveout = np.outer(geometry.g, p) / dt
            steepness = np.outer(geometry.g_step, abs(p)) / dt
        else:
            h = curve.family.shape(x, p, curve.scale) / dt
            step = curve.spacing(geometry.offsets)[:, None] * geometry.antialias
            moveout, steepness = h * h, abs(h * curve.family.slope(x, p, curve.scale)) * step / dt
        self._steepness = np.minimum(steepness * STEPS, 1e30).astype(np.float32)
        moveout = np.clip(moveout, -1e30, 1e30).astype(np.float32)
        self._curves = (moveout, not curve.family.invariant, geometry.time.o / dt)

    def forward(self, model: ndarray, gain: ndarray | None = None) -> ndarray:
        if gain is not None:
            model = self.spectrum.filter(model, gain)
        return self._limit_band(self._apply(model, adjoint=False))

    def adjoint(self, data: ndarray, gain: ndarray | None = None) -> ndarray:
        model = self._apply(self._limit_band(data), adjoint=True)
        return model if gain is None else self.spectrum.filter(model, gain)

    def _limit_band(self, data: ndarray) -> ndarray:
        return data if self._band == self.spectrum else self._band.filter(data)

    def _apply(self, source: ndarray, adjoint: bool) -> ndarray:
        from ..kernels import curved

        result = np.empty((len(source), self.shape[adjoint], source.shape[2]), np.float32)
        for part in blocks(len(source), LANES):
            if self.geometry.linear and part.stop - part.start >= _LEAST_FOR_LANES:
                self._run(curved.linear_lanes, source[part], result[part], adjoint)
                continue
            kernel = curved.linear if self.geometry.linear else curved.sinc
            for one in range(part.start, part.stop):
                self._run(kernel, source[one], result[one], adjoint)
        return result

    def _run(
        self, kernel: Callable[..., None], source: ndarray, result: ndarray, adjoint: bool
    ) -> None:
        """One gather as (rows, nt), or up to 16 as (gathers, rows, nt)."""
        nt, lanes = source.shape[-1], (LANES,) * (source.ndim - 2)
        margin = 2 if self.geometry.linear else MARGIN
        tables = () if self.geometry.linear else (self._steepness, *sinc_table())
        model = _aligned_zeros((self.shape[1], nt, *lanes))
        data = _aligned_zeros((self.shape[0], nt + 2 * margin, *lanes))
        views = [model, data[:, margin:-margin]]
        if lanes:
            views = [view.transpose(2, 0, 1)[: len(source)] for view in views]

        def fill(rows: slice) -> None:
            for row in range(rows.start, rows.stop):
                views[adjoint][..., row, :] = source[..., row, :]

        def compute(rows: slice) -> None:
            kernel(model, data, *tables, *self._curves, adjoint, rows.start, rows.stop)
            for row in range(rows.start, rows.stop):
                result[..., row, :] = views[not adjoint][..., row, :]

        spread(fill, shares(source.shape[-2]))
        spread(compute, shares(result.shape[-2], pieces=4))


def _aligned_zeros(shape: tuple[int, ...]) -> ndarray:
    """On a cache line, so that no vector of lanes straddles two."""
    size = int(np.prod(shape))
    room = np.zeros(size + LANES, np.float32)
    skip = -room.ctypes.data % 64 // 4
    return room[skip : skip + size].reshape(shape)
