"""Tell muted samples from samples that happen to be zero."""

import numpy as np
from numpy import ndarray


def unmuted(gather: ndarray) -> ndarray:
    """False on zeros. Integer samples also cross zero, so there only runs of three
    and the ends of a trace count."""
    zero = gather == 0
    some = gather[len(gather) // 2]
    if not zero.any() or (some != np.rint(some)).any() or (gather != np.rint(gather)).any():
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
    if live.any() and np.count_nonzero(kept) < 0.05 * kept.shape[1] * live.sum():
        kept[live] = True
    return kept


def faded_into_mute(data: ndarray, live: ndarray, order: ndarray, period: float) -> ndarray:
    """Continue flat events into the top mute, fading, so that its edge is no event.

    `order` lists the live traces by offset. The fade is as fast as the traces differ
    just below the mute, so steep events are not continued. `period` is in samples.
    """
    tops = live.argmax(axis=1)
    near, far = order[:-1], order[1:]
    stepped = tops[far] > tops[near]
    at = np.minimum(tops[far[stepped], None] + np.arange(int(2 * period) + 1), data.shape[1] - 1)
    before, after = (data[traces[stepped, None], at] for traces in (near, far))
    likeness = 2 * np.vdot(before, after) / (np.vdot(before, before) + np.vdot(after, after) or 1)
    if likeness < 0.2:
        return data
    data, fade = data.copy(), np.float32(min(likeness, 0.6))
    for source, target in zip(near, far, strict=True):
        data[target, : tops[target]] = fade * data[source, : tops[target]]
    return data
