"""The taper of a top mute: how much weaker a trace is below its edge than its neighbour is."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import quantile, ramp, running_sum
from .mute_edge import TAPER_PERIODS

# The traces that are looked at for one that has been live for longer, the nearest first.
_BESIDE = np.array([sign * step for step in range(1, 41) for sign in (-1, 1)])
# Factor by which a taper must explain the amplitudes better than a hard edge does.
_BETTER = Ramp(zero_at=1.5, one_at=2.5)
# Amplitude just below the edge, over that of an untapered trace, at which there is a taper.
_WEAKER = Ramp(zero_at=0.48, one_at=0.36)
# Number of samples below the edge on which that amplitude is measured.
_EDGE_SAMPLES = 3
# Each trace is scaled by its median level in the record's last third, where no taper reaches.
_DEEP = 2 / 3
# Number of taper lengths that are tried. They lie closer together among the short ones.
_LENGTHS = 41
# The shortest length, in samples, which stands for no taper.
_HARD_EDGE = 1e-3
# Nepers by which a length's weight falls when its misfit is twice the best one.
_SELECTIVITY = 10
# The amplitude ratios are never explained better than to this mean square.
_LEAST_MISFIT = 1e-3


def taper_profile(traces: ndarray, levels: ndarray, tops: ndarray, period: int) -> ndarray:
    """Measure the taper of a top mute.

    Each trace is compared with the nearest one that has been live for a period longer.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The live traces, in order along the spread.
    levels : ndarray, shape (nx, blocks)
        The mean amplitude in blocks of one period.
    tops : ndarray, shape (nx,)
        The sample at which each trace's mute ends.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray
        The gain at each lag below the edge, in samples. It is all ones if there is no taper.
    """
    length = TAPER_PERIODS * period
    beside = (np.arange(len(tops))[:, None] + _BESIDE).clip(0, len(tops) - 1)
    is_earlier = tops[:, None] - tops[beside] > period
    later = np.flatnonzero(is_earlier.any(axis=1) & (tops + length < traces.shape[1]))
    if not len(later):
        return np.ones(1)
    earlier = beside[later, is_earlier[later].argmax(axis=1)]
    at = np.rint(tops[later, None].clip(0)).astype(np.intp) + np.arange(length)
    deep = np.sort(levels[:, int(_DEEP * levels.shape[1]) :])
    scales = deep[:, deep.shape[1] // 2, None] + TINY

    def amplitudes(chosen: ndarray) -> ndarray:
        window = traces[chosen[:, None], at]
        return np.asarray(abs(window - window.mean(axis=1, keepdims=True)) / scales[chosen])

    own, other = amplitudes(later), amplitudes(earlier)
    # Loud events count no more than weak ones.
    both = running_sum(own + other, period, 1) + TINY
    ratios = (own / both).sum(axis=0) / ((other / both).sum(axis=0) + TINY)
    return _best_ramp(ratios, tops[later] - tops[earlier])


def _best_ramp(ratios: ndarray, leads: ndarray) -> ndarray:
    """Return the linear taper that explains these ratios best, as a mean over its likely lengths.

    The earlier traces of the pairs have been live for `leads` samples more, and are tapered too.
    """
    lags = 1 + np.arange(len(ratios))
    lengths = np.linspace(0, len(ratios) ** 0.5, _LENGTHS)[:, None] ** 2 + _HARD_EDGE
    expected = np.minimum(lags / lengths, 1) / np.minimum(
        (lags + quantile(leads, 0.5)) / lengths, 1
    )
    expected *= (expected @ ratios / np.sum(expected**2, axis=1))[:, None]
    misfits = np.mean((ratios - expected) ** 2, axis=1)
    likelihood = np.exp(-_SELECTIVITY * (misfits / (misfits.min() + TINY) - 1))
    length = float(likelihood @ lengths[:, 0] / likelihood.sum())
    evidence = ramp(misfits[0] / (misfits.min() + _LEAST_MISFIT), *_BETTER)
    evidence *= ramp(ratios[:_EDGE_SAMPLES].mean(), *_WEAKER)
    return np.asarray(1 - evidence * (1 - np.minimum(lags / length, 1)))
