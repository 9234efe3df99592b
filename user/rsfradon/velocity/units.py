"""Velocities as a user may have mistyped them: in another unit, or with one wrong value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
from ..dsp.smoothing import quantile, ramp, running_median
from ..geometry import Function, Gather
from .semblance import Scanner, intercepts

# Picks are tried at these multiples, since they may be a little off.
_NEARBY = np.exp(np.linspace(-0.12, 0.12, 25))
# The right unit stacks this many times better than any other.
_CLEARLY = 2.0
# The right unit must also change the semblance by this much, which random noise does not.
_SEEN = 0.08
# Share of the record on which it must do so.
_SOME_TIMES = 0.05
_FEWEST_TRACES = 6
# Amplitude of a frequency, over the median of its neighbours, at which it is kept. Hum exceeds it.
_LINE = Ramp(zero_at=5.0, one_at=3.0)
# Number of those neighbours on each side.
_LINE_BINS = 20
# A pick is a slip if it is this many times slower than the one above it,
_STEEPEST_FALL = 2.5
# or lies outside these multiples of the median pick. A weathered layer is within them.
_PLAUSIBLE = 1 / 9, 4.0


def likeliest_factor(
    gather: Gather, picks: Function, factors: Sequence[float], scale: float = 1.0
) -> float | None:
    """Return the factor of the picks that makes the gather stack, if one clearly does."""
    if gather.live_traces.sum() < _FEWEST_TRACES:
        return None
    scanner = Scanner(_without_hum(gather), scale)
    t0 = intercepts(scanner.time, scanner.period / 2)
    if not len(t0):
        return None
    # Whatever is flat, as a bias or the tail of a wavelet is, stacks at any high velocity.
    tried = np.outer(picks.at(t0), _NEARBY)
    contrasts = np.array([np.ptp(scanner.semblance(t0, one * tried), axis=1) for one in factors])
    sums = contrasts.sum(axis=1)
    second, best = np.argsort(sums)[-2:]
    is_seen = quantile(contrasts[best], 1 - _SOME_TIMES) > _SEEN
    return factors[best] if is_seen and sums[best] > _CLEARLY * sums[second] else None


def _without_hum(gather: Gather) -> Gather:
    """Return the gather without the sharp lines of its spectrum, which stack at any velocity."""
    count = gather.time.n
    spectra = np.fft.rfft(gather.samples.astype(np.float64))
    amplitudes = abs(spectra).mean(axis=0)
    usual = running_median(amplitudes, _LINE_BINS)
    gains = ramp(amplitudes / (usual + TINY_DOUBLE), *_LINE)
    samples = np.fft.irfft(spectra * gains, count) * gather.recorded
    return replace(gather, samples=samples.astype(np.float32))


def stray_pick(times: ndarray, velocities: ndarray) -> int | None:
    """Find a typing error in a table of rms velocities.

    Parameters
    ----------
    times : ndarray, shape (rows,)
        The column of times.
    velocities : ndarray, shape (rows,)
        The column of velocities.

    Returns
    -------
    int or None
        The first row whose velocity no earth could have beside the rest.
    """
    shares = velocities / np.median(velocities)
    is_stray = (shares < _PLAUSIBLE[0]) | (shares > _PLAUSIBLE[1])
    is_stray[1:] |= (np.diff(times) > 0) & (velocities[:-1] > _STEEPEST_FALL * velocities[1:])
    return int(is_stray.argmax()) if is_stray.any() else None
