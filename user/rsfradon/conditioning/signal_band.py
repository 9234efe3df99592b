"""Set aside what lies outside the signal's band, so that it steers no mute, weight or axis.

That is what fmin= and fmax= exclude, and any hump of the spectrum that a valley parts from the
signal, and that neighbouring traces do not share. It is never fitted, and stays in the signal.
Frequencies here are in cycles per sample.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..dsp.band import NYQUIST
from ..dsp.low_pass import slow_part
from ..dsp.smoothing import quantile, ramp
from ..dsp.spectra import fast_length
from ..geometry import Gather, Geometry
from .treatment import Treatment

# Number of groups of adjacent traces on which the spectrum is measured.
_RUNS = 3
# Number of traces in a group.
_RUN_TRACES = 8
_FEWEST_TRACES, _FEWEST_SAMPLES = 3, 64
# Single precision resolves this share of a trace's energy.
_LEAST_SHARE = 1e-12
# The spectrum is averaged in bands that are 10% of their frequency wide, and lie 10% apart.
_BAND_WIDTH, _BAND_STEP = 0.1, 1.1
# Under the taper, one frequency in 3 is independent of the others.
_TAPER_BINS = 3

# Squared coherence of adjacent traces, less that of chance, at which a band holds signal.
_COHERENT = Ramp(zero_at=0.1, one_at=0.3)
# Power of a hump of the spectrum, over that of its valley, at which the hump is noise.
_PROMINENT = Ramp(zero_at=3.0, one_at=10.0)
# Energy of a hump below the signal's band, over the signal's, at which it is set aside.
_LOW_MATTERS = Ramp(zero_at=0.002, one_at=0.01)
# The same for a hump above the band, which may be aliased signal.
_HIGH_MATTERS = Ramp(zero_at=0.5, one_at=2.0)
# Low-frequency energy of a trace, over the usual energy, at which the trace has swell noise.
_HAS_SWELL = Ramp(zero_at=0.2, one_at=0.5)
# Share of the traces that must have swell noise. On fewer it is left to robust=.
_WIDESPREAD = Ramp(zero_at=0.07, one_at=0.15)

# Frequency in Hz at which a hump is swell noise. Ground roll lies higher.
_SWELL_HERTZ = Ramp(zero_at=6.0, one_at=4.0)
# Data with a Nyquist frequency of 50 Hz or more hold no reflection as low as swell.
_EXPLORATION_NYQUIST = 50.0
# The filters at the user's limits fall off over this factor of frequency, outside the band.
_SKIRT = 1.3
# Noise above the band would ring at the ends of the record. They are tapered over this many samples
# for each neper by which its energy exceeds _RINGS_FROM times the rest.
_FADE_SAMPLES = 5.0
# Ratio of the noise's energy to the rest at which that taper begins.
_RINGS_FROM = 10.0
# The taper is undone afterwards wherever its gain is above this.
_FAINTEST = 0.1


class Bands(NamedTuple):
    """Each band has a centre, the gather's `power` there, and `evidence` from 0 to 1 of signal."""

    cycles: ndarray
    power: ndarray
    evidence: ndarray

    @property
    def energy(self) -> ndarray:
        return np.asarray(self.power * np.gradient(self.cycles))


class Hump(NamedTuple):
    """Noise peaks at the band `peak`, beyond the band `valley`. `weight` is how surely it does."""

    peak: int
    valley: int
    weight: float


def remove_out_of_band(gather: Gather, geometry: Geometry, treatment: Treatment) -> Gather:
    """Return the gather less what lies outside its signal's band, or itself if nothing does."""
    order = geometry.trace_order[gather.live_traces[geometry.trace_order]]
    if not treatment.removes_bias or len(order) < _FEWEST_TRACES or gather.time.n < _FEWEST_SAMPLES:
        return gather
    step = gather.time.d * treatment.seconds_per_unit
    bands = _measured(gather, order, _SWELL_HERTZ.zero_at * step)
    hertz = bands.cycles / step
    is_swell = ramp(hertz, *_SWELL_HERTZ)
    if geometry.curve.family.follows_nmo and hertz[-1] >= _EXPLORATION_NYQUIST:
        bands = bands._replace(evidence=bands.evidence * (1 - is_swell))
    low, high = _hump(bands, -1, _LOW_MATTERS), _hump(bands, 1, _HIGH_MATTERS)
    samples = gather.samples
    if weight := low.weight * is_swell[low.peak]:
        samples = samples - weight * _swell(gather, bands.cycles[low.valley])
    lowest, highest = geometry.fmin * gather.time.d, geometry.fmax * gather.time.d
    cuts = [(bands.cycles[high.valley] / _SKIRT**0.5, _SKIRT, high.weight)]
    if not treatment.keeps_amplitudes:
        cuts += [(lowest, 1 / _SKIRT, 0 < lowest < NYQUIST), (highest, _SKIRT, highest < NYQUIST)]
    if cuts := [cut for cut in cuts if cut[2]]:
        samples = np.where(gather.recorded, _filtered(samples, cuts, bands), samples)
    return gather if samples is gather.samples else replace(gather, samples=samples.astype("f4"))


