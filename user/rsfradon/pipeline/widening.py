"""Where no panel is written, the p axis grows to hold the events that lie beyond it.

An event that has no curve of its own is fitted by a great many others, which cancel only as long
as all are kept. A cut through those would add energy to the gather.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..conditioning.traces import Traces
from ..dsp.slope_scan import event_evidence
from ..dsp.smoothing import ramp
from ..geometry import Axis, Geometry
from ..geometry.axis import ListedAxis

# The axis reaches so many cells past an event: at a flat end, where the mute's edge smears the
# signal, and at its steepest end. A cell adds one period across the spread.
_MARGIN_CELLS = 2.5, 1.0
# It is left as it is while it lacks less than these cells.
_WORTH_ADDING = 0.5, 1.0
# An axis of the user's grows by its own length at most on each side, or by so many cells.
_REACH_CELLS = 8
_MOST_SLOPES, _MOST_IN_3D = 801, 61
_FEWEST_TRACES = 8


def widened(shown: Geometry, traces: Traces, is_default: tuple[bool, bool]) -> Geometry:
    """Return the geometry with axes that hold the gather's events.

    `is_default` says of p and of py whether the program chose it. Such an axis may grow as far as
    the record reaches, and take a step as coarse as the band allows.
    """
    order, parts = traces.order, shown.parts()
    if not shown.curve.family.invariant or shown.apexes or len(order) < _FEWEST_TRACES:
        return shown
    if not all(np.ptp(part.g[order]) and part.p.n > 1 for part in parts):
        return shown
    period = traces.period * shown.time.d
    directions = [
        _Direction(part, period / float(np.ptp(part.g[order])), chosen, len(parts) > 1)
        for part, chosen in zip(parts, is_default, strict=False)
    ]
    data, weights = traces.by_trace()
    evidence = event_evidence(
        data[order] * weights[order, None].astype(np.float32),
        [part.g[order] for part in parts],
        [one.slopes_to_try / shown.time.d for one in directions],
        traces.band,
    )
    if not shown.crossline:
        return replace(shown, p=directions[0].axis(evidence))
    p, py = directions[0].axis(evidence.max(axis=1)), directions[1].axis(evidence.max(axis=0))
    return replace(shown, p=p, crossline=replace(shown.crossline, p=py))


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
        most_cells, most_tried = (16, 256) if self.is_3d else (400, 4096)
        if self.is_default or part.by_velocity:
            whole_record = part.time.n * part.time.d / np.ptp(part.g)
            reach = max(reach, min(whole_record, most_cells * cell))
        step = max(cell / 4, (high - low + 2 * reach) / most_tried)
        return np.arange(low - reach, high + reach, step)

    def axis(self, evidence: ndarray) -> Axis:
        """Return the axis that holds the events, given the evidence of one at each slope tried."""
        ends, tried = np.array([self.part.slopes.min(), self.part.slopes.max()]), self.slopes_to_try
        needs = np.array([ends[0] - tried, tried - ends[1]]) + self._margins(ends)[:, None]
        lacking = np.max(evidence * needs, axis=1, initial=0)
        below, above = (lacking * ramp(lacking / self.cell, *_WORTH_ADDING)).tolist()
        if self.part.by_velocity:
            return _more_velocities(self.part, below, above, self.cell / 6)
        coarsest = self.cell / 4 if self.is_default else None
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
    """Return the axis with so much more at its ends. It keeps its step unless `coarsest` is set."""
    gaps = np.array((below, above) if p.d > 0 else (above, below)) / abs(p.d)
    # With offsets in a wrong unit, one cell would be thousands of the user's steps.
    before, after = map(int, gaps if coarsest else np.minimum(gaps, max(p.n, most // 6)))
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
    before, after = (part.curve.x0_distance / (one + 1e-9 * step) for one in (before, after))
    velocities = np.concatenate([before, part.p.values, after])
    return ListedAxis(len(velocities), velocities[0], part.p.d, tuple(velocities.tolist()))
