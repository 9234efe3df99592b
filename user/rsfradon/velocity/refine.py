"""refine= and vnmo=auto: the velocities that flatten a gather's primaries."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..conditioning.nmo import SeaFloor, Velocity
from ..geometry import Gather
from .primaries import Path, erring_slow, from_the_sea_floor, near_picks
from .sea_floor import find_sea_floor
from .semblance import Scanner

# Fewer traces, or a record of fewer periods, show no velocity.
_FEWEST_TRACES, _FEWEST_PERIODS = 3, 8
# The sea floor's velocity is looked for within these multiples of the slowest pick.
_FLOOR_RANGE = 0.55, 1.3
# A path that was found without picks is refined by this share.
_POLISH = 0.05


@dataclass(frozen=True, eq=False)
class Search:
    """A search starts from the `given` velocities, and may move them by the share `reach`.

    With `may_overreach`, they may also fall by as much as they are too fast at the sea floor.
    With `plausible`, there are no picks: the sea floor's velocity lies within these two, and the
    given ones are only what is left if the gather shows nothing. `floor_time` is the sea floor's,
    if that is known.
    """

    given: Velocity
    reach: float = 0.0
    may_overreach: bool = False
    plausible: tuple[float, float] | None = None
    floor_time: float | None = None


class Refined(NamedTuple):
    """The `velocity` is to be used. It follows the `path`, if one was looked for."""

    velocity: Velocity | None
    path: Path | None = None


def refined(gather: Gather, search: Search | None) -> Refined:
    """Return the velocities for a raw gather. Without a `search`, it is corrected already."""
    if search is None:
        return Refined(None)
    given = search.given
    is_wanted = search.reach or search.plausible or given.spares_top
    if not is_wanted or len(np.unique(gather.distances[gather.live_traces])) < _FEWEST_TRACES:
        return Refined(given)
    scanner = Scanner(gather, given.scale)
    end = gather.time.o + gather.time.n * gather.time.d
    if end - max(gather.time.o, 0) < _FEWEST_PERIODS * scanner.period:
        return Refined(given)
    slowest, fastest = search.plausible or given.values.min() * np.array(_FLOOR_RANGE)
    floor = find_sea_floor(scanner, slowest, fastest, search.floor_time)
    path = _path(scanner, floor, search)
    values = (
        given.values if path is None else np.interp(gather.time.values, path.t0, path.velocities)
    )
    return Refined(replace(given, values=values, floor=floor), path)


def _path(scanner: Scanner, floor: SeaFloor, search: Search) -> Path | None:
    times, picks = scanner.time.values, search.given.values
    if search.plausible:
        rough = from_the_sea_floor(scanner, floor)
        fine = near_picks(scanner, floor, np.interp(times, rough.t0, rough.velocities), _POLISH)
        return erring_slow(rough._replace(velocities=fine.velocities), floor)
    if not search.reach:
        return None
    too_fast = np.log(np.interp(floor.time, times, picks) / floor.velocity)
    reach = np.log1p(search.reach)
    slower = max(too_fast - reach / 2, 0) * floor.certainty * search.may_overreach
    return near_picks(scanner, floor, picks, reach, slower)
