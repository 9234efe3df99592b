"""The products with Guitton's matrix of powers, by kernels, in blocks of frequencies."""

from abc import ABC, abstractmethod

import numpy as np
from numpy import ndarray

from ..base.numbers import HALF_A_CYCLE, TINY
from ..base.threads import blocks, parallel_map, partition
from ..dsp.spectra import Spectrum, fast_length
from ..geometry import Geometry
from ..kernels import BELL_CELLS, BELL_SHAPE, LANES
from ..kernels.fft_plan import fft_plan
from ..kernels.native.loading import call

# Cells of the grid for each p. With the bell, that gives six digits.
_OVERSAMPLING = 1.95
# Cost of gridding for each trace and each p, in terms of the direct sum.
_GRIDDING_COST = 20
# Bytes of a grid's table up to which it is kept. A larger one is made in pieces, at each use.
_MOST_KEPT = 2**25


def unaliased_limits(hertz: ndarray, g_step: ndarray) -> ndarray:
    """Return the largest abs(p) that is not aliased, by Guitton's (9).

    Parameters
    ----------
    hertz : ndarray, shape (nf,)
        Frequencies, in cycles per unit of time.
    g_step : ndarray, shape (nx,)
        The change of g from each trace to its neighbour.

    Returns
    -------
    ndarray, shape (nf, nx)
        The limit at each frequency on each trace.
    """
    return (HALF_A_CYCLE / np.maximum(np.outer(hertz, g_step), TINY)).astype(np.float32)


class PowerSums:
    """These sums apply L or its adjoint at every frequency.

    The lowest `uncut` frequencies take a non-uniform FFT, if that is cheaper than the sums.
    """

    def __init__(self, geometry: Geometry, spectrum: Spectrum, uncut: int) -> None:
        self._shape = nx, slopes = len(geometry.g), geometry.p.n
        count = -(-spectrum.size // LANES)
        whole = count if uncut == spectrum.size else uncut // LANES
        if nx * slopes <= _GRIDDING_COST * (nx + slopes):
            whole = 0
        routes = ((_Gridded, 0, whole), (_Direct, whole, count))
        self._routes = [route(geometry, spectrum, a, b) for route, a, b in routes if a < b]

    def apply(self, source: ndarray, adjoint: bool) -> ndarray:
        """Apply L or its adjoint at every frequency.

        Parameters
        ----------
        source : ndarray of complex, shape (gathers, np, nf)
            The spectra of the panels.
        adjoint : bool
            Whether to apply the adjoint.

        Returns
        -------
        ndarray of complex, shape (gathers, nx, nf)
            The result. With `adjoint`, np and nx change places.
        """
        result = np.empty((len(source), self._shape[adjoint], source.shape[2]), np.complex64)
        given = np.ascontiguousarray(source, np.complex64)
        model, data = (result, given) if adjoint else (given, result)
        pieces = [(route, part) for route in self._routes for part in route.parts()]
        parallel_map(lambda piece: piece[0].run(model, data, piece[1], adjoint), pieces)
        return result


class _Route(ABC):
    """A route serves the blocks start..stop. Its parts count from `start`."""

    def __init__(self, geometry: Geometry, spectrum: Spectrum, start: int, stop: int) -> None:
        self.geometry, self.start, self.count = geometry, start, stop - start
        self.df = spectrum.df
        self.f0 = (spectrum.first + start * LANES) * self.df

    def parts(self) -> list[slice]:
        return partition(self.count)

    @abstractmethod
    def run(self, model: ndarray, data: ndarray, part: slice, adjoint: bool) -> None: ...


class _Direct(_Route):
    """This route takes the sum itself, under the cut-off: see kernels/shift.py."""

    def __init__(self, geometry: Geometry, spectrum: Spectrum, start: int, stop: int) -> None:
        super().__init__(geometry, spectrum, start, stop)
        p, g, traces = geometry.p, geometry.g, -(-len(geometry.g) // 4) * 4
        self._sizes = abs(p.values).astype(np.float32)
        self._phases = np.zeros((self.count, 2, traces * LANES), np.complex64)
        call("shift.tabulate", g, p.o, p.d, self.f0, self.df, self._phases)
        hertz = (spectrum.first + np.arange(start * LANES, stop * LANES)) * self.df
        limits = unaliased_limits(hertz, np.resize(geometry.g_step, traces))
        self._limits = limits.reshape(self.count, LANES, -1).swapaxes(1, 2).reshape(self.count, -1)

    def run(self, model: ndarray, data: ndarray, part: slice, adjoint: bool) -> None:
        tables = self._phases[part], self._limits[part], self._sizes
        name = "shift.adjoint" if adjoint else "shift.forward"
        call(name, model, data, *tables, self.start + part.start)


class _Gridded(_Route):
    """This route takes a non-uniform FFT over p: see kernels/gridded.py."""

    def __init__(self, geometry: Geometry, spectrum: Spectrum, start: int, stop: int) -> None:
        super().__init__(geometry, spectrum, start, stop)
        p = geometry.p
        self._size = fast_length(int(_OVERSAMPLING * p.n))
        drift = (LANES - 1) * self.df * abs(geometry.g * p.d) * self._size
        self._widths = BELL_CELLS + np.ceil(drift).astype(np.int64)
        self._floats = LANES * int(np.sum(2 + self._widths))
        angles = np.pi * BELL_CELLS * (np.arange(p.n) - p.n // 2) / self._size
        rate = np.sqrt(BELL_SHAPE**2 - angles**2)
        self._gains = (rate / np.sinh(rate) / BELL_CELLS).astype(np.float32)
        is_small = 4 * self._floats * self.count <= _MOST_KEPT
        self._kept = self._tables(slice(0, self.count)) if is_small else None

    def parts(self) -> list[slice]:
        return super().parts() if self._kept else blocks(self.count, 2)

    def run(self, model: ndarray, data: ndarray, part: slice, adjoint: bool) -> None:
        tables = [table[part] for table in self._kept] if self._kept else self._tables(part)
        grid = self._widths, self._gains, *fft_plan(self._size)
        call("gridded.apply", model, data, *tables, *grid, adjoint, self.start + part.start)

    def _tables(self, part: slice) -> list[ndarray]:
        p, g, count = self.geometry.p, self.geometry.g, part.stop - part.start
        tables = [np.empty((count, len(g)), np.int32), np.empty((count, self._floats), np.float32)]
        axes = p.o + p.d * (p.n // 2), p.d, self.f0 + part.start * LANES * self.df, self.df
        call("gridded.tabulate", g, *axes, self._size, self._widths, *tables)
        return tables
