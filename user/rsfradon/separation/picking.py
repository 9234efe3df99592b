"""pcut=auto: follow the primaries down the panel, and cut in the valley beside them.

Each is a smooth path through the panel's log power: the mean of all paths, each weighted by how
well it fits, so that the pick moves smoothly with the data. Distances in p are in cells. A cell
is the moveout that adds one dominant period across the spread.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
from ..conditioning.nmo import Lags
from ..dsp.smoothing import block_sums, mean_path, ramp, running_sum
from ..geometry import Geometry

_STRIDE = 4.0  # periods in one step down the panel
# Power under this share of the strongest at its time counts as none.
_EMPTY = 3e-3
# A time whose power is under this share of the panel's peak counts as empty.
_SILENT = 1e-6

# The costs of a path at each step, in nepers of power.
_BENDING = 20.0  # any path, for each squared cell by which it moves
_NOT_FLAT = 2.0  # the primaries, for each cell from p = 0
_PULL = 0.4  # the cut, for each cell from its _USUAL distance
_FORBIDDEN = 100  # the cut, for each cell outside its limits
# After another program's NMO, the primaries pay less.
_FOLLOWING = 5.0  # for each squared cell by which they move
_RIDING = 0.2  # for each cell from p = 0, while they lie on the fastest event of their time
_FASTER = 2.0  # where an event lies over _APART cells to their fast side
# Power, over the strongest at its time, at which an event is seen.
_SEEN = Ramp(zero_at=0.01, one_at=0.05)
# Distance from the primaries, in cells, beyond which another event counts as faster.
_APART = 1.5
# Power within this many cells of p = 0 is nearly flat.
_NEAR_FLAT = 2.0
# All times count alike in that power, down to this share of the panel's peak.
_FAINT = 0.01

# The least, the usual and the greatest distance from the primaries to the cut, in cells.
_NEAREST, _USUAL, _FARTHEST = 0.25, 0.6, 1.5
# The distances above suit multiples that lie this many cells from the primaries.
_WIDE_GAP = 2.2
# Where the multiples are known to lie closer, the distances shrink, at most to this share.
_LEAST_ROOM = 0.25
# Where they are known to lie further than this many cells, the rest of the gap is spared.
_SPARED_FROM = 1.6
# Least squares smears the multiples towards the primaries, so only this share of that is spared.
_SPARED_IF_SMEARED = 0.6


class Picked(NamedTuple):
    """These are the p of the `primaries` and of the `cut`, at each tau.

    `near_flat` is the share of the power that is nearly flat, which is small in a raw gather.
    """

    primaries: ndarray
    cut: ndarray
    near_flat: float


def picked_cut(
    planes: ndarray,
    geometry: Geometry,
    period: float,
    lags: Lags | None,
    is_flattened: bool,
    is_smeared: bool = False,
) -> Picked:
    """Pick the cut between primaries and multiples at each intercept time.

    Parameters
    ----------
    planes : ndarray, shape (planes, np, ntau)
        The panel of an NMO-corrected gather, with a plane for each basis function.
    geometry : Geometry
        The curves, the offsets and the axes.
    period : float
        The dominant period, in samples.
    lags : Lags or None
        The residual moveout of the nearest multiples at each time, if it is known.
    is_flattened : bool
        Whether our own NMO has been applied, so that the primaries lie near p = 0.
    is_smeared : bool
        Whether the panel comes from least squares.

    Returns
    -------
    Picked
        The p of the primaries and of the cut, each of shape (ntau,).
    """
    p, stride = geometry.p, max(1, round(_STRIDE * period))
    cells = p.values / (period * geometry.time.d * geometry.p_width * abs(p.d))
    apart = cells - cells[:, None]
    power = running_sum(block_sums(np.sum(planes**2, axis=0), stride).T.astype(np.float64), 1, 0)
    # Each time counts alike, unless it is silent.
    scale = power.max(axis=1, keepdims=True) + _SILENT * power.max() + TINY_DOUBLE
    level = np.log(power / scale + _EMPTY)

    if is_flattened:
        primaries, near_flat = mean_path(_NOT_FLAT * abs(cells) - level, _BENDING * apart**2), 1.0
    else:
        primaries = _fastest_events(level, cells)
        evened = power / (scale + _FAINT * power.max())
        near_flat = evened[:, abs(cells) < _NEAR_FLAT].sum() / (evened.sum() + TINY_DOUBLE)

    # Where the multiples are known to lie close or far, the valley does too.
    room, spare = np.ones((len(level), 1)), np.zeros((len(level), 1))
    if lags is not None:
        times = geometry.tau.o + geometry.time.d * stride * (0.5 + np.arange(len(level)))
        gaps = np.interp(times, geometry.time.values, lags.seconds) / (period * geometry.time.d)
        room[:, 0] += lags.certainty * (np.clip(gaps / _WIDE_GAP, _LEAST_ROOM, 1) - 1)
        spare[:, 0] = lags.certainty * np.maximum(gaps - _SPARED_FROM, 0)
        spare *= _SPARED_IF_SMEARED if is_smeared else 1
    beyond = (cells - np.maximum(primaries @ cells, 0)[:, None] - spare) / room
    outside = abs(beyond - beyond.clip(_NEAREST, _FARTHEST))
    cost = level + _PULL * abs(beyond - _USUAL) + _FORBIDDEN * outside
    # Primaries flatten with depth, so a cut pays more to rise than to fall.
    cut = mean_path(cost, _BENDING * (apart**2 + np.maximum(apart, 0)))
    samples, middles = np.arange(planes.shape[2]), stride * (0.5 + np.arange(len(cut)))
    along, beside = (np.interp(samples, middles, path @ p.values) for path in (primaries, cut))
    return Picked(along, beside, float(near_flat))


def _fastest_events(level: ndarray, cells: ndarray) -> ndarray:
    """Return the path of primaries that may have any residual moveout, by the log power `level`.

    It is free to leave p = 0 while it rides on events, and pays for any event that is faster.
    """
    seen = ramp(level, *np.log(_SEEN))
    is_faster = (cells < cells[:, None] - _APART) & (cells > -_APART)
    faster = np.max(seen[:, None] * is_faster, axis=2)
    pull = _NOT_FLAT + (_RIDING - _NOT_FLAT) * seen * (1 - faster) * (cells > 0)
    return mean_path(
        pull * abs(cells) - level + _FASTER * faster, _FOLLOWING * (cells - cells[:, None]) ** 2
    )
