"""Tell muted samples from samples that happen to be zero."""

import numpy as np
from numpy import ndarray

# A gather with under this share of non-zero samples is made of spikes.
_SPIKY = 0.05


def unmuted(gather: ndarray) -> ndarray:
    """Return False on the zeros of a mute.

    Whole numbers also cross zero, so among them only runs of three and a trace's ends count.
    """
    zero = gather == 0
    some = gather[len(gather) // 2]
    if not zero.any() or (some != np.rint(some)).any() or (gather != np.rint(gather)).any():
        return ~zero
    padded = np.pad(zero, [(0, 0), (2, 2)], constant_values=True)
    starts = padded[..., :-2] & padded[..., 1:-1] & padded[..., 2:]
    return ~(starts[..., :-2] | starts[..., 1:-1] | starts[..., 2:])


def recorded(gather: ndarray) -> ndarray:
    """Return the samples of one gather that a fit must honour.

    In a synthetic made of spikes the zeros are data, and only dead traces are missing.
    """
    kept = unmuted(gather)
    live = kept.any(axis=1)
    if live.any() and np.count_nonzero(kept) < _SPIKY * kept.shape[1] * live.sum():
        kept[live] = True
    return kept
