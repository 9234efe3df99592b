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

from ..base.numbers import TINY_DOUBLE
from ..dsp.band import Band
from ..dsp.smoothing import blurred, ramp

# A window is this many periods of the noise long. Powers are smoothed over these many traces,
# frequencies and windows.
_WINDOW_PERIODS, _LOCAL = 2.8, (0.5, 0.4, 0.5)
# A trace holds little noise if N is under this quantile of the data's power over the traces.
_LITTLE = 0.25
# The gate opens as N rises through these multiples of the quiet traces' power.
_GATE = 1.5, 4.0
# It is held open as the frequency falls through these shares of the first that is aliased.
_UNALIASED = 1.0, 0.7
# k is measured where N rises through these multiples of S. The signal is louder than S there too,
# so half of what is left counts. k is at most 0.3, and fades out under 0.01.
_LOUD, _COUNTS, _MOST_UNFITTED, _WORTH_SCALING = (100.0, 1000.0), 0.5, 0.3, (0.003, 0.01)
# The plain subtraction is used as k falls through these, if it was measured on these shares of the
# spectrum.
_EXACT, _MEASURED = (0.001, 0.0006), (0.0005, 0.002)
# The noise stands out where the data's power rises through these multiples of the quiet traces',
# and through these shares of the strongest frequency's.
_STANDS_OUT, _AUDIBLE = (10.0, 100.0), (0.03, 0.3)
# There is ground roll as that holds in these shares of the cone, and as its period passes these
# multiples of the signal's. Reflections stand out on the near traces too, but at their own period.
_FILLS, _LOWER = (0.04, 0.06), (1.1, 1.35)
# The signal's period is that outside the cone. This share of the cone counts, if nothing is there.
_OF_THE_CONE = 0.001
# The noise is sought in windows that suit this multiple of the data's period.
_LONGER = 2.5


def period_of_the_noise(data: ndarray, is_slow: ndarray) -> tuple[float, float]:
    """Return the noise's period, and from 0 to 1 how surely there is any.

    `is_slow` marks the samples of the cone, which arrive later than the cut's velocity would.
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
    """Return the noise to subtract, by the formula above.

    Below the frequency `aliased_from`, in cycles a sample, no reflection can pass for a slow line,
    and the gate is always open. k is scaled by the `certainty` that there is ground roll.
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
