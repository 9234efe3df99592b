"""At which slopes a gather holds events: a cheap slant stack at a few frequencies.

An event stands out at the same slope at neighbouring frequencies. Its aliases and side lobes do
not, since they move with frequency. Slopes are in samples per unit of position.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from .band import Band
from .smoothing import ramp

# Number of frequencies at which the gather is stacked.
_FREQUENCIES = 24
# Number of those frequencies in each of the overlapping bands.
_TOGETHER = 8
# Power of a stack, over that of the background, at which it is an event.
_STANDS_OUT = Ramp(zero_at=4.0, one_at=10.0)
# An event that is cut off, or changes its amplitude, has a skirt: this share of its power at one
# cycle across the spread, falling with the square of the distance.
_SKIRT = 0.05
# The frequencies lie between these quantiles of the energy.
_ENERGY_QUANTILES = np.array([0.03, 0.93])
# In the geometric mean, no power counts as less than this share of its frequency's mean.
_LEAST_POWER = 1e-6
# Power of a stack, over the greatest one nearby, at which it is a peak and not a flank.
_CREST = Ramp(zero_at=0.6, one_at=0.9)
# Half-width of that neighbourhood, in slopes.
_CREST_SLOPES = 4
# Half-width of the main lobe of a Hann window, in cycles across the spread.
_MAIN_LOBE = 2
# Minimum size of the grid of traces along each direction, in 2-D and in 3-D.
_FEWEST_CELLS = {1: 128, 2: 64}
# Factor by which the FFT across the traces is padded.
_PADDING = 4
# Hann's window is shortened by this share at each end, so that the end traces count.
_TRIMMED = 0.04


def event_evidence(
    data: ndarray, positions: Sequence[ndarray], slopes: Sequence[ndarray], band: Band
) -> ndarray:
    """Estimate how surely a gather holds an event at each slope.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    positions : sequence of ndarray
        The traces' positions along one direction or two.
    slopes : sequence of ndarray
        An even axis for each direction, in samples per unit of position.
    band : Band
        The gather's band.

    Returns
    -------
    ndarray
        A weight from 0 to 1 for each slope, or in 3-D for each pair of slopes.
    """
    lowest, highest = band.below(_ENERGY_QUANTILES)
    lowest = max(lowest, 2 / data.shape[1])
    cycles = lowest * (max(highest, TINY) / lowest) ** (
        np.arange(_FREQUENCIES) / (_FREQUENCIES - 1)
    )
    weights = np.prod([_taper(_shares(one)) for one in positions], axis=0).astype(np.float32)
    power = _stacks(_spectra(data, cycles) * weights, cycles, positions, slopes)
    axes = tuple(range(1, power.ndim))
    # A geometric mean over a band keeps what is strong at all its frequencies.
    relative = power / (power.mean(axis=axes, keepdims=True) + TINY)
    steady = np.exp(_by_band(np.log(relative + _LEAST_POWER)))

    # The background is the noise, and the side lobes of what lies at other slopes.
    side_lobes = _by_band(_side_lobes(weights, cycles, positions, slopes))
    size = side_lobes.shape[1:]
    product = np.fft.rfftn(steady, size, axes) * np.fft.rfftn(side_lobes, size, axes)
    leaked = np.fft.irfftn(product, size, axes)[tuple(map(slice, steady.shape))]
    noise = np.sort(steady.reshape(len(steady), -1))[:, steady[0].size // 2]
    contrast = steady / (abs(leaked) + np.expand_dims(noise, axes))

    # The flank of a peak is no event of its own.
    is_crest = ramp(steady / _greatest_nearby(steady, _CREST_SLOPES), *_CREST)
    return (ramp(np.log(contrast), *np.log(_STANDS_OUT)) * is_crest).max(axis=0)


def _by_band(values: ndarray) -> ndarray:
    """Return the means of values by frequency, over bands that overlap by half."""
    starts = range(0, _FREQUENCIES - _TOGETHER + 1, _TOGETHER // 2)
    return np.array([values[start : start + _TOGETHER].mean(axis=0) for start in starts])


def _side_lobes(
    weights: ndarray, cycles: ndarray, positions: Sequence[ndarray], slopes: Sequence[ndarray]
) -> ndarray:
    """Return the power that one event gives at each distance in slope, over that of its main lobe.

    The distances are in an FFT's order, on axes twice as long as `slopes`.
    """
    lags = [np.fft.fftfreq(2 * len(one), 1 / (2 * len(one) * (one[1] - one[0]))) for one in slopes]
    response = _stacks(weights[None].astype(np.complex64), cycles, positions, lags)
    axes = tuple(range(1, response.ndim))
    response /= response.max(axis=axes, keepdims=True)
    moveouts = [lag * np.ptp(along) for lag, along in zip(lags, positions, strict=True)]
    squares = sum(grid**2 for grid in np.meshgrid(*moveouts, indexing="ij"))
    cycles_squared = np.multiply.outer(cycles**2, squares).astype(np.float32)
    main_lobe = np.sum(response * (cycles_squared < _MAIN_LOBE**2), axis=axes, keepdims=True)
    return (
        (response + _SKIRT / (1 + cycles_squared)) * (cycles_squared >= _MAIN_LOBE**2) / main_lobe
    )


def _spectra(data: ndarray, cycles: ndarray) -> ndarray:
    """Return the traces' spectra at these few frequencies, as (frequencies, traces)."""
    # exp(coarse + fine) takes far fewer exponentials than there are samples.
    coarse, fine = (
        np.exp(-2j * np.pi * np.outer(samples, cycles)).astype(np.complex64)
        for samples in (np.arange(0, data.shape[1], 32), np.arange(32))
    )
    waves = (coarse[:, None] * fine).reshape(-1, len(cycles))[: data.shape[1]]
    return np.asarray((data @ waves.view(np.float32)).view(np.complex64).T)


