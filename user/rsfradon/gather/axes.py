"""The axes on which a gather is solved.

A panel that is written must have the line's axes. Any other belongs to its gather alone: what the
user has left open follows that gather's live traces, and grows to hold its events.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..dsp.band import Band
from ..geometry import Gather, Geometry
from ..separation.zones import Zone
from .default_axes import Requests, with_default_axes
from .widening import widen_axes

# A panel predicts no trace beyond this multiple of the distance of its farthest live one.
_FARTHEST_REACH = 5.0


@dataclass(frozen=True, eq=False)
class Axes:
    """`line` has the curve, the band, and the axes that files are written on.

    `requests` say which parts of those axes are fixed. `is_written` says that the panel itself is
    the result. The line's gathers start at the time `first_time`, unless they have a delay.
    """

    line: Geometry
    requests: Requests
    is_written: bool
    first_time: float

    def as_solved(self, user_geometry: Geometry) -> Geometry:
        """Return the geometry with the tau axis that is solved for."""
        return user_geometry if self.is_written else user_geometry.covering()


def geometry_for_user(gather: Gather, axes: Axes) -> Geometry:
    """Return the line's axes, with this gather's traces and its recording delay."""
    line, across = axes.line, axes.line.crossline
    if across and gather.y is not None:
        across = replace(across, y=gather.y)
    time = replace(line.time, o=line.time.o + (gather.time.o - axes.first_time))
    return replace(line, offsets=gather.positions, crossline=across, time=time)


def recorded_geometry(gather: Gather, axes: Axes) -> Geometry:
    """Return the axes as far as they are known before the gather is conditioned."""
    return _of_live_traces(gather, axes, np.flatnonzero(gather.live_traces))


def chosen_axes(gather: Gather, traces: Traces, axes: Axes, zone: Zone | None = None) -> Geometry:
    """Return the geometry to solve on, for the conditioned `traces` of this gather."""
    geometry = _of_live_traces(gather, axes, traces.order, traces.band)
    if axes.is_written:
        return geometry
    return widen_axes(geometry, traces, axes.requests.are_open, zone).covering()


def within_reach(geometry: Geometry, live: Geometry) -> tuple[Geometry, ndarray]:
    """Return the geometry less its wild offsets, and which of its traces are left in place.

    A dead trace's header may hold anything, and its curves could be too long to pad.
    """
    centre = live.offsets.mean() if not live.curve.family.even else live.curve.origin
    reach = _FARTHEST_REACH * (np.ptp(live.offsets) + abs(live.offsets - centre).min())
    is_reached = (abs(geometry.offsets - centre) <= reach) | (reach == 0)
    offsets = np.where(is_reached, geometry.offsets, live.offsets[0])
    return replace(geometry, offsets=offsets), is_reached


def _of_live_traces(
    gather: Gather, axes: Axes, live: ndarray, band: Band | None = None
) -> Geometry:
    """Return the geometry in which only the `live` traces set the spread and the open axes."""
    user_geometry = geometry_for_user(gather, axes)
    # A cut refers to the spread out to x0, whether the traces there are live or not.
    is_meant = (user_geometry.curve.x0 != 1) & (
        user_geometry.distances <= abs(user_geometry.curve.x0)
    )
    is_meant[live] = True
    geometry = (
        user_geometry.on_spread_of(np.flatnonzero(is_meant))
        if len(live)
        else user_geometry.on_spread_of(np.zeros(1, int))
    )
    if axes.is_written:
        return geometry
    return with_default_axes(geometry, axes.requests, len(live), False, band)
