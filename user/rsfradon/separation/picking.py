"""pcut=auto: follow the primaries down the panel, and cut in the valley beside them.

Each is a smooth path through the panel's log power: the mean of all paths, each weighted by how
well it fits, so that the pick moves smoothly with the data. Distances in p are in cells. A cell
is the moveout that adds one dominant period across the spread.
"""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..dsp.paths import mean_path
from ..dsp.smoothing import block_sums, running_sum
from ..geometry import Geometry

# Periods in one step down the panel, and the cells over which its power is smoothed.
_STRIDE, _SMOOTHING = 4.0, 0.11
# A share of the strongest power at one time that is as good as none.
_EMPTY = 3e-3
# A path's costs are in nepers of power. Any path pays this for a step of one cell.
_BENDING = 20.0
# The primaries pay the first for each cell from flat, and the second too beyond the third below it.
_NOT_FLAT, _OVERCORRECTED, _SLIGHTLY = 1.0, 3.0, 0.3
# The cut lies between these distances beyond the primaries, and at least so far above zero.
_NEAREST, _FARTHEST, _LEAST_P = 0.25, 1.5, 0.2
# It pays the first for each cell from the second, and the third for parting an event.
_PULL, _USUAL, _PARTING = 0.4, 0.6, 3.0
# These distances shrink, to the second share at most, where multiples lie under so many cells away.
_WIDE_GAP, _LEAST_ROOM = 2.2, 0.3
# A cut pays so much for each cell outside those distances, which all but forbids it.
_FORBIDDEN = 100
# The two sides of a p are bells of this width, which lie this far from it.
_SIDE_WIDTH, _SIDE_DISTANCE = 0.2, 0.3
# A short axis is taken to span at least so many cells.
_FEWEST_CELLS = 4
# A time is silent under this share of the panel's greatest power.
_SILENT = 1e-6


def picked_cut(
    planes: ndarray, geometry: Geometry, period: float, lags: ndarray | None = None
) -> ndarray:
    """Return the cut's p at each tau. `planes` is (k, np, ntau), and `period` is in samples.

    `lags` are those of the nearest multiples across the spread at each time, if they are known.
    """
    p, stride = geometry.p, max(1, round(_STRIDE * period))
    cells = p.values / (
        min(period * geometry.time.d * geometry.p_width, p.n / _FEWEST_CELLS) * abs(p.d)
    )
    apart = cells - cells[:, None]
    power = _by_step(np.sum(planes**2, axis=0), stride, 1) @ np.exp(-((apart / _SMOOTHING) ** 2))
    # Each time counts alike, unless it is silent.
    scale = power.max(axis=1, keepdims=True) + _SILENT * power.max() + TINY_DOUBLE
    level = np.log(power / scale + _EMPTY)

    not_flat = _NOT_FLAT * abs(cells) + _OVERCORRECTED * np.maximum(-cells - _SLIGHTLY, 0)
    primaries = mean_path(not_flat - level, _BENDING * apart**2) @ cells

    # Where the multiples are known to lie close, the valley does too.
    room = np.ones((len(level), 1))
    if lags is not None:
        times = geometry.tau.o + geometry.time.d * stride * (0.5 + np.arange(len(level)))
        gaps = np.interp(times, geometry.time.values, lags) / (period * geometry.time.d)
        room[:, 0] = np.clip(gaps / _WIDE_GAP, _LEAST_ROOM, 1)
    beyond = (cells - primaries[:, None]) / room
    outside = np.maximum(np.maximum(_NEAREST - beyond, _LEAST_P - cells), 0)
    outside += np.maximum(beyond - _FARTHEST, 0)
    cost = level + _PULL * abs(beyond - _USUAL) + _FORBIDDEN * outside
    cost += _PARTING * _likeness_across(planes[0], apart, stride)
    # Primaries flatten with depth, so a cut pays more to rise than to fall.
    cut = mean_path(cost, _BENDING * (apart**2 + np.maximum(apart, 0))) @ p.values
    return np.interp(np.arange(planes.shape[2]), stride * (0.5 + np.arange(len(cut))), cut)


def _by_step(values: ndarray, stride: int, reach: int) -> ndarray:
    """Return (steps, np): sums of (np, ntau) over each step down the panel and its neighbours."""
    return running_sum(block_sums(values, stride).T.astype(np.float64), reach, 0)


def _likeness_across(panel: ndarray, apart: ndarray, stride: int) -> ndarray:
    """Return (steps, np): from 0 to 1, how alike the waveforms on the two sides of each p are.

    An event that reverses its polarity has two lobes in the panel, with a valley between them.
    They hold one waveform, at any phase, which a primary and a multiple do not.
    """
    lags = _SIDE_DISTANCE, -_SIDE_DISTANCE
    sides = (np.exp(-(((apart + lag) / _SIDE_WIDTH) ** 2)).astype(np.float32) for lag in lags)
    left, right = (side @ panel for side in sides)
    quadrature = np.fft.irfft(np.fft.rfft(right) * -1j, right.shape[1])
    pairs = (left, right), (left, quadrature), (left, left), (right, right)
    in_phase, out_of_phase, *powers = (_by_step(a * b, stride, 2) for a, b in pairs)
    return np.asarray((in_phase**2 + out_of_phase**2) / (powers[0] * powers[1] + TINY_DOUBLE))
