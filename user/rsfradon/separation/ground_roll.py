"""Take ground roll from a shot, given a model of it that is made of slow lines.

Above the noise's own band, the slow lines hold aliases of the reflections. And geophones and the
near surface leave a part of the ground roll that no line fits. Both are dealt with in a short-time
spectrum of each trace. With D the data and M the model there, the signal is

    (D - g M) S / (S + k g N).

N is the local power of M. S is that of the signal, from the traces which hold little of N at that
time and frequency. The gate g rises from 0 to 1 as N comes to exceed the data's power on those
traces. k is the share of the noise that the lines leave unfitted. Where it is next to nothing, as
for marine linear noise, the result goes over to the plain D - M.

Arrays are (traces, samples), with each trace beside the next. Periods are in samples.
"""

from typing import Any

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
from ..dsp.band import Band
from ..dsp.smoothing import blurred, ramp

# Length of a window of the short-time spectrum, in periods of the noise.
_WINDOW_PERIODS = 2.8
# Smoothing of the powers, in traces, frequencies and windows.
_LOCAL = (0.5, 0.4, 0.5)
# A trace holds little noise if N is under this quantile of the data's power over the traces.
_LITTLE = 0.25
# N over the power of the quiet traces at which the gate opens.
_GATE = Ramp(zero_at=1.5, one_at=4.0)
# Frequency, over the first aliased one, at which the gate is held open.
_UNALIASED = Ramp(zero_at=1.0, one_at=0.7)
# N over S at which a sample is used to measure k.
_LOUD = Ramp(zero_at=100.0, one_at=1000.0)
# Share of what is left there that counts towards k. The signal is louder than S there too.
_COUNTS = 0.5
# Largest k.
_MOST_UNFITTED = 0.3
# Measured k at which the result is scaled at all.
_WORTH_SCALING = Ramp(zero_at=0.003, one_at=0.01)
# Measured k at which the plain subtraction D - M is used.
_EXACT = Ramp(zero_at=0.001, one_at=0.0006)
# Share of the spectrum on which k must have been measured for that.
_MEASURED = Ramp(zero_at=0.0005, one_at=0.002)
# Power of the data, over that of the quiet traces, at which noise stands out.
_STANDS_OUT = Ramp(zero_at=10.0, one_at=100.0)
# The same power over that of the strongest frequency.
_AUDIBLE = Ramp(zero_at=0.03, one_at=0.3)
# Share of the cone in which noise must stand out in order to be ground roll.
_FILLS = Ramp(zero_at=0.04, one_at=0.06)
# Its period over the signal's. Reflections also stand out on the near traces, but at their own
# period.
_LOWER = Ramp(zero_at=1.1, one_at=1.35)
# The signal's period is that outside the cone. This share of the cone counts, if nothing is there.
_OF_THE_CONE = 0.001
# The noise is sought in windows that suit this multiple of the data's period.
_LONGER = 2.5


def period_of_the_noise(data: ndarray, is_slow: ndarray) -> tuple[float, float]:
    """Measure the dominant period of the ground roll.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    is_slow : ndarray of bool, shape (nx, nt)
        The cone: the samples that arrive later than the cut's velocity would.

    Returns
    -------
    tuple of float
        The period in samples, and from 0 to 1 how surely there is any ground roll.
    """
    whole, outside = (
        Band.of(one.astype(np.float32), np.arange(len(data)), 0, np.inf).period
        for one in (data, data * (~is_slow + _OF_THE_CONE))
    )
    transform = _transform(_LONGER * whole, data.shape[1])
    power = _power(transform.stft(data))
    middles = np.rint(transform.t(data.shape[1])).astype(int).clip(0, data.shape[1] - 1)
    in_cone = is_slow[:, None, middles]
    loud = ramp(power / (np.quantile(power, _LITTLE, axis=0) + TINY_DOUBLE), *_STANDS_OUT)
    loud *= in_cone * ramp(power / (power.max(axis=1, keepdims=True) + TINY_DOUBLE), *_AUDIBLE)
    running = np.cumsum(loud.sum(axis=(0, 2)))
    median = max(np.interp(running[-1] / 2, running, transform.f), transform.f[1])
    fills = ramp(loud.max(axis=1).sum() / max(in_cone.sum(), 1), *_FILLS)
    certainty = float(fills * ramp(1 / (median * outside), *_LOWER))
    return certainty / median + (1 - certainty) * whole, certainty


def ground_roll(
    data: ndarray, model: ndarray, period: float, aliased_from: float, certainty: float
) -> ndarray:
    """Return the noise to subtract from a shot, by the formula above.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    model : ndarray, shape (nx, nt)
        What the slow lines of the panel predict.
    period : float
        The dominant period of the noise, in samples.
    aliased_from : float
        The lowest frequency, in cycles per sample, at which a reflection can pass for a slow line.
        The gate is always open below it.
    certainty : float
        How surely there is ground roll, from 0 to 1. It scales k.

    Returns
    -------
    ndarray, shape (nx, nt)
        The data less the signal.
    """
    transform = _transform(period, data.shape[1])
    of_data, of_model = transform.stft(data), transform.stft(model)
    power, noise = _power(of_data), _power(of_model)
    little = np.quantile(power, _LITTLE, axis=0) + 1e-9 * power.mean() + TINY_DOUBLE
    is_quiet = (little / (noise + little)) ** 2 + TINY_DOUBLE

    def on_quiet_traces(values: ndarray) -> ndarray:
        return np.asarray(np.average(values, axis=0, weights=is_quiet) + TINY_DOUBLE)

    gate = ramp(noise / on_quiet_traces(power), *_GATE)
    gate = np.maximum(gate, ramp(transform.f / aliased_from, *_UNALIASED)[:, None])
    left = of_data - gate * of_model
    signal = on_quiet_traces(power_left := _power(left))
    is_loud = ramp(noise / signal, *_LOUD)
    shares = np.maximum(power_left - signal, 0) / (noise + signal)
    unfitted = _COUNTS * np.vdot(is_loud, shares) / (is_loud.sum() + 1)
    share = certainty * min(unfitted, _MOST_UNFITTED) * ramp(unfitted, *_WORTH_SCALING)
    kept = left * signal / (signal + share * gate * noise)
    removed = transform.istft(of_data - kept, k1=data.shape[1])
    is_exact = ramp(unfitted, *_EXACT) * ramp(is_loud.mean(), *_MEASURED)
    return np.asarray(removed + is_exact * (model - removed))


def _transform(period: float, samples: int) -> Any:
    from scipy.signal import ShortTimeFFT

    hop = max(1, min(round(_WINDOW_PERIODS * period), samples) // 4)
    return ShortTimeFFT(np.hanning(4 * hop + 1)[:-1], hop, fs=1)


def _power(spectra: ndarray) -> ndarray:
    """Return the local power of short-time spectra, which are (traces, frequencies, windows)."""
    return blurred((abs(spectra) ** 2).astype(np.float32), _LOCAL).astype(np.float64)
