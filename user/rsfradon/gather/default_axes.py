"""The axes that the user leaves open, from a spread and a band."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.band import Band
from ..geometry import Axis, Geometry

# The number of slopes on a default axis lies within these limits.
_FEWEST_SLOPES, _MOST_SLOPES = 11, 401
# The upper limit for an axis that is chosen from the events, and for each axis in 3-D.
_MOST_FOR_EVENTS, _MOST_IN_3D = 801, 41
_DEFAULT_APEXES = 11
# Minimum moveout of a demultiple's axis, as a share of the record. At low fold the multiples are
# aliased, and no scan can find them.
_MULTIPLES_REACH = 0.19
# Step of that axis over the Nyquist step, which no real data need.
_COARSER = 1.5
# Length of record, in periods, beyond which the axis grows no further.
_LONGEST_PERIODS = 100


class Request(NamedTuple):
    """These are the parts of an axis that are fixed. Those that are None are open."""

    n: int | None = None
    o: float | None = None
    d: float | None = None


class Range(NamedTuple):
    """An axis should reach from `low` to `high`, at about this `step`."""

    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Requests:
    """There is a request for each axis that a panel can have besides tau."""

    p: Request
    py: Request
    apexes: Request

    @property
    def are_open(self) -> tuple[bool, bool]:
        """Say of p and of py whether the program chooses their range."""
        has_first = self.p.o is not None
        return not (has_first or self.p.n), not has_first and self.py.o is None


def with_default_axes(
    geometry: Geometry, requests: Requests, traces: int, is_written: bool, band: Band | None = None
) -> Geometry:
    """Return the geometry with the axes that suit a gather of this many traces on its spread."""
    usual = Range(*_usual_range(geometry, traces, is_written, band))
    p = _axis_over(usual, requests.p, geometry, _MOST_SLOPES)
    geometry = replace(geometry, p=p)
    if across := geometry.crossline:
        count, first, step = requests.py
        py = Axis(count or p.n, p.o if first is None else first, step or p.d)
        return replace(geometry, crossline=replace(across, p=py))
    if geometry.apexes:
        return replace(geometry, apexes=_apexes(requests.apexes, geometry.offsets))
    return geometry


def with_axes_over(geometry: Geometry, requests: Requests, ranges: Sequence[Range]) -> Geometry:
    """Return the geometry with what is open of p, and of py, taken from these ranges."""
    across = geometry.crossline
    if across and requests.py.o is None and requests.p.o is None:
        across = replace(across, p=_axis_over(ranges[1], requests.py, geometry, _MOST_FOR_EVENTS))
    p = _axis_over(ranges[0], requests.p, geometry, _MOST_FOR_EVENTS)
    return replace(geometry, p=p, crossline=across)


def _axis_over(wanted: Range, request: Request, geometry: Geometry, most_in_2d: int) -> Axis:
    """Return the axis that keeps the request's fixed parts, and otherwise covers the range."""
    count, first, step = request
    if count and first is not None and step:
        return Axis(count, first, step)
    low, high, usual_step = wanted
    span = high - low
    if first is not None:
        span = high - first if first < high else max(span, first)
    if count is None and step:
        count = round(span / abs(step)) + 1
    elif count is None:
        most = _MOST_IN_3D if geometry.crossline else most_in_2d
        count = min(max(round(span / abs(usual_step)) + 1, _FEWEST_SLOPES), most) | 1
    step = step or span / max(count - 1, 1)
    if first is None:
        below_zero = round((count - 1) * low / (low - high))
        least = -below_zero * abs(step) if geometry.curve.family.invariant else low
        first = least - min(step, 0) * (count - 1)
    return Axis(count, first, step)


def _usual_range(
    geometry: Geometry, traces: int, is_written: bool, band: Band | None
) -> tuple[float, float, float]:
    """Return the least p, the greatest and the step that suit the curve on this spread."""
    curve, time, x = geometry.curve, geometry.time, geometry.offsets
    g = curve.g(x) if curve.family.invariant else curve.fold(x)
    across = round(traces**0.5) if geometry.crossline else traces
    top, record = min(geometry.fmax, 0.5 / time.d), time.n * time.d
    if is_written or not curve.family.follows_nmo or geometry.third:
        return curve.family.p_range(g, time, across, top)
    if band:
        # Neither a long record nor a fine sampling needs more curves.
        top = min(top, 2 * band.top / time.d)
        record = min(record, _LONGEST_PERIODS * band.period * time.d)
    _, high, step = curve.family.p_range(g, time, across, top)
    high = max(high, _MULTIPLES_REACH * record / (abs(g).max() or 1.0))
    return -curve.family.negative_share * high, high, _COARSER * step


def _apexes(request: Request, x: ndarray) -> Axis:
    count, first, step = request
    first = float(np.min(x)) if first is None else first
    reach = float(np.max(x)) - first
    count = count or (max(round(reach / step), 0) + 1 if step else _DEFAULT_APEXES)
    return Axis(count, first, step or reach / max(count - 1, 1) or 1.0)
