"""One gather, as it travels from a format through a method and back."""

from dataclasses import dataclass
from typing import NamedTuple

from numpy import ndarray

from .axis import Axis


class Aside(NamedTuple):
    """The `traces` of these numbers take no part, and the `samples` that they held are kept.

    Those that are `dead` are filled in by a fit. The others are padding or auxiliary.
    """

    traces: ndarray
    samples: ndarray
    dead: ndarray


@dataclass(frozen=True, eq=False)
class Gather:
    """A gather holds its samples, and all that the input says of its traces.

    `samples` are (traces, time.n), or with adj=n the rows of the panel that is to give them.
    `number` counts gathers and `first_trace` traces, both from 0 along the whole line. `offsets`,
    `weights` and `y` have one value a trace. `missing` marks samples that were not recorded; they
    hold zeros. `headers` are the format's own affair. Traces that are set `aside` by their headers
    hold zeros too. `mute_times` are the ends of the traces' top mutes, if the user has given them.
    `neighbours` are the gathers beside it that are to be solved with it.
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
    mute_times: ndarray | None = None
    neighbours: tuple["Gather", ...] = ()
