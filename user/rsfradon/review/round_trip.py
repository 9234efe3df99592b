"""What a written panel lacks of its gather, so that adj=n will not bring it back, and why."""

from collections.abc import Iterator

import numpy as np

from ..base.errors import Message
from ..base.numbers import TINY_DOUBLE
from ..dsp.smoothing import running_median
from ..gather.result import Result
from ..gather.round_trip import lost_share
from .remarks import GATHERS_PER_CHECK, Remark

# A panel may lose in silence this share of the gather's windows, and of its energy to statics.
_MOST_LOST, _MOST_TO_STATICS = 0.015, 0.02
# A static is what a trace's delay differs from the median over this many traces on each side.
_BESIDE = 2
# A gather seems focused if under a quarter of its traces are nonzero, and those lie together.
_FOCUSED = 0.25


def on_zero_traces(result: Result) -> Iterator[Remark]:
    """Yield a remark if the traces that were taken as missing seem to be data."""
    gather = result.gather
    if not result.problem.settings.axes.is_written or gather.known is not None:
        return
    in_use = np.delete(gather.samples.any(axis=1), gather.aside.traces if gather.aside else [])
    live = np.flatnonzero(in_use)
    if 0 < len(live) < _FOCUSED * len(in_use) and (np.diff(live) == 1).all():
        text = Message(
            "{} of its {} traces are zero and count as missing, so the panel fills them with "
            "events; if the zeros are data, give {mute:none}",
            len(in_use) - len(live),
            len(in_use),
        )
        yield Remark("zero traces", text, 1 - len(live) / len(in_use))


def on_statics(result: Result) -> Iterator[Remark]:
    """Yield a remark if the gather differs from the panel's prediction by a delay of each trace."""
    conditioned, order = result.problem.conditioned, result.problem.conditioned.traces.order
    is_checked = result.gather.number % (GATHERS_PER_CHECK // 2) == 0
    if not (result.problem.settings.axes.is_written and is_checked):
        return
    if len(order) <= 2 * _BESIDE or result.geometry.time.n < 2:
        return
    weights = conditioned.traces.weights
    data, fit = ((one * weights)[order] for one in (conditioned.centred, result.prediction))
    # A small delay changes a trace in proportion to its derivative.
    derivatives = np.gradient(fit.astype(np.float64), axis=1)
    powers = np.vecdot(derivatives, derivatives) + TINY_DOUBLE
    delays = np.vecdot(fit - data, derivatives) / powers
    statics = delays - running_median(delays, _BESIDE)
    share = float(statics**2 @ powers / (np.sum(np.square(data, dtype=np.float64)) + TINY_DOUBLE))
    if share > _MOST_TO_STATICS:
        text = Message(
            "the traces have statics, which no panel holds, so {adj:n} will miss at least {:.0%} "
            "of the energy; correct them first, or use {result:signal}, which allows for them",
            share,
        )
        yield Remark("statics", text, share)


def on_lost_events(result: Result) -> Iterator[Remark]:
    settings = result.problem.settings
    if not (settings.axes.is_written and settings.method.tunes_itself):
        return
    conditioned = result.problem.conditioned
    share = lost_share(conditioned.centred, result.prediction, conditioned.traces, result.geometry)
    if share > _MOST_LOST:
        text = Message(
            "the panel lacks the events of {:.0%} of the gather, and {adj:n} will not "
            "bring them back; check the curve and the range of p, or use sfradonaa",
            share,
        )
        yield Remark("round trip", text, share)
