"""How well a raw gather stacks along hyperbolas."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.band import Band
from ..dsp.smoothing import block_means, running_sum
from ..dsp.spectra import GUARD_SAMPLES, Spectrum, fast_length
from ..geometry import Axis, Gather
from ..kernels.native.loading import call

# Factor by which the traces are oversampled. They are then read at the nearest point.
_REFINEMENT = 2
# More traces than this tell no more of a velocity.
_MOST_TRACES = 64
# Half-length of the AGC window, in periods.
_GAIN_PERIODS = 2
# The AGC lifts no power that is under this share of the trace's median.
_QUIETEST = 1e-3
# The moveout of wider angles is no hyperbola: they fade out as t / t0 - 1 passes through these.
_WIDE = 0.3, 0.5
# Half-length of the semblance window, in intercept times.
_SMOOTHING = 2
# Semblance is halved where there is only this share of the greatest number of pairs of traces.
_FEW = 0.03
# Number of empty traces that are added to the fold, since a few traces agree by chance.
_MORE_TRACES = 8
# No gain lifts a power under this, which is only rounding.
_SILENT = 1e-12


class Sums(NamedTuple):
    """Sums along hyperbolas, each of shape (t0, velocities).

    They are the power of the `stack`, the total `power` of its traces, the sum of their weights,
    and that sum without the traces that are muted there.
    """

    stack: ndarray
    power: ndarray
    fold: ndarray
    live_fold: ndarray


class Scanner:
    """A scanner holds a gather's live traces as analytic signals, and reads them along curves.

    `period` is the dominant one, in the unit of `time`. `scale` times an offset is a distance.
    """

    def __init__(self, gather: Gather, scale: float) -> None:
        live = np.flatnonzero(gather.live_traces)
        live = live[np.argsort(gather.distances[live], kind="stable")]
        live = live[np.linspace(0, len(live) - 1, min(len(live), _MOST_TRACES)).astype(int)]
        self.time, self.distances = gather.time, (scale * gather.distances[live]).astype("f4")
        self.is_recorded = gather.recorded[live]
        traces = gather.samples[live] * self.is_recorded
        traces /= abs(traces).max(axis=1, keepdims=True)
        self._samples_per_period = Band.of(traces, np.arange(len(live)), 0, np.inf).period
        self.period = self._samples_per_period * self.time.d
        self.signals = _analytic(traces)
        self.times = self.time.o + self.time.d / _REFINEMENT * np.arange(self.signals.shape[1])

    @cached_property
    def gained(self) -> ndarray:
        """Return the signals at an even power, so that weak primaries count like strong events."""
        block = max(1, round(_REFINEMENT * self._samples_per_period))
        power = running_sum(block_means(abs(self.signals) ** 2, block), _GAIN_PERIODS, 1)
        level = np.sqrt(power + _QUIETEST * np.median(power, axis=1, keepdims=True) + _SILENT)
        return self.signals / np.repeat(level, block, axis=1)[:, : self.signals.shape[1]]

    def semblance(self, t0: ndarray, velocities: ndarray, chance: float = 1.0) -> ndarray:
        """Measure the semblance of the gained traces along hyperbolas.

        Parameters
        ----------
        t0 : ndarray, shape (n,)
            Zero-offset times.
        velocities : ndarray, shape (n, tried)
            The rms velocities to try at each time.
        chance : float
            The share by which a stack must exceed the power of its traces. Random noise seldom
            does.

        Returns
        -------
        ndarray, shape (n, tried)
            The semblance, from 0 to 1.
        """
        sums = self.along_hyperbolas(self.gained, t0, velocities)
        shared = running_sum(sums.stack - (1 + chance) * sums.power, _SMOOTHING, 0)
        most = running_sum(sums.power * (sums.live_fold + _MORE_TRACES), _SMOOTHING, 0)
        # A few traces, as in a mute or at the record's end, agree too easily.
        return np.asarray(np.maximum(shared, 0) / (most + _FEW * most.max() + TINY))

    def along_hyperbolas(
        self, signals: ndarray, t0: ndarray, velocities: ndarray, wide: tuple[float, float] = _WIDE
    ) -> Sums:
        """Stack traces along hyperbolas.

        Parameters
        ----------
        signals : ndarray of complex, shape (traces, fine samples)
            Analytic signals like `signals`, of the nearest traces or of all.
        t0 : ndarray, shape (n,)
            Zero-offset times.
        velocities : ndarray, shape (n, tried)
            The rms velocities to try at each time.
        wide : tuple of float
            The stretches, t / t0 - 1, between which a trace fades out.

        Returns
        -------
        Sums
            The sums for each intercept time and velocity.
        """
        sums = np.zeros((len(Sums._fields), *velocities.shape), np.float32)
        sampling = np.float32(self.time.o), np.float32(self.time.d / _REFINEMENT)
        curves = self.distances, t0.astype(np.float32), velocities.astype(np.float32, order="C")
        signals = np.ascontiguousarray(signals, np.complex64)
        call("hyperbolas.stack", signals, *sampling, *curves, *map(np.float32, wide), sums)
        return Sums(*sums)


def intercepts(time: Axis, step: float) -> ndarray:
    """Return the positive times of a record, at this step."""
    return np.arange(max(time.o, 0) + step, time.o + time.n * time.d, step)


def _analytic(traces: ndarray) -> ndarray:
    """Return finely sampled analytic signals, with a zero at each end for what lies beyond."""
    length = fast_length(traces.shape[1] + GUARD_SAMPLES)
    count, top = traces.shape[1], length // 2 - 1
    spectra = Spectrum(count, 1.0, length, 1, top, compiled=True).analyse(traces.astype("f4"))
    fine = Spectrum(_REFINEMENT * count, 1.0, _REFINEMENT * length, 1, top, compiled=True)
    signals = np.empty((len(traces), fine.nt), np.complex64)
    signals.real, signals.imag = fine.synthesise(spectra, 0.5), fine.synthesise(spectra, -0.5j)
    signals[:, [0, -1]] = 0
    return signals
