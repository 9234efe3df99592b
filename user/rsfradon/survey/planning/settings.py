"""Each gather's share of the side inputs, so that the rest is arithmetic."""

from dataclasses import replace
from typing import NamedTuple

from ...gather.axes import Axes, geometry_for_user
from ...gather.settings import Settings
from ...geometry import Gather
from ...separation.zones import Zone
from ...velocity.refine import Search
from ..inputs import Inputs
from ..lines.line import Line
from ..tables.guides import Guides
from ..tables.mute_times import MuteTimes
from ..tables.positions import Positions
from ..tables.raw_line import RawLine
from ..tables.sea_floor import SeaFloorTimes
from ..tables.zone_rules import ZoneRules, refuse_cut_in_seconds
from .plan import Plan


class LocatedGather(NamedTuple):
    """This is a gather, with those of its settings that vary along the line."""

    gather: Gather
    velocity: Search | None
    zone: Zone | None

    def settings(self, common: Settings) -> Settings:
        zone = self.zone and replace(self.zone, uses_kernels=common.operators.compiled)
        return replace(common, velocity=self.velocity, zone=zone)


class Tables:
    """The tables are all the side inputs of a line. They are read at each gather's place."""

    def __init__(
        self, inputs: Inputs, line: Line, positions: Positions, axes: Axes, plan: Plan
    ) -> None:
        self._positions, self._axes, self._plan = positions, axes, plan
        self._options, self._mute_times = inputs.options, MuteTimes(inputs, line)
        self.raw = RawLine.of(inputs, line, axes.line.time, plan.widens)
        guide = inputs.file("guide")
        self.guides = Guides(inputs, line, guide) if guide else None
        self._floors = SeaFloorTimes(inputs, line)
        self.doubts = list(self.raw.doubts(self._floors)) if self.raw else []
        # The zones lie on the panel's axes, which may themselves need the other tables.
        self.zones: ZoneRules | None = None

    def located(self, gather: Gather) -> LocatedGather:
        gather = replace(
            self.with_side_inputs(gather),
            neighbours=tuple(map(self.with_side_inputs, gather.neighbours)),
        )
        gather = self.guides.added_to(gather) if self.guides else gather
        user_geometry = geometry_for_user(gather, self._axes)
        floor, zone = self._floors.at(gather), None
        if self.zones:
            given = self._options.separation
            zone = Zone(
                self.zones.rule(gather, floor),
                given.protect,
                self.zones.start(gather, floor),
                floor,
                is_linear=self._plan.treatment.is_one_pass,
                is_drawn=bool(given.zone) or self._plan.is_reviewed,
            )
            if self._plan.checks.reports_moveout:
                refuse_cut_in_seconds(zone.rule, gather, user_geometry)
        return LocatedGather(gather, self.search(gather), zone)

    def search(self, gather: Gather) -> Search | None:
        """Return the velocities that a raw gather starts from."""
        if not self.raw:
            return None
        time = geometry_for_user(gather, self._axes).time
        return self.raw.search(gather, time, self._floors.at(gather))

    def check_end(self) -> None:
        if self.guides:
            self.guides.refuse_more_traces()

    def with_side_inputs(self, gather: Gather) -> Gather:
        """Return the gather with what the tables say of its traces."""
        return self._positions.with_positions(self._mute_times.added_to(gather))
