"""A slow gain in time, so that weak late events count as much as strong early ones."""

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY
from ...dsp.smoothing import smooth
from ...geometry import Geometry

# The level may fall this many nepers a period, so that a quiet stretch is not blown up.
_STEEPEST_FALL = 0.15
# The power is smoothed over so many periods, and the gain is at most this factor.
_SMOOTHING_PERIODS, _MOST_GAIN = 3, 1e3
# A curve's gain is the mean over so many of its traces, spread evenly by moveout.
_TRACES_SAMPLED = 5


def time_gain(data: ndarray, weights: ndarray, period: float) -> ndarray:
    """Return a gain for each time, from 1 up to 1000. `period` is in samples."""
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
    """Return (np, ntau): the gain that each curve meets in the record, as a geometric mean."""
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
