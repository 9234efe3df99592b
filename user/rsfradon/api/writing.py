"""Gathers to a file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from os import PathLike, fspath
from pathlib import Path

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.rsf.encoder import RsfEncoder
from ..formats.sinks import sink_at
from ..formats.source import Keys
from ..formats.traces.encoder import TraceEncoder
from ..formats.traces.headers import POSITIONS
from ..formats.traces.layout import Layout
from ..formats.writer import Product, Writer, writing
from ..geometry.gather import RecordedGather
from .origin import Origin, headers_in


def write_gathers(
    path: str | PathLike[str], gathers: RecordedGather | Iterable[RecordedGather]
) -> None:
    """Write gathers as SEG-Y, SU or RSF.

    Gathers that came from a file keep their trace headers, and in the same format their file
    headers too. They are written one at a time, so a generator needs little memory. A file of that
    name is replaced only once the new one is whole.

    Parameters
    ----------
    path : str or path-like
        The file, whose name ends in ``.sgy``, ``.segy``, ``.su`` or ``.rsf``. An RSF file is a cube
        if all gathers have the same even offsets, and otherwise a list of traces. Its trace headers
        go to ``NAME-headers.rsf``, for ``tfile=``, unless a cube has none.
    gathers : RecordedGather, or an iterable of them
        They must have one `dt` and one number of samples.

    Raises
    ------
    RadonError
        If the file cannot be written, or its format cannot hold the gathers.

    See Also
    --------
    read_gathers : Read them back.

    Examples
    --------
    >>> import numpy as np, rsfradon
    >>> gather = rsfradon.RecordedGather(np.ones((2, 50)), 0.004, [100, 200], {"cdp": [7, 7]}, 0)
    >>> rsfradon.write_gathers("one.sgy", gather)
    >>> next(rsfradon.read_gathers("one.sgy")).key
    {'cdp': 7.0}
    """
    name, suffix = fspath(path), Path(path).suffix.lower()
    if suffix not in (".sgy", ".segy", ".su", ".rsf"):
        raise RadonError(f"{name}: the name must end in .sgy, .segy, .su or .rsf")
    checked = _checked([gathers] if isinstance(gathers, RecordedGather) else gathers)
    if (first := next(checked, None)) is None:
        raise RadonError("there are no gathers")
    if suffix == ".rsf":
        _write_rsf(name, first, chain([first], checked))
    else:
        _write_traces(name, first, chain([first], checked), is_su=suffix == ".su")


def _checked(gathers: Iterable[RecordedGather]) -> Iterator[RecordedGather]:
    """Yield the gathers with their dead and auxiliary traces as they were recorded."""
    sampling, traces = None, 0
    for number, gather in enumerate(gathers, 1):
        if not isinstance(gather, RecordedGather):
            raise RadonError(
                "write_gathers takes RecordedGather objects, as read_gathers gives them"
            )
        samples, origin = np.array(gather.samples, np.float32), gather.origin or Origin()
        if samples.ndim != 2 or any(
            np.shape(one) != samples.shape[:1] for one in (gather.offsets, *gather.headers.values())
        ):
            raise RadonError(f"gather {number} needs one offset, and one of each header, a trace")
        if (sampling := sampling or (gather.dt, samples.shape[1])) != (gather.dt, samples.shape[1]):
            raise RadonError(f"gather {number} differs from the first in its dt or its length")
        if gather.aside and np.size(np.asarray(origin.offsets)) == len(samples):
            idle, held = gather.aside.traces, gather.aside.samples[:, : samples.shape[1]]
            samples[idle, : held.shape[1]] += held * ~samples[idle].any(axis=1, keepdims=True)
        key = gather.key or ({} if "cdp" in gather.headers else {"cdp": number})
        x = np.asarray(gather.offsets, "f8")
        gather = replace(gather, samples=samples, offsets=x, key=key, origin=origin)
        yield replace(gather, number=number - 1, first_trace=traces)
        traces += len(samples)


def _write_traces(
    name: str, first: RecordedGather, gathers: Iterable[RecordedGather], is_su: bool
) -> None:
    file, count, unit = first.origin.file, first.samples.shape[1], first.origin.offset_unit
    if file and file.layout.is_su == is_su and np.isclose(file.layout.interval, first.dt):
        layout = replace(file.layout, samples=count)
    elif 1 <= round(1e6 * first.dt) < 2**16 and count < 2**16:
        file, layout = (
            None,
            Layout("<" if is_su else ">", count, first.dt, is_su=is_su, offset_unit=unit),
        )
    else:
        raise RadonError(f"a trace header cannot hold dt={first.dt:g} and {count} samples")
    product = Product(first.samples.shape, {}, by_trace=True, is_partial=True)
    with writing([writer := Writer(TraceEncoder(product, layout, file), sink_at(name))]):
        for gather in gathers:
            writer.write(replace(gather, headers=headers_in(layout, gather)), gather.samples)


def _write_rsf(name: str, first: RecordedGather, gathers: Iterable[RecordedGather]) -> None:
    """Write the samples, and the trace headers as sfsegyread has them unless a cube needs none."""
    x, count = first.offsets, first.samples.shape[1]
    layout, is_cube = Layout("<", count, first.dt), np.allclose(x, np.linspace(x[0], x[-1], len(x)))
    # Only the last gather tells the axes, and so those are added to these keys at the end.
    axes: Keys = {"n1": count, "o1": first.t0, "d1": first.dt, "unit1": "s", "n4": 1}
    columns: Keys = {"n1": len(POSITIONS)}
    of_headers = Product((len(x), len(POSITIONS)), columns, by_trace=True, dtype=np.dtype(np.int32))
    table = _rsf_writer(f"{name[:-4]}-headers.rsf", of_headers, "")
    writer = _rsf_writer(name, Product((len(x), count), axes, by_trace=True), first.origin.history)
    keys, writers = [], [table, writer]
    with writing(writers):
        for gather in gathers:
            is_cube &= np.array_equal(gather.offsets, x) and gather.t0 == first.t0
            keys.append(next(iter(gather.key.values()), gather.number + 1))
            # The offsets that a cube holds need not be whole.
            whole = gather if gather.headers else replace(gather, offsets=np.rint(gather.offsets))
            table.write(gather, np.column_stack(list(headers_in(layout, whole).values())))
            writer.write(gather, gather.samples)
        columns["n2"] = traces = gather.first_trace + len(gather.samples)
        axes |= (
            _cube_axes(x, keys)
            if is_cube
            else {"n2": traces, "o2": 0, "d2": 1, "label2": "Trace", "n3": 1}
        )
        if is_cube and not first.headers:
            writers.pop(0).abandon()


def _rsf_writer(name: str, product: Product, history: str) -> Writer:
    binary = f"{Path(name).absolute()}@"
    return Writer(RsfEncoder(product, history, "rsfradon", binary), sink_at(binary), sink_at(name))


def _cube_axes(x: ndarray, keys: list[float]) -> Keys:
    steps = np.unique(np.diff(keys))
    first, step = (keys[0], [*steps, 1][0]) if len(steps) <= 1 and steps.all() else (1, 1)
    axes = {"n2": len(x), "o2": x[0], "d2": x[1] - x[0] if len(x) > 1 else 1}
    # These gathers all have the same offsets, whatever d3 would imply to sfnmo.
    return axes | {"n3": len(keys), "o3": first, "d3": step, "CDPtype": 1}
