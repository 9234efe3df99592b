"""Padded real FFTs along time, restricted to a band."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from .errors import RadonError
from .geometry import Geometry
from .threads import shares, spread

# Room for the tails of fractional shifts.
GUARD_SAMPLES = 32


def fast_length(least: int) -> int:
    """Smallest even 2-3-5 number from `least`. SciPy has one, but costs 0.2 s to import."""
    odd_parts = (3**i * 5**j for i in range(6) for j in range(4))
    return min(odd << max(1, (-(-int(least) // odd) - 1).bit_length()) for odd in odd_parts)


@dataclass(frozen=True)
class Spectrum:
    """Bins first..last of an FFT of length nfft, for traces of nt samples.

    The scaling is orthonormal: with its default scaling NumPy's forward FFT
    works in double precision, and is seven times slower.
    """

    nt: int
    dt: float
    nfft: int
    first: int
    last: int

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
    def padded(cls, geometry: Geometry) -> "Spectrum":
        """Long enough that no shift wraps around."""
        nt, dt = geometry.time.n, geometry.time.d
        nfft = fast_length(nt + int(geometry.shift_span / dt) + GUARD_SAMPLES)
        return cls.banded(nt, dt, nfft, geometry.fmin, geometry.fmax)

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @cached_property
    def bins(self) -> ndarray:
        return np.arange(self.first, self.last + 1)

    @cached_property
    def hertz(self) -> ndarray:
        return self.bins / (self.nfft * self.dt)

    def analyse(self, traces: ndarray) -> ndarray:
        """(..., nt) to (..., size), in the precision of the input."""
        rows = traces.reshape(-1, self.nt)
        spectra = np.empty((len(rows), self.size), np.result_type(rows, np.complex64))

        def transform(part: slice) -> None:
            # NumPy runs several rows at once only if it need not pad them itself.
            padded = np.zeros((part.stop - part.start, self.nfft), rows.dtype)
            padded[:, : self.nt] = rows[part]
            if self._is_whole:
                np.fft.rfft(padded, norm="ortho", out=spectra[part])
            else:
                spectra[part] = np.fft.rfft(padded, norm="ortho")[:, self.first : self.last + 1]

        spread(transform, self._parts(len(rows)))
        return spectra.reshape(*traces.shape[:-1], self.size)

    def synthesise(self, spectra: ndarray) -> ndarray:
        """(..., size) to (..., nt)."""
        rows = spectra.reshape(-1, self.size)
        traces = np.empty((len(rows), self.nt), rows.real.dtype)

        def transform(part: slice) -> None:
            whole = rows[part]
            if not self._is_whole:
                whole = np.zeros((len(whole), self.nfft // 2 + 1), rows.dtype)
                whole[:, self.first : self.last + 1] = rows[part]
            traces[part] = np.fft.irfft(whole, self.nfft, norm="ortho")[:, : self.nt]

        spread(transform, self._parts(len(rows)))
        return traces.reshape(*spectra.shape[:-1], self.nt)

    def filter(self, traces: ndarray, gain: ndarray | complex = 1.0) -> ndarray:
        """With a real gain, a zero-phase filter, and so its own adjoint."""
        spectra = self.analyse(traces)
        spectra *= gain
        return self.synthesise(spectra)

    @property
    def _is_whole(self) -> bool:
        return self.size == self.nfft // 2 + 1

    def _parts(self, rows: int) -> list[slice]:
        """Pieces that stay in the processor's cache."""
        return shares(rows, 1 + rows * self.nfft // 2**18)


def resampled(traces: ndarray, up: int, down: int, length: int) -> ndarray:
    """Band-limited resampling by up / down, to `length` samples from the same origin."""
    unit = fast_length(traces.shape[-1] // down + GUARD_SAMPLES)
    spectra = np.fft.rfft(traces, unit * down, norm="ortho")
    return np.fft.irfft(spectra, unit * up, norm="ortho")[..., :length] * (up / down) ** 0.5
