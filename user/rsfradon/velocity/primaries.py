"""The velocities of the primaries: a smooth path down the semblance, along its fast edge.

Multiples are often the stronger, but they are slower than the primaries of their time. So a path
gains by the evidence e on it, and pays for any event that is faster. Paths are in u = ln(velocity),
and a cell is the change of u that adds one period across the spread. At each step a path costs

    -GAIN e(u) + FASTER rise(u) + EDGE close max(e(u + 0.8 cells) - 0.7 e(u), 0).

rise(u) is the most that e climbs out of any valley on the fast side of u. The flank of an event is
no valley, so the path of primaries alone lies on their peak. Only where peg-legs are too close to
leave a valley, `close` goes to 1, and the path moves to the fast edge of their common ridge.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..conditioning.nmo import SeaFloor
from ..dsp.smoothing import GAUSSIAN_REACH, mean_path, ramp, smooth
from .semblance import Scanner, intercepts

# Semblance is measured every half period, and a path takes a step at every fourth of those times.
_STRIDE = 4
# The step of u, which moves a far trace by under a quarter of a period.
_STEP = 0.008
# A search has at least 4 steps of u on the slow side of its start.
_FEWEST_STEPS = 4
# The evidence is ln(1 + sqrt(semblance) / 0.15), so that weak primaries count beside multiples.
_PLAIN = 0.15
# Weight of that evidence in the cost of a path.
_GAIN = 1.2
# Weight of the penalty for evidence that lies on the fast side of a path.
_FASTER = 1.45
# Weight of the same penalty where the faster event is close, as a primary is to its peg-leg.
_EDGE = 2.9
# The evidence of a single event has fallen below this share of its peak at _FLANK_CELLS.
_FLANK = 0.7
# That distance, in cells.
_FLANK_CELLS = 0.8
# Distance between peg-legs and their primaries, in cells, at which they count as close.
_CLOSE_CELLS = Ramp(zero_at=2.5, one_at=1.2)
# By chance, a stack of noise can have more power than its traces. Picks move only for an excess of
# 150%. With no picks to keep, an excess of 50% is worth following.
_EXCESS_NEAR_PICKS, _EXCESS_ALONE = 1.5, 0.5

# The picks' error is a random walk in u, with this standard deviation after one period.
_WANDER = 0.007
# The cost of a step at the end of the range, which draws a path to the picks where nothing is seen.
# Multiples lie on the slow side, so that end costs more.
_PULL_FAST, _PULL_SLOW = 0.05, 0.17
# Mean support of the path at which the picks are moved. Random noise does not reach it.
_ANY_SEEN = Ramp(zero_at=0.01, one_at=0.04)
# Against picks, the evidence counts half where a cell is this wide, as on a short spread.
_BLUNT_CELL = 0.15
# The picks are smoothed over 2 periods.
_ROUNDING_PERIODS = 2.0

# Smoothing of the evidence on the picks, in steps of the path.
_HOLD_STEPS = 3
# Evidence on the picks, over that halfway to the path, at which it is an event of its own.
_NO_FLANK = Ramp(zero_at=0.8, one_at=0.95)
# Evidence on the picks, over that on the path, at which that event is kept.
_AS_PLAIN = Ramp(zero_at=0.3, one_at=0.55)
# Move of the picks, in cells, at which the event would come to lie beyond the cut.
_BEYOND_THE_CUT = Ramp(zero_at=0.3, one_at=0.6)
# Its lag behind the path, over that of a peg-leg, at which it may be a peg-leg.
_PEG_LEG = Ramp(zero_at=0.45, one_at=0.7)
# Distance of the path from the slow end of its range, as a share of that range, at which it has met
# the end.
_ROOM = Ramp(zero_at=0.3, one_at=0.15)
# Share of the path that must have met the end for a second search.
_AT_THE_END = Ramp(zero_at=0.1, one_at=0.25)
# Mean support of the path at which a second search is also made.
_LITTLE_SEEN = Ramp(zero_at=0.75, one_at=0.6)
# Extra range of that search, in u.
_FURTHER = 0.15
# Its support, over that of the first search, at which it is used.
_BETTER_SEEN = Ramp(zero_at=1.0, one_at=1.15)

# With no picks, the interval velocity is usually 1.2 times the rms velocity, and seldom twice it.
_USUAL_INTERVAL, _FASTEST_INTERVAL = 1.2, 2.0
# The standard deviation of a rise: half the usual rise below that, a third of the fastest above.
_BELOW_USUAL, _ABOVE_USUAL = 1 / 2, 1 / 3
# Rms velocities seldom fall. This is the cost of each step of u by which they do.
_FALLING = 3.0
# That search reaches 3 times the sea floor's velocity.
_FASTEST = 3.0

# Evidence at which the primaries count as seen.
_SEEN = Ramp(zero_at=0.2, one_at=0.8)
# Length over which their support is averaged, in periods.
_DOUBT_PERIODS = 15
# Mean support at which the path is used.
_DOUBTFUL = Ramp(zero_at=0.1, one_at=0.22)


class Path(NamedTuple):
    """The `velocities` are at the times `t0`. From 0 to 1, `support` is how well they are seen.

    `semblance` is that at the velocities `tried`, and both are (t0, tried).
    """

    t0: ndarray
    velocities: ndarray
    support: ndarray
    tried: ndarray
    semblance: ndarray


class _Steps(NamedTuple):
    """A path takes steps at these `times`, each with the width of a `cell` and a `middle` velocity.

    `evidence` and `cost` are (times, tried).
    """

    times: ndarray
    cell: ndarray
    middle: ndarray
    evidence: ndarray
    cost: ndarray


def path_near_picks(
    scanner: Scanner,
    floor: SeaFloor | None,
    picks: ndarray,
    reach: float,
    slower: float = 0.0,
    are_given: bool = True,
) -> Path:
    """Find the velocities of the primaries near some picks.

    Parameters
    ----------
    scanner : Scanner
        The raw gather, prepared for semblance.
    floor : SeaFloor or None
        The sea floor, if there is one.
    picks : ndarray, shape (nt,)
        An rms velocity for each sample.
    reach : float
        The range of the search on each side, in ln(velocity).
    slower : float
        A further range on the slow side, in the same unit.
    are_given : bool
        Whether the picks are the user's, which then stand against weak evidence.

    Returns
    -------
    Path
        The velocities, their support, and the semblance that was searched.
    """
    t0 = intercepts(scanner.time, scanner.period / 2)
    step = min(_STEP, reach / _FEWEST_STEPS)
    moves = step * np.arange(-np.floor((reach + slower) / step), np.floor(reach / step) + 1)
    centre = _rounded(np.interp(t0, scanner.time.values, picks))
    tried = centre[:, None] * np.exp(moves)
    semblance = scanner.semblance(t0, tried, _EXCESS_NEAR_PICKS)
    steps = _steps(scanner, floor, t0, tried, semblance)
    cost = steps.cost + _cost_of_edge(steps, floor, step) if floor else steps.cost
    cost = cost / (1 + are_given * (steps.cell[:, None] / _BLUNT_CELL) ** 2)
    pull = np.where(moves < 0, _PULL_SLOW, _PULL_FAST)
    cost += pull * ((moves - moves.clip(-slower, 0)) / reach) ** 2
    wander = max(_WANDER * np.sqrt(_STRIDE / 2), step / 2)
    chances = mean_path(cost, ((moves - moves[:, None]) / wander) ** 2 / 4)
    support = _support(t0, steps, chances)
    moved = chances @ moves
    if are_given:
        moved *= 1 - (moved > 0) * _picks_hold_primaries(steps, floor, moves, moved)
    moved = np.interp(t0, steps.times, smooth(moved, 1)) * ramp(support.mean(), *_ANY_SEEN)
    return Path(t0, centre * np.exp(moved), support, tried, semblance)


def search_further(scanner: Scanner, floor: SeaFloor | None, path: Path, reach: float) -> Path:
    """Return the path after a second search, as far as the first has met the slow end of its range.

    Picks that are too slow only leave multiples in, but picks that are too fast remove primaries.
    """
    room = np.log(path.velocities / path.tried[:, 0]) / reach
    at_the_end = path.support @ ramp(room, *_ROOM) / (path.support.sum() + TINY)
    # Where the primaries lie well beyond the range, the path sees few of them. A sea floor would
    # have shown that already.
    is_lost = ramp(path.support.mean(), *_LITTLE_SEEN) * (1 - floor.certainty if floor else 1)
    share = max(ramp(at_the_end, *_AT_THE_END), is_lost)
    if not share:
        return path
    start = np.interp(scanner.time.values, path.t0, path.velocities)
    wider = path_near_picks(scanner, floor, start, reach, slower=_FURTHER, are_given=False)
    share *= ramp(wider.support.mean() / (path.support.mean() + TINY), *_BETTER_SEEN)
    velocities = path.velocities * (wider.velocities / path.velocities) ** share
    return (wider if share > 0.5 else path)._replace(velocities=velocities)


def _picks_hold_primaries(
    steps: _Steps, floor: SeaFloor | None, moves: ndarray, moved: ndarray
) -> ndarray:
    """Return from 0 to 1 at each step how surely the events on the picks are primaries too.

    Dips make some primaries faster than the rest. What stacks on the picks is kept if it is more
    than the flank of the faster events, and is too close to them to be their peg-leg.
    """
    on_picks, halfway, on_path = (
        smooth(
            np.array([np.interp(u, moves, e) for u, e in zip(at, steps.evidence, strict=True)]),
            _HOLD_STEPS,
        )
        for at in (0 * moved, moved / 2, moved)
    )
    holds = ramp(on_picks / (halfway + TINY), *_NO_FLANK)
    holds *= ramp(on_picks / (on_path + TINY), *_AS_PLAIN)
    holds *= ramp(moved / steps.cell, *_BEYOND_THE_CUT)
    if floor:
        faster = steps.middle * np.exp(moved)
        lags = np.log(faster / floor.peg_leg_velocities(steps.times, faster))
        is_peg_leg = ramp(moved / np.maximum(lags, TINY), *_PEG_LEG) * (
            steps.times > 2 * floor.time
        )
        holds *= 1 - floor.certainty * is_peg_leg
    return np.asarray(holds)


def path_from_sea_floor(scanner: Scanner, floor: SeaFloor) -> Path:
    """Return the path that starts at the sea floor, and rises as Dix's equation lets it."""
    t0 = intercepts(scanner.time, scanner.period / 2)
    moves = np.arange(-_FEWEST_STEPS * _STEP, np.log(_FASTEST), _STEP)
    tried = np.tile(floor.velocity * np.exp(moves), (len(t0), 1))
    semblance = scanner.semblance(t0, tried, _EXCESS_ALONE)
    steps = _steps(scanner, floor, t0, tried, semblance)
    cost = steps.cost + np.outer(steps.times <= floor.time + scanner.period, (moves / _STEP) ** 2)
    # By Dix, du = (interval^2 / rms^2 - 1) dt / (2 t).
    spans = np.diff(np.log(steps.times))[:, None, None] / 2
    rises = moves - moves[:, None]
    usual, most = ((ratio**2 - 1) * spans for ratio in (_USUAL_INTERVAL, _FASTEST_INTERVAL))
    wander = np.where(rises < usual, _BELOW_USUAL * usual, _ABOVE_USUAL * most) + _STEP / 2
    falling = _FALLING * np.maximum(-rises, 0) / _STEP
    chances = mean_path(cost, ((rises - usual) / wander) ** 2 / 4 + falling)
    rise = np.interp(t0, steps.times, smooth(chances @ moves, 1))
    return Path(t0, floor.velocity * np.exp(rise), _support(t0, steps, chances), tried, semblance)


