"""Gathers from a file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from os import PathLike, fspath
from typing import cast

import numpy as np

from ..base.errors import Spelling
from ..formats.registry import open_source
from ..formats.traces.header_table import Headers
from ..formats.traces.trace_file import TraceFile
from ..geometry.gather import RecordedGather
from ..options.programs import RADONSPARSE
from ..review.remarks import Tally
from ..survey.inputs import Inputs, SideInputs, seconds_per_unit
from ..survey.lines.choose import open_line
from ..survey.lines.list_checks import doubts_on_gathers
from .origin import Origin

_SPELLING = Spelling(True, {"offset": "offsets"}, {"key", "offkey", "offsets", "tfile", "format"})


def read_gathers(
    path: str | PathLike[str],
    key: str = "cdp",
    *,
    offkey: str = "offset",
    offsets: str | PathLike[str] | None = None,
    tfile: str | PathLike[str] | None = None,
    format: int | None = None,
) -> Iterator[RecordedGather]:
    """Read the gathers of a SEG-Y, SU or RSF file, one at a time.

    The format is told from the file's contents. Its traces must be sorted into gathers.

    Parameters
    ----------
    path : str or path-like
        The file.
    key : str, optional
        A gather ends where this trace header changes: a name such as ``"fldr"``, several such as
        ``"iline,xline"``, or a first byte and a type such as ``"189:i4"``. An RSF cube has its
        gathers along axis 3, and needs no key.
    offkey : str, optional
        The header that holds the offsets, or ``"xy"`` to take them from the coordinates.
    offsets : str or path-like, optional
        A file of offsets, in place of the header or of an RSF file's axis 2.
    tfile : str or path-like, optional
        The trace headers of an RSF file, as ``sfsegyread`` writes them.
    format : int, optional
        The SEG-Y code of the samples, in place of the header's: 1 for IBM, or 5 for IEEE.

    Yields
    ------
    RecordedGather
        Its `samples`, `dt`, `offsets`, `headers`, `t0` and `key`.

    Raises
    ------
    RadonError
        If the file cannot be read, or lacks the headers that are named.

    See Also
    --------
    demultiple : Remove the multiples from these gathers.

    Examples
    --------
    This writes two gathers of three traces as a Seismic Unix file, and reads them back.

    >>> import numpy as np, rsfradon
    >>> fields = {"cdp": ("i4", 20), "offset": ("i4", 36), "ns": ("u2", 114), "dt": ("u2", 116)}
    >>> traces = np.zeros(6, np.dtype({**fields, "samples": ("100f4", 240)}))
    >>> traces["cdp"], traces["offset"] = [7, 7, 7, 8, 8, 8], [100, 200, 300] * 2
    >>> traces["ns"], traces["dt"], traces["samples"] = 100, 4000, 1
    >>> traces.tofile("line.su")
    >>> for gather in rsfradon.read_gathers("line.su"):
    ...     print(gather.headers["cdp"][0], gather.samples.shape, gather.dt, gather.offsets)
    7 (3, 100) 0.004 [100. 200. 300.]
    8 (3, 100) 0.004 [100. 200. 300.]
    """
    asked = {"key": key, "offkey": offkey, "offset": offsets, "tfile": tfile, "format": format}
    opener, tally = SideInputs(_SPELLING), Tally(_SPELLING)
    with _SPELLING.of_errors(), closing(open_source(fspath(path))) as source, closing(opener):
        # Without a panel to remember them, staggered offsets are taken as sfnmo takes them.
        own = {"result": "fit", "tfile": source.string("gather_headers") or None}
        given = RADONSPARSE.checked(own) | RADONSPARSE.checked(asked)
        if key == "cdp" and not tfile and "tfile" in given:
            given["key"] = source.string("gather_key") or key
        options = RADONSPARSE.resolve(given, {})
        line, seconds = open_line(Inputs(options, source, opener, tally)), seconds_per_unit(source)
        for remark in (*source.remarks(), *doubts_on_gathers(line)):
            tally.warn(remark)
        tally.release()
        file = source if isinstance(source, TraceFile) else None
        is_depth = (source.string("label1") or "").lower().startswith("depth")
        label, unit = "Depth" if is_depth else "Time", source.string("unit1") or ""
        for gather in line.gathers(None):
            headers, x = cast(Headers, gather.headers), gather.offsets
            yield RecordedGather(
                np.require(gather.samples, requirements="W"),
                gather.dt * seconds,
                x.copy(),
                {} if line.cube else {name: np.array(values) for name, values in headers.items()},
                gather.t0 * seconds,
                {name: line.place(headers, name) for name in line.place_names},
                origin=Origin(
                    file,
                    source.history,
                    headers if file else None,
                    x,
                    offkey,
                    line.offset_unit,
                    gather.t0 * seconds,
                    gather.dt * seconds,
                    (label, unit if label == "Depth" else "s"),
                ),
                aside=gather.aside,
            )
