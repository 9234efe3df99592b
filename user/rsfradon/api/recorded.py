"""A gather that knows its own sampling and headers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..formats.traces.trace_file import TraceFile
from ..geometry.gather import Aside


class Origin(NamedTuple):
    """This is what a file said of a gather, beyond what its public fields hold.

    `file` and the raw `headers` are those of SEG-Y or SU, and `history` is an RSF header. `aside`
    holds the samples of dead and auxiliary traces. `offsets` are as they were read, by `offkey`.
    """

    file: TraceFile | None
    history: str
    headers: NDArray[Any] | None
    aside: Aside | None
    offsets: NDArray[np.float64]
    offkey: str
    offset_unit: str | None


@dataclass(frozen=True, eq=False)
class RecordedGather:
    """One gather of a file, as `read_gathers` gives it.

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

    samples: NDArray[np.float32] = field(repr=False)
    dt: float
    offsets: NDArray[np.float64] = field(repr=False)
    headers: Mapping[str, NDArray[Any]] = field(repr=False)
    t0: float
    key: Mapping[str, float] = field(default_factory=dict)
    _origin: Origin | None = field(default=None, repr=False)
