"""What a fit leaves unexplained, and why."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.errors import Message, Text
from ..conditioning.traces import Traces
from ..dsp.coherence import Events, find_events
from ..dsp.spectra import within_band
from ..gather.result import Result
from ..geometry import Axis, Geometry
from ..solvers.cg import energy
from .remarks import Checks, Remark, axis_text

# Shares of the coherent energy that may be lost in silence: in all, and to the panel's axes.
_MOST, _SOME = 0.5, 0.08
# A written panel may lose less still to the ends of tau, since those events are cut short.
_LITTLE = 0.01
# The suggested axis holds this multiple of the slopes of all but this share of the energy.
_STEEPER, _LEFT_OUT = 1.4, 0.01
# The suggested tpad= has this margin, since it is rounded.
_MARGIN = 1.05


def events_of(values: ndarray, traces: Traces, geometry: Geometry) -> Events:
    """Return the coherent events, without outliers.

    Their positions are g where all curves share it, and otherwise distances.
    """
    order = traces.order
    positions = geometry.g if geometry.curve.family.invariant else geometry.offsets
    if geometry.third:
        y = geometry.crossline.y if geometry.crossline else 0 * geometry.offsets
        positions = np.zeros(len(y))
        positions[order[1:]] = np.cumsum(
            np.hypot(np.diff(geometry.offsets[order]), np.diff(y[order]))
        )
    order = order[np.argsort(positions[order], kind="stable")]
    return find_events((values * traces.weights)[order], positions[order], traces.period)


def _wider_axis(events: Events, geometry: Geometry) -> Axis:
    """Return the p axis at its present step, widened to hold the events."""
    p = geometry.p
    step, first, last = abs(p.d), p.values.min(), p.values.max()
    if not len(events.energy) or not geometry.curve.family.invariant or geometry.by_velocity:
        return p
    low, high = (_STEEPER * slope * geometry.time.d for slope in events.slope_range(_LEFT_OUT))
    before, after = (max(0, int(np.ceil(gap / step))) for gap in (first - low, high - last))
    return Axis(p.n + before + after, first - before * step, step) if before + after else p


def unexplained(result: Result, checks: Checks) -> Iterator[Remark]:
    """Yield a remark that names the likely cause, if the fit leaves much of the coherent energy."""
    axes, geometry = result.problem.settings.axes, result.geometry
    traces, is_written = result.problem.conditioned.traces, axes.is_written
    least = _LITTLE if is_written else _MOST / 2
    if result.solution.misfit <= least / 2:
        return
    data, weights, fit = within_band(traces.data, geometry), traces.weights, result.prediction
    if energy((data - fit) * weights) <= least * energy(data * weights) / 2:
        return
    held, left = (events_of(one, traces, geometry) for one in (data, data - fit))
    if left.energy.sum() <= max(least * held.energy.sum(), min(least, _SOME) / 2 * held.total):
        return
    whole = max(held.energy.sum(), left.energy.sum())
    share = left.energy.sum() / whole
    off_p, off_tau = (
        left.energy[off].sum() / whole for off in _off_the_axes(left, geometry, traces.period)
    )
    lost = f"the fit leaves {share:.0%} of the coherent energy unexplained"
    if off_p > max(off_tau, _SOME if axes.requests.are_open[0] else _MOST / 2):
        p = _wider_axis(left, geometry)
        told = axis_text(p, geometry, checks.reports_moveout)
        mend: Text = "widen it" if geometry.by_velocity else Message("try {}", told)
        yield Remark("p axis", Message("{}: events lie beyond the p axis; {}", lost, mend), share)
    elif is_written and off_tau > _LITTLE:
        mend = Message("give {tpad}{:.2g}", _lost_time(geometry))
        yield Remark(
            "tau axis", Message("{}: intercepts lie outside the panel; {}", lost, mend), share
        )
    elif share > _MOST:
        yield Remark(
            "misfit", Message("{}: {}", lost, _likely_cause(geometry, traces.period)), share
        )


def _off_the_axes(events: Events, geometry: Geometry, period: float) -> tuple[ndarray, ndarray]:
    """Return which events lie beyond the p axis, and which others beyond the tau axis."""
    none = np.zeros(len(events.energy), bool)
    time, p = geometry.time, geometry.slopes
    if geometry.third:
        return none, none
    if not geometry.curve.family.invariant:
        # On t^2 = tau^2 + (p x)^2, tau^2 = t^2 - t x dt/dx.
        t, x = time.o + time.d * events.time, events.position - geometry.curve.origin
        early = t * t - t * x * events.slope * time.d < max(geometry.tau.o, 0) ** 2
        return none, early & (geometry.curve.name == "hyperbolic") & (geometry.tau.o > 0)
    slope, slack = events.slope * time.d, events.slack * time.d
    off_p = (slope + slack < p.min()) | (slope - slack > p.max())
    tau = events.time + geometry.lead - events.slope * events.position
    slack = period + events.slack * abs(events.position)
    return off_p, ~off_p & ((tau < slack) | (tau > geometry.tau.n - slack))


def _lost_time(geometry: Geometry) -> float:
    """Return how far beyond the record the panel must reach to hold every curve that meets it."""
    whole = replace(geometry, lead=0, trail=0)
    lead = whole.covering().lead * geometry.time.d
    return _MARGIN * max(lead, *map(abs, whole.shift_range))


def _likely_cause(geometry: Geometry, period: float) -> Text:
    if geometry.antialias:
        return Message("the antialiasing cut-off may forbid the events; try {aa:n}")
    if period * geometry.time.d * geometry.p_width < 1:
        return "dp is too coarse for the data's frequencies; lower it"
    return Message("check the curve, the offsets and the range of p; check {eps}")
