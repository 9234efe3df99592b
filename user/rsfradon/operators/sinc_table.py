"""Windowed q sinc(q t), tabulated by q and by the fraction of a sample."""

from functools import cache

import numpy as np
from numpy import ndarray

# Rows of the level table per unit of 1 / q, and the least q, below which q is held.
STEPS = 64
STEEPEST = 64
MARGIN = 4 * STEEPEST + 16
_LEVELS_PER_OCTAVE = 24
_PHASES = 256


@cache
def sinc_table() -> tuple[ndarray, ndarray]:
    """Return the taps, and for each STEPS / q a row (first tap, width, phases).

    Taps for phase k weigh the samples 1 - width/2 .. width/2 around a time that
    lies k / phases after sample 0. The window spans at least four lobes a side.
    """
    widening = np.maximum(1, np.arange(STEPS * STEEPEST + 1) / STEPS)
    level = np.rint(np.log2(widening) * _LEVELS_PER_OCTAVE).astype(int)
    filters, rows, start = [], [], 0
    for q in 2.0 ** (-np.arange(level[-1] + 1) / _LEVELS_PER_OCTAVE):
        half, phases = max(8, 4 / q), round(_PHASES * q)
        width = 16 * int(np.ceil(half / 8 - 1e-9))
        lag = np.arange(1 - width // 2, 1 + width // 2) - np.arange(phases + 1)[:, None] / phases
        angle = np.pi * np.minimum(abs(lag) / half, 1)
        blackman = 0.42 + 0.5 * np.cos(angle) + 0.08 * np.cos(2 * angle)
        taps = np.sinc(q * lag) * blackman
        filters.append((taps / taps.sum(axis=1, keepdims=True)).ravel())
        rows.append((start, width, phases))
        start += taps.size
    return np.concatenate(filters).astype(np.float32), np.array(rows, np.float32)[level]
