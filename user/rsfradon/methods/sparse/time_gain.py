"""A slow gain in time, so that weak late events count as much as strong early ones."""

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY
from ...dsp.smoothing import smooth
from ...geometry import Geometry

# The level may fall this many nepers a period, so that a quiet stretch is not blown up.
_STEEPEST_FALL = 0.15
# Smoothing of the power in time, in periods.
_SMOOTHING_PERIODS = 3
# Largest gain, as a factor.
_MOST_GAIN = 1e3
# Number of traces, evenly spread in moveout, over which a curve's gain is averaged.
_TRACES_SAMPLED = 5


def time_gain(data: ndarray, weights: ndarray, period: float) -> ndarray:
    """Return a smooth gain that evens out a gather's power in time.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    weights : ndarray, shape (nx, nt)
        The weight of each sample.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (nt,)
        The gain, from 1 up to 1000.
    """
    power = np.sum((data * weights) ** 2, axis=0, dtype=np.float64)
    power /= np.maximum(np.sum(weights**2, axis=0), 1)
    level = np.log(smooth(power, _SMOOTHING_PERIODS * period) + TINY) / 2
    ramp = np.arange(len(level)) * _STEEPEST_FALL / period
    level = np.maximum(
        np.maximum.accumulate(level + ramp) - ramp,
        np.maximum.accumulate((level - ramp)[::-1])[::-1] + ramp,
    )
    # Within a factor of two of the peak it stays flat, and leaves steady noise steady.
    rise = np.clip(level.max() - level - np.log(2), 0, np.log(_MOST_GAIN))
    return np.exp(smooth(rise, 2 * period)).astype(np.float32)


def along_curves(gain: ndarray, geometry: Geometry, period: float) -> ndarray:
    """Return the geometric mean of a gain in time along each curve.

    Parameters
    ----------
    gain : ndarray, shape (nt,)
        The gain at each time of the record.
    geometry : Geometry
        The curves, the offsets and the axes.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (np, ntau)
        The mean gain.
    """
    tau, step = geometry.tau, max(1, int(period / 2))
    taus, logarithm = tau.values[::step] + tau.d * (step - 1) / 2, np.log(gain)
    rising = np.sort(geometry.moveouts, axis=1)
    mean = np.zeros((len(rising), len(taus)), np.float32)
    for trace in np.linspace(0, rising.shape[1] - 1, _TRACES_SAMPLED).astype(int):
        times = geometry.arrival(taus, rising[:, trace, None])
        # The gain is so smooth that the nearest sample will do.
        nearest = np.rint((times - geometry.time.o) / geometry.time.d).astype(np.intp)
        mean += logarithm.take(nearest, mode="clip") / _TRACES_SAMPLED
    return np.repeat(np.exp(mean), step, axis=1)[:, : tau.n]