def hold_where_unseen(path: Path, floor: SeaFloor) -> Path:
    """Return the path held back where it is not seen, at the last velocity that was."""
    seen = ramp(smooth(path.support, 2 * _DOUBT_PERIODS), *_DOUBTFUL)
    rise = np.log(path.velocities / floor.velocity)
    rise = np.minimum(np.maximum.accumulate(seen * rise), rise)
    return path._replace(velocities=floor.velocity * np.exp(rise))


def _rounded(velocities: ndarray) -> ndarray:
    """Return velocities, two to a period, without their kinks, which would bend the multiples."""
    width = 2 * _ROUNDING_PERIODS
    # A point reflection at each end keeps the gradient there.
    pad = min(int(GAUSSIAN_REACH * width), len(velocities) - 1)
    padded = np.pad(np.log(velocities), pad, "reflect", reflect_type="odd")
    return np.exp(smooth(padded, width)[pad : pad + len(velocities)])


def _steps(
    scanner: Scanner, floor: SeaFloor | None, t0: ndarray, tried: ndarray, semblance: ndarray
) -> _Steps:
    """Return the steps of a path, with the first two terms of their cost."""
    evidence = evidence_of(semblance)
    if floor:
        is_water = ramp(t0, floor.time - scanner.period, floor.time - 2 * scanner.period)
        evidence = evidence * (1 - floor.certainty * is_water[:, None])
    at = np.arange(0, len(t0), _STRIDE)
    evidence = np.add.reduceat(evidence, at) / _STRIDE
    times, middle = t0[at] + (t0[1] - t0[0]) * (_STRIDE - 1) / 2, tried[at, tried.shape[1] // 2]
    far = np.minimum(scanner.distances[-1] / middle, times)
    cell = scanner.period * np.hypot(times, far) / (far**2 + TINY)
    return _Steps(times, cell, middle, evidence, cost_of(evidence))


def evidence_of(semblance: ndarray) -> ndarray:
    """Return the evidence e for semblances from 0 to 1, in their shape."""
    return np.asarray(np.log1p(np.sqrt(semblance) / _PLAIN))


def cost_of(evidence: ndarray) -> ndarray:
    """Return the first two terms of a path's cost.

    Parameters
    ----------
    evidence : ndarray, shape (times, velocities)
        The evidence, with the velocities rising.

    Returns
    -------
    ndarray, shape (times, velocities)
        The cost of passing through each place.
    """
    rise = _most_at_or_faster(_most_at_or_faster(evidence) - evidence)
    return np.asarray(_FASTER * rise - _GAIN * evidence)


def _cost_of_edge(steps: _Steps, floor: SeaFloor, step: float) -> ndarray:
    """Return the last term of the cost, where `step` is that of u."""
    times, cell, middle, evidence, _ = steps
    apart = np.log(middle / floor.peg_leg_velocities(times, middle)) / cell
    close = floor.certainty * ramp(apart, *_CLOSE_CELLS) * (times > 2 * floor.time)
    count = evidence.shape[1]
    flank = np.minimum(np.arange(count) + _FLANK_CELLS * cell[:, None] / step, count)
    faster = np.pad(_most_at_or_faster(evidence), [(0, 0), (0, 1)])
    excess = np.take_along_axis(faster, flank.astype(np.intp), axis=1) - _FLANK * evidence
    return np.asarray(_EDGE * close[:, None] * np.maximum(excess, 0))


def _most_at_or_faster(values: ndarray) -> ndarray:
    return np.maximum.accumulate(values[:, ::-1], axis=1)[:, ::-1]


def _support(t0: ndarray, steps: _Steps, chances: ndarray) -> ndarray:
    return np.interp(t0, steps.times, np.vecdot(chances, ramp(steps.evidence, *_SEEN)))
