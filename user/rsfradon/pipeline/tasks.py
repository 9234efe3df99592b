"""A gather with everything that must be read for it, so that the rest is arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..conditioning.nmo import NormalMoveout
from ..geometry import Gather, Geometry
from ..separation.zones import Zone
from .lines.base import Line
from .planning.inputs import Inputs
from .planning.plan import Plan
from .sides.mute_times import MuteTimes
from .sides.positions import Positions
from .sides.raw_line import RawLine
from .sides.zone_rules import ZoneRules


@dataclass(frozen=True, eq=False)
class Task:
    """A task is one `gather`, with its share of every side input.

    `merged` holds the gather's traces and then its neighbours', and `lags` says whose each is.
    `shown` is their geometry on the user's axes. If they are raw, `nmo` holds the arguments of
    their correction. If there are neighbours, `alone` is the task without them.
    """

    gather: Gather
    merged: Gather
    lags: ndarray
    shown: Geometry
    zone: Zone | None
    nmo: tuple[ndarray, ndarray, float] | None
    alone: "Task | None"

    def moveout(self) -> NormalMoveout | None:
        return None if self.nmo is None else NormalMoveout(self.shown.time, *self.nmo)


class TaskMaker:
    """The maker reads each gather's share of the side inputs.

    `widest` is the geometry on the user's axes, with offsets that span the whole line's.
    """

    def __init__(
        self, inputs: Inputs, line: Line, positions: Positions, widest: Geometry, plan: Plan
    ) -> None:
        self._line, self._positions, self._widest, self._plan = line, positions, widest, plan
        self._options, self._mute_times = inputs.options, MuteTimes(inputs, line)
        self.raw, self.zones = RawLine.of(inputs, line, widest.time), None
        if plan.separates:
            self.zones = ZoneRules(inputs, line, widest.time, widest.tau, widest.rows)

    def geometry(self, placed: Gather) -> Geometry:
        """Return the geometry of a gather that `Positions` has placed."""
        widest, other = self._widest, self._widest.crossline
        if other and placed.y is not None:
            other = replace(other, y=placed.y)
        time = replace(widest.time, o=widest.time.o + (placed.time.o - self._line.time.o))
        return replace(widest, offsets=placed.offsets, crossline=other, time=time)

    def task(self, gather: Gather) -> Task:
        alone = self._alone(replace(gather, neighbours=()))
        return self._with_neighbours(alone, gather.neighbours) if gather.neighbours else alone

    def _alone(self, gather: Gather) -> Task:
        placed = self._placed(gather)
        shown, zone, nmo = self.geometry(placed), None, None
        if self.zones:
            given = self._options.separation
            zone = Zone(
                shown,
                self.zones.rule(gather),
                given.protect,
                self.zones.start(gather),
                is_linear=self._plan.treatment.is_linear,
                is_drawn=bool(given.zone) or self._plan.is_reviewed,
            )
        if self.raw:
            velocities = self.raw.picks.of(gather).at(shown.time.values)
            nmo = self._distances([gather], placed), velocities, self._options.raw.stretch
        return Task(gather, placed, np.zeros(len(gather.offsets), int), shown, zone, nmo, None)

    def _with_neighbours(self, alone: Task, neighbours: Sequence[Gather]) -> Task:
        """Return the task with the neighbours' traces, under the gather's zone and velocities."""
        gather, members = alone.gather, [alone.gather, *neighbours]
        merged = _merged([alone.merged, *map(self._placed, neighbours)])
        lags = [np.full(len(one.offsets), one.number - gather.number) for one in members]
        shown = self.geometry(merged)
        zone = alone.zone and replace(alone.zone, shown=shown)
        nmo = alone.nmo and (self._distances(members, merged), *alone.nmo[1:])
        return Task(gather, merged, np.concatenate(lags), shown, zone, nmo, alone)

    def _placed(self, gather: Gather) -> Gather:
        return self._positions.placed(self._mute_times.added_to(gather))

    def _distances(self, members: list[Gather], placed: Gather) -> ndarray:
        """Return the distances for NMO. With curve=table, the placed offsets cannot serve."""
        assert self.raw is not None
        offsets = np.concatenate([one.offsets for one in members])
        return self.raw.scale * np.hypot(offsets, 0 if placed.y is None else placed.y)


def _merged(gathers: list[Gather]) -> Gather:
    """Return the first gather with the traces of the others after its own."""

    def joined(name: str) -> ndarray | None:
        parts = [getattr(gather, name) for gather in gathers]
        return None if parts[0] is None else np.concatenate(parts)

    return Gather(
        gathers[0].number,
        gathers[0].first_trace,
        gathers[0].time,
        np.concatenate([gather.samples for gather in gathers]),
        np.concatenate([gather.offsets for gather in gathers]),
        weights=joined("weights"),
        missing=joined("missing"),
        y=joined("y"),
        mute_times=joined("mute_times"),
    )
