"""Shift a gather in time, smoothly down the record, to match a prediction of it."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.paths import mean_path
from ..dsp.smoothing import block_sums, running_sum, smooth

# The rough shift is found every 2 periods, and the fine one is fitted over 3.
_STRIDE_PERIODS, _FINE_PERIODS = 2.0, 3.0
# The rough shifts are a path down the record, with these terms in its log-likelihood at each step.
_MATCH = 6.0  # gained for a correlation of 1
_BENDING = 20.0  # lost for each squared period by which the shift changes
_PULL = 0.3  # lost for each period of shift
# Windows with under 5% of the mean power count less in the rough search, and under 1% in the fine.
_QUIET_ROUGH, _QUIET_FINE = 0.05, 0.01
# The centred difference is corrected up to 0.6 of Nyquist. Above that it is too weak.
_HIGHEST = 0.6


def rough_shifts(data: ndarray, prediction: ndarray, period: float, reach: int) -> ndarray:
    """Return for each sample how much later the data are, within `reach` samples."""
    stride, count = max(1, round(_STRIDE_PERIODS * period)), data.shape[1]
    lags, padded = np.arange(-reach, reach + 1), np.pad(data, [(0, 0), (reach, reach)])
    products = [np.einsum("xt,xt->t", padded[:, i : i + count], prediction) for i in lags + reach]
    powers = [np.einsum("xt,xt->t", one, one) for one in (data, prediction)]
    sums = running_sum(block_sums(np.array([*products, *powers]), stride), 1, 1).astype("f8")
    scale = np.sqrt(sums[-1] * sums[-2])
    correlations = sums[:-2] / (scale + _QUIET_ROUGH * scale.mean() + TINY)
    cost = _PULL * abs(lags) / period - _MATCH * correlations.T
    path = mean_path(cost, _BENDING * ((lags - lags[:, None]) / period) ** 2) @ lags
    return np.interp(np.arange(count), stride * (0.5 + np.arange(len(path))), path)


def fine_shifts(data: ndarray, prediction: ndarray, period: float) -> ndarray:
    """Return the same for data that are within a fraction of a period already."""
    slope = np.gradient(prediction + data, axis=1) / 2
    products, powers = (
        smooth(np.einsum("xt,xt->t", slope, one).astype("f8"), _FINE_PERIODS * period)
        for one in (prediction - data, slope)
    )
    # A centred difference is short of the derivative by this at the dominant frequency.
    return np.asarray(
        np.sinc(min(2 / period, _HIGHEST))
        * products
        / (powers + _QUIET_FINE * powers.mean() + TINY)
    )
