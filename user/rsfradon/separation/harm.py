"""The last checks: a subtraction must not leave the gather louder than it was."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..dsp.smoothing import between_blocks, block_means, block_sums, ramp, running_sum, traces_for
from ..dsp.spectra import GUARD_SAMPLES, fast_length

# Largest factor by which a subtraction may raise the local energy. Where the noise has cancelled
# the signal, its removal does raise the energy, but seldom by more.
_ALLOWED_RISE = 2.0
# Length of a block, in periods. A window reaches one block to each side.
_BLOCK_PERIODS = 2
# Half-width of a window, in traces.
_TRACES = 4
# This share of the typical energy does no harm, even in a silent window.
_NEGLIGIBLE = 1e-3
# Width of the bands in which spectra are compared, as a share of the dominant frequency.
_BAND = 0.1
# A band with less than this share of the strongest one's power lies outside the signal.
_OUTSIDE = 0.01
# Value of d'n / n'n at which a trace d holds the noise n.
_HELD = Ramp(zero_at=0.1, one_at=0.3)


class SafeNoise(NamedTuple):
    """This noise is safe to subtract. On the share `held_back` of the gather, it was halved."""

    noise: ndarray
    held_back: float


def limit_to_data(data: ndarray, noise: ndarray) -> ndarray:
    """Scale the noise down on any trace that does not hold it, such as a deaf channel.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    noise : ndarray, shape (nx, nt)
        The predicted noise.

    Returns
    -------
    ndarray, shape (nx, nt)
        The scaled noise.
    """
    data, model = data.astype(np.float64), noise.astype(np.float64)
    held = np.clip(np.vecdot(data, model) / (np.vecdot(model, model) + TINY_DOUBLE), 0, 1)
    return noise * (held + (1 - held) * ramp(held, *_HELD)).astype(np.float32)[:, None]


def limit_energy_gain(data: ndarray, noise: ndarray, order: ndarray, period: float) -> SafeNoise:
    """Scale the noise down wherever subtracting all of it would double the local energy.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    noise : ndarray, shape (nx, nt)
        The predicted noise.
    order : ndarray of int
        The indices of the live traces, in order along the spread.
    period : float
        The dominant period, in samples.

    Returns
    -------
    SafeNoise
        The scaled noise, and the share of the gather on which it was halved.
    """
    if not len(order):
        return SafeNoise(noise, 0.0)
    block = max(2, round(_BLOCK_PERIODS * period))
    pairs = (data, data), (data, noise), (noise, noise)
    products = [block_sums(a * b, block)[order] for a, b in pairs]
    local = running_sum(
        running_sum(np.array(products, np.float64), traces_for(_TRACES, len(order)), 1), 1, 2
    )
    before, shared, removed = local
    allowance = (_ALLOWED_RISE - 1) * before + _NEGLIGIBLE * np.mean(np.sqrt(before)) ** 2
    shares = _greatest_share(shared, removed, allowance)
    if shares.min() >= 1:
        return SafeNoise(noise, 0.0)
    safe = noise.copy()
    safe[order] *= between_blocks(shares, block, data.shape[1])
    return SafeNoise(safe, float(np.mean(shares[before > 0] < 0.5)))


def limit_spectral_gain(data: ndarray, noise: ndarray, order: ndarray, period: float) -> ndarray:
    """Filter out of the noise the frequencies that the raw traces do not hold.

    NMO lowers the frequencies of the far traces, and the curves that fit those reach the near ones.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The raw gather.
    noise : ndarray, shape (nx, nt)
        The predicted noise.
    order : ndarray of int
        The indices of the live traces, in order along the spread.
    period : float
        The dominant period, in samples.

    Returns
    -------
    ndarray, shape (nx, nt)
        The filtered noise.
    """
    if not noise[order].any():
        return noise
    length = fast_length(data.shape[1] + GUARD_SAMPLES)
    scales = abs(data[order]).max(axis=1, keepdims=True) + np.float32(TINY)
    ours, theirs = (np.fft.rfft(one[order] / scales, length) for one in (noise, data))
    block = max(1, round(_BAND * length / period))
    pairs = (theirs, theirs), (theirs, ours), (ours, ours)
    products = [block_sums((a * b.conj()).real, block) for a, b in pairs]
    before, shared, removed = running_sum(
        np.array(products, np.float64), traces_for(_TRACES, len(order)), 1
    )
    outside = _OUTSIDE * before.max(axis=1, keepdims=True) + TINY_DOUBLE
    shares = _greatest_share(shared, removed, (_ALLOWED_RISE - 1) * before**2 / (before + outside))
    ours *= between_blocks(shares.astype(np.float32), block, ours.shape[1])
    change = np.fft.irfft(ours, length)[:, : data.shape[1]] * scales - noise[order]
    # A filter rings, but must remove nothing where nothing was to be removed.
    block = max(1, round(period))
    most = between_blocks(2 * block_means(abs(noise[order]), block), block, data.shape[1])
    safe = noise.copy()
    safe[order] += change.clip(-most, most) * (noise[order] != 0)
    return safe


def _greatest_share(shared: ndarray, removed: ndarray, allowance: ndarray) -> ndarray:
    """Return the greatest a up to 1 for which |d - a n|^2 <= |d|^2 + allowance.

    `shared` is d'n, and `removed` is n'n.
    """
    greatest = shared + np.sqrt(shared**2 + allowance * removed)
    return np.asarray(np.minimum((greatest + TINY_DOUBLE) / (removed + TINY_DOUBLE), 1))
