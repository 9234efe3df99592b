"""Tell muted samples from samples that happen to be zero."""

import numpy as np
from numpy import ndarray

_SHORTEST_MUTE = 3


def unmuted(data: ndarray) -> ndarray:
    """False on zeros that touch an end of their trace, or run for three samples or more."""
    zero = data == 0
    if not zero.any():
        return ~zero
    reach = _SHORTEST_MUTE - 1
    padded = np.pad(zero, [(0, 0)] * (data.ndim - 1) + [(reach, reach)], constant_values=True)
    starts = padded[..., :-2] & padded[..., 1:-1] & padded[..., 2:]
    return ~(starts[..., :-2] | starts[..., 1:-1] | starts[..., 2:])


def recorded(gather: ndarray) -> ndarray:
    """The samples of one gather that a fit must honour.

    In a synthetic made of spikes the zeros are data, and only dead traces are missing.
    """
    kept = unmuted(gather)
    live = kept.any(axis=1)
    if live.any() and kept[live].mean() < 0.05:
        kept[live] = True
    return kept
