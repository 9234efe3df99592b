"""The apex of a split spread, which a slip in the geometry moves away from zero offset."""

import numpy as np

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import ramp
from ..geometry import Gather

# Minimum number of mirrored pairs of traces on which a candidate apex is tested.
_FEWEST_PAIRS = 6
# Pairs count by a Gaussian in their asymmetry, whose width is this share of the traces' step.
_TOLERANCE = 0.3
# Correlation of the mirrored pairs at which an apex is believed.
_ALIKE = Ramp(zero_at=0.4, one_at=0.7)
# Amount by which that correlation must exceed the one about zero offset.
_BETTER = Ramp(zero_at=0.1, one_at=0.3)
# Candidates are averaged with their correlation to this power, which is a soft maximum.
_PEAKEDNESS = 30
# Maximum number of traces that are used. More would not improve the estimate.
_MOST_TRACES = 200


def apex_of(gather: Gather) -> float:
    """Return the offset about which the gather's traces mirror each other, or else zero."""
    live = np.flatnonzero(gather.live_traces & gather.samples.any(axis=1))
    live = live[np.argsort(abs(gather.offsets[live]), kind="stable")[:_MOST_TRACES]]
    x = gather.offsets[live]
    if len(x) < 2 * _FEWEST_PAIRS or not x.min() < 0 < x.max():
        return 0.0
    traces = gather.samples[live] / abs(gather.samples[live]).max(axis=1, keepdims=True)
    traces /= np.linalg.norm(traces, axis=1, keepdims=True)
    first, second = np.triu_indices(len(x), 1)
    step = np.ptp(x) / (len(x) - 1)
    places = np.append(0, np.arange(x.min(), x.max(), step / 4))
    asymmetry = (x[first] + x[second] - 2 * places[:, None]) / (_TOLERANCE * step)
    # Distant pairs tell the most, and neighbours are alike about any place.
    apart = abs(x[first] - x[second])
    weights = np.exp(-0.5 * asymmetry**2)
    likeness = weights @ (apart * (traces @ traces.T)[first, second]) / (weights @ apart + TINY)
    likeness = np.maximum(likeness, 0) * ramp(weights.sum(axis=1), 0, _FEWEST_PAIRS)
    best = likeness.max()
    shares = (likeness / (best + TINY)) ** _PEAKEDNESS + TINY
    belief = ramp(best, *_ALIKE) * ramp(best - likeness[0], *_BETTER)
    return float(belief * (shares @ places) / shares.sum())
