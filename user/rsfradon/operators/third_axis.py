"""Time-invariant curves with a third axis: of py, or of apexes.

In two offsets, d(t, x, y) = sum of m(t - p g(x) - py g(y), p, py).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from .shift import ShiftOperator
from .spectral import SpectralOperator, phasor

# Traces count as a grid if they fill this share of its places.
_FILLED = 0.25


def grid_places(geometry: Geometry) -> tuple[ndarray, ndarray, ndarray] | None:
    """Return the distinct x and y, and each trace's place in their grid, if they fill one."""
    assert geometry.crossline is not None
    (x, column), (y, row) = (
        np.unique(values, return_inverse=True)
        for values in (geometry.offsets, geometry.crossline.y)
    )
    places = row * len(x) + column
    is_grid = _FILLED * len(x) * len(y) <= len(places) and len(np.unique(places)) == len(places)
    return (x, y, places) if is_grid else None


class GridOperator(SpectralOperator):
    """On a grid the operator is separable: a 2-D transform along y, then one along x."""

    def __init__(self, geometry: Geometry, x: ndarray, y: ndarray, places: ndarray) -> None:
        super().__init__(geometry)
        self._along_x, self._along_y = (
            ShiftOperator(replace(part, offsets=values), spectrum=self.spectrum)
            for part, values in zip(geometry.parts(), (x, y), strict=True)
        )
        is_whole = np.array_equal(places, np.arange(len(x) * len(y)))
        self._places, self._nx, self._ny = None if is_whole else places, len(x), len(y)

    def forward_spectra(self, model: ndarray) -> ndarray:
        """Take spectra (gathers, npy * np, nf) to (gathers, nx, nf), one direction at a time."""
        planes = model.reshape(len(model), -1, self.geometry.p.n, model.shape[2])
        lines = self._across(self._along_y.forward_spectra, planes)
        data = self._along_x.forward_spectra(lines).reshape(len(model), -1, model.shape[2])
        return data if self._places is None else data[:, self._places]

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Take spectra (gathers, nx, nf) to (gathers, npy * np, nf), one direction at a time."""
        gathers, _, count = data.shape
        if self._places is not None:
            given, data = data, np.zeros((gathers, self._nx * self._ny, count), data.dtype)
            data[:, self._places] = given
        lines = self._along_x.adjoint_spectra(data.reshape(-1, self._nx, count))
        planes = self._across(
            self._along_y.adjoint_spectra, lines.reshape(gathers, self._ny, -1, count)
        )
        return planes.reshape(gathers, -1, count)

    @staticmethod
    def _across(apply: Callable[[ndarray], ndarray], planes: ndarray) -> ndarray:
        """Apply a transform along axis 1 of (gathers, n, np, frequencies).

        The result has its first two axes joined.
        """
        gathers, rows, slopes, count = planes.shape
        done = apply(planes.swapaxes(1, 2).reshape(-1, rows, count))
        return done.reshape(gathers, slopes, -1, count).swapaxes(1, 2).reshape(-1, slopes, count)


class ScatteredOperator(SpectralOperator):
    """The operator is a 2-D transform along x for each py, delayed on each trace by py g(y)."""

    def __init__(self, geometry: Geometry) -> None:
        super().__init__(geometry)
        along, across = geometry.parts()
        self._along_x, self._py = ShiftOperator(along, spectrum=self.spectrum), across.p
        turns = np.outer(across.g, self.spectrum.hertz)
        self._first, self._step = (
            phasor(turns * p, np.complex64) for p in (across.p.o, across.p.d)
        )
        self._limits = None
        if geometry.antialias:
            self._limits = (
                ShiftOperator(across, spectrum=self.spectrum).limits(self.spectrum.hertz).T
            )

    def forward_spectra(self, model: ndarray) -> ndarray:
        """Take spectra (gathers, npy * np, nf) to (gathers, nx, nf), one py at a time."""
        data = np.zeros((len(model), *self._step.shape), np.complex64)
        for plane, py in zip(
            np.split(model, self._py.n, 1)[::-1], self._py.values[::-1], strict=True
        ):
            data *= self._step
            data += self._unaliased(self._along_x.forward_spectra(plane), py)
        return np.multiply(data, self._first, out=data)

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Take spectra (gathers, nx, nf) to (gathers, npy * np, nf), one py at a time."""
        data, back, planes = data * self._first.conj(), self._step.conj(), []
        for py in self._py.values:
            planes.append(self._along_x.adjoint_spectra(self._unaliased(data, py)))
            data *= back
        return np.concatenate(planes, axis=1)

    def _unaliased(self, data: ndarray, py: float) -> ndarray:
        return data if self._limits is None else data * (np.float32(abs(py)) <= self._limits)


class ApexOperator(SpectralOperator):
    """d(t, x) = sum over a and p of m(t - p g(x - a), p, a): one plain operator for each a."""

    def __init__(self, geometry: Geometry) -> None:
        super().__init__(geometry)
        self._parts = [ShiftOperator(part, spectrum=self.spectrum) for part in geometry.parts()]

    def forward_spectra(self, model: ndarray) -> ndarray:
        """Take spectra (gathers, na * np, nf) to (gathers, nx, nf), one apex at a time."""
        planes = np.split(model, len(self._parts), axis=1)
        data = self._parts[0].forward_spectra(planes[0])
        for part, plane in zip(self._parts[1:], planes[1:], strict=True):
            data += part.forward_spectra(plane)
        return data

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Take spectra (gathers, nx, nf) to (gathers, na * np, nf), one apex at a time."""
        return np.concatenate([part.adjoint_spectra(data) for part in self._parts], axis=1)
