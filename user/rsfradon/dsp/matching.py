"""Least-squares matching of a model to a gather, as in the adaptive subtraction of multiples.

Traces are in order, each beside the next, and periods are in samples.
"""

import numpy as np
from numpy import ndarray
from numpy.lib.stride_tricks import sliding_window_view

from ..base.numbers import TINY_DOUBLE
from .smoothing import smooth

# The gather's one filter is about this many periods long.
_SHAPING_PERIODS = 6
# Local filters reach so many periods to each side, in windows of so many traces and periods.
_REACH, _TRACES, _PERIODS = 1.0, 32, 18
_SHAPING_DAMPING, _LOCAL_DAMPING = 1e-3, 1e-2


def shaped(model: ndarray, data: ndarray, period: float) -> ndarray:
    """Return the model through one smooth filter, which mends its wavelet and its scale."""
    count = model.shape[1]
    own, wanted = np.fft.rfft(model, 2 * count), np.fft.rfft(data, 2 * count)
    width = 2 * count / (2 * np.pi * _SHAPING_PERIODS * period)
    cross = smooth((wanted * own.conj()).sum(axis=0), width)
    power = smooth((abs(own) ** 2).sum(axis=0), width)
    return np.fft.irfft(own * cross / (power + _SHAPING_DAMPING * power.max() + TINY_DOUBLE))[
        :, :count
    ]


def matched(model: ndarray, data: ndarray, weights: ndarray, period: float) -> ndarray:
    """Return the model through short filters f, each the least of |weights^½ (data - f model)|².

    Windows overlap by half, and their triangles sum to one.
    """
    reach = max(round(_REACH * period), 1)
    taps = 2 * reach + 1
    lagged = sliding_window_view(np.pad(model, [(0, 0), (reach, reach)]), taps, axis=1)
    result = np.zeros(data.shape)
    for rows, across in _windows(len(data), _TRACES):
        for samples, down in _windows(data.shape[1], _PERIODS * period):
            taper, columns = np.outer(across, down), lagged[rows, samples].reshape(-1, taps)
            weighted = columns.T * (taper * weights[rows, samples]).ravel()
            normal = weighted @ columns
            damping = _LOCAL_DAMPING * np.trace(normal) / taps + TINY_DOUBLE
            right = weighted @ data[rows, samples].ravel()
            taps_found = np.linalg.solve(normal + damping * np.eye(taps), right)
            result[rows, samples] += taper * (columns @ taps_found).reshape(taper.shape)
    return result


def _windows(count: int, length: float) -> list[tuple[slice, ndarray]]:
    """Return where each triangle of about this length lies, with its values."""
    centres, step = np.linspace(0, count, max(round(2 * count / length), 1) + 1, retstep=True)
    triangles = np.maximum(1 - abs(np.arange(count) + 0.5 - centres[:, None]) / step, 0)
    spans = [slice(inside[0], inside[-1] + 1) for inside in map(np.flatnonzero, triangles)]
    return [(span, triangle[span]) for span, triangle in zip(spans, triangles, strict=True)]
