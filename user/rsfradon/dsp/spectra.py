"""Padded real FFTs along time, restricted to a band."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..base.threads import free_threads, parallel_map, partition
from ..geometry import Axis, Geometry
from ..kernels.fft_plan import fft_plan
from ..kernels.native.loading import call

# Room for the tails of fractional shifts.
GUARD_SAMPLES = 32


@lru_cache(256)
def fast_length(least: int) -> int:
    """Return the smallest even 2-3-5 number from `least`.

    SciPy's function costs 0.2 s to import.
    """
    odd_parts = (3**i * 5**j for i in range(6) for j in range(4))
    return min(odd << max(1, (-(-int(least) // odd) - 1).bit_length()) for odd in odd_parts)


@dataclass(frozen=True)
class Spectrum:
    """The bins first..last of an FFT of length nfft, for traces of nt samples from `start`.

    The scaling is orthonormal: with its default scaling NumPy's forward FFT
    works in double precision, and is seven times slower. With `compiled`, single precision
    goes through kernels.fft.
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
        first = int(np.ceil(min(fmin * nfft * dt, nfft) - 1e-6))
        last = int(min(fmax * nfft * dt + 1e-6, nfft // 2))
        if first > last:
            raise RadonError(
                f"no frequency lies between fmin={fmin:g} and fmax={min(fmax, 0.5 / dt):g} Hz "
                f"(Nyquist is {0.5 / dt:g} Hz)"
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

    def analyse(
        self, traces: ndarray, gain: ndarray | complex | None = None, weights: ndarray | None = None
    ) -> ndarray:
        """Return the spectra (..., size) of traces (..., nt).

        `weights` multiply the traces, and `gain` the spectra.

        The precision is that of the input.
        """
        by_kernel = self.compiled and traces.dtype == np.float32 and getattr(gain, "ndim", 0) < 2
        rows = (traces if by_kernel or weights is None else traces * weights).reshape(-1, self.nt)
        spectra = np.empty((len(rows), self.size), np.result_type(rows, np.complex64))

        def transform(part: slice) -> None:
            # NumPy runs several rows at once only if it need not pad them itself.
            padded = np.zeros((part.stop - part.start, self.nfft), rows.dtype)
            padded[:, self._samples] = rows[part]
            if self._is_whole:
                np.fft.rfft(padded, norm="ortho", out=spectra[part])
            else:
                spectra[part] = np.fft.rfft(padded, norm="ortho")[:, self.first : self.last + 1]

        if by_kernel:
            self._by_kernel(np.ascontiguousarray(rows), weights, spectra, gain, inverse=False)
            gain = None
        else:
            parallel_map(transform, self._parts(len(rows)))
        spectra = spectra.reshape(*traces.shape[:-1], self.size)
        return spectra if gain is None else np.multiply(spectra, gain, out=spectra)

    def synthesise(
        self, spectra: ndarray, gain: ndarray | None = None, weights: ndarray | None = None
    ) -> ndarray:
        """Return the traces (..., nt) of spectra (..., size).

        `gain` multiplies the spectra, and `weights` the traces.
        """
        rows = spectra.reshape(-1, self.size)
        traces = np.empty((len(rows), self.nt), rows.real.dtype)

        def transform(part: slice) -> None:
            whole = rows[part] if gain is None else rows[part] * gain
            if not self._is_whole:
                whole, band = np.zeros((len(whole), self.nfft // 2 + 1), rows.dtype), whole
                whole[:, self.first : self.last + 1] = band
            traces[part] = np.fft.irfft(whole, self.nfft, norm="ortho")[:, self._samples]

        if self.compiled and rows.dtype == np.complex64:
            self._by_kernel(traces, weights, np.ascontiguousarray(rows), gain, inverse=True)
        else:
            parallel_map(transform, self._parts(len(rows)))
            if weights is not None:
                traces *= weights.reshape(traces.shape)
        return traces.reshape(*spectra.shape[:-1], self.nt)

    def filter(self, traces: ndarray, gain: ndarray | complex = 1.0) -> ndarray:
        """Return the traces filtered. A real gain has zero phase, and so is its own adjoint."""
        return self.synthesise(self.analyse(traces, gain))

    def _by_kernel(
        self,
        traces: ndarray,
        weights: ndarray | None,
        spectra: ndarray,
        gain: ndarray | complex | None,
        inverse: bool,
    ) -> None:
        gains, floats = np.empty(self.size, np.complex64), spectra.view(np.float32)
        gains[:] = 1 if gain is None else gain
        fixed = (self.start, self.first, gains, *fft_plan(self.nfft // 2), inverse)
        factors = (
            traces[:0]
            if weights is None
            else np.ascontiguousarray(weights, np.float32).reshape(traces.shape)
        )
        if len(traces) < 64 or free_threads() == 1:
            call("fft.transform", traces, factors, floats, *fixed)
            return
        parallel_map(
            lambda part: call("fft.transform", traces[part], factors[part], floats[part], *fixed),
            partition(len(traces)),
        )

    @property
    def _samples(self) -> slice:
        return slice(self.start, self.start + self.nt)

    @property
    def _is_whole(self) -> bool:
        return self.size == self.nfft // 2 + 1

    def _parts(self, rows: int) -> list[slice]:
        """Return pieces of the work that stay in the processor's cache."""
        return partition(rows, 1 + rows * self.nfft // 2**18)


def frequencies(time: Axis) -> Axis:
    """Return the frequencies of the unpadded record, at which results by frequency are written."""
    return Axis(time.n // 2 + 1, 0.0, 1 / (time.n * time.d))


def resampled(traces: ndarray, rate: Fraction, length: int) -> ndarray:
    """Return `length` band-limited samples from the same origin, at `rate` times the density."""
    if rate == 1:
        return traces
    up, down = rate.numerator, rate.denominator
    unit = fast_length(traces.shape[-1] // down + GUARD_SAMPLES)
    spectra = np.fft.rfft(traces, unit * down, norm="ortho")
    return np.fft.irfft(spectra, unit * up, norm="ortho")[..., :length] * (up / down) ** 0.5
