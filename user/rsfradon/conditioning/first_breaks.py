"""Tell first breaks from the edge of a mute. Above both it is quiet, but there the quiet is data.

First breaks follow one event, so the traces all start with the same polarity. A mute cuts across
the events, and a trace starts with whatever it finds.
"""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.smoothing import ramp

# A trace's first motion takes it through these shares of its peak over the first two periods.
_FIRST_MOTION = 0.1, 0.4
# Traces are compared with those so many places on. A pair counts as its onsets come to lie these
# periods apart, since closer ones agree in polarity under a mute too.
_STEPS, _APART = (1, 2, 3, 5), (0.25, 0.5)
# They are first breaks as the mean product of their polarities rises through the first two values,
# and as the number of pairs rises through the second two.
_AGREEING, _PAIRS = (0.5, 0.75), (8, 24)


def are_first_breaks(traces: ndarray, onsets: ndarray, period: int) -> float:
    """Return from 0 to 1 how surely these traces, each beside the next, start with an arrival."""
    at = np.rint(onsets).astype(np.intp)[:, None] + np.arange(-period, 2 * period)
    starts = np.take_along_axis(traces, at.clip(0, traces.shape[1] - 1), axis=1)
    starts = starts - starts[:, :1]
    reached = np.maximum.accumulate(abs(starts), axis=1)
    risen = ramp(reached / (reached[:, -1:] + TINY), *_FIRST_MOTION)
    polarities = np.sum(np.sign(starts[:, 1:]) * np.diff(risen, axis=1), axis=1)
    products = np.hstack([polarities[step:] * polarities[:-step] for step in _STEPS])
    gaps = np.hstack([abs(onsets[step:] - onsets[:-step]) for step in _STEPS])
    pairs = ramp(gaps / period, *_APART)
    agreement = products @ pairs / (pairs.sum() + TINY)
    return float(ramp(agreement, *_AGREEING) * ramp(pairs.sum(), *_PAIRS))
