"""Gathers to a file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain
from os import PathLike, fspath
from pathlib import Path

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.registry import open_source
from ..formats.rsf.encoder import RsfEncoder
from ..formats.rsf.places import is_among
from ..formats.sinks import sink_at
from ..formats.source import Keys
from ..formats.traces.encoder import TraceEncoder
from ..formats.traces.header_table import Headers
from ..formats.traces.headers import POSITIONS
from ..formats.traces.layout import Layout, fits_a_header, new_layout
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
        if all gathers have the same even offsets and even keys, and otherwise a list of traces. Its
        trace headers go to ``NAME-headers.rsf``, unless a cube has none. `read_gathers` finds that
        file by itself, and the programs take it as ``tfile=``.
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
        _restore_idle_traces(samples, gather, origin)
        key = gather.key or ({} if "cdp" in gather.headers else {"cdp": number})
        x = np.asarray(gather.offsets, "f8")
        gather = replace(gather, samples=samples, offsets=x, key=key, origin=origin)
        yield replace(gather, number=number - 1, first_trace=traces)
        traces += len(samples)


def _restore_idle_traces(samples: ndarray, gather: RecordedGather, origin: Origin) -> None:
    """Put what the dead and auxiliary traces held back into the `samples`, at its own times."""
    if not gather.aside or not gather.aside.samples.any():
        return
    shift = (gather.t0 - origin.t0) / gather.dt
    is_same = np.size(np.asarray(origin.offsets)) == len(samples) and gather.dt == origin.dt
    if is_same and abs(shift - round(shift)) < 1e-3:
        idle, held = gather.aside.traces, gather.aside.samples
        at = round(shift) + np.arange(samples.shape[1])
        held = held.take(at, axis=1, mode="clip") * ((at >= 0) & (at < held.shape[1]))
        samples[idle] += held * ~samples[idle].any(axis=1, keepdims=True)
    elif Headers.made_up(len(samples), gather.headers).is_auxiliary.any():
        raise RadonError(
            "the auxiliary traces cannot follow a change of dt or of the traces; leave them out"
        )


def _write_traces(
    name: str, first: RecordedGather, gathers: Iterable[RecordedGather], is_su: bool
) -> None:
    file, count, unit = first.origin.file, first.samples.shape[1], first.origin.offset_unit
    if file and file.layout.is_su == is_su and np.isclose(file.layout.interval, first.dt):
        layout = replace(file.layout, samples=count)
    else:
        is_depth = first.origin.time_axis[0] == "Depth"
        file, layout = None, new_layout(is_su, count, first.dt, unit, is_depth)
    product = Product(first.samples.shape, {}, by_trace=True, is_partial=True)
    with writing([writer := Writer(TraceEncoder(product, layout, file), sink_at(name))]):
        for gather in gathers:
            writer.write(replace(gather, headers=headers_in(layout, gather)), gather.samples)


def _write_rsf(name: str, first: RecordedGather, gathers: Iterable[RecordedGather]) -> None:
    """Write the samples, and the trace headers as sfsegyread has them unless a cube needs none."""
    x, count = first.offsets, first.samples.shape[1]
    # The header of RSF holds the sampling, so the table need not be able to.
    layout = Layout("<", min(count, 2**15 - 1), first.dt if fits_a_header(first.dt) else 0.0)
    label, unit = first.origin.time_axis
    # Only the last gather tells the other axes, and so those are added to these keys at the end.
    axes: Keys = {"n1": count, "o1": first.t0, "d1": first.dt, "label1": label, "unit1": unit}
    axes |= {"unit2": first.origin.offset_unit or "", "n4": 1}
    columns: Keys = {"n1": len(POSITIONS), "offset_unit": first.origin.offset_unit or ""}
    of_headers = Product((len(x), len(POSITIONS)), columns, by_trace=True, dtype=np.dtype(np.int32))
    table = _rsf_writer(table_name := f"{name[:-4]}-headers.rsf", of_headers, "")
    writer = _rsf_writer(name, Product((len(x), count), axes, by_trace=True), first.origin.history)
    is_cube = np.allclose(x, np.linspace(x[0], x[-1], len(x)), 1e-6, 0) and len(first.key) < 2
    keys, writers, fault = [], [table, writer], None
    with writing(writers):
        for gather in gathers:
            is_cube &= np.array_equal(gather.offsets, x) and gather.t0 == first.t0
            keys.append(next(iter(gather.key.values()), gather.number + 1))
            writer.write(gather, gather.samples)
            try:
                table.write(gather, np.column_stack(list(headers_in(layout, gather).values())))
            except RadonError as error:
                # That is no fault if the gathers turn out to form a cube, which needs no table.
                fault = fault or error
        steps = np.diff(keys) if len(keys) > 1 else np.ones(1)
        is_cube = bool(is_cube and steps.all() and np.allclose(steps, steps[0], 1e-6, 0))
        columns["n2"] = traces = gather.first_trace + len(gather.samples)
        if is_cube:
            axes |= {"n2": len(x), "o2": x[0], "d2": x[1] - x[0] if len(x) > 1 else 1}
            # These gathers all have the same offsets, whatever d3 would imply to sfnmo.
            axes |= {"n3": len(keys), "o3": keys[0], "d3": steps.mean(), "CDPtype": 1}
        else:
            axes |= {"n2": traces, "o2": 0, "d2": 1, "label2": "Trace", "n3": 1}
        axes |= {"gather_headers": "", "gather_key": ",".join(first.key)}
        if is_cube and not first.headers:
            writers.pop(0).abandon()
        elif fault:
            raise fault
        else:
            axes["gather_headers"] = str(Path(table_name).absolute())


def _rsf_writer(name: str, product: Product, history: str) -> Writer:
    binary = f"{Path(name).absolute()}@"
    # Samples without a header of that name belong to a file that has been renamed.
    while Path(binary).exists() and not _holds(name, binary):
        binary = f"{binary[:-1]}_@"
    return Writer(RsfEncoder(product, history, "rsfradon", binary), sink_at(binary), sink_at(name))


def _holds(header: str, binary: str) -> bool:
    """Say whether the file `header` exists, and has its samples in `binary`."""
    with suppress(RadonError), closing(open_source(header)) as source:
        return is_among(binary, source.files)
    return False
