"""The velocities of the primaries: a smooth path down the semblance, along its fast edge.

Multiples are often the stronger, but they are slower than the primaries of their time. So a path
gains by the semblance on it, and pays for whatever is faster. Paths are in u = ln(velocity), and
a cell is the change of u that adds one period across the spread.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..conditioning.nmo import SeaFloor
from ..dsp.paths import mean_path
from ..dsp.smoothing import GAUSSIAN_REACH, ramp, smooth
from .semblance import Scanner, intercepts

# Semblance is measured every half period, and a path takes a step at every fourth of those times.
_STRIDE = 4
# The step of u, which moves a far trace by under a quarter of a period.
_STEP = 0.008
# A search has at least 4 steps of u on the slow side of its start.
_FEWEST_STEPS = 4
# An event counts as faster than a path if it is 1.2 cells faster.
_APART_CELLS = 1.2
# By chance, a stack of noise can have more power than its traces. Picks move only for an excess of
# 150%. With no picks to keep, an excess of 50% is worth following.
_BEYOND_LUCK, _LIKELY = 1.5, 0.5

# The picks' error is a random walk in u, with this standard deviation after one period.
_WANDER = 0.007
# The cost of a step at the end of the range, which draws a path to the picks where nothing is seen.
_PULL = 0.1
# The cost of a jump, which the error makes where the picks start below the sea floor.
_JUMP = 30.0
# The picks are smoothed over 2 periods.
_ROUNDING_PERIODS = 2.0

# With no picks, the interval velocity is usually 1.2 times the rms velocity, and seldom twice it.
_USUAL_INTERVAL, _FASTEST_INTERVAL = 1.2, 2.0
# The standard deviation of a rise: half the usual rise below that, a third of the fastest above.
_SLOWER, _FASTER = 1 / 2, 1 / 3
# That search reaches 3 times the sea floor's velocity, and its path is smoothed over 1.5 steps.
_FASTEST, _SMOOTHING_STEPS = 3.0, 1.5

# Primaries count as unseen where the root of their semblance is under 0.05, and as seen over 0.2.
_SEEN = 0.05, 0.2
# A path is not used where under 10% of it is seen over 15 periods, and is used in full over 22%.
_DOUBT_PERIODS, _DOUBTFUL = 15, (0.1, 0.22)


class Stakes(NamedTuple):
    """At each step a path has this `gain` for an event on it, and pays for one that is `faster`.

    Both go by the root of the semblance, so that weak primaries count. A root of `plain` shows an
    event plainly, and a multiple gains little by being plainer still.
    """

    gain: float
    faster: float
    plain: float


# With no picks, all the multiples are within reach, and must count for less.
_NEAR_PICKS, _ALONE = Stakes(5.0, 3.5, 0.45), Stakes(5.0, 4.0, 0.25)


class Path(NamedTuple):
    """The `velocities` are at the times `t0`. From 0 to 1, `support` is how well they are seen.

    `semblance` is that at the velocities `tried`, and both are (t0, tried).
    """

    t0: ndarray
    velocities: ndarray
    support: ndarray
    tried: ndarray
    semblance: ndarray


def near_picks(
    scanner: Scanner, floor: SeaFloor, picks: ndarray, reach: float, slower: float = 0.0
) -> Path:
    """Return the path within `reach` in u of the picks, which are by sample.

    The picks may well be too fast by `slower` more.
    """
    t0 = intercepts(scanner.time, scanner.period / 2)
    step = min(_STEP, reach / _FEWEST_STEPS)
    moves = step * np.arange(-np.floor((reach + slower) / step), np.floor(reach / step) + 1)
    centre = _rounded(np.interp(t0, scanner.time.values, picks))
    tried = centre[:, None] * np.exp(moves)
    semblance = scanner.semblance(t0, tried, _BEYOND_LUCK)
    steps, cost, seen = _costs(scanner, floor, t0, tried, semblance, _NEAR_PICKS)
    cost += _PULL * ((moves - moves.clip(-slower, 0)) / reach) ** 2
    wander = max(_WANDER * np.sqrt(_STRIDE / 2), step / 2)
    chances = mean_path(cost, np.minimum(((moves - moves[:, None]) / wander) ** 2 / 4, _JUMP))
    velocities = centre * np.exp(np.interp(t0, steps, smooth(chances @ moves, 1)))
    return Path(t0, velocities, np.interp(t0, steps, np.vecdot(chances, seen)), tried, semblance)


def from_the_sea_floor(scanner: Scanner, floor: SeaFloor) -> Path:
    """Return the path that starts at the sea floor, and rises as Dix's equation lets it."""
    t0 = intercepts(scanner.time, scanner.period / 2)
    moves = np.arange(-_FEWEST_STEPS * _STEP, np.log(_FASTEST), _STEP)
    tried = np.tile(floor.velocity * np.exp(moves), (len(t0), 1))
    semblance = scanner.semblance(t0, tried, _LIKELY)
    steps, cost, seen = _costs(scanner, floor, t0, tried, semblance, _ALONE)
    cost += np.outer(steps <= floor.time + scanner.period, (moves / _STEP) ** 2)
    # By Dix, du = (interval^2 / rms^2 - 1) dt / (2 t).
    spans = np.log(steps[1:] / steps[:-1])[:, None, None] / 2
    rises = moves - moves[:, None]
    usual, most = ((ratio**2 - 1) * spans for ratio in (_USUAL_INTERVAL, _FASTEST_INTERVAL))
    wander = np.where(rises < usual, _SLOWER * usual, _FASTER * most) + _STEP / 2
    chances = mean_path(cost, ((rises - usual) / wander) ** 2 / 4)
    velocities = floor.velocity * np.exp(
        np.interp(t0, steps, smooth(chances @ moves, _SMOOTHING_STEPS))
    )
    return Path(t0, velocities, np.interp(t0, steps, np.vecdot(chances, seen)), tried, semblance)


