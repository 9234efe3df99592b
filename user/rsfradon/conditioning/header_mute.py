"""What the two mute times of a trace header mean.

The standard has a top mute end at `mute`. SU puts that time in `muts`, and records in `mute` where
a bottom mute starts. Nothing in the header tells the two apart, so the samples must.
"""

import numpy as np
from numpy import ndarray

from ..geometry import Gather

# Below a bottom mute, a trace has under this share of its amplitude above, even after a filter.
_SILENT = 0.02


def top_and_bottom(gather: Gather, muts: ndarray, mute: ndarray) -> ndarray:
    """Return the times between which each trace is live, as (traces, 2)."""
    if _ends_the_traces(gather, mute):
        return np.column_stack([muts, np.where(mute > 0, mute, np.inf)])
    return np.column_stack([np.maximum(muts, mute), np.full(len(mute), np.inf)])


def _ends_the_traces(gather: Gather, times: ndarray) -> bool:
    """Say whether most traces fall silent at these times.

    A time beyond the record tells nothing. If all are, they would mute the gather whole from the
    top, and whoever did that would have left zeros.
    """
    votes = []
    ends = np.rint((times - gather.time.o) / gather.time.d).astype(int)
    for trace, end in zip(abs(gather.samples), ends.tolist(), strict=True):
        if 0 < end < len(trace) and trace.any():
            above = trace[:end][trace[:end] > 0]
            typical = np.sort(above)[len(above) // 2] if len(above) else 0.0
            votes.append(trace[end:].mean() < _SILENT * typical)
    return bool(np.mean(votes) > 0.5) if votes else bool((ends >= gather.time.n).all())
