"""pcut=auto: follow the primaries down the panel, and cut in the valley beside them.

Each is a smooth path through the panel's log power: the mean of all paths, each weighted by how
well it fits, so that the pick moves smoothly with the data. Distances in p are in cells. A cell
is the moveout that adds one dominant period across the spread.
"""

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import block_sums
from ..geometry import Geometry

K = dict(
    flat=1.0,
    cap=0.0,
    bend=20.0,
    near=0.25,
    like=0.6,
    far=1.5,
    pull=0.4,
    cold=2.0,
    tie=3.0,
    floor=3e-3,
    least=0.2,
    neg=3,
    lag=0.3,
)
# Periods in one step down the panel.
_STRIDE = 4.0


def picked_cut(planes: ndarray, geometry: Geometry, period: float) -> ndarray:
    """Return the cut's p at each tau. `planes` is (k, np, ntau), and `period` is in samples."""
    p, stride = geometry.p, max(1, round(_STRIDE * period))
    cell = min(period * geometry.time.d * geometry.p_width, p.n / 4) * abs(p.d)
    cells = p.values / cell
    apart = cells - cells[:, None]

    def by_step(values: ndarray) -> ndarray:
        sums = np.pad(block_sums(values, stride).T.astype(np.float64), [(1, 1), (0, 0)])
        return (sums[:-2] + 2 * sums[1:-1] + sums[2:]) @ np.exp(-((apart / 0.11) ** 2))

    power = by_step(np.sum(planes**2, axis=0))
    # Each time counts alike, unless it is silent; 25 dB down is as good as empty.
    scale = power.max(axis=1, keepdims=True) + 1e-6 * power.max() + 1e-300
    level = np.log(power / scale + K["floor"])
    primaries = (
        _mean_path(
            K["flat"] * abs(cells)
            + K["neg"] * np.maximum(-cells - 0.3, 0)
            - np.minimum(level, K["cap"]),
            K["bend"] * apart**2,
        )
        @ cells
    )
    beyond = cells - primaries[:, None]
    outside = np.maximum(np.maximum(K["near"] - beyond, K["least"] - cells), 0) + np.maximum(
        beyond - K["far"], 0
    )
    cost = level + K["pull"] * abs(beyond - K["like"]) + 100 * outside
    if K["tie"]:
        cost += K["tie"] * _splits_an_event(planes[0], cells, stride)
    cut = _mean_path(cost, K["bend"] * (apart**2 + np.maximum(apart, 0))) @ p.values
    return np.interp(np.arange(planes.shape[2]), stride * (0.5 + np.arange(len(cut))), cut)


def _splits_an_event(panel: ndarray, cells: ndarray, stride: int) -> ndarray:
    apart = cells - cells[:, None]
    left, right = (
        np.exp(-(((apart + s * K["lag"]) / 0.2) ** 2)).astype("f4") @ panel for s in (1, -1)
    )
    spec = lambda v: np.fft.irfft(np.fft.rfft(v) * -1j, v.shape[1])
    from ..dsp.smoothing import running_sum

    def sums(v):
        return running_sum(block_sums(v, stride).T.astype("f8"), K.get("w", 2), 0)

    c = sums(left * right) ** 2 + sums(left * spec(right)) ** 2
    return c / (sums(left * left) * sums(right * right) + 1e-60)


def _mean_path(cost: ndarray, moves: ndarray) -> ndarray:
    """Return the chance of each column in each row, by the forward-backward algorithm.

    A path costs `cost` at each of its places, and moves[i, j] for a step from column i to j.
    """
    places = np.exp(-K["cold"] * (cost - cost.min(axis=1, keepdims=True)))
    steps = np.exp(-K["cold"] * moves) + 1e-100
    forward, backward = places.copy(), np.ones_like(places)
    for i in range(1, len(places)):
        forward[i] *= forward[i - 1] @ steps
        forward[i] /= forward[i].sum()
        backward[-1 - i] = steps @ (backward[-i] * places[-i])
        backward[-1 - i] /= backward[-1 - i].sum()
    chances = forward * backward
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
