"""The last check: a subtraction must not leave the gather far louder than it was."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..dsp.smoothing import block_sums, running_sum

# Where the noise has cancelled the signal, its removal does raise the energy, but seldom by more
# than this over a window that reaches a block, and so many traces, to each side.
_ALLOWED_RISE = 2.0
_BLOCK_PERIODS, _TRACES = 2, 4
# This share of the typical energy does no harm, even in a silent window.
_NEGLIGIBLE = 1e-3


class Checked(NamedTuple):
    """This noise is safe to subtract. On the share `held_back` of the gather, it was halved."""

    noise: ndarray
    held_back: float


def harmless(data: ndarray, noise: ndarray, order: ndarray, period: float) -> Checked:
    """Scale the noise down wherever subtracting all of it would raise the local energy too far.

    `order` lists the traces, each beside the next, and `period` is in samples.
    """
    if not len(order):
        return Checked(noise, 0.0)
    block = max(2, round(_BLOCK_PERIODS * period))
    pairs = (data, data), (data, noise), (noise, noise)
    products = [block_sums(a * b, block)[order] for a, b in pairs]
    local = running_sum(running_sum(np.array(products, np.float64), _TRACES, 1), 1, 2)
    before, shared, removed = local
    allowance = (_ALLOWED_RISE - 1) * before + _NEGLIGIBLE * np.mean(np.sqrt(before)) ** 2
    # The share a for which |data - a noise|^2 = before + allowance.
    shares = (shared + np.sqrt(shared**2 + allowance * removed) + TINY_DOUBLE) / (
        removed + TINY_DOUBLE
    )
    harmed = np.flatnonzero(shares.min(axis=1) < 1)
    if not len(harmed):
        return Checked(noise, 0.0)
    safe, samples = noise.copy(), np.arange(data.shape[1])
    centres = block * (np.arange(shares.shape[1]) + 0.5) - 0.5
    for row in harmed:
        safe[order[row]] *= np.interp(samples, centres, np.minimum(shares[row], 1))
    return Checked(safe, float(np.mean(shares[before > 0] < 0.5)))
