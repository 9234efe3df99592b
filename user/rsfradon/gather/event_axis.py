"""The range of p that holds a line's events, for a panel whose axis the user has left open."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..conditioning.chain import Conditioned
from ..conditioning.signal_band import remove_out_of_band
from ..conditioning.traces import Traces
from ..conditioning.treatment import Treatment
from ..dsp.coherence import find_events
from ..geometry import Axis, Gather, Geometry
from ..velocity.refine import Search, refine_velocities
from .axes import Axes, recorded_geometry
from .default_axes import Range
from .widening import widen_axes

# The gathers that were not looked at may be steeper, so a line's range grows by this factor.
_LINE_MARGIN = 1.15
# The hyperbolas reach 1.2 times the slowness of all but 1% of the energy.
_SLOWER, _LEFT_OUT = 1.2, 0.01
# From one hyperbola to the next, the far trace moves by this share of a period at most.
_STEP_PERIODS = 0.25


def ranges_of_events(
    gathers: Iterable[tuple[Gather, Search | None]],
    axes: Axes,
    seconds_per_unit: float,
    are_all: bool,
) -> list[Range]:
    """Return the range of p, and in 3-D that of py, or none if no gather shows an event.

    `are_all` says that the line has no other gathers. Every program and every job conditions the
    gathers alike here, so that a mask made from one's panel fits another's.
    """
    treatment = Treatment(robust=True, seconds_per_unit=seconds_per_unit)
    found = []
    for gather, search in gathers:
        spread = recorded_geometry(gather, axes)
        inside = remove_out_of_band(gather, spread, treatment)
        velocity = (
            search.given
            if search and search.has_picks
            else refine_velocities(inside, search).velocity
        )
        if ranges := _ranges(spread, Conditioned(inside, spread, treatment, velocity).traces):
            found.append(ranges)
    if not found:
        return []
    margin = 1.0 if are_all else _LINE_MARGIN
    return [
        Range(margin * lows.min(), margin * highs.max(), steps.min())
        for lows, highs, steps in np.transpose(found, (1, 2, 0))
    ]


def _ranges(spread: Geometry, traces: Traces) -> list[Range]:
    """Return the ranges for one gather, by letting an axis of three slopes grow."""
    if spread.curve.name == "hyperbolic":
        return [] if spread.third else _range_of_hyperbolas(spread, traces)
    across = spread.crossline and replace(spread.crossline, p=_about_zero(spread.crossline.p))
    least = replace(spread, p=_about_zero(spread.p), crossline=across)
    if (grown := widen_axes(least, traces, (True, True))).key == least.key:
        return []
    return [Range(part.p.o, part.p.values[-1], part.p.d) for part in grown.parts()]


def _about_zero(p: Axis) -> Axis:
    return Axis(3, -abs(p.d), abs(p.d))


def _range_of_hyperbolas(spread: Geometry, traces: Traces) -> list[Range]:
    """Return the slownesses of the events. On t^2 = tau^2 + (p x)^2, p^2 = (t / x) dt/dx."""
    x, time = spread.curve.fold(spread.offsets)[traces.order], spread.time
    events = find_events((traces.data * traces.weights)[traces.order], x, traces.period)
    # Near the source, a small error of the slope is a large one of the slowness.
    is_far = events.position > x.max(initial=0) / 3
    if not is_far.any():
        return []
    t = np.maximum(time.o + time.d * events.time[is_far], 0)
    slownesses = np.sqrt(t * time.d * abs(events.slope[is_far]) / events.position[is_far])
    slowest = np.quantile(
        slownesses, 1 - _LEFT_OUT, weights=events.energy[is_far], method="inverted_cdf"
    )
    step = _STEP_PERIODS * traces.period * time.d / x.max()
    return [Range(0.0, _SLOWER * float(slowest) + step / _STEP_PERIODS, step)]
