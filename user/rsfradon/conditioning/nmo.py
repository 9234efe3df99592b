"""Normal moveout, t^2 = t0^2 + (x / v(t0))^2, and its inverse for what is to be subtracted."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..dsp.smoothing import ramp
from ..dsp.spectra import GUARD_SAMPLES, fast_length
from ..dsp.zeros import recorded
from ..geometry import Axis, Gather
from .mute import mute_above

# Traces are interpolated linearly between so many band-limited points to a sample.
_REFINEMENT = 4
# A prediction is whole up to the stretch limit, so that a mute there shows no trace of what was
# removed. It fades out over so many samples more.
_FADE_SAMPLES = 3


class NormalMoveout:
    """This corrects traces at these `distances`, with a velocity for each sample of `time`.

    The corrected gather is `live` where t / t0 - 1 is at most `stretch`, and in the fade.
    """

    def __init__(self, time: Axis, distances: ndarray, velocities: ndarray, stretch: float) -> None:
        t0 = time.values
        arrivals = np.hypot(t0, distances[:, None] / velocities)
        is_unstretched = arrivals <= (1 + stretch) * t0
        is_unstretched[:, :-_FADE_SAMPLES] |= is_unstretched[:, _FADE_SAMPLES:]
        is_unstretched &= t0 > 0
        # Where a later t0 would arrive earlier, one raw sample would be used twice.
        latest = np.maximum.accumulate(np.where(is_unstretched, arrivals, -np.inf), axis=1)
        self._places = (arrivals - time.o) / time.d
        self.live = is_unstretched & (arrivals == latest) & (self._places <= time.n - 1)

    def apply(self, raw: Gather) -> Gather:
        """Return the corrected gather. It has zeros where it is not live, or was muted."""
        nearest = np.rint(self._places).astype(np.intp).clip(0, self.live.shape[1] - 1)

        def corrected(mask: ndarray) -> ndarray:
            return np.asarray(np.take_along_axis(mask, nearest, axis=1) & self.live)

        is_live = recorded(raw.samples)
        if raw.mute_times is not None:
            is_live = mute_above((raw.mute_times - raw.time.o) / raw.time.d, is_live).live > 0
        samples = _sampled(raw.samples, self._places) * corrected(is_live)
        missing = None if raw.missing is None else corrected(raw.missing)
        return replace(raw, samples=samples, missing=missing, mute_times=None)

    def restore(self, corrected: ndarray, beyond: ndarray | None = None) -> ndarray:
        """Return the first few corrected traces at their raw times.

        At the stretch limit they fade into the raw traces `beyond`, or into zeros.
        """
        samples = np.arange(corrected.shape[1])
        places, weights = np.zeros(corrected.shape), np.zeros(corrected.shape, np.float32)
        for i in np.flatnonzero(self.live[: len(corrected)].any(axis=1)):
            raw_places = self._places[i, self.live[i]]
            places[i] = np.interp(samples, raw_places, samples[self.live[i]])
            fade = ramp(places[i] - places[i, 0], 0, _FADE_SAMPLES - 1)
            weights[i] = fade * (samples <= raw_places[-1] + 1)
        raw = _sampled(corrected, places) * weights
        return raw if beyond is None else raw + (1 - weights) * beyond


def _sampled(traces: ndarray, places: ndarray) -> ndarray:
    """Return each trace at its own places, which are counted in samples."""
    length = fast_length(traces.shape[1] + GUARD_SAMPLES)
    spectra = np.fft.rfft(traces, length, norm="ortho")
    # Linear interpolation takes this much of each frequency on average.
    loss = np.sinc(np.fft.rfftfreq(length) / _REFINEMENT) ** 2
    spectra *= (np.sqrt(_REFINEMENT) / loss).astype(np.float32)
    fine = np.fft.irfft(spectra, _REFINEMENT * length, norm="ortho")
    places = _REFINEMENT * places.clip(0, traces.shape[1] - 1)
    below = places.astype(np.intp)
    before, after = (np.take_along_axis(fine, at, axis=1) for at in (below, below + 1))
    return np.asarray(before + (after - before) * (places - below).astype(np.float32))
