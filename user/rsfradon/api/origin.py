"""What a gather remembers of its file, and its trace headers as the caller has left them."""

from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..formats.traces.header_table import Headers
from ..formats.traces.headers import POSITIONS, SHARED_BYTES, TIMES
from ..formats.traces.layout import Layout
from ..formats.traces.new_traces import counters, put, require_whole
from ..formats.traces.trace_file import TraceFile
from ..geometry import Gather


class Origin(NamedTuple):
    """The SEG-Y or SU `file` of a gather, or else the `history` in its RSF header.

    Its `headers` and its `offsets` are as they were read, the latter by `offkey`. So are its
    first time `t0`, its `dt`, and the label and the unit of its `time_axis`.
    """

    file: TraceFile | None = None
    history: str = ""
    headers: Headers | None = None
    offsets: ndarray | None = None
    offkey: str = "offset"
    offset_unit: str | None = None
    t0: float = 0.0
    dt: float = 0.0
    time_axis: tuple[str, str] = ("Time", "s")


def headers_in(layout: Layout, gather: Gather) -> Headers:
    """Return a gather's trace headers as bytes: as they were read, but for what has changed."""
    origin, x, count = gather.origin or Origin(), gather.offsets, len(gather.samples)
    read = origin.headers
    is_as_read = read is not None and read.count == count and _form(read.form) == _form(layout)
    rows = read.rows.copy() if read and is_as_read else np.zeros((count, layout.header), np.uint8)
    headers = Headers(rows, layout)
    values: dict[str, Any] = {"trid": 1, **counters(gather), **gather.key, **gather.headers}
    if "offset" not in values or not np.array_equal(np.asarray(origin.offsets), x):
        values["offset"] = require_whole(
            x, "whole offsets; round them, or give them in a smaller unit"
        )
    for name in gather.key.keys() - gather.headers.keys():
        require_whole(
            gather.key[name], f"a whole {name}, and this gather's key is {gather.key[name]:g}"
        )
    if not is_as_read:
        values |= {"ns": layout.samples, "dt": 1e6 * layout.interval}
    if not (is_as_read and np.isclose(headers.delays[0], gather.t0, 0, 1e-6)):
        if read is not None and read.form.has_time_scalar and "tscalar" in gather.headers:
            given = Headers.made_up(count, gather.headers)
            values |= {name: 1e3 * given.seconds(name) for name in TIMES}
        delay = require_whole(1e3 * gather.t0, f"whole milliseconds, and t0={gather.t0:g}")
        values |= {"delrt": delay, "tscalar": 0}
    if read is not None and read.form.is_su != layout.is_su:
        values = {
            name: one for name, one in values.items() if POSITIONS.get(name, 0) < SHARED_BYTES
        }
    for name in POSITIONS.keys() & values.keys():
        put(headers, name, values[name])
    return headers


def _form(layout: object) -> list[object]:
    return [
        getattr(layout, name, None) for name in ("order", "header", "start", "samples", "interval")
    ]
