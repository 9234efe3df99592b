"""Gathers to a file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from os import PathLike, fspath
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.rsf.header import encode, header_text
from ..formats.sinks import write_whole
from ..formats.source import Keys
from ..formats.traces.headers import HEADER_BYTES, POSITIONS
from ..formats.traces.layout import Layout
from ..formats.traces.samples import IEEE, encoded, written_code
from ..formats.traces.segy import Segy, new_file_header
from ..formats.traces.su import Su
from .recorded import RecordedGather

_FORMATS = {".sgy": Segy, ".segy": Segy, ".su": Su}
# A header of whole numbers must hold the offsets to this share of the farthest.
_ROUNDING = 0.01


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
    if suffix not in (*_FORMATS, ".rsf"):
        raise RadonError(f"{name}: the name must end in .sgy, .segy, .su or .rsf")
    checked = _checked([gathers] if isinstance(gathers, RecordedGather) else gathers)
    if (first := next(checked, None)) is None:
        raise RadonError("there are no gathers")
    if suffix == ".rsf":
        _write_rsf(name, first, chain([first], checked))
    else:
        write_whole(name, _traces(_FORMATS[suffix], first, chain([first], checked)))


def _checked(gathers: Iterable[RecordedGather]) -> Iterator[RecordedGather]:
    """Yield the gathers with their dead and auxiliary traces as they were recorded."""
    sampling = None
    for number, gather in enumerate(gathers, 1):
        if not isinstance(gather, RecordedGather):
            raise RadonError(
                "write_gathers takes RecordedGather objects, as read_gathers gives them"
            )
        samples, origin = np.array(gather.samples, np.float32), gather._origin
        if samples.ndim != 2 or any(
            np.shape(one) != samples.shape[:1] for one in (gather.offsets, *gather.headers.values())
        ):
            raise RadonError(f"gather {number} needs one offset, and one of each header, a trace")
        if (sampling := sampling or (gather.dt, samples.shape[1])) != (gather.dt, samples.shape[1]):
            raise RadonError(f"gather {number} differs from the first in its dt or its length")
        if origin and origin.aside and len(origin.offsets) == len(samples):
            idle, held = origin.aside.traces, origin.aside.samples[:, : samples.shape[1]]
            samples[idle, : held.shape[1]] += held * ~samples[idle].any(axis=1, keepdims=True)
        key = gather.key or ({} if "cdp" in gather.headers else {"cdp": number})
        yield replace(gather, samples=samples, offsets=np.asarray(gather.offsets, "f8"), key=key)


def _traces(
    kind: type, first: RecordedGather, gathers: Iterable[RecordedGather]
) -> Iterator[bytes]:
    """Yield the bytes of a SEG-Y or SU file."""
    file, count = first._origin and first._origin.file, first.samples.shape[1]
    if file and isinstance(file, kind) and np.isclose(file.layout.interval, first.dt):
        code = written_code(file.layout.code)
        layout = replace(file.layout, code=code, samples=count, has_input_traces=False)
        head, trailer = file.file_header(layout), file.trailer
    else:
        if not (1 <= round(1e6 * first.dt) < 2**16 and count < 2**16):
            raise RadonError(f"a trace header cannot hold dt={first.dt:g} and {count} samples")
        layout, trailer = Layout(">" if kind is Segy else "<", count, first.dt, IEEE), b""
        head = (
            new_file_header(layout, first._origin and first._origin.offset_unit)
            if kind is Segy
            else b""
        )
    yield head
    for gather in gathers:
        samples = encoded(gather.samples, layout.code, layout.order)
        yield np.hstack([_headers(gather, layout), samples]).tobytes()
    yield trailer


def _headers(gather: RecordedGather, layout: Layout) -> ndarray:
    """Return a gather's trace headers: as they were read, but for what has been changed since."""
    headers, origin = np.zeros((len(gather.samples), layout.header), np.uint8), gather._origin
    file, raw = (origin.file, origin.headers) if origin else (None, None)
    if file is None or raw is None or len(raw) != len(headers):
        file = raw = None
    is_as_read = file is not None and _form(file.layout) == _form(layout)
    if is_as_read and raw is not None:
        headers[:] = raw
    values = {name: np.full(len(headers), value) for name, value in gather.key.items()}
    values = {"trid": np.ones(len(headers))} | values | dict(gather.headers)
    if not origin or not np.array_equal(origin.offsets, gather.offsets) or "offset" not in values:
        if (
            abs(gather.offsets - np.rint(gather.offsets)).max()
            > _ROUNDING * abs(gather.offsets).max()
        ):
            raise RadonError("a trace header holds whole offsets; give them in a smaller unit")
        values["offset"] = gather.offsets
    if not is_as_read:
        values |= {"ns": np.array(layout.samples), "dt": np.array(1e6 * gather.dt)}
    if (
        not is_as_read
        or file is None
        or raw is None
        or not np.isclose(file.delays(raw)[0], gather.t0, 0, 1e-6)
    ):
        values |= {"delrt": np.array(1e3 * gather.t0), "tscalar": np.array(0)}
    for name in POSITIONS.keys() & values.keys():
        field, whole = layout.field(headers, name), np.rint(values[name])
        if not np.array_equal(
            whole.clip(np.iinfo(field.dtype).min, np.iinfo(field.dtype).max), whole
        ):
            raise RadonError(f"the header {name} cannot hold {abs(whole).max():.12g}")
        field[:] = whole
    return headers


