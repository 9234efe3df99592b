"""The taper of a top mute: how much weaker a trace is below its edge than its neighbour is."""

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import ramp, ranked, running_sum
from .mute_edge import TAPER_PERIODS

# The traces that are looked at for one that has been live for longer, the nearest first.
_BESIDE = np.array([sign * step for step in range(1, 41) for sign in (-1, 1)])
# A taper must explain the amplitudes better than a hard edge by these factors, on so many traces,
# and leave less than these shares of the amplitude just below the edge.
_BETTER, _TRACES, _WEAKER = (1.5, 2.5), (2, 6), (0.48, 0.36)


def taper_profile(traces: ndarray, levels: ndarray, tops: ndarray, period: int) -> ndarray:
    """Return the mute's gain at each lag from its edge, which lies at the samples `tops`.

    Each trace is compared with the nearest one that has been live for a period longer.
    """
    length = TAPER_PERIODS * period
    beside = (np.arange(len(tops))[:, None] + _BESIDE).clip(0, len(tops) - 1)
    is_earlier = tops[:, None] - tops[beside] > period
    later = np.flatnonzero(is_earlier.any(axis=1) & (tops + length < traces.shape[1]))
    if not len(later):
        return np.ones(1)
    earlier = beside[later, is_earlier[later].argmax(axis=1)]
    at = np.rint(tops[later, None].clip(0)).astype(np.intp) + np.arange(length)
    deep = np.sort(levels[:, levels.shape[1] * 2 // 3 :])
    scales = deep[:, deep.shape[1] // 2, None] + 1e-30

    def amplitudes(chosen: ndarray) -> ndarray:
        window = traces[chosen[:, None], at]
        return np.asarray(abs(window - window.mean(axis=1, keepdims=True)) / scales[chosen])

    own, other = amplitudes(later), amplitudes(earlier)
    # Loud events count no more than weak ones.
    both = running_sum(own + other, period, 1) + 1e-30
    ratios = (own / both).sum(axis=0) / ((other / both).sum(axis=0) + 1e-30)
    return _best_ramp(ratios, tops[later] - tops[earlier])


def _best_ramp(ratios: ndarray, leads: ndarray) -> ndarray:
    """Return the linear taper that explains these ratios best, as a mean over its likely lengths.

    The earlier traces of the pairs have been live for `leads` samples more, and are tapered too.
    """
    lags = 1 + np.arange(len(ratios))
    lengths = np.linspace(0, len(ratios) ** 0.5, 41)[:, None] ** 2 + 1e-3
    expected = np.minimum(lags / lengths, 1) / np.minimum((lags + ranked(leads, 0.5)) / lengths, 1)
    expected *= (expected @ ratios / np.sum(expected**2, axis=1))[:, None]
    misfits = np.mean((ratios - expected) ** 2, axis=1)
    likelihood = np.exp(-10 * (misfits / (misfits.min() + 1e-9) - 1))
    length = float(likelihood @ lengths[:, 0] / likelihood.sum())
    evidence = ramp(misfits[0] / (misfits.min() + 1e-3), *_BETTER) * ramp(len(leads), *_TRACES)
    evidence *= ramp(ratios[:3].mean(), *_WEAKER)
    return np.asarray(1 - evidence * (1 - np.minimum(lags / length, 1)))
