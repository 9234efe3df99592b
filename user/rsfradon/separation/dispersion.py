"""A panel by frequency: the dispersion image, and masks that are drawn on it."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..dsp.spectra import Spectrum, frequencies
from ..geometry import Geometry

# The share of its peak below which the phase-shift image is taken as level.
_SIDE_LOBES = 0.5


def image(panel: ndarray, geometry: Geometry, rows: ndarray, weights: ndarray) -> ndarray:
    """Return the amplitudes of some rows of a panel (k, rows, ntau) at the record's frequencies.

    They are multiplied by `weights`, one for each row or for each value, and peak at 1 at each
    frequency.
    """
    nt, hertz = geometry.time.n, frequencies(geometry.time).values
    # Wrapped around the record's length, a longer row has the same spectrum at these frequencies.
    padded = np.pad(panel, [(0, 0), (0, 0), (0, -panel.shape[2] % nt)])
    wrapped = padded.reshape(*panel.shape[:2], -1, nt).sum(axis=2, dtype=np.float64)
    amplitudes = np.linalg.norm(np.fft.rfft(wrapped), axis=0)[rows] * weights
    in_band = (hertz >= geometry.fmin) & (hertz <= geometry.fmax)
    return (amplitudes * in_band / (amplitudes.max(axis=0) + 1e-300)).astype(np.float32)


def image_weights(geometry: Geometry, rows: ndarray, traces: Traces | None) -> ndarray:
    """Return the weights for the image of an inverse, which shares an event among its rows.

    On a velocity axis they hold the cube of the phase-shift image of the `traces` too. An inverse
    parts a mode whose amplitude varies into several peaks, and this keeps the true one highest.
    """
    weights = 1 / geometry.row_shares[rows, None]
    if traces is None or not geometry.is_dense or not len(traces.order):
        return weights
    hertz, moveouts = frequencies(geometry.time).values, geometry.moveouts[rows][:, traces.order]
    spectra = np.fft.rfft(traces.data[traces.order])
    phases, stacks = spectra / (abs(spectra) + 1e-30), np.zeros((len(rows), len(hertz)))
    for k in np.flatnonzero(hertz <= geometry.fmax):
        stacks[:, k] = abs(np.exp(2j * np.pi * hertz[k] * moveouts) @ phases[:, k])
    # Beside the strongest mode that image shows nothing, and must not shift a weaker mode's peak.
    return weights * np.maximum(stacks, _SIDE_LOBES * stacks.max(axis=0)) ** 3


@dataclass(frozen=True, eq=False)
class SpectralMask:
    """A mask has weights (rows, `frequencies`), of which 1 rejects."""

    weights: ndarray

    def applied(self, panel: ndarray, geometry: Geometry) -> ndarray:
        spectrum = Spectrum.padded(geometry)
        last = self.weights.shape[1] - 1
        place = np.minimum(spectrum.hertz / frequencies(geometry.time).d, last)
        below, beyond = place.astype(int), (place % 1).astype(np.float32)
        gain = self.weights[:, below] * (1 - beyond)
        gain += self.weights[:, np.minimum(below + 1, last)] * beyond
        return spectrum.filter(panel, gain.astype(np.float32))
