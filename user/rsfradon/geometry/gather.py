"""One gather, as it travels from a format through a method and back."""

from dataclasses import dataclass

from numpy import ndarray

from .axis import Axis


@dataclass(frozen=True, eq=False)
class Gather:
    """`samples` are (traces, time.n), or with adj=n the rows of the panel that is to give them.

    `number` counts gathers and `first_trace` traces, both from 0 along the whole line.
    `offsets`, `weights` and `y` have one value a trace. `missing` marks samples that were not
    recorded; they hold zeros. `headers` are the format's own affair. `flagged` marks the
    traces that their headers call dead, which hold zeros too, and has what they held.
    `mute_times` are the ends of the traces' top mutes, if the user has given them.
    """

    number: int
    first_trace: int
    time: Axis
    samples: ndarray
    offsets: ndarray
    weights: ndarray | None = None
    missing: ndarray | None = None
    headers: ndarray | None = None
    flagged: tuple[ndarray, ndarray] | None = None
    y: ndarray | None = None
    mute_times: ndarray | None = None
