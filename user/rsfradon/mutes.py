"""Tell muted samples from samples that happen to be zero."""

import numpy as np
from numpy import ndarray


def unmuted(gather: ndarray) -> ndarray:
    """False on zeros. Integer samples also cross zero, so there only runs of three
    and the ends of a trace count."""
    zero = gather == 0
    if not zero.any() or (gather != np.rint(gather)).any():
        return ~zero
    padded = np.pad(zero, [(0, 0), (2, 2)], constant_values=True)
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
