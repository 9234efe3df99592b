"""refine= and vnmo=auto: the velocities that flatten a gather's primaries."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..conditioning.nmo import SeaFloor, Velocity
from ..geometry import Gather
from ..options.program import Options
from .primaries import Path, hold_where_unseen, path_from_sea_floor, path_near_picks, search_further
from .sea_floor import WATER, find_sea_floor
from .semblance import Scanner

# The defaults of refine= and of stretch=, and what the latter gains below the first multiple.
_REFINE, _STRETCH, _MORE_STRETCH = 0.12, 0.3, 0.5
# Where nothing is removed, stretched events do no harm, and help the fit.
_STRETCH_TO_FILL = 0.6
# Fewer traces, or a record of fewer periods, show no velocity.
_FEWEST_TRACES, _FEWEST_PERIODS = 3, 8
# The slowest pick is usually about this multiple of the velocity of water.
_SLOWEST_PICK = 1.2
# A sea floor that is given at this multiple of the one that is seen is a slip.
_TOO_LATE = 1.4
# A path that was found without picks is refined by this share.
_POLISH = 0.05
# NMO folds a trace where (x / v t0)^2 d ln v / d ln t0 reaches 1, and this is held to 0.44. The
# square counts up to 1.25, since the wider angles are stretched out of use in any earth.
_MOST_FOLDING, _WIDEST = 0.44, 1.25


@dataclass(frozen=True, eq=False)
class Search:
    """A search starts from the `given` velocities, and may move them by the share `reach`.

    `units` are what 1 m/s may be in the units of the offsets and of time, the likeliest first.
    With `may_overreach`, picks may also fall by as much as they are too fast at the sea floor.
    Without `has_picks`, the given velocities are only what is left if the gather shows nothing.
    `floor_time` is the sea floor's, if that is known. With `removes_multiples`, the sea floor is
    always sought, and the velocities are kept from folding the traces.
    """

    given: Velocity
    units: tuple[float, ...] = (1.0,)
    reach: float = 0.0
    may_overreach: bool = False
    has_picks: bool = True
    floor_time: float | None = None
    removes_multiples: bool = False


class Searches:
    """This makes each gather's search. With `may_move`, no panel ties it to the picks."""

    def __init__(self, options: Options[object], may_move: bool) -> None:
        self._raw, self._cuts = raw, cuts = options.raw, options.separation
        self.scale = 2 if raw.half else 1
        is_filled = options.task.result == "filled"
        self.stretch = raw.stretch or (_STRETCH_TO_FILL if is_filled else _STRETCH)
        # Other cuts may be meant for noise that is no multiple.
        has_cut = cuts.pcut is not None or cuts.cuts_by_share
        is_slow_cut = has_cut and cuts.plow is None and cuts.reject == "slow"
        self._removes_multiples = may_move and (cuts.is_picked or is_slow_cut)
        self.reach = _REFINE * self._removes_multiples if raw.refine is None else raw.refine

    def at(
        self, picks: ndarray | None, samples: int, units: tuple[float, ...], floor: float | None
    ) -> Search:
        """Return the search for one gather.

        Parameters
        ----------
        picks : ndarray, shape (nt,), or None
            An rms velocity for each sample, or None for vnmo=auto.
        samples : int
            The number of samples in a trace.
        units : tuple of float
            What 1 m/s may be in the gather's own units, the likeliest first.
        floor : float or None
            The two-way time of the sea floor, if it was given.

        Returns
        -------
        Search
            The velocities to start from, and the rules for moving them.
        """
        raw, removes = self._raw, self._removes_multiples
        given = Velocity(
            np.full(samples, WATER * units[0]) if picks is None else picks,
            self.stretch,
            self.scale,
            more_stretch=_MORE_STRETCH * (removes and raw.stretch is None),
            spares_top=removes and self._cuts.tstart is None,
            picks=picks if self.reach and raw.stretch else None,
        )
        return Search(
            given,
            units,
            self.reach,
            may_overreach=raw.refine is None,
            has_picks=picks is not None,
            floor_time=floor,
            removes_multiples=removes,
        )


class RefinedVelocity(NamedTuple):
    """The `velocity` is to be used. It follows the `path`, if one was looked for."""

    velocity: Velocity | None
    path: Path | None = None


