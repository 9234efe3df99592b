"""Recognize a gather that has had no NMO, in which pcut=auto would take primaries for multiples.

Two things mark such a gather. Its first reflection, which no multiple precedes, is not flat. And
the moveouts of its events fall steadily with time, as those of hyperbolas do.
"""

import numpy as np

from ..base.numbers import Ramp
from ..conditioning.traces import Traces
from ..dsp.coherence import find_events
from ..dsp.smoothing import ramp
from ..geometry import Geometry

# Fewer coherent events than this show no trend with time.
_FEWEST_EVENTS = 10
# Number of near traces on which the first reflection is measured.
_NEAR_TRACES = 13
# Number of the earliest windows that are used for it.
_FIRST_WINDOWS = 2
# Moveout of the first reflection across the spread, in periods, at which it is not flat.
_NOT_FLAT = Ramp(zero_at=3.0, one_at=5.0)
# Rank correlation of moveout with time at which moveouts fall steadily. Multiples in shallow water
# reach -0.94.
_STEADY = Ramp(zero_at=-0.94, one_at=-0.96)


def raw_likelihood(traces: Traces, geometry: Geometry) -> float:
    """Return from 0 to 1 how surely a gather is raw, although it was given as NMO-corrected."""
    if not geometry.curve.family.follows_nmo or geometry.third:
        return 0.0
    g = geometry.g
    order = traces.order[np.argsort(g[traces.order], kind="stable")]
    data, periods_per_slope = traces.data * traces.weights, np.ptp(g) / traces.period

    near = find_events(data[order[:_NEAR_TRACES]], g[order[:_NEAR_TRACES]], traces.period)
    first = near.slope[np.argsort(near.time)[:_FIRST_WINDOWS]] * periods_per_slope
    if not len(first) or not (is_curved := ramp(first.min(), *_NOT_FLAT)):
        return 0.0

    events = find_events(data[order], g[order], traces.period)
    if (count := len(events.time)) < _FEWEST_EVENTS:
        return 0.0
    slopes = events.slope[np.argsort(events.time - events.slope * events.position)]
    correlation = np.corrcoef(np.arange(count), slopes.argsort().argsort())[0, 1]
    return float(is_curved * ramp(correlation, *_STEADY))
