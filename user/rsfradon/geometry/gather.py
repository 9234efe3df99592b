"""One gather, as it travels from a format through a method and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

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


def _internal(default: object = None) -> Any:
    return field(default=default, repr=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class RecordedGather:
    """One gather, as `read_gathers` gives it.

    ``dataclasses.replace(gather, samples=...)`` makes a changed one that keeps its headers.

    Attributes
    ----------
    samples : ndarray, shape (traces, samples)
        The traces. Those that their headers call dead or auxiliary hold zeros.
    dt : float
        The sample interval in seconds.
    offsets : ndarray, shape (traces,)
        The offset of each trace, in the file's unit.
    headers : mapping of str to ndarray
        Each trace header by its name in Seismic Unix, such as ``"cdp"`` or ``"sx"``. It is empty
        for an RSF cube.
    t0 : float
        The time of the first sample in seconds.
    key : mapping of str to float
        What tells the gather from the others, such as ``{"cdp": 41}``.
    """

    # Within a run, times are in the unit of the input's axis 1. With adj=n, the samples are the
    # rows of the panel that is to give the gather.
    samples: ndarray = field(repr=False)
    dt: float
    offsets: ndarray = field(repr=False)
    headers: Mapping[str, ndarray] = field(default_factory=dict, repr=False)
    t0: float = 0.0
    key: Mapping[str, float] = field(default_factory=dict)

    # The other fields are the package's own. This is what the file said of a gather that
    # `read_gathers` has handed out.
    origin: Any = _internal()
    # The gathers, and the traces, that come before it in the input.
    number: int = _internal(0)
    first_trace: int = _internal(0)
    # Its place in the outputs, if that is not its place in the input.
    slot: Slot | None = _internal()
    # These have one value for each trace. `g` takes the offsets' place in a curve of the user's.
    weights: ndarray | None = _internal()
    y: ndarray | None = _internal()
    g: ndarray | None = _internal()
    # This marks the samples that were not recorded, which hold zeros.
    missing: ndarray | None = _internal()
    # With mute=none this marks the samples that are data, since their zeros do not tell.
    known: ndarray | None = _internal()
    # The traces that their headers set aside, which hold zeros too.
    aside: Aside | None = _internal()
    # The times between which the traces are not muted, (traces, 2), if the user has given them.
    live_times: ndarray | None = _internal()
    # A model of its noise from elsewhere.
    guide: ndarray | None = _internal()
    # The gathers beside it that are to be solved with it.
    neighbours: tuple["RecordedGather", ...] = _internal(())
    # Whether it is solved only for the next to start from, and is not written.
    is_lead_in: bool = _internal(False)

    @cached_property
    def time(self) -> Axis:
        return Axis(self.samples.shape[1], self.t0, self.dt)

    @property
    def name(self) -> str:
        """How a message calls it, such as "cdp 41"."""
        return name_of(self.key)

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
        return self._within_live_times(_unmuted(self.samples) if self.known is None else self.known)

    @cached_property
    def recorded(self) -> ndarray:
        """Return the samples that a fit must honour."""
        known = self._within_live_times(
            _recorded(self.samples) if self.known is None else self.known
        )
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


# The name that the package uses. The class bears the one that the library's users know.
Gather = RecordedGather


def name_of(key: Mapping[str, float]) -> str:
    return " ".join(f"{name} {value:.12g}" for name, value in key.items())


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
