"""The spectra of a gather in overlapping windows of time, at a few frequencies."""

import numpy as np
from numpy import ndarray

# Length of a window, in periods.
_PERIODS = 10
# Interval between windows, in periods.
_HOP_PERIODS = 8
# The lowest and the highest frequency, as multiples of the dominant one.
_BAND = 0.3, 1.55


class Windows:
    """These are the windows of traces that have `weights`, (nx, nt), and a `period` in samples.

    `omega` are the frequencies in radians a sample, and `middles` the windows' middle samples.
    `live` is (windows, nx): the share of each that has weight.
    """

    def __init__(self, weights: ndarray, period: float) -> None:
        count, length = weights.shape[1], round(_PERIODS * period)
        starts = np.arange(0, max(count - length // 2, 1), round(_HOP_PERIODS * period))
        self._at = starts[:, None] + np.arange(length)
        taper = np.sin(np.pi * (np.arange(length) + 0.5) / length) * (self._at < count)
        self._tapered = weights.take(self._at, axis=1, mode="clip") * taper.astype(np.float32)
        self.live = np.minimum(np.vecdot(self._tapered, self._tapered).T / (length / 2), 1)
        self.middles = np.minimum(starts + length // 2, count - 1)
        self.omega = (2 * np.pi / period * np.arange(*_BAND, 1 / _PERIODS)).astype(np.float32)
        self._fourier = phasors(-np.outer(np.arange(length, dtype=np.float32), self.omega))

    def spectra(self, traces: ndarray) -> ndarray:
        """Return the spectra of the weighted traces in each window.

        Parameters
        ----------
        traces : ndarray, shape (nx, nt)
            The gather.

        Returns
        -------
        ndarray of complex, shape (frequencies, windows, nx)
            The spectra at `omega`.
        """
        windowed = traces.take(self._at, axis=1, mode="clip") * self._tapered
        parts = windowed.astype(np.float32, copy=False) @ self._fourier.view(np.float32)
        return np.ascontiguousarray(parts.view(np.complex64).T)


def phasors(angles: ndarray) -> ndarray:
    """Return exp(i angles), for angles in radians, in their precision."""
    return np.asarray(np.cos(angles) + 1j * np.sin(angles))


def power(spectra: ndarray) -> ndarray:
    """Return the power, summed over the first axis."""
    return np.asarray((spectra.real**2 + spectra.imag**2).sum(axis=0))