def _swell(gather: Gather, limit: float) -> ndarray:
    """Return what lies below the limit, unless only a few traces hold much of it."""
    slow, live = slow_part(gather.samples, gather.recorded, limit), gather.live_traces
    below, rest = (np.sum(one.astype("f8") ** 2, axis=1) for one in (slow, gather.samples - slow))
    usual = min(below[live].mean(), quantile(rest[live], 0.5)) + TINY_DOUBLE
    return slow * np.float32(ramp(ramp(below[live] / usual, *_HAS_SWELL).mean(), *_WIDESPREAD))


def _measured(gather: Gather, order: ndarray, swell: float) -> Bands:
    """Return the spectrum of a few runs of traces, which count alike above the `swell`."""
    length = min(_RUN_TRACES, len(order))
    starts = np.linspace(0, len(order) - length, _RUNS).astype(int)
    chosen = order[starts[:, None] + np.arange(length)].ravel()
    size = fast_length(gather.time.n)
    spectra = np.fft.rfft(
        _tapered(gather.samples[chosen], gather.recorded[chosen]), size, -1, "ortho"
    )
    above = ramp(np.fft.rfftfreq(size), swell, 2 * swell) + _LEAST_SHARE
    spectra /= np.sqrt(abs(spectra) ** 2 @ above + TINY)[:, None]
    spectra = spectra.reshape(_RUNS, length, -1)
    cycles, bells = _bells(size)
    power = (abs(spectra) ** 2).sum(axis=1) @ bells + TINY
    shared = (spectra[:, 1:] * spectra[:, :-1].conj()).sum(axis=1)
    coherence = ((shared.real @ bells) ** 2 + (shared.imag @ bells) ** 2) / power.astype("f8") ** 2
    chance = np.minimum(_TAPER_BINS * (bells**2).sum(axis=0), 1) / (length - 1)
    return Bands(cycles, power.mean(axis=0), ramp(coherence.mean(axis=0) - chance, *_COHERENT))


def _tapered(traces: ndarray, live: ndarray) -> ndarray:
    """Return the traces without their means, and faded out at their mutes."""
    first, after = live.argmax(axis=1), live.shape[1] - live[:, ::-1].argmax(axis=1)
    places = (np.arange(live.shape[1]) + 0.5 - first[:, None]) / (after - first)[:, None]
    taper = np.square(np.square(np.sin(np.pi * places.clip(0, 1).astype(np.float32))))
    traces = traces / (abs(traces).max(axis=1, keepdims=True) + TINY)
    return np.asarray((traces - (np.vecdot(traces, taper) / taper.sum(axis=1))[:, None]) * taper)


@lru_cache(4)
def _bells(size: int) -> tuple[ndarray, ndarray]:
    """Return the bands' centres, and (bins, bands): the weights of an FFT's bins in each."""
    bins = np.arange(size // 2 + 1)
    centres = bins[-1] / _BAND_STEP ** np.arange(np.log(bins[-1]) / np.log(_BAND_STEP))[::-1]
    distances = (bins[:, None] - centres) / np.maximum(_BAND_WIDTH * centres, 1)
    bells = np.maximum(1 - (distances / 2) ** 2, 0) ** 2
    return centres / size, (bells / bells.sum(axis=0)).astype(np.float32)


def _hump(bands: Bands, side: int, matters: tuple[float, float]) -> Hump:
    """Return the most prominent hump above the signal's peak, or for a `side` of -1 below it."""
    power, energy = bands.power, bands.energy
    is_crest = (power >= np.append(power[1:], 0)) & (power >= np.append(0, power[:-1]))
    signal = int((energy * bands.evidence * is_crest).argmax())
    outwards = np.arange(len(power))[signal::side]
    prominence = power[outwards] / np.minimum.accumulate(power[outwards])
    peak = int(prominence.argmax())
    valley = int(power[outwards[: peak + 1]].argmin())
    noise, rest = outwards[valley:], np.delete(energy, outwards[valley:]).sum() + TINY
    weight = bands.evidence[signal] * is_crest[signal] * ramp(prominence[peak], *_PROMINENT)
    weight *= ramp(energy[noise].sum() / rest, *matters)
    weight *= 1 - np.average(bands.evidence[noise], weights=energy[noise] + TINY_DOUBLE)
    return Hump(int(outwards[peak]), int(outwards[valley]), float(weight))


def _filtered(traces: ndarray, cuts: list[tuple[float, float, float]], bands: Bands) -> ndarray:
    """Return the traces under cuts, each of a limit, the factor of its skirt, and its weight."""
    count, gain = traces.shape[1], np.ones(traces.shape[1] + 1)
    for limit, skirt, weight in cuts:
        beyond = ramp(np.fft.rfftfreq(2 * count), limit, limit * skirt)
        gain *= 1 - weight * np.sin(np.pi / 2 * beyond) ** 2
    # Loud noise would ring where the record cuts it off.
    passed = np.interp(bands.cycles, np.fft.rfftfreq(2 * count), gain)
    above = bands.energy * (1 - passed) @ (np.arange(len(passed)) > passed.argmax())
    length = _FADE_SAMPLES * np.log1p(above / (_RINGS_FROM * (bands.energy @ passed) + TINY))
    ends = ramp(np.minimum(np.arange(count), np.arange(count)[::-1]) + 1, 0, 1 + length)
    fade = np.sin(np.pi / 2 * ends) ** 2
    traces = traces * fade
    # Mirrored traces have no step at their ends.
    passed = np.fft.irfft(np.fft.rfft(np.hstack([traces, traces[:, ::-1]])) * gain)[:, :count]
    return np.asarray(passed / np.maximum(fade, _FAINTEST))