def _rounded(velocities: ndarray) -> ndarray:
    """Return velocities, two to a period, without their kinks, which would bend the multiples."""
    width = 2 * _ROUNDING_PERIODS
    # A point reflection at each end keeps the gradient there.
    pad = min(int(GAUSSIAN_REACH * width), len(velocities) - 1)
    padded = np.pad(np.log(velocities), pad, "reflect", reflect_type="odd")
    return np.exp(smooth(padded, width)[pad : pad + len(velocities)])


def _costs(
    scanner: Scanner,
    floor: SeaFloor,
    t0: ndarray,
    tried: ndarray,
    semblance: ndarray,
    stakes: Stakes,
) -> tuple[ndarray, ndarray, ndarray]:
    """Return the times of a path's steps, its cost at each place, and how well that is seen."""
    at = np.arange(0, len(t0), _STRIDE)
    is_below = 1 - floor.certainty * ramp(
        t0, floor.time - scanner.period, floor.time - 2 * scanner.period
    )
    roots = np.sqrt(semblance) * is_below[:, None]
    roots = np.tanh(roots / stakes.plain) * stakes.plain
    roots = np.add.reduceat(roots, at) / _STRIDE
    steps, middle = t0[at] + (t0[1] - t0[0]) * (_STRIDE - 1) / 2, tried[at, tried.shape[1] // 2]
    far = np.minimum(scanner.distances[-1] / middle, steps)
    cell = scanner.period * np.hypot(steps, far) / (far**2 + TINY)
    apart = np.minimum(_APART_CELLS * cell / np.log(tried[0, 1] / tried[0, 0]), tried.shape[1])
    fastest = np.pad(np.maximum.accumulate(roots[:, ::-1], axis=1)[:, ::-1], [(0, 0), (0, 1)])
    beyond = np.minimum(np.arange(tried.shape[1]) + apart[:, None].astype(int), tried.shape[1])
    cost = stakes.faster * np.take_along_axis(fastest, beyond, axis=1) - stakes.gain * roots
    return steps, cost, ramp(roots, *_SEEN)


def erring_slow(path: Path, floor: SeaFloor) -> Path:
    """Return the path drawn back to the sea floor's velocity, as far as it is not seen."""
    seen = ramp(smooth(path.support, 2 * _DOUBT_PERIODS), *_DOUBTFUL)
    return path._replace(velocities=floor.velocity * (path.velocities / floor.velocity) ** seen)