def refine_velocities(gather: Gather, search: Search | None) -> RefinedVelocity:
    """Return the velocities for a raw gather. Without a `search`, it is corrected already."""
    if search is None:
        return RefinedVelocity(None)
    given = search.given
    if search.has_picks and not (search.reach or search.removes_multiples):
        return RefinedVelocity(given)
    scanner, floor, path = scanner_of(gather, given), None, None
    if scanner:
        floor = find_sea_floor(scanner, _likely_units(search), search.floor_time)
        path = _path(scanner, floor, search)
    values = np.interp(gather.time.values, path.t0, path.velocities) if path else given.values
    if scanner and search.removes_multiples:
        values = without_folding(values, gather.time.values, scanner.distances[-1])
    # Without picks, all rests on the sea floor.
    trust = 1.0 if search.has_picks else floor.certainty if floor else 0.0
    return RefinedVelocity(replace(given, values=values, floor=floor, trust=trust), path)


def without_folding(velocities: ndarray, times: ndarray, far: float) -> ndarray:
    """Slow the velocities wherever they rise so fast that NMO would fold the far trace.

    That happens in a fast bed, and would bend its top. What lies below is then overcorrected, and
    so is not removed.

    Parameters
    ----------
    velocities : ndarray, shape (nt,)
        The rms velocities.
    times : ndarray, shape (nt,)
        Their zero-offset times.
    far : float
        The farthest offset.

    Returns
    -------
    ndarray, shape (nt,)
        The slowed velocities.
    """
    t0 = np.maximum(times, TINY)
    steepest = _MOST_FOLDING / np.minimum((far / (velocities * t0)) ** 2, _WIDEST)
    rises = np.diff(np.log(velocities), prepend=np.log(velocities[0]))
    excess = np.cumsum(rises - np.minimum(steepest * np.diff(np.log(t0), prepend=np.log(t0[0])), 1))
    return np.asarray(velocities * np.exp(np.minimum.accumulate(excess) - excess))


def earlier_sea_floor(gather: Gather, search: Search, given: float) -> float | None:
    """Return the time of a sea floor that the gather plainly shows well above the `given` one."""
    scanner = scanner_of(gather, search.given)
    floor = find_sea_floor(scanner, _likely_units(search)) if scanner else None
    is_plain = floor is not None and floor.certainty == 1
    return floor.time if floor and is_plain and given > _TOO_LATE * floor.time else None


def scanner_of(gather: Gather, given: Velocity) -> Scanner | None:
    """Return a scanner, if the gather is large enough to show any velocity."""
    if len(np.unique(gather.distances[gather.live_traces])) < _FEWEST_TRACES:
        return None
    scanner, time = Scanner(gather, given.scale), gather.time
    length = time.o + time.n * time.d - max(time.o, 0)
    return scanner if length >= _FEWEST_PERIODS * scanner.period else None


def _likely_units(search: Search) -> tuple[float, ...]:
    """Return what 1 m/s may be. Picks tell it, since the units differ more than earths do."""
    if not search.has_picks:
        return search.units
    usual = search.given.values.min() / (_SLOWEST_PICK * WATER)
    return (min(search.units, key=lambda unit: abs(np.log(unit / usual))),)


def _path(scanner: Scanner, floor: SeaFloor | None, search: Search) -> Path | None:
    times, picks = scanner.time.values, search.given.values
    if not search.has_picks:
        if floor is None:
            return None
        rough = path_from_sea_floor(scanner, floor)
        found = np.interp(times, rough.t0, rough.velocities)
        fine = path_near_picks(scanner, floor, found, _POLISH, are_given=False)
        return hold_where_unseen(rough._replace(velocities=fine.velocities), floor)
    if not search.reach:
        return None
    reach, slower = np.log1p(search.reach), 0.0
    if floor and search.may_overreach:
        too_fast = np.log(np.interp(floor.time, times, picks) / floor.velocity)
        slower = max(too_fast - reach / 2, 0) * floor.certainty
    path = path_near_picks(scanner, floor, picks, reach, slower)
    return search_further(scanner, floor, path, reach) if search.may_overreach else path
