"""The last check: a subtraction must not leave the gather far louder than it was."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import block_sums, running_sum

# Where the noise has cancelled the signal, its removal does raise the energy, but seldom by more
# than this over a window of so many periods and traces on each side.
_ALLOWED_RISE = 2.0
_PERIODS, _TRACES = 3, 4


class Checked(NamedTuple):
    """The noise that is safe to subtract, and the share of the gather on which it was halved."""

    noise: ndarray
    held_back: float


def harmless(data: ndarray, noise: ndarray, order: ndarray, period: float) -> Checked:
    """Scale the noise down wherever subtracting all of it would raise the local energy too far.

    `order` lists the traces, each beside the next, and `period` is in samples.
    """
    block = max(2, round(period))

    def local(one: ndarray, other: ndarray) -> ndarray:
        sums = block_sums(one * other, block)[order].astype(np.float64)
        return running_sum(running_sum(sums, _TRACES, 0), _PERIODS, 1)

    before, shared, removed = local(data, data), local(data, noise), local(noise, noise)
    # Less than a thousandth of the typical energy does no harm, even in a silent window.
    allowance = (_ALLOWED_RISE - 1) * before + 1e-3 * np.mean(np.sqrt(before)) ** 2
    # The share a for which |data - a noise|^2 = before + allowance.
    shares = (shared + np.sqrt(shared**2 + allowance * removed) + 1e-300) / (removed + 1e-300)
    if shares.min() >= 1:
        return Checked(noise, 0.0)
    gains = np.ones((len(data), shares.shape[1]), np.float32)
    gains[order] = np.minimum(shares, 1)
    # Between the centres of the blocks the gain is interpolated.
    place = np.clip((np.arange(data.shape[1]) + 0.5) / block - 0.5, 0, shares.shape[1] - 1)
    below, beyond = place.astype(np.intp), (place % 1).astype(np.float32)
    gains = gains[:, below] * (1 - beyond) + gains.take(below + 1, 1, mode="clip") * beyond
    return Checked(noise * gains, float(np.mean(shares[before > 0] < 0.5)))
