"""pcut=auto: follow the primaries down the panel, and cut in the valley beside them.

Both are the cheapest smooth path through the panel's log power. Distances in p are in
cells: the moveout that adds one dominant period across the spread.
"""

import numpy as np
from numpy import ndarray

from ..geometry import Geometry

# Periods in one step down the panel.
_STRIDE = 4.0
# Nepers that a path pays for moving a cell in one step. The cut pays as much again for
# moving outwards, since multiples close in on the primaries with depth.
_BENDING = 20.0
# The cut lies between the first and the last of these, in cells beyond the primaries.
_NEAREST, _LIKELIEST, _FARTHEST = 0.25, 0.6, 1.5


def picked_cut(panel: ndarray, geometry: Geometry, period: float) -> ndarray:
    """The cut's p at each tau. `panel` is (np, ntau), and `period` is in samples."""
    p, stride = geometry.p, max(1, round(_STRIDE * period))
    cell = min(period * geometry.time.d * geometry.p_width, p.n / 4) * abs(p.d)
    cells, starts = p.values / cell, np.arange(0, panel.shape[1], stride)
    apart = cells - cells[:, None]
    power = np.add.reduceat(panel.astype(np.float64) ** 2, starts, axis=1).T
    power = np.pad(power, [(1, 1), (0, 0)])
    power = (power[:-2] + 2 * power[1:-1] + power[2:]) @ np.exp(-((apart / 0.11) ** 2))
    # Each time counts alike, unless it is silent; 25 dB down is as good as empty.
    scale = power.max(axis=1, keepdims=True) + 1e-6 * power.max() + 1e-300
    level = np.log(power / scale + 3e-3)
    primaries = _cheapest_path(abs(cells) - level, _BENDING * apart**2)
    beyond = cells - cells[primaries, None]
    outside = np.maximum(_NEAREST - beyond, 0) + np.maximum(beyond - _FARTHEST, 0)
    cost = level + 0.4 * abs(beyond - _LIKELIEST) + 1e3 * outside
    cut = _cheapest_path(cost, _BENDING * (apart**2 + np.maximum(apart, 0)))
    return np.interp(np.arange(panel.shape[1]), starts + stride / 2, p.values[cut])


def _cheapest_path(cost: ndarray, moves: ndarray) -> ndarray:
    """Viterbi's: a column for each row of `cost`, where a step from i to j costs moves[i, j]."""
    total, came_from = cost[0], []
    for row in cost[1:]:
        options = total[:, None] + moves
        came_from.append(options.argmin(axis=0))
        total = options.min(axis=0) + row
    path = [int(total.argmin())]
    for origins in reversed(came_from):
        path.append(int(origins[path[-1]]))
    return np.array(path[::-1])