def _form(layout: Layout) -> tuple[object, ...]:
    return layout.order, layout.header, layout.start, layout.samples, layout.interval


def _write_rsf(name: str, first: RecordedGather, gathers: Iterable[RecordedGather]) -> None:
    """Write the samples, then any trace headers, and last the header that names them."""
    x, count = first.offsets, first.samples.shape[1]
    even = np.linspace(x[0], x[-1], len(x))
    layout, is_cube = Layout("<", count, first.dt), np.allclose(x, even)
    keys: list[float] = []
    with TemporaryFile() as spool:

        def samples() -> Iterator[bytes]:
            nonlocal is_cube
            for gather in gathers:
                is_cube &= np.array_equal(gather.offsets, x) and gather.t0 == first.t0
                keys.append(next(iter(gather.key.values()), len(keys) + 1))
                spool.write(_header_table(gather, layout))
                yield gather.samples.tobytes()

        write_whole(f"{name}@", samples())
        traces = spool.tell() // (4 * len(POSITIONS))
        if first.headers or not is_cube:
            table = f"{name[:-4]}-headers.rsf"
            spool.seek(0)
            write_whole(f"{table}@", iter(lambda: spool.read(2**22), b""))
            _write_header(table, "", {"n1": len(POSITIONS), "n2": traces}, "native_int")
    axes: Keys = {"n1": count, "o1": first.t0, "d1": first.dt, "unit1": "s", "n4": 1}
    if is_cube:
        steps = np.unique(np.diff(keys))
        is_even = len(steps) <= 1 and steps.all()
        axes |= {"n2": len(x), "o2": x[0], "d2": x[1] - x[0] if len(x) > 1 else 1, "n3": len(keys)}
        axes |= {"o3": keys[0], "d3": [*steps, 1][0]} if is_even else {"o3": 1, "d3": 1}
        # These gathers all have the same offsets, whatever d3 would imply to sfnmo.
        axes |= {"CDPtype": 1}
    else:
        axes |= {"n2": traces, "o2": 0, "d2": 1, "label2": "Trace", "n3": 1}
    _write_header(name, first._origin.history if first._origin else "", axes, "native_float")


def _header_table(gather: RecordedGather, layout: Layout) -> bytes:
    """Return the headers as sfsegyread has them. Offsets that a cube holds need not be whole."""
    whole = replace(gather, offsets=np.rint(gather.offsets)) if not gather.headers else gather
    headers = _headers(whole, replace(layout, header=HEADER_BYTES))
    return (
        np.column_stack([layout.field(headers, name) for name in POSITIONS]).astype("i4").tobytes()
    )


def _write_header(name: str, history: str, keys: Keys, form: str) -> None:
    binary = f"{Path(name).absolute()}@"
    if '"' in binary or any(character < " " for character in binary):
        raise RadonError(f"an RSF header cannot hold the file name {binary!r}")
    keys = keys | {"data_format": form, "esize": 4, "in": binary}
    write_whole(name, [encode(header_text(history, "rsfradon", keys))])
