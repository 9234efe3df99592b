"""Band-limited interpolation along time."""

import numpy as np
from numpy import ndarray

from .spectra import GUARD_SAMPLES, fast_length

# Traces are interpolated linearly between so many band-limited points to a sample.
_REFINEMENT = 4


def interpolated(traces: ndarray, places: ndarray) -> ndarray:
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
