"""The writer of each output, in the form that its name and the input call for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...formats.rsf.encoder import rsf_writer
from ...formats.rsf.madagascar import ApiInput
from ...formats.rsf.places import OutputRules
from ...formats.sinks import is_stream, sink_at
from ...formats.source import Source
from ...formats.table_encoder import TableEncoder
from ...formats.traces.encoder import TraceEncoder
from ...formats.traces.header_table import Headers
from ...formats.traces.layout import Layout
from ...formats.traces.new_traces import filled_headers, headers_of_stacks, renumbered
from ...formats.traces.trace_file import TraceFile
from ...formats.writer import Product, Writer
from ...geometry import Function, Gather
from ...review.remarks import MOST_CHARACTERS
from ...review.summary import STACKS
from ..jobs.finished import Finished
from ..lines.line import Line
from ..planning.products import MAIN, new_offsets

# Picks are thinned until a line between them errs by this share. A panel must find its own
# velocities again, so its picks are closer.
_TOLERANCE, _FOR_A_PANEL = 0.0015, 1e-5
# There is at most one pick for each 10 samples, and 8 more.
_SAMPLES_A_PICK, _MORE_PICKS = 10, 8
_IS_SU = {".su": True, ".sgy": False, ".segy": False}


def writers_for(
    line: Line, products: Mapping[str, Product], paths: Mapping[str, str | None], rules: OutputRules
) -> dict[str, Writer]:
    """Return the writers of the side outputs and then the main one, which is committed last."""
    source, writers = line.source, {}
    assert isinstance(source, Source)
    # The next program in a pipe needs the files that a panel remembers to be complete.
    waits = "semblance" in products or (
        "vout" in products and line.inputs.options.task.result == "model"
    )
    for name in sorted(products, key=MAIN.__eq__):
        product, path, is_main = products[name], paths[name], name == MAIN
        holds = is_main and waits and (not path or is_stream(path))
        if isinstance(source, ApiInput) and is_main:
            writers[name] = source.writer(product, rules)
        elif isinstance(source, TraceFile) and (is_main or product.by_trace):
            writers[name] = Writer(_of_traces(product, source, path), sink_at(path), holds=holds)
        elif name == "report":
            titles = np.dtype(product.dtype).names or ()
            cells = len(titles) + MOST_CHARACTERS // 10
            writers[name] = Writer(
                TableEncoder(titles, lambda _, row: [row.item()], cells), sink_at(path)
            )
        elif name == "vout" and str(path).lower().endswith((".txt", ".csv", ".par")):
            writers[name] = Writer(_picks(line, str(path).lower()[-4:], product), sink_at(path))
        else:
            writers[name] = rsf_writer(product, source.history, path, rules, is_main, holds)
    return writers


def _of_traces(product: Product, source: TraceFile, path: str | None) -> TraceEncoder:
    """Return an encoder of the format that the name calls for, or else of the input's."""
    layout, is_su = source.layout, _IS_SU.get(Path(path or "").suffix.lower())
    if is_su in (None, layout.is_su) or not product.by_trace or layout.is_depth:
        return TraceEncoder(product, layout, source)
    other = Layout("<" if is_su else ">", layout.samples, layout.interval, is_su=bool(is_su))
    return TraceEncoder(product, replace(other, offset_unit=layout.offset_unit), None)


def as_written(line: Line, name: str, done: Finished) -> Gather:
    """Return the gather whose trace headers go with one of its products."""
    gather, offkey = done.gather, line.cutter.offkey
    if not isinstance(line.source, TraceFile) or not isinstance(old := gather.headers, Headers):
        return gather
    if name == "stack":
        is_live = line.is_live(old) | ~line.is_live(old).any()
        headers = headers_of_stacks(old.take(is_live), gather.offsets[is_live], offkey, len(STACKS))
    elif name == MAIN and done.sources is not None:
        axis = new_offsets(line.inputs.options)
        headers = filled_headers(
            old, gather.offsets, axis.values if axis else None, done.sources, offkey
        )
        if axis is None:
            return replace(gather, headers=headers)
    else:
        return gather
    return replace(gather, headers=renumbered(headers, gather.written_at.gathers * headers.count))


def _picks(line: Line, suffix: str, product: Product) -> TableEncoder:
    names = ["cdp"] if suffix == ".par" else line.place_names
    is_for_panel = line.inputs.options.task.result == "model"
    most = product.shape[0] // _SAMPLES_A_PICK + _MORE_PICKS

    def rows(gather: Gather, values: ndarray) -> Iterator[Sequence[float]]:
        place = [line.place(gather.headers, name) for name in names]
        tolerance = _FOR_A_PANEL if is_for_panel else _TOLERANCE
        picks = Function(gather.time.values, values).thinned(tolerance, most)
        rounded = picks.values if is_for_panel else map("{:.5g}".format, picks.values)
        return ([*place, time, float(one)] for time, one in zip(picks.knots, rounded, strict=True))

    titles, separator = [*names, "time", "velocity"], " " if suffix == ".txt" else ","
    return TableEncoder(titles, rows, most * len(titles), separator, is_sunmo=suffix == ".par")
