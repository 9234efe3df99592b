"""Recognize a gather that has had no NMO, in which pcut=auto would take primaries for multiples.

Two things mark such a gather. Its first reflection, which no multiple precedes, is not flat. And
the moveouts of its events fall steadily with time, as those of hyperbolas do.
"""

import numpy as np

from ..conditioning.traces import Traces
from ..dsp.coherence import find_events
from ..dsp.smoothing import ramp
from ..geometry import Geometry

# Fewer coherent events than this show no trend with time.
_FEWEST_EVENTS = 10
# The first reflection is measured on this many near traces, in the first windows that hold one.
_NEAR_TRACES, _FIRST_WINDOWS = 13, 2
# It is not flat as its moveout across the spread rises through these numbers of periods.
_NOT_FLAT = 3.0, 5.0
# Moveouts fall steadily as their rank correlation with time falls through these values. Multiples
# in shallow water reach -0.94.
_STEADY = -0.94, -0.96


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
