"""The frequencies that a gather holds. Here they are in cycles per sample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from .smoothing import ramp, smooth
from .spectra import fast_length

NYQUIST = 0.5
# The band is measured on about so many traces.
_TRACES = 24
# A tail is faint if it holds less than this share of the energy, and of the noise floor's energy.
_FAINT, _FAINT_OVER_FLOOR = 1e-4, 0.5


@dataclass(frozen=True, eq=False)
class Band:
    """A band says how a gather's power is spread over frequency.

    `power` is that of a typical trace from zero to Nyquist, smoothed, with a mean of 1. `samples`
    is the length of a trace. `is_limited` says that the user has set the band's top.
    """

    power: ndarray
    samples: int
    is_limited: bool = False

    @classmethod
    def of(cls, data: ndarray, traces: ndarray, lowest: float, highest: float) -> "Band":
        """Return the band, measured on some of these traces.

        Outside lowest..highest it has a floor.
        """
        power = _median_power(data[traces[:: max(1, len(traces) // _TRACES)]])
        cycles = np.linspace(0, NYQUIST, len(power))
        inside = (cycles >= lowest - cycles[1]) & (cycles <= highest + cycles[1])
        if inside.any():
            power = np.where(inside, power, power[inside].min())
        return cls(power / power.mean(), data.shape[1], highest < NYQUIST)

    @cached_property
    def cycles(self) -> ndarray:
        return np.linspace(0, NYQUIST, len(self.power))

    @cached_property
    def period(self) -> float:
        """Return the dominant period in samples, at most a quarter of the record."""
        # Squaring the power discounts white noise.
        dominant = float(np.average(self.cycles, weights=self.power**2))
        return 1 / max(dominant, 4 / self.samples)

    @cached_property
    def top(self) -> float:
        """Return the frequency above which the gather holds nothing but white noise."""
        floor = max(float(self.power.min()), 1e-9 * float(self.power.max()))
        loudest_above = np.maximum.accumulate(self.power[::-1])
        share_with_signal = ramp(loudest_above / floor, 1.5, 2.5).mean() + 0.02
        # Where the floor is much of the power, it may as well be a broadband signal.
        doubt = max(float(ramp(floor, 0.2, 0.4)), self.is_limited)
        return NYQUIST * float(share_with_signal + doubt * (1 - share_with_signal))

    @cached_property
    def top_to_subtract(self) -> float:
        """Return a `top` that may also leave out a faint tail, which a mute's edge would swamp."""
        floor = float(self.power.min())
        from_above = np.cumsum(self.power[::-1] - floor) / len(self.power)
        faint = min(_FAINT_OVER_FLOOR * floor, _FAINT)
        return min(self.top, float(np.interp(faint, from_above, self.cycles[::-1])))

    def below(self, share: float | ndarray) -> ndarray:
        """Return the frequency below which this share of the energy lies."""
        return np.asarray(np.interp(share, np.cumsum(self.power) / self.power.sum(), self.cycles))


def _median_power(traces: ndarray) -> ndarray:
    """Return the median power spectrum of traces at equal energy, which no bad trace can set."""
    peaks = abs(traces).max(axis=1, keepdims=True)
    if not peaks.any():
        return np.ones(2)
    padded = np.zeros((np.count_nonzero(peaks), fast_length(traces.shape[1])), np.float32)
    padded[:, : traces.shape[1]] = (traces / np.where(peaks, peaks, 1))[peaks[:, 0] > 0]
    power = abs(np.fft.rfft(padded, norm="ortho")) ** 2
    ranked = np.divide(power.T, power.mean(axis=1), order="C")
    ranked.sort()
    middle = np.add(ranked[:, len(padded) // 2], ranked[:, (len(padded) - 1) // 2], dtype="f8") / 2
    return smooth(middle + 1e-30, len(middle) / 60)
