"""The frequencies that a gather holds. Here they are in cycles per sample."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from .smoothing import ramp, smooth
from .spectra import fast_length

NYQUIST = 0.5
# Approximate number of traces on which the band is measured.
_TRACES = 24
# A tail of the spectrum is negligible if it holds less than this share of the energy.
_FAINT = 1e-4
# It must also hold less than this share of the noise floor's energy.
_FAINT_OVER_FLOOR = 0.5
# The spectrum is smoothed over this share of the band up to Nyquist.
_SMOOTHING = 1 / 60
# Minimum number of dominant periods in a record.
_FEWEST_PERIODS = 4
# The noise floor is at least this share of the peak power, where single precision ends.
_LEAST_FLOOR = 1e-9
# Power over the noise floor at which a frequency holds signal.
_ABOVE_FLOOR = Ramp(zero_at=1.5, one_at=2.5)
# The top of the band lies this share of the Nyquist frequency above the last signal.
_MARGIN = 0.02
# Share of the energy in the noise floor at which that floor may be a broadband signal.
_BROADBAND = Ramp(zero_at=0.2, one_at=0.4)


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
        """Measure the band of a gather.

        Parameters
        ----------
        data : ndarray, shape (nx, nt)
            The gather.
        traces : ndarray of int
            The indices of the traces from which a sample is taken.
        lowest : float
            The lower limit of the band, in cycles per sample.
        highest : float
            The upper limit, in cycles per sample.

        Returns
        -------
        Band
            The band. Outside the user's limits its power is that of the noise floor.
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
        return 1 / max(dominant, _FEWEST_PERIODS / self.samples)

    @cached_property
    def top(self) -> float:
        """Return the frequency above which the gather holds nothing but white noise."""
        floor = max(float(self.power.min()), _LEAST_FLOOR * float(self.power.max()))
        loudest_above = np.maximum.accumulate(self.power[::-1])
        share_with_signal = ramp(loudest_above / floor, *_ABOVE_FLOOR).mean() + _MARGIN
        doubt = max(float(ramp(floor, *_BROADBAND)), self.is_limited)
        return NYQUIST * float(share_with_signal + doubt * (1 - share_with_signal))

    @cached_property
    def top_to_subtract(self) -> float:
        """Return a `top` that may also leave out a faint tail, which a mute's edge would swamp."""
        floor = float(self.power.min())
        from_above = np.cumsum(self.power[::-1] - floor) / len(self.power)
        faint = min(_FAINT_OVER_FLOOR * floor, _FAINT)
        return float(
            np.clip(np.interp(faint, from_above, self.cycles[::-1]), self.cycles[1], self.top)
        )

    def below(self, share: float | ndarray) -> ndarray:
        """Return the frequency below which this share of the energy lies.

        Parameters
        ----------
        share : float or ndarray
            A share of the energy, from 0 to 1.

        Returns
        -------
        ndarray
            The frequency in cycles per sample, in the shape of `share`.
        """
        return np.asarray(np.interp(share, np.cumsum(self.power) / self.power.sum(), self.cycles))


def _median_power(traces: ndarray) -> ndarray:
    """Return the median power spectrum of traces at equal energy, which no bad trace can set."""
    peaks = abs(traces).max(axis=1, keepdims=True)
    if not peaks.any():
        return np.ones(2)
    padded = np.zeros((np.count_nonzero(peaks), fast_length(traces.shape[1])), np.float32)
    padded[:, : traces.shape[1]] = (traces / np.where(peaks, peaks, 1))[peaks[:, 0] > 0]
    power = abs(np.fft.rfft(padded, norm="ortho")) ** 2
    rising = np.divide(power.T, power.mean(axis=1), order="C")
    rising.sort()
    middle = np.add(rising[:, len(padded) // 2], rising[:, (len(padded) - 1) // 2], dtype="f8") / 2
    return smooth(middle + TINY, _SMOOTHING * len(middle))
