"""A panel by frequency: the dispersion image, and masks that are drawn on it."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..dsp.spectra import Spectrum, frequencies
from ..geometry import Geometry


def image(
    panel: ndarray, geometry: Geometry, rows: ndarray, traces: Traces | None, is_stack: bool = False
) -> ndarray:
    """(k, rows, ntau) to amplitudes (rows, `frequencies`), which peak at 1 at each frequency.

    An inverse shares an event among the rows that it covers, and a stack does not.
    """
    nt, hertz = geometry.time.n, frequencies(geometry.time).values
    # Wrapped around the record's length, a longer row has the same spectrum at these frequencies.
    padded = np.pad(panel, [(0, 0), (0, 0), (0, -panel.shape[2] % nt)])
    wrapped = padded.reshape(*panel.shape[:2], -1, nt).sum(axis=2, dtype=np.float64)
    amplitudes = np.linalg.norm(np.fft.rfft(wrapped), axis=0)
    amplitudes /= 1 if is_stack else geometry.row_shares[:, None]
    amplitudes = amplitudes[rows]
    in_band = (hertz >= geometry.fmin) & (hertz <= geometry.fmax)
    return (amplitudes * in_band / (amplitudes.max(axis=0) + 1e-300)).astype(np.float32)


@dataclass(frozen=True, eq=False)
class SpectralMask:
    """Weights (rows, `frequencies`); 1 rejects."""

    weights: ndarray

    def applied(self, panel: ndarray, geometry: Geometry) -> ndarray:
        spectrum = Spectrum.padded(geometry)
        last = self.weights.shape[1] - 1
        place = np.minimum(spectrum.hertz / frequencies(geometry.time).d, last)
        below, beyond = place.astype(int), (place % 1).astype(np.float32)
        gain = self.weights[:, below] * (1 - beyond)
        gain += self.weights[:, np.minimum(below + 1, last)] * beyond
        return spectrum.filter(panel, gain.astype(np.float32))
