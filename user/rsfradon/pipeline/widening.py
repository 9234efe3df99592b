"""Where no panel is written, the p axis grows to hold the events that lie beyond it.

An event that has no curve of its own is fitted by a great many others, which cancel only as long
as all are kept. A cut through those would add energy to the gather.
"""

from dataclasses import replace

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
    order, period = traces.order, traces.period * shown.time.d
    if not shown.curve.family.invariant or shown.apexes or len(order) < _FEWEST_TRACES:
        return shown
    parts = shown.parts()
    if not all(np.ptp(part.g[order]) and part.p.n > 1 for part in parts):
        return shown
    cells = [period / float(np.ptp(part.g[order])) for part in parts]
    tried = [
        _slopes_to_try(*one, len(parts)) for one in zip(parts, cells, is_default, strict=False)
    ]
    data, weights = traces.by_trace()
    evidence = event_evidence(
        data[order] * weights[order, None].astype(np.float32),
        [part.g[order] for part in parts],
        [slopes / shown.time.d for slopes in tried],
        traces.band,
    )
    axes = []
    for i, (part, slopes, cell) in enumerate(zip(parts, tried, cells, strict=True)):
        surely = np.moveaxis(evidence, i, 0).reshape(len(slopes), -1).max(axis=1)
        margins = cell * _margins(part.slopes, is_default[i], len(parts))
        below, above = _lacking(part.slopes, slopes, surely, cell, margins)
        if shown.by_velocity:
            axes.append(_more_velocities(part, below, above, cell / 6))
        else:
            most = _MOST_SLOPES if len(parts) == 1 else _MOST_IN_3D
            axes.append(_longer(part.p, below, above, cell / 4 if is_default[i] else None, most))
    crossline = shown.crossline and replace(shown.crossline, p=axes[1])
    return replace(shown, p=axes[0], crossline=crossline)


def _margins(given: ndarray, is_default: bool, directions: int) -> ndarray:
    """Return the cells by which an axis of these slopes must pass an event, below and above."""
    if directions > 1:
        # A cut on the length of (p, py) would reject the curves that a wide margin adds.
        return np.full(2, _MARGIN_CELLS[1])
    ends = abs(np.array([given.min(), given.max()]))
    return np.interp(ends / ends.max() * (not is_default), [0, 1], _MARGIN_CELLS)


def _lacking(
    given: ndarray, tried: ndarray, evidence: ndarray, cell: float, margins: ndarray
) -> tuple[float, float]:
    """Return how far the axis of these slopes falls short of the events, below and above."""
    ends = np.array([given.min(), given.max()])
    needs = np.array([ends[0] - tried, tried - ends[1]]) + margins[:, None]
    lacking = np.max(evidence * needs, axis=1, initial=0)
    below, above = lacking * ramp(lacking / cell, *_WORTH_ADDING)
    return float(below), float(above)


def _slopes_to_try(part: Geometry, cell: float, is_default: bool, directions: int) -> ndarray:
    low, high = part.slopes.min(), part.slopes.max()
    whole_record = part.time.n * part.time.d / np.ptp(part.g)
    reach = max(high - low, _REACH_CELLS * cell)
    if is_default or part.by_velocity:
        reach = max(reach, min(whole_record, (400 if directions == 1 else 16) * cell))
    step = max(cell / 4, (high - low + 2 * reach) / (4096 if directions == 1 else 256))
    return np.arange(low - reach, high + reach, step)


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
