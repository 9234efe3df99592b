"""What a gather remembers of its file, and its trace headers as the caller has left them."""

from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.traces.header_table import Headers
from ..formats.traces.headers import POSITIONS
from ..formats.traces.layout import Layout
from ..formats.traces.new_traces import put
from ..formats.traces.trace_file import TraceFile
from ..geometry import Gather

# A header of whole numbers must hold the offsets to this share of the farthest.
_ROUNDING = 0.01


class Origin(NamedTuple):
    """The SEG-Y or SU `file` of a gather, or else the `history` in its RSF header.

    Its `headers` and its `offsets` are as they were read, the latter by `offkey`.
    """

    file: TraceFile | None = None
    history: str = ""
    headers: Headers | None = None
    offsets: ndarray | None = None
    offkey: str = "offset"
    offset_unit: str | None = None


def headers_in(layout: Layout, gather: Gather) -> Headers:
    """Return a gather's trace headers as bytes: as they were read, but for what has changed."""
    origin, x, count = gather.origin or Origin(), gather.offsets, len(gather.samples)
    read = origin.headers
    is_as_read = read is not None and read.count == count and _form(read.form) == _form(layout)
    rows = read.rows.copy() if read and is_as_read else np.zeros((count, layout.header), np.uint8)
    headers = Headers(rows, layout)
    values: dict[str, Any] = {"trid": 1, **gather.key, **gather.headers}
    if "offset" not in values or not np.array_equal(np.asarray(origin.offsets), x):
        if abs(x - np.rint(x)).max() > _ROUNDING * abs(x).max():
            raise RadonError("a trace header holds whole offsets; give them in a smaller unit")
        values["offset"] = x
    if not is_as_read:
        values |= {"ns": layout.samples, "dt": 1e6 * gather.dt}
    if not (is_as_read and np.isclose(headers.delays[0], gather.t0, 0, 1e-6)):
        values |= {"delrt": 1e3 * gather.t0, "tscalar": 0}
    for name in POSITIONS.keys() & values.keys():
        put(headers, name, values[name])
    return headers


def _form(layout: object) -> list[object]:
    return [
        getattr(layout, name, None) for name in ("order", "header", "start", "samples", "interval")
    ]
