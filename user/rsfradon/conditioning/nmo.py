"""Normal moveout, t^2 = t0^2 + (x / v(t0))^2, and its inverse for what is to be subtracted."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import ramp
from ..dsp.spectra import interpolated
from ..geometry import Axis, Gather

# Length of the fade beyond the stretch limit, in samples. The prediction is whole up to the limit,
# so that a later mute there shows no edge of what was removed.
_FADE_SAMPLES = 3
# NMO stretch, t / t0 - 1, at which a wavelet still counts as unstretched.
_WIDE = Ramp(zero_at=0.4, one_at=0.3)
# Time above the first multiple, in periods, at which the removal fades in.
_ABOVE_MULTIPLE = Ramp(zero_at=4.0, one_at=2.5)
# Time below the sea floor, in periods, at which the removal fades in. This limit matters at wide
# angles, where the first multiple approaches the sea floor.
_BELOW_FLOOR = Ramp(zero_at=1.0, one_at=2.0)


class SeaFloor(NamedTuple):
    """The sea floor has a two-way `time` and a `velocity`, with a `certainty` from 0 to 1.

    `period` is that of its wavelet.
    """

    time: float
    velocity: float
    period: float
    certainty: float

    @property
    def start(self) -> float:
        """Return the time at zero offset above which nothing is removed."""
        return 2 * self.time - _ABOVE_MULTIPLE.zero_at * self.period

    def peg_leg_velocities(self, t0: ndarray, velocities: ndarray) -> ndarray:
        """Return the rms velocities of first-order peg-legs, which cross the water twice more.

        Parameters
        ----------
        t0 : ndarray, shape (n,)
            Zero-offset times.
        velocities : ndarray, shape (n,)
            The rms velocities of the primaries at those times.

        Returns
        -------
        ndarray, shape (n,)
            The velocity of the peg-leg that arrives at each time.
        """
        earlier = np.maximum(t0 - self.time, 0)
        squares = earlier * np.interp(earlier, t0, velocities) ** 2 + self.time * self.velocity**2
        return np.sqrt(squares / (earlier + self.time))


class Lags(NamedTuple):
    """These `seconds` are by corrected time, and are as certain as the sea floor is."""

    seconds: ndarray
    certainty: float


@dataclass(frozen=True, eq=False)
class Velocity:
    """`values` are rms velocities, one for each sample of a gather.

    Nothing is corrected where t / t0 - 1 passes `stretch`. `scale` times an offset is a distance.
    Below the first multiple of the sea `floor`, the limit is higher by `more_stretch`: the
    strongest multiples lie there, and the wide-angle primaries do not. With `spares_top`, nothing
    is removed above that multiple. The limit also holds for the `picks`, if it was meant for those.
    All removal is scaled by the `trust` in these velocities.
    """

    values: ndarray
    stretch: float
    scale: float = 1.0
    floor: SeaFloor | None = None
    more_stretch: float = 0.0
    spares_top: bool = False
    picks: ndarray | None = None
    trust: float = 1.0


class NormalMoveout:
    """This corrects traces at these `offsets`.

    The corrected gather is `live` up to the stretch limit, and in the fade beyond it. Its
    samples have weights for being `removable`, and for being so `narrow` that they keep their
    wavelet. A sample `is_stacked` if it is within the usual limit, which the wide angles pass.
    """

    def __init__(self, time: Axis, offsets: ndarray, velocity: Velocity) -> None:
        t0 = time.values
        self._t0, self._distances, self._velocity = t0, velocity.scale * offsets, velocity
        arrivals = np.hypot(t0, self._distances[:, None] / velocity.values)
        removable, below = _below_first_multiple(arrivals, self._distances, velocity.floor)
        removable = removable if velocity.spares_top else np.ones(1, np.float32)
        self.removable = removable * np.float32(velocity.trust)
        stretches = arrivals / np.maximum(t0, TINY) - 1
        self.narrow = ramp(stretches, *_WIDE).astype(np.float32)
        self.is_stacked = stretches <= velocity.stretch
        limit = velocity.stretch + velocity.more_stretch * below
        is_unstretched = arrivals <= (1 + limit) * t0
        if velocity.picks is not None:
            sine = np.sqrt(1 - (1 + velocity.stretch) ** -2)
            is_unstretched &= arrivals * sine >= self._distances[:, None] / velocity.picks
        is_unstretched[:, :-_FADE_SAMPLES] |= is_unstretched[:, _FADE_SAMPLES:]
        is_unstretched &= t0 > 0
        # Where a later t0 would arrive earlier, one raw sample would be used twice.
        latest = np.maximum.accumulate(np.where(is_unstretched, arrivals, -np.inf), axis=1)
        self._places = (arrivals - time.o) / time.d
        self.live = is_unstretched & (arrivals == latest) & (self._places <= time.n - 1)

    @property
    def stretched(self) -> ndarray:
        """Return dt0 / dt: the factor by which each sample's wavelet has grown longer."""
        rates = np.diff(self._places, append=self._places[:, -1:] + 1)
        return np.asarray(1 / np.maximum(rates, TINY), np.float32)

    def peg_leg_lags(self, traces: ndarray) -> Lags | None:
        """Return the residual moveout of first-order peg-legs.

        No surface multiple has less.

        Parameters
        ----------
        traces : ndarray of int
            The indices of the traces across which it is measured.

        Returns
        -------
        Lags or None
            The moveout at each corrected time, or None without a sea floor.
        """
        floor, v, t0 = self._velocity.floor, self._velocity.values, self._t0
        if floor is None or not len(traces):
            return None
        t = np.maximum(t0, 2 * floor.time)
        slow, fast = (
            np.ptp(np.hypot(t, self._distances[traces, None] / np.interp(t, t0, one)), axis=0)
            for one in (floor.peg_leg_velocities(t0, v), v)
        )
        return Lags(np.asarray(slow - fast), floor.certainty)

    def apply(self, raw: Gather) -> Gather:
        """Return the corrected gather. It has zeros where it is not live, or was muted."""
        nearest = np.rint(self._places).astype(np.intp).clip(0, self.live.shape[1] - 1)

        def corrected(mask: ndarray) -> ndarray:
            return np.asarray(np.take_along_axis(mask, nearest, axis=1) & self.live)

        samples = interpolated(raw.samples, self._places) * corrected(raw.recorded)
        missing = None if raw.missing is None else corrected(raw.missing)
        known = None if raw.known is None else corrected(raw.recorded)
        return replace(raw, samples=samples, missing=missing, known=known, live_times=None)

    def at_corrected_times(self, raw: ndarray) -> ndarray:
        """Return samples, (nx, nt), after NMO, with zeros beyond the stretch limit."""
        return np.asarray(interpolated(raw, self._places) * self.live)

    def without_delays(self, raw: Gather, delays: ndarray) -> Gather:
        """Take residual statics, which were found after NMO, out of the raw gather.

        Parameters
        ----------
        raw : Gather
            The gather before NMO.
        delays : ndarray, shape (nx, nt) or (nx, 1)
            The delay of each corrected sample, in samples.

        Returns
        -------
        Gather
            The shifted raw gather.
        """
        samples = np.arange(raw.time.n)
        places, delays = np.tile(1.0 * samples, (len(delays), 1)), delays / self.stretched
        for i in np.flatnonzero(self.live.any(axis=1)):
            places[i] += np.interp(samples, self._places[i, self.live[i]], delays[i, self.live[i]])
        return replace(raw, samples=interpolated(raw.samples, places) * raw.recorded)

    def restore(self, corrected: ndarray, beyond: ndarray | None = None) -> ndarray:
        """Apply inverse NMO.

        Parameters
        ----------
        corrected : ndarray, shape (nx, nt)
            Samples after NMO.
        beyond : ndarray, shape (nx, nt), optional
            The raw samples to use past the stretch limit. The default is zero.

        Returns
        -------
        ndarray, shape (nx, nt)
            The samples at the recorded times.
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


def _below_first_multiple(
    arrivals: ndarray, x: ndarray, floor: SeaFloor | None
) -> tuple[ndarray, ndarray]:
    """Return weights for the samples that may lie below it, and for those that surely do."""
    if floor is None:
        return np.ones(1, np.float32), np.zeros(1)
    early = (np.hypot(2 * floor.time, x / floor.velocity)[:, None] - arrivals) / floor.period
    late = (arrivals - np.hypot(floor.time, x / floor.velocity)[:, None]) / floor.period
    is_below = np.minimum(ramp(early, *_ABOVE_MULTIPLE), ramp(late, *_BELOW_FLOOR))
    return (1 - floor.certainty * (1 - is_below)).astype(np.float32), floor.certainty * (
        is_below > 0
    )
