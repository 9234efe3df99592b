"""One gather, as it travels from a format through a method and back."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .axis import Axis

# A sample that lies on a mute's time counts as live, within this share of a sample.
_ROUNDING = 1e-3

# A gather with under this share of non-zero samples is made of spikes.
_SPIKY = 0.05


class Aside(NamedTuple):
    """The `traces` of these numbers take no part, and the `samples` that they held are kept.

    Those that are `dead` are filled in by a fit. The others are padding or auxiliary.
    """

    traces: ndarray
    samples: ndarray
    dead: ndarray


class Slot(NamedTuple):
    """The numbers of `gathers` and of `traces` that are written before this gather."""

    gathers: int
    traces: int


@dataclass(frozen=True, eq=False)
class Gather:
    """A gather holds its samples, and all that the input says of its traces.

    `samples` are (traces, time.n), or with adj=n the rows of the panel that is to give them.
    `number` counts gathers and `first_trace` traces, both from 0 along the whole line. `offsets`,
    `weights` and `y` have one value a trace. `missing` marks samples that were not recorded; they
    hold zeros. `headers` are the format's own affair. Traces that are set `aside` by their headers
    hold zeros too. `live_times`, (traces, 2), are the times between which the traces are not
    muted, if the user has given them. `g` takes the offsets' place in a curve of the user's own.
    `guide` is a model of its noise from elsewhere. `key` holds the values of the headers that tell
    the gathers apart. `slot` is its place in the outputs, if that is not its place in the input.
    `neighbours` are the gathers beside it that are to be solved with it. One that `is_lead_in` is
    solved only for the next to start from, and is not written.
    """

    number: int
    first_trace: int
    time: Axis
    samples: ndarray
    offsets: ndarray
    weights: ndarray | None = None
    missing: ndarray | None = None
    headers: ndarray | None = None
    aside: Aside | None = None
    y: ndarray | None = None
    live_times: ndarray | None = None
    g: ndarray | None = None
    guide: ndarray | None = None
    key: tuple[float, ...] = ()
    slot: Slot | None = None
    neighbours: tuple["Gather", ...] = ()
    is_lead_in: bool = False

    @property
    def written_at(self) -> Slot:
        return self.slot or Slot(self.number, self.first_trace)

    @property
    def positions(self) -> ndarray:
        """Return where the traces lie for the curve."""
        return self.offsets if self.g is None else self.g

    @property
    def distances(self) -> ndarray:
        """Return the distance of each trace from the source."""
        return np.hypot(self.offsets, 0 if self.y is None else self.y)

    @property
    def unmuted(self) -> ndarray:
        """Return False on the zeros of a mute, and outside the `live_times`."""
        return self._within_live_times(_unmuted(self.samples))

    @cached_property
    def recorded(self) -> ndarray:
        """Return the samples that a fit must honour."""
        known = self._within_live_times(_recorded(self.samples))
        return known if self.missing is None else known & ~self.missing

    @cached_property
    def live_traces(self) -> ndarray:
        """Return true for the traces that hold anything to be fitted."""
        holds = np.asarray(self.recorded.any(axis=1))
        return holds if self.weights is None else holds & (self.weights > 0)

    def _within_live_times(self, chosen: ndarray) -> ndarray:
        if self.live_times is None:
            return chosen
        start, end = ((self.live_times - self.time.o) / self.time.d).T[..., None]
        samples = np.arange(self.time.n)
        return np.asarray(chosen & (samples > start - _ROUNDING) & (samples < end + _ROUNDING))


def _unmuted(gather: ndarray) -> ndarray:
    """Return False on the zeros of a mute.

    Whole numbers also cross zero, so among them only runs of three and a trace's ends count.
    """
    zero = gather == 0
    some = gather[len(gather) // 2]
    if not zero.any() or (some != np.rint(some)).any() or (gather != np.rint(gather)).any():
        return ~zero
    padded = np.pad(zero, [(0, 0), (2, 2)], constant_values=True)
    starts = padded[..., :-2] & padded[..., 1:-1] & padded[..., 2:]
    return ~(starts[..., :-2] | starts[..., 1:-1] | starts[..., 2:])


def _recorded(gather: ndarray) -> ndarray:
    """Return the samples of one gather that a fit must honour.

    In a synthetic made of spikes the zeros are data, and only dead traces are missing.
    """
    kept = _unmuted(gather)
    live = kept.any(axis=1)
    if live.any() and np.count_nonzero(kept) < _SPIKY * kept.shape[1] * live.sum():
        kept[live] = True
    return kept
