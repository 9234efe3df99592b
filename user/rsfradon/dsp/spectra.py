"""Padded real FFTs along time, restricted to a band, and the interpolation that they give."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy import ndarray

from ..base.errors import Message, RadonError
from ..base.threads import free_threads, parallel_map, partition
from ..geometry import Axis, Geometry
from ..kernels.fft_plan import fft_plan
from ..kernels.native.loading import call

# Room for the tails of fractional shifts.
GUARD_SAMPLES = 32
# A frequency that lies within this share of a bin of the band's end is inside it.
_ROUNDING = 1e-6
# Minimum number of rows that are shared among threads.
_WORTH_THREADS = 64
# Number of samples that NumPy transforms at a time, so that they stay in the cache.
_CACHED_SAMPLES = 2**18

# Factor by which traces are oversampled before they are interpolated linearly.
_REFINEMENT = 4


@lru_cache(256)
def fast_length(least: int) -> int:
    """Return the smallest even 2-3-5 number from `least`.

    SciPy's function costs 0.2 s to import.
    """
    odd_parts = (3**i * 5**j for i in range(6) for j in range(4))
    return min(odd << max(1, (-(-int(least) // odd) - 1).bit_length()) for odd in odd_parts)


@dataclass(frozen=True)
class Spectrum:
    """A spectrum is the bins first..last of an FFT of length nfft, for nt samples from `start`.

    The scaling is orthonormal: with its default scaling NumPy's forward FFT works in double
    precision, and is seven times slower. With `compiled`, single precision goes through
    kernels.fft.
    """

    nt: int
    dt: float
    nfft: int
    first: int
    last: int
    start: int = 0
    compiled: bool = False

    @classmethod
    def banded(cls, nt: int, dt: float, nfft: int, fmin: float, fmax: float) -> "Spectrum":
        first = int(np.ceil(min(fmin * nfft * dt, nfft) - _ROUNDING))
        last = int(min(fmax * nfft * dt + _ROUNDING, nfft // 2))
        if first > last:
            raise RadonError(
                Message(
                    "no frequency lies between {fmin}{:g} and {fmax}{:g} Hz (Nyquist is {:g} Hz)",
                    fmin,
                    min(fmax, 0.5 / dt),
                    0.5 / dt,
                )
            )
        return cls(nt, dt, nfft, first, last)

    @classmethod
    def padded(cls, geometry: Geometry, compiled: bool = False) -> "Spectrum":
        """Return the spectrum of the panel's tau axis, padded so that no shift wraps around."""
        dt, lead, trail = geometry.time.d, geometry.lead, geometry.trail
        early, late = (abs(shift) / dt for shift in geometry.shift_range)
        room = max(geometry.shift_span / dt, lead + trail, lead + early, trail + late)
        nfft = fast_length(geometry.time.n + int(room) + GUARD_SAMPLES)
        spectrum = cls.banded(geometry.tau.n, dt, nfft, geometry.fmin, geometry.fmax)
        return replace(spectrum, compiled=compiled)

    def of_record(self, geometry: Geometry) -> "Spectrum":
        """Return the same bins, for traces that start where the record does on the tau axis."""
        return replace(self, nt=geometry.time.n, start=geometry.lead)

    def lowest(self, count: int) -> "Spectrum":
        return replace(self, last=min(self.last, self.first + count - 1))

    def up_to(self, top: float) -> "Spectrum":
        """Return the bins as far as the first that reaches this frequency."""
        return self.lowest(int(np.searchsorted(self.hertz, top)) + 1)

    @property
    def df(self) -> float:
        return 1 / (self.nfft * self.dt)

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @cached_property
    def bins(self) -> ndarray:
        return np.arange(self.first, self.last + 1)

    @cached_property
    def hertz(self) -> ndarray:
        return self.bins / (self.nfft * self.dt)

    def analyse(self, traces: ndarray, gain: ndarray | complex = 1.0) -> ndarray:
        """Transform traces to this band of their spectra.

        Parameters
        ----------
        traces : ndarray, shape (..., nt)
            The traces.
        gain : complex or ndarray, shape (nf,)
            A filter on the bins of the spectrum.

        Returns
        -------
        ndarray of complex, shape (..., size)
            The spectra, in the precision of the traces.
        """
        rows = np.ascontiguousarray(traces).reshape(-1, self.nt)
        spectra = np.empty((len(rows), self.size), np.result_type(rows, np.complex64))
        self._transform(rows, spectra, gain, inverse=False)
        return spectra.reshape(*traces.shape[:-1], self.size)

    def synthesise(self, spectra: ndarray, gain: ndarray | complex = 1.0) -> ndarray:
        """Transform spectra of this band back to traces.

        Parameters
        ----------
        spectra : ndarray of complex, shape (..., size)
            The spectra.
        gain : complex or ndarray, shape (nf,)
            A filter on the bins of the spectrum.

        Returns
        -------
        ndarray, shape (..., nt)
            The traces.
        """
        rows = np.ascontiguousarray(spectra).reshape(-1, self.size)
        traces = np.empty((len(rows), self.nt), rows.real.dtype)
        self._transform(traces, rows, gain, inverse=True)
        return traces.reshape(*spectra.shape[:-1], self.nt)

    def filter(self, traces: ndarray, gain: ndarray | complex = 1.0) -> ndarray:
        """Filter traces.

        A real gain has zero phase, and so is its own adjoint.

        Parameters
        ----------
        traces : ndarray, shape (..., nt)
            The traces.
        gain : complex or ndarray, shape (size,) or (..., size)
            The filter, which may differ from trace to trace.

        Returns
        -------
        ndarray, shape (..., nt)
            The filtered traces, with nothing outside the band.
        """
        spectra = self.analyse(traces)
        if np.ndim(gain) > 1:
            return self.synthesise(np.multiply(spectra, gain, out=spectra))
        return self.synthesise(spectra, gain)

    def _transform(
        self, traces: ndarray, spectra: ndarray, gain: ndarray | complex, inverse: bool
    ) -> None:
        """Fill in the spectra from the traces, or the reverse. Free threads share the rows."""
        gains = np.full(self.size, gain, spectra.dtype)
        if self.compiled and traces.dtype == np.float32:
            work = partial(self._by_kernel, "fft.synthesise" if inverse else "fft.analyse")
            if len(traces) < _WORTH_THREADS or free_threads() == 1:
                return work(traces, spectra, gains)
            parts = partition(len(traces))
        else:
            work = partial(self._to_traces if inverse else self._to_spectra)
            parts = partition(len(traces), 1 + len(traces) * self.nfft // _CACHED_SAMPLES)
        parallel_map(lambda part: work(traces[part], spectra[part], gains), parts)

    def _by_kernel(self, name: str, traces: ndarray, spectra: ndarray, gains: ndarray) -> None:
        plan = fft_plan(self.nfft // 2)
        call(name, traces, spectra.view(np.float32), self.start, self.first, gains, *plan)

    def _to_spectra(self, traces: ndarray, spectra: ndarray, gains: ndarray) -> None:
        # NumPy runs several rows at once only if it need not pad them itself.
        padded = np.zeros((len(traces), self.nfft), traces.dtype)
        padded[:, self.start : self.start + self.nt] = traces
        spectra[:] = np.fft.rfft(padded, norm="ortho")[:, self.first : self.last + 1] * gains

    def _to_traces(self, traces: ndarray, spectra: ndarray, gains: ndarray) -> None:
        whole = np.zeros((len(spectra), self.nfft // 2 + 1), spectra.dtype)
        whole[:, self.first : self.last + 1] = spectra * gains
        padded = np.fft.irfft(whole, self.nfft, norm="ortho")
        traces[:] = padded[:, self.start : self.start + self.nt]


def within_band(traces: ndarray, geometry: Geometry) -> ndarray:
    """Return the traces without the frequencies outside fmin= and fmax=.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The gather.
    geometry : Geometry
        The curves, the offsets and the axes.

    Returns
    -------
    ndarray, shape (nx, nt)
        The filtered traces, or the same array if the band is whole.
    """
    if geometry.fmin <= 0 and geometry.fmax >= 0.5 / geometry.time.d:
        return traces
    return Spectrum.padded(geometry).of_record(geometry).filter(traces)


def frequencies(time: Axis) -> Axis:
    """Return the frequencies of the unpadded record, at which results by frequency are written."""
    return Axis(time.n // 2 + 1, 0.0, 1 / (time.n * time.d))


def resampled(traces: ndarray, rate: Fraction, length: int) -> ndarray:
    """Resample traces by FFT.

    Parameters
    ----------
    traces : ndarray, shape (..., nt)
        The traces.
    rate : Fraction
        The number of new samples for each old one.
    length : int
        The number of new samples.

    Returns
    -------
    ndarray, shape (..., length)
        The band-limited samples.
    """
    if rate == 1:
        return traces
    up, down = rate.numerator, rate.denominator
    unit = fast_length(max(traces.shape[-1] // down, length // up) + GUARD_SAMPLES)
    sizes, count = (unit * down, unit * up), traces.shape[-1]
    is_fast = all(fast_length(size) == size for size in sizes)
    before = Spectrum(count, 1.0, sizes[0], 0, min(sizes) // 2, compiled=is_fast)
    after = replace(before, nt=length, nfft=sizes[1])
    return after.synthesise(before.analyse(traces), (up / down) ** 0.5)


def quadrature(traces: ndarray) -> ndarray:
    """Return the Hilbert transform along the last axis.

    Parameters
    ----------
    traces : ndarray, shape (..., nt)
        The traces.

    Returns
    -------
    ndarray, shape (..., nt)
        The traces with their phase turned by 90 degrees.
    """
    length = fast_length(traces.shape[-1] + GUARD_SAMPLES)
    return np.fft.irfft(-1j * np.fft.rfft(traces, length), length)[..., : traces.shape[-1]]


def interpolated(traces: ndarray, places: ndarray) -> ndarray:
    """Read each trace at fractional positions, by band-limited interpolation.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The gather.
    places : ndarray, shape (nx, n) or (1, n)
        The positions, in samples.

    Returns
    -------
    ndarray of float32, shape (nx, n)
        The values. Positions outside a trace give its end.
    """
    length = fast_length(traces.shape[1] + GUARD_SAMPLES)
    coarse = Spectrum(traces.shape[1], 1.0, length, 0, length // 2, compiled=True)
    fine = replace(coarse, nt=_REFINEMENT * length, nfft=_REFINEMENT * length)
    # Linear interpolation takes this much of each frequency on average.
    loss = np.sinc(coarse.hertz / _REFINEMENT) ** 2
    refined = fine.synthesise(coarse.analyse(traces.astype("f4")), np.sqrt(_REFINEMENT) / loss)
    places = np.array(
        np.broadcast_to(places, (len(traces), places.shape[1])), np.float64, order="C"
    )
    result = np.empty(places.shape, np.float32)
    call("hyperbolas.read_at", refined, places, float(_REFINEMENT), coarse.nt - 1.0, result)
    return result
