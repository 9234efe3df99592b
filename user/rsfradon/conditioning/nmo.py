"""Normal moveout, t^2 = t0^2 + (x / v(t0))^2, and its inverse for what is to be subtracted."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..dsp.interpolation import interpolated
from ..dsp.smoothing import ramp
from ..geometry import Axis, Gather

# A prediction is whole up to the stretch limit, so that a mute there shows no trace of what was
# removed. It fades out over so many samples more.
_FADE_SAMPLES = 3


@dataclass(frozen=True, eq=False)
class Velocity:
    """`values` are rms velocities, one for each sample of a gather.

    Nothing is corrected where t / t0 - 1 passes `stretch`. `scale` times an offset is a distance.
    """

    values: ndarray
    stretch: float
    scale: float = 1.0


class NormalMoveout:
    """This corrects traces at these `offsets`.

    The corrected gather is `live` up to the stretch limit, and in the fade beyond it.
    """

    def __init__(self, time: Axis, offsets: ndarray, velocity: Velocity) -> None:
        t0 = time.values
        arrivals = np.hypot(t0, velocity.scale * offsets[:, None] / velocity.values)
        is_unstretched = arrivals <= (1 + velocity.stretch) * t0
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

        samples = interpolated(raw.samples, self._places) * corrected(raw.recorded)
        missing = None if raw.missing is None else corrected(raw.missing)
        return replace(raw, samples=samples, missing=missing, live_times=None)

    def restore(self, corrected: ndarray, beyond: ndarray | None = None) -> ndarray:
        """Return the corrected traces at their raw times.

        At the stretch limit they fade into the raw traces `beyond`, or into zeros.
        """
        samples = np.arange(corrected.shape[1])
        places, weights = np.zeros(corrected.shape), np.zeros(corrected.shape, np.float32)
        for i in np.flatnonzero(self.live.any(axis=1)):
            raw_places = self._places[i, self.live[i]]
            places[i] = np.interp(samples, raw_places, samples[self.live[i]])
            fade = ramp(places[i] - places[i, 0], 0, _FADE_SAMPLES - 1)
            weights[i] = fade * (samples <= raw_places[-1] + 1)
        raw = interpolated(corrected, places) * weights
        return raw if beyond is None else raw + (1 - weights) * beyond
