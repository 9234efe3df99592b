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

_STRIDE = 4.0  # periods in one step down the panel
_SMOOTHING = 0.11  # cells over which the panel's power is smoothed
# Power under 0.3% of the strongest at its time counts as none, and so does a time under a millionth
# of the panel's peak.
_EMPTY, _SILENT = 3e-3, 1e-6
# A short axis is taken to span at least 4 cells.
_FEWEST_CELLS = 4

# The costs of a path at each step, in nepers of power.
_BENDING = 20.0  # any path, for each squared cell by which it moves
_NOT_FLAT = 1.0  # the primaries, for each cell from p = 0
_OVERCORRECTED = 3.0  # the primaries, for each cell by which p is under -_SLIGHTLY
_PULL = 0.4  # the cut, for each cell from its _USUAL distance
_PARTING = 3.0  # the cut, for parting the two lobes of one event
_FORBIDDEN = 100  # the cut, for each cell outside its limits

# Distances in cells.
_SLIGHTLY = 0.3  # of negative moveout, which rough picks often leave
_NEAREST, _USUAL, _FARTHEST = 0.25, 0.6, 1.5  # from the primaries to the cut
_LEAST_P = 0.2  # from p = 0 to the cut
_SIDE_WIDTH, _SIDE_DISTANCE = 0.2, 0.3  # of the Gaussians that sample each side of a p
# Where the multiples lie under 2.2 cells away, the cut's distances shrink, to 30% at most.
_WIDE_GAP, _LEAST_ROOM = 2.2, 0.3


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
