"""A panel by frequency: the dispersion image, and masks that are drawn on it."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..conditioning.traces import Traces
from ..dsp.smoothing import ramp
from ..dsp.spectra import Spectrum, frequencies
from ..geometry import Geometry

# The share of its peak below which the phase-shift image is taken as level.
_SIDE_LOBES = 0.5
# Half-width of a mode's main lobe, in cycles across the spread.
_LOBE_CYCLES = 1.0
# Amplitude of the last row, over that of its lobe, at which the lobe peaks beyond the axis.
_AT_THE_EDGE = Ramp(zero_at=0.999, one_at=1.0)
# Ratio of successive amplitudes at which the flank of that lobe goes on.
_STILL_FALLING = Ramp(zero_at=0.98, one_at=1.0)
# This share of such a flank stays, so that it still shows where there is nothing else.
_FLANK_LEFT = 1e-3
# That image weighs the amplitudes to this power, which suppresses what it does not show.
_CONTRAST = 3


def image(panel: ndarray, geometry: Geometry, rows: ndarray, weights: ndarray) -> ndarray:
    """Return a dispersion image: the panel's amplitude at each of the record's frequencies.

    Parameters
    ----------
    panel : ndarray, shape (basis, rows, ntau)
        The Radon model of the gather.
    geometry : Geometry
        The curves, the offsets and the axes.
    rows : ndarray of int
        The rows of the panel that are wanted.
    weights : ndarray
        A factor for each row, or for each value of the image.

    Returns
    -------
    ndarray, shape (len(rows), frequencies)
        The image, which peaks at 1 at each frequency.
    """
    nt, hertz = geometry.time.n, frequencies(geometry.time).values
    # Wrapped around the record's length, a longer row has the same spectrum at these frequencies.
    padded = np.pad(panel, [(0, 0), (0, 0), (0, -panel.shape[2] % nt)])
    wrapped = padded.reshape(*panel.shape[:2], -1, nt).sum(axis=2, dtype=np.float64)
    amplitudes = np.linalg.norm(np.fft.rfft(wrapped), axis=0)[rows] * weights
    in_band = (hertz >= geometry.fmin) & (hertz <= geometry.fmax)
    return (amplitudes * in_band / (amplitudes.max(axis=0) + TINY_DOUBLE)).astype(np.float32)


def image_weights(geometry: Geometry, rows: ndarray, traces: Traces | None) -> ndarray:
    """Return the weights for the image of an inverse, which shares an event among its rows.

    On a velocity axis they hold the cube of the phase-shift image of the `traces` too. An inverse
    parts a mode whose amplitude varies into several peaks, and this keeps the true one highest.

    Parameters
    ----------
    geometry : Geometry
        The curves, the offsets and the axes.
    rows : ndarray of int
        The rows of the panel that are wanted.
    traces : Traces
        The conditioned gather.

    Returns
    -------
    ndarray
        The weights that `image` takes.
    """
    weights = 1 / geometry.row_shares[rows, None]
    if traces is None or not geometry.is_dense or not len(traces.order):
        return weights
    hertz, moveouts = frequencies(geometry.time).values, geometry.moveouts[rows][:, traces.order]
    spectra = np.fft.rfft(traces.data[traces.order])
    phases, stacks = spectra / (abs(spectra) + TINY), np.zeros((len(rows), len(hertz)))
    for k in np.flatnonzero(hertz <= geometry.fmax):
        stacks[:, k] = abs(np.exp(2j * np.pi * hertz[k] * moveouts) @ phases[:, k])
    kept = _without_flank(stacks, geometry.slopes[rows] * np.ptp(geometry.g), hertz)
    stacks *= kept
    # Beside the strongest mode that image shows nothing, and must not shift a weaker mode's peak.
    return weights * kept * np.maximum(stacks, _SIDE_LOBES * stacks.max(axis=0)) ** _CONTRAST


def _without_flank(stacks: ndarray, moveouts: ndarray, hertz: ndarray) -> ndarray:
    """Return weights that take out the flank of a mode which is faster than the axis.

    It rises all the way to the fastest row, where it would pass for a peak. `moveouts` are the
    rows' across the spread, and `stacks` is (rows, frequencies).
    """
    inwards = np.argsort(abs(moveouts))
    stacks, cycles = stacks[inwards], np.outer(abs(moveouts[inwards] - moveouts[inwards[0]]), hertz)
    lobe = np.max(stacks * (cycles <= _LOBE_CYCLES), axis=0)
    is_beyond = ramp(stacks[0] / (lobe + TINY), *_AT_THE_EDGE)
    is_flank = ramp(np.minimum.accumulate(stacks) / (stacks + TINY), *_STILL_FALLING)
    weights = 1 - is_beyond * is_flank * ramp(cycles, 2 * _LOBE_CYCLES, _LOBE_CYCLES) * (
        1 - _FLANK_LEFT
    )
    return np.asarray(weights[np.argsort(inwards)])


def filtered_rows(panel: ndarray, gains: ndarray, geometry: Geometry) -> ndarray:
    """Filter each row of a panel.

    Parameters
    ----------
    panel : ndarray, shape (basis, rows, ntau)
        The Radon model of the gather.
    gains : ndarray, shape (rows, frequencies)
        Each row's gain at the record's frequencies.
    geometry : Geometry
        The curves, the offsets and the axes.

    Returns
    -------
    ndarray, shape (basis, rows, ntau)
        The filtered panel.
    """
    spectrum, last = Spectrum.padded(geometry), gains.shape[1] - 1
    place = np.minimum(spectrum.hertz / frequencies(geometry.time).d, last)
    below, beyond = place.astype(int), (place % 1).astype(np.float32)
    gain = gains[:, below] * (1 - beyond) + gains[:, np.minimum(below + 1, last)] * beyond
    return spectrum.filter(panel, gain.astype(np.float32))