def _stacks(
    spectra: ndarray, cycles: ndarray, positions: Sequence[ndarray], slopes: Sequence[ndarray]
) -> ndarray:
    """Return the power of the stacks, (frequencies, *slopes), by an FFT across the traces."""
    cells = 2 ** int(np.ceil(np.log2(2 * spectra.shape[1] ** (1 / len(positions)))))
    cells = max(cells, _FEWEST_CELLS[len(positions)])
    places = tuple(
        np.rint(share * (cells - 1)).astype(np.intp) for share in map(_shares, positions)
    )
    grid = np.zeros((len(spectra), *[cells] * len(positions)), np.complex64)
    np.add.at(np.moveaxis(grid, 0, -1), places, spectra.T)
    for axis, (along, tried) in enumerate(zip(positions, slopes, strict=True), 1):
        size = _PADDING * cells
        turns = np.outer(cycles, tried) * np.ptp(along) / (cells - 1)
        shape = [len(cycles), *(len(tried) if i == axis else 1 for i in range(1, grid.ndim))]
        nearest = np.rint(turns * size).astype(np.intp).reshape(shape) % size
        grid = np.take_along_axis(np.fft.ifft(grid, size, axis, "ortho"), nearest, axis)
    return np.asarray(abs(grid) ** 2)


def _shares(positions: ndarray) -> ndarray:
    return np.asarray((positions - positions.min()) / np.ptp(positions))


def _taper(shares: ndarray) -> ndarray:
    """Return Hann's window over positions from 0 to 1, times the stretch that each stands for."""
    distinct, index, repeats = np.unique(shares, return_inverse=True, return_counts=True)
    inside = _TRIMMED + (1 - 2 * _TRIMMED) * shares
    return np.asarray((np.gradient(distinct) / repeats)[index] * np.sin(np.pi * inside) ** 2)


def _greatest_nearby(values: ndarray, reach: int) -> ndarray:
    """Return the greatest value within `reach` steps along each axis but the first."""
    for axis in range(1, values.ndim):
        steps = np.arange(values.shape[axis])[:, None] + np.arange(-reach, reach + 1)
        values = values.take(steps, axis, mode="clip").max(axis=axis + 1)
    return values
