"""Where no panel is written, the p axis grows to hold the events that lie beyond it.

An event that has no curve of its own is fitted by a great many others, which cancel only as long
as all are kept. A cut through those would add energy to the gather.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.numbers import Ramp
from ..conditioning.traces import Traces
from ..dsp.band import Band
from ..dsp.coherence import find_events
from ..dsp.slope_scan import event_evidence
from ..dsp.smoothing import ramp
from ..geometry import Axis, Geometry
from ..geometry.axis import ListedAxis
from ..separation.zones import Zone

# Cells by which the axis passes an event: 2.5 at a flat end, where the mute's edge smears the
# signal, and 1 at the steep end. A cell adds one period across the spread.
_MARGIN_CELLS = 2.5, 1.0
# Missing part of an axis, in cells, at which it is added.
_WORTH_ADDING = Ramp(zero_at=0.5, one_at=1.0)
# A default axis reaches this multiple of a cut that the user has given.
_PAST_CUT = 2.0
# Fewer traces show no slope.
_FEWEST_TRACES = 8

# Beyond each end of the user's axis, the search covers its length, or at least 8 cells.
_REACH_CELLS = 8
# The search's limits: cells beyond the axis, and slopes tried.
_SEARCH, _SEARCH_IN_3D = (400, 4096), (16, 256)
# Slopes are tried, and an open axis is sampled, 4 times a cell. A velocity axis gets 6 a cell.
_STEP_CELLS, _VELOCITY_STEP_CELLS = 0.25, 1 / 6
# An axis has at most 801 slopes, or 61 in 3-D. The user's may grow by a sixth of that a side.
_MOST_SLOPES, _MOST_IN_3D, _GROWTH = 801, 61, 1 / 6

# An open axis also holds the local slopes of all but 1% of the energy. They are means over some
# traces and over a band, and so are multiplied by 1.35.
_LEFT_OUT, _STEEPER = 0.01, 1.35
# In a demultiple, a local slope that comes earlier with offset is mostly the alias of a steep
# multiple, and curves for it would keep that multiple. This share is left out on that side.
_LEFT_OUT_IF_RISING = 0.05
# Local slopes also come from a stack over a third of the spread, within 16 of its own cells.
_PARTS, _LOCAL_CELLS = 3, 16
# This share of a step keeps a slowness of zero from giving an infinite velocity.
_NOT_ZERO = 1e-9


def widen_axes(
    geometry: Geometry, traces: Traces, is_default: tuple[bool, bool], zone: Zone | None = None
) -> Geometry:
    """Return the geometry with axes that hold the gather's events.

    `is_default` says of p and of py whether the program chose it. Such an axis may grow as far as
    the record reaches, and take a step as coarse as the band allows. In 2-D it also reaches well
    past the cuts of the `zone`, since aliased noise beyond a cut shows in no scan.
    """
    order, parts = traces.order, geometry.parts()
    if not geometry.curve.family.invariant or geometry.apexes or len(order) < _FEWEST_TRACES:
        return geometry
    if not all(np.ptp(part.g[order]) and part.p.n > 1 for part in parts):
        return geometry
    period = traces.period * geometry.time.d
    directions = [
        _Direction(part, period / float(np.ptp(part.g[order])), chosen, len(parts) > 1)
        for part, chosen in zip(parts, is_default, strict=False)
    ]
    data, weights = traces.by_trace()
    data = data[order] * weights[order, None].astype(np.float32)
    evidence = event_evidence(
        data,
        [part.g[order] for part in parts],
        [one.slopes_to_try / geometry.time.d for one in directions],
        traces.band,
    )
    if not geometry.crossline:
        (along,), tried = directions, directions[0].slopes_to_try
        if along.is_default:
            is_demultiple = zone is not None and geometry.curve.family.follows_nmo
            slopes, local = _local_evidence(
                data, geometry.g[order], geometry.time, traces.band, is_demultiple
            )
            tried, evidence = np.append(tried, _STEEPER * slopes), np.append(evidence, local)
            cuts = np.array(zone.given_slopes(geometry) if zone else [], np.float64)
            past = (_PAST_CUT * cuts).clip(tried.min(), tried.max())
            tried, evidence = np.append(tried, past), np.append(evidence, np.ones(len(past)))
        return replace(geometry, p=along.axis(evidence, tried))
    # In 3-D the number of slopes is limited, so an axis that passed the cuts would be coarser.
    p, py = (
        one.axis(evidence.max(axis=1 - i), one.slopes_to_try) for i, one in enumerate(directions)
    )
    return replace(geometry, p=p, crossline=replace(geometry.crossline, p=py))


def _local_evidence(
    data: ndarray, g: ndarray, time: Axis, band: Band, is_demultiple: bool = False
) -> tuple[ndarray, ndarray]:
    """Return slopes, and how surely some part of the spread has an event at each.

    An event that is not the curve, as a hyperbola is no line, needs the curves that touch it, and
    so does a dispersive wave. No stack across the whole spread and the whole band shows those.
    """
    rising = np.argsort(g, kind="stable")
    data, g = data[rising], g[rising]
    slopes, evidence = [np.zeros(0)], [np.zeros(0)]
    # Neighbouring traces show the strongest event of each window, at whatever frequency.
    events = find_events(data, g, band.period)
    if len(events.energy):
        shares = _LEFT_OUT_IF_RISING if is_demultiple else _LEFT_OUT, _LEFT_OUT
        low, high = np.minimum(np.array(shares) * events.total / events.energy.sum(), 0.5)
        slopes.append(np.array([events.slope_range(low)[0], events.slope_range(high)[1]]))
        evidence.append(np.ones(2))
    # Where g changes least they cannot resolve it, and a stack across those traces can.
    if (count := len(g) // _PARTS) >= _FEWEST_TRACES:
        part = min((slice(count), slice(-count, None)), key=lambda one: np.ptp(g[one]))
        if (width := np.ptp(g[part])) > 0:
            tried = band.period / width * np.arange(-_LOCAL_CELLS, _LOCAL_CELLS, _STEP_CELLS)
            slopes.append(tried)
            evidence.append(event_evidence(data[part], [g[part]], [tried], band))
    return np.concatenate(slopes) * time.d, np.concatenate(evidence)


@dataclass
class _Direction:
    """The axis of p, or of py, is that of `part`. One `cell` adds a period across the spread."""

    part: Geometry
    cell: float
    is_default: bool
    is_3d: bool

    @cached_property
    def slopes_to_try(self) -> ndarray:
        part, cell = self.part, self.cell
        low, high = part.slopes.min(), part.slopes.max()
        reach = max(high - low, _REACH_CELLS * cell)
        most_cells, most_tried = _SEARCH_IN_3D if self.is_3d else _SEARCH
        if self.is_default or part.by_velocity:
            whole_record = part.time.n * part.time.d / np.ptp(part.g)
            reach = max(reach, min(whole_record, most_cells * cell))
        step = max(_STEP_CELLS * cell, (high - low + 2 * reach) / most_tried)
        return np.arange(low - reach, high + reach, step)

    def axis(self, evidence: ndarray, tried: ndarray) -> Axis:
        """Return the axis that holds the events, given the evidence of one at each slope tried."""
        ends = np.array([self.part.slopes.min(), self.part.slopes.max()])
        needs = np.array([ends[0] - tried, tried - ends[1]]) + self._margins(ends)[:, None]
        lacking = np.max(evidence * needs, axis=1, initial=0)
        below, above = (lacking * ramp(lacking / self.cell, *_WORTH_ADDING)).tolist()
        if self.part.by_velocity:
            return _more_velocities(self.part, below, above, _VELOCITY_STEP_CELLS * self.cell)
        coarsest = _STEP_CELLS * self.cell if self.is_default else None
        most = _MOST_IN_3D if self.is_3d else _MOST_SLOPES
        return _longer(self.part.p, below, above, coarsest, most)

    def _margins(self, ends: ndarray) -> ndarray:
        """Return how far an axis with these ends must pass an event, below and above."""
        # In 3-D, a cut on the length of (p, py) would reject the curves that a wide margin adds.
        if self.is_3d:
            steepness = np.ones(2)
        else:
            steepness = np.zeros(2) if self.is_default else abs(ends) / abs(ends).max()
        return self.cell * np.interp(steepness, [0, 1], _MARGIN_CELLS)


def _longer(p: Axis, below: float, above: float, coarsest: float | None, most: int) -> Axis:
    """Return the axis extended by `below` and `above`. Only `coarsest` lets its step grow."""
    gaps = np.array((below, above) if p.d > 0 else (above, below)) / abs(p.d)
    # With offsets in a wrong unit, one cell would be thousands of the user's steps.
    before, after = map(int, gaps if coarsest else np.minimum(gaps, max(p.n, int(_GROWTH * most))))
    longer = Axis(p.n + before + after, p.o - before * p.d, p.d)
    if coarsest is None or longer == p:
        return longer
    step = p.d * max(1, min(coarsest / abs(p.d), longer.n / p.n), longer.n / max(most, p.n))
    first = np.floor(longer.o / step) * step
    return Axis(int((longer.values[-1] - first) / step) + 2, first, step)


def _more_velocities(part: Geometry, below: float, above: float, step: float) -> Axis:
    """Return the velocity axis with more curves at its ends, at an even step of slowness."""
    slopes = part.slopes
    lower = slopes.min() - step * np.arange(int(below / step), 0, -1)
    higher = slopes.max() + step * np.arange(1, int(above / step) + 1)
    if not len(lower) + len(higher) or slopes.min() < 0 < slopes.max():
        return part.p
    before, after = (lower, higher) if slopes[0] < slopes[-1] else (higher[::-1], lower[::-1])
    before, after = (part.curve.x0_distance / (one + _NOT_ZERO * step) for one in (before, after))
    velocities = np.concatenate([before, part.p.values, after])
    return ListedAxis(len(velocities), velocities[0], part.p.d, tuple(velocities.tolist()))
