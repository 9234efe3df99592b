"""One gather as a method sees it, and what is learnt of its traces on the way."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..dsp.bias import mean_level, steady_level
from ..dsp.mutes import recorded
from ..dsp.outliers import OutlierFinder
from ..dsp.spectra import dominant_period, power_spectrum
from ..dsp.statics import delayed, regress
from ..geometry import Gather, Geometry
from ..solvers.cg import energy

# Gains and statics are taken up once they predict this share of a residual.
_WORTH_ADAPTING = 0.04
_DISTRUSTED = 0.1


@dataclass(frozen=True)
class Treatment:
    """`adapt=None` is where that predicts better. A `linear` treatment has a linear bias."""

    robust: bool = False
    adapt: bool | None = False
    remove_bias: bool = False
    linear: bool = False


class Traces:
    """recorded = bias + gain * (data, delayed by a static) + outliers, trace by trace.

    `data` and `weights` are (nx, nt), and are what a method should fit.
    `trace_weights` are the user's, and zero on dead traces.
    """

    def __init__(self, gather: Gather, geometry: Geometry, treatment: Treatment) -> None:
        samples, self.missing = gather.samples, gather.missing
        weights = np.ones(len(samples), np.float32) if gather.weights is None else gather.weights
        self.samples, self.geometry, self.treatment = samples, geometry, treatment
        self._peaks = np.maximum(samples.max(axis=1), -samples.min(axis=1))
        self.trace_weights = weights * (self._peaks > 0)
        self.gains, self.statics = np.ones(len(samples)), np.zeros(len(samples))
        self.adapted = self._is_filled = False
        self.bias = np.zeros((len(samples), 1), np.float32)
        self.centred = samples
        if treatment.remove_bias:
            live = self.live.astype(np.float32)
            self.bias = (mean_level if treatment.linear else steady_level)(samples, live)
            self.centred = np.subtract(samples, np.multiply(live, self.bias, out=live), out=live)
        if ((weights == 0) & (self._peaks > 0)).any():
            self.centred = self.centred * (weights > 0)[:, None]
        self.data = self.centred
        self.inliers = self.find_outliers() if treatment.robust else None

    @cached_property
    def live(self) -> ndarray:
        live = recorded(self.samples) & (self.trace_weights > 0)[:, None]
        return live if self.missing is None else live & ~self.missing

    @cached_property
    def holes(self) -> ndarray | None:
        """Missing samples with recorded ones above them. The rest are a mute."""
        if self.missing is None:
            return None
        holes = self.missing & np.logical_or.accumulate(self.live, axis=1)
        return holes if holes.any() else None

    @cached_property
    def spectrum(self) -> ndarray:
        """The power of a typical trace, from zero to Nyquist. Outside the band it is a floor."""
        geometry, power = self.geometry, power_spectrum(self.centred, self.order)
        hertz = np.linspace(0, 0.5 / geometry.time.d, len(power))
        inside = (hertz >= geometry.fmin - hertz[1]) & (hertz <= geometry.fmax + hertz[1])
        power = np.where(inside, power, power[inside].min()) if inside.any() else power
        return power / power.mean()

    @cached_property
    def top(self) -> float:
        """The frequency above which the gather holds nothing but white noise."""
        power, nyquist = self.spectrum, 0.5 / self.geometry.time.d
        floor = max(float(power.min()), 1e-9 * float(power.max()))
        if self.geometry.fmax < nyquist or floor > 0.3:
            return nyquist
        return (np.flatnonzero(power > 2 * floor)[-1] / (len(power) - 1) + 0.02) * nyquist

    @cached_property
    def period(self) -> float:
        """The dominant one, in samples."""
        return dominant_period(self.spectrum, self.samples.shape[1])

    @cached_property
    def order(self) -> ndarray:
        """The live traces, each beside the next."""
        order = self.geometry.neighbours
        return order[self.trace_weights[order] > 0]

    @property
    def learns(self) -> bool:
        """Whether a prediction could change anything."""
        return len(self.order) >= 5 and (self.treatment.robust or self.treatment.adapt is not False)

    @property
    def weights(self) -> ndarray:
        weights = self.live * (self.trace_weights * self._gain_weights).astype(np.float32)[:, None]
        return weights if self.inliers is None else weights * self.inliers

    @property
    def distrusted(self) -> ndarray:
        """The traces on which something has lost most of its weight."""
        if self.inliers is None:
            return np.zeros(0, int)
        return np.flatnonzero(self.inliers.min(axis=1) < _DISTRUSTED)

    def without_outliers(self) -> tuple[ndarray, ndarray]:
        """Data and trace weights, for methods that cannot weigh single samples.

        Outliers are faded out, and a trace's weight falls with the share that it loses.
        """
        weights = self.trace_weights * self._gain_weights
        if self.inliers is None and (self.holes is None or self._is_filled):
            return self.data, weights
        present = np.ones(1, np.float32) if self.inliers is None else self.inliers
        data, expected = self.data * present, self.live
        if self.holes is not None and not self._is_filled:
            present, expected = present * ~self.holes, self.live | self.holes
        lost = ((1 - present) ** 2 * expected).sum(1) / np.maximum(expected.sum(1), 1)
        kept = 1 / np.sqrt(1 + (50 * lost) ** 2)
        return data, weights * kept / kept[self.order].max()

    def fill_holes(self, prediction: ndarray) -> None:
        assert self.holes is not None
        self.data, self._is_filled = np.where(self.holes, prediction, self.data), True

    def as_recorded(self, prediction: ndarray) -> ndarray:
        """A prediction of `data`, with the traces' gains and statics."""
        if not self.adapted:
            return prediction
        return delayed(prediction, self.statics) * self.gains.astype(np.float32)[:, None]

    def learn(self, prediction: ndarray) -> bool:
        """Judge the traces anew by a prediction of `data`. True if a new fit would differ."""
        before = self.distrusted
        if self.treatment.robust:
            residual = (self.centred - self.as_recorded(prediction)) * self.live
            self.inliers = self.find_outliers(residual)
        adapted = self.treatment.adapt is not False and self._adapt(prediction)
        return adapted or not np.isin(self.distrusted, before).all()

    def has_loud_traces(self) -> bool:
        """Whether there are outliers. A look at each trace's peak often spares the search."""
        order = self.order
        if len(order) < 5:
            return False
        peaks = (self._peaks - abs(self.bias[:, 0]))[order]
        beside, last = abs(np.arange(len(peaks))[:, None] + np.arange(-3, 4)), len(peaks) - 1
        around = peaks[last - abs(last - beside)]
        if not (peaks > 3 * np.sort(around, axis=1)[:, 3]).any():
            return False
        inliers = self.find_outliers()
        return inliers is not None and bool(inliers.min() < _DISTRUSTED)

    def find_outliers(self, residual: ndarray | None = None) -> ndarray | None:
        """Sample weights, from the data or from their residual. None if all are 1."""
        if len(self.order) < 5:
            return None
        finder, order = self._finder, self.order
        data = self.centred[order] / self.peak
        if residual is None:
            found = finder.weights(data)
        else:
            found = finder.weights(data, residual[order] / self.peak, self._local_power)
        if found is None:
            return None
        inliers = np.ones(self.samples.shape, np.float32)
        inliers[order] = found
        return inliers

    @property
    def _gain_weights(self) -> ndarray:
        """A weak trace's noise grows when its gain is undone. A loud one earns no more say."""
        return np.minimum(abs(self.gains), 1)

    @cached_property
    def peak(self) -> np.float32:
        return max(self.centred.max(), -self.centred.min()) or np.float32(1)

    @cached_property
    def _finder(self) -> OutlierFinder:
        geometry = self.geometry
        times = geometry.arrival(
            np.zeros(1), geometry.moveouts[:: 1 + geometry.rows // 500, self.order]
        )
        reach = abs(np.diff(times)).max(axis=0) / geometry.time.d
        return OutlierFinder(self.live[self.order], self.period, reach)

    @cached_property
    def _local_power(self) -> ndarray:
        power = self._finder.power(self.centred[self.order] / self.peak)
        reference = self._finder.reference(power)
        if self.inliers is None:
            return np.maximum(reference, power)
        return np.maximum(reference, power * self.inliers[self.order, :: self._finder.block] ** 2)

    def _adapt(self, prediction: ndarray) -> bool:
        residual, prediction = (self.data - prediction) / self.peak, prediction / self.peak
        weights = self.weights
        gains, statics, share = regress(residual, prediction, weights, self.period)
        # Nor are they worth a change to data that are already fitted to a percent.
        negligible = share * energy(residual * weights) < 1e-4 * energy(prediction * weights)
        if (share < _WORTH_ADAPTING or negligible) and not (self.adapted or self.treatment.adapt):
            return False
        # What all traces share belongs in the panel.
        gains = (1 + gains) / max(1 + np.median(gains[self.order]), 0.5)
        statics -= np.median(statics[self.order])
        gains = np.where(self.trace_weights > 0, self.gains * gains, 1)
        self.gains = np.copysign(np.clip(abs(gains), 0.2, 10), gains)
        statics = np.clip(self.statics + statics, -self.period / 4, self.period / 4)
        self.statics, self.adapted = statics * (self.trace_weights > 0), True
        self.data = delayed(self.centred, -self.statics) / self.gains.astype(np.float32)[:, None]
        self.data *= self.live
        self._is_filled = False
        return True
