"""The writer of each output, in the form that its name and the input call for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.rsf.encoder import rsf_writer
from ...formats.rsf.madagascar import ApiInput
from ...formats.rsf.places import OutputRules
from ...formats.sinks import is_stream, sink_at
from ...formats.source import Keys, Source
from ...formats.table_encoder import TableEncoder
from ...formats.traces.encoder import TraceEncoder
from ...formats.traces.header_table import Headers
from ...formats.traces.layout import Layout, new_layout
from ...formats.traces.new_traces import filled_headers, from_columns, headers_of_stacks, renumbered
from ...formats.traces.trace_file import TraceFile
from ...formats.writer import Product, Writer
from ...geometry import Function, Gather
from ...review.remarks import MOST_CHARACTERS
from ...review.summary import STACKS
from ..inputs import seconds_per_unit
from ..jobs.finished import GatherOutput
from ..lines.line import Line
from ..lines.selection import Selection
from ..planning.products import MAIN, format_named, new_offsets

# Picks are thinned until a line between them errs by this share. A panel must find its own
# velocities again, so its picks are closer.
_TOLERANCE, _FOR_A_PANEL = 0.0015, 1e-5
# There is at most one pick for each 10 samples, and 8 more.
_SAMPLES_A_PICK, _MORE_PICKS = 10, 8
# This many gathers are checked for the cdps that sunmo needs.
_CDPS_CHECKED = 8
_NAMES = {"rsf": "RSF", "su": "SU", "segy": "SEG-Y"}


class Outputs:
    """The `writers` of a run's side outputs, and then of the main one, which is committed last."""

    def __init__(
        self,
        line: Line,
        products: Mapping[str, Product],
        paths: Mapping[str, str | None],
        rules: OutputRules,
    ) -> None:
        self._line, self._products, self._rules = line, products, rules
        # The layouts of the outputs that are SEG-Y or SU, although the input is RSF.
        self._new_layouts: dict[str, Layout] = {}
        names = sorted(products, key=MAIN.__eq__)
        self.writers = {name: self._writer(name, paths[name]) for name in names}

    def write(self, done: GatherOutput) -> GatherOutput:
        """Write each product of a gather, and return it with extents in place of its arrays."""
        extents = [
            writer.write(self._as_written(name, done), done.arrays[name])
            for name, writer in self.writers.items()
        ]
        return replace(done, arrays={}, extents=extents)

    def _writer(self, name: str, path: str | None) -> Writer:
        line, product, is_main = self._line, self._products[name], name == MAIN
        source, task = line.source, line.inputs.options.task
        assert isinstance(source, Source)
        if name == "report":
            titles = np.dtype(product.dtype).names or ()
            cells = len(titles) + MOST_CHARACTERS // 10
            return Writer(TableEncoder(titles, lambda _, row: [row.item()], cells), sink_at(path))
        if name == "vout" and str(path).lower().endswith((".txt", ".csv", ".par")):
            return Writer(_picks(line, str(path).lower()[-4:], product), sink_at(path))
        if isinstance(source, ApiInput) and is_main:
            return source.writer(product, self._rules)
        # The next program in a pipe needs the files that a panel remembers to be complete.
        waits = "semblance" in self._products or (
            "vout" in self._products and task.result == "model"
        )
        holds = is_main and waits and (not path or is_stream(path))
        is_gather = not task.adj or task.result not in ("model", "spectrum")
        has_traces = is_gather if is_main else name in ("noise", "stack")
        own = "rsf"
        if isinstance(source, TraceFile) and (is_main or has_traces):
            own = "su" if source.layout.is_su else "segy"
        wanted = format_named(path) or own
        if wanted != own and not has_traces:
            raise RadonError(f"{path} can only be {_NAMES[own]} here; give it another name")
        if wanted == "rsf":
            product = _as_a_list(product, line) if product.by_trace and own != "rsf" else product
            return rsf_writer(product, source.history, path, self._rules, is_main, holds)
        if isinstance(source, TraceFile) and wanted == own:
            return Writer(TraceEncoder(product, source.layout, source), sink_at(path), holds=holds)
        is_depth = (source.string("label1") or "").lower().startswith("depth")
        interval = line.time.d * seconds_per_unit(source)
        layout = new_layout(wanted == "su", product.shape[-1], interval, line.offset_unit, is_depth)
        if own == "rsf":
            self._new_layouts[name] = layout
            is_regular = product.is_regular or not product.by_trace
            product = replace(product, by_trace=True, is_regular=is_regular)
        return Writer(TraceEncoder(product, layout, None), sink_at(path), holds=holds)

    def _as_written(self, name: str, done: GatherOutput) -> Gather:
        """Return the gather whose trace headers go with one of its products."""
        line, gather, product = self._line, done.gather, self._products[name]
        if layout := self._new_layouts.get(name):
            t0 = float(str(product.keys.get("o1", gather.t0))) * seconds_per_unit(line.source)
            gather = replace(gather, headers=from_columns(gather, layout, t0))
        if not isinstance(old := gather.headers, Headers) or not isinstance(old.form, Layout):
            return gather
        offkey = line.cutter.offkey
        if name == "stack":
            is_live = old.is_seismic if layout else line.is_live(old)
            is_live = is_live | ~is_live.any()
            headers = headers_of_stacks(
                old.take(is_live), gather.offsets[is_live], offkey, len(STACKS)
            )
        elif name == MAIN and done.sources is not None:
            axis = new_offsets(line.inputs.options)
            headers = filled_headers(
                old, gather.offsets, axis.values if axis else None, done.sources, offkey
            )
            if axis is None:
                return replace(gather, headers=headers)
        else:
            return gather
        before = gather.written_at.gathers * headers.count
        return replace(gather, headers=renumbered(headers, before))


def _as_a_list(product: Product, line: Line) -> Product:
    """Describe the traces of SEG-Y or SU as RSF, in the form that sfsegyread gives them."""
    keys: Keys = {"n1": product.shape[-1], "o2": 0, "d2": 1, "label2": "Trace"}
    keys = keys | {name: one for name, one in product.keys.items() if name == "o1"}
    if not line.count:
        return replace(product, keys=keys, counted_by="n2")
    selection = Selection(line)
    traces = (selection.count or 0) * product.shape[0] if product.is_regular else selection.traces
    return replace(product, keys=keys | {"n2": traces})


def _refuse_useless_cdps(line: Line) -> None:
    """Refuse lists for sunmo unless whole cdps tell the gathers apart, as they must for sunmo."""
    if line.count:
        some = [line.headers(number) for number in range(min(line.count, _CDPS_CHECKED))]
        cdps = np.array([line.place(headers, "cdp") for headers in some])
        is_useless = len(cdps) > 1 and (len(set(cdps)) < len(cdps) or (cdps % 1).any())
    else:
        is_useless = "cdp" not in line.key_names and not line.has_places("cdp")
    if is_useless:
        raise RadonError(
            Message("sunmo needs a whole cdp of its own for each gather; name {vout} .txt or .csv")
        )


def _picks(line: Line, suffix: str, product: Product) -> TableEncoder:
    if suffix == ".par":
        _refuse_useless_cdps(line)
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
