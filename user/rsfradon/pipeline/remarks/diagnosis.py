"""What a user must be told of a gather's fit. A sound gather gives no remark."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...conditioning.chain import Conditioner
from ...conditioning.traces import Traces
from ...dsp.coherence import Events, find_events
from ...dsp.smoothing import ranked
from ...dsp.spectra import Spectrum
from ...geometry import Axis, Geometry
from ...solvers.cg import energy
from ..planning.curves import AFTER_NMO
from ..planning.p_axis import spoken
from ..planning.plan import Plan
from ..tasks import Task

# Shares of the coherent energy that may be lost in silence: in all, and to the panel's axes.
_MOST, _SOME = 0.5, 0.08
# A remark is made if the last check halves the noise on this share of a gather.
_COMMON_HARM = 0.1
# Before NMO, nine events in ten lag by more than so many periods across the spread. After it,
# even strong multiples leave more events than that near flat.
_FLATTEST_RAW = 4.0
# The factor by which amplitudes may change across the spread, unbalanced, in silence.
_MOST_DECAY = 4.0
# Advice on a parameter concerns the whole line, so one gather in so many is enough to judge by.
GATHERS_PER_CHECK = 64
# The kinds of remark that a wrong set-up would bring with it.
FOLLOWING = "misfit", "p axis", "tau axis", "aa", "harm", "nmo"


class Remark(NamedTuple):
    """One remark of each kind is made in a run."""

    kind: str
    text: str


def remarks_on_gather(conditioner: Conditioner, task: Task, plan: Plan) -> Iterator[Remark]:
    """Yield what can be said before the gather is fitted."""
    is_checked = task.gather.number % (GATHERS_PER_CHECK // 2) == 0
    if is_checked and plan.checks_nmo and _seems_uncorrected(conditioner.traces, task.shown):
        text = "no event is flat, so the gathers seem uncorrected; give vnmo=, or apply NMO first"
        yield Remark("nmo", text)
    if is_checked and plan.warns_of_decay and (decay := conditioner.decay()) > _MOST_DECAY:
        text = f"amplitudes change {decay:.0f}-fold with offset, so events smear; give balance=y"
        yield Remark("decay", text)
    elif plan.warns_of_outliers and conditioner.has_outliers():
        text = "spikes, bursts or loud traces will smear into their neighbours; give robust=y"
        yield Remark("outliers", text)


def harm_remarks(held_back: float) -> Iterator[Remark]:
    if held_back > _COMMON_HARM:
        yield Remark(
            "harm",
            f"on {held_back:.0%} of the gather the noise model would add energy, so less is "
            "removed; check the curve, the offsets and the range of p",
        )


def _seems_uncorrected(traces: Traces, geometry: Geometry) -> bool:
    """Say whether hardly an event is flat, and the moveouts fall with time as hyperbolas' do."""
    if geometry.curve.name not in AFTER_NMO or geometry.third:
        return False
    events, spread = _events_of(traces.data, traces, geometry), float(np.ptp(geometry.g))
    if len(events.time) < 10:
        return False
    moveouts, intercepts = events.slope * spread, events.time - events.slope * events.position
    is_early = intercepts < ranked(intercepts, 0.5)
    if is_early.all() or not is_early.any():
        return False
    falls = ranked(moveouts[is_early], 0.5) > 1.3 * ranked(moveouts[~is_early], 0.5)
    return bool(falls and ranked(moveouts, 0.1) > _FLATTEST_RAW * traces.period)


def _events_of(values: ndarray, traces: Traces, geometry: Geometry) -> Events:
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
    low, high = (1.4 * slope * geometry.time.d for slope in events.slope_range(0.01))
    before, after = (max(0, int(np.ceil(gap / step))) for gap in (first - low, high - last))
    return Axis(p.n + before + after, first - before * step, step) if before + after else p


def tolerated(is_written: bool) -> float:
    """Return the share of all the energy that a fit may leave before it is looked into."""
    return (_SOME if is_written else _MOST / 2) / 2


def unexplained(traces: Traces, geometry: Geometry, fit: ndarray, plan: Plan) -> Iterator[Remark]:
    """Yield a remark that names the likely cause, if `fit` leaves much of the coherent energy."""
    data, weights, is_written = traces.data, traces.weights, plan.writes_panel
    time, least = geometry.time, 2 * tolerated(is_written)
    if geometry.fmin > 0 or geometry.fmax < 0.5 / time.d:
        data = Spectrum.padded(geometry).of_record(geometry).filter(data)
    if energy((data - fit) * weights) <= least * energy(data * weights) / 2:
        return
    held, left = (_events_of(one, traces, geometry) for one in (data, data - fit))
    if left.energy.sum() <= max(least * held.energy.sum(), _SOME / 2 * held.total):
        return
    whole = max(held.energy.sum(), left.energy.sum())
    share = left.energy.sum() / whole
    off_p, off_tau = (
        left.energy[off].sum() / whole for off in _off_the_axes(left, geometry, traces.period)
    )
    lost = f"the fit leaves {share:.0%} of the coherent energy unexplained"
    if off_p > max(off_tau, _SOME if plan.default_axes[0] else _MOST / 2):
        p = _wider_axis(left, geometry)
        mend = "widen it" if geometry.by_velocity else f"try {spoken(p, geometry, plan)}"
        yield Remark("p axis", f"{lost}: events lie beyond the p axis; {mend}")
    elif is_written and off_tau > _SOME:
        mend = f"give tpad={_lost_time(geometry):.2g}"
        yield Remark("tau axis", f"{lost}: intercepts lie outside the panel; {mend}")
    elif share > _MOST:
        yield Remark("misfit", f"{lost}: {_likely_cause(geometry, traces.period)}")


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
    return 1.05 * max(lead, *map(abs, whole.shift_range))


def _likely_cause(geometry: Geometry, period: float) -> str:
    if geometry.antialias:
        return "the antialiasing cut-off may forbid the events; try aa=n"
    if period * geometry.time.d * geometry.p_width < 1:
        return "dp is too coarse for the data's frequencies; lower it"
    return "check the curve, the offsets, the range of p and eps="
