"""Results as SU or SEG-Y, in the input's own form."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..rsf.places import is_among
from ..sinks import Extent, PartialFile, Stream
from ..source import Keys, Output, OutputRules, Product
from . import panels
from .headers import D1, D2, DEPTH, F1, F2
from .samples import encoded, written_code
from .trace_file import TraceFile

# The trid of an amplitude spectrum.
_SU_AMPLITUDE = 118


class Encoder:
    """An encoder turns each gather's result into traces in the input's own form."""

    def __init__(self, source: TraceFile, product: Product) -> None:
        self.source, self.product, given = source, product, source.layout
        self.layout = replace(
            given,
            code=written_code(given.code),
            samples=product.shape[-1],
            has_input_traces=product.by_trace
            and not (source.string("radon_format") or product.is_regular or product.is_partial),
            fold=product.shape[0] if product.is_regular else None,
        )
        if self.layout.samples != given.samples and self.layout.samples >= 2**16:
            raise RadonError(
                f"a trace header cannot hold a length of {self.layout.samples} samples"
            )
        self.file_header = source.file_header(self.layout)
        self.rows = int(np.prod(product.shape[:-1]))
        # The samples' own axis is in each trace's header.
        self._keys = {
            k: v for k, v in product.keys.items() if k not in ("n1", "o1", "d1", product.counted_by)
        }

    def room(self, headers: ndarray) -> ndarray:
        traces = self.rows + int(self.source.is_auxiliary(headers).sum())
        return panels.packed(self._keys, headers, traces, self.layout)

    def encode(self, gather: Gather, values: ndarray) -> memoryview:
        """Return the bytes of one gather's result, headers and all."""
        layout, headers = self.layout, gather.headers
        assert headers is not None
        values = values.reshape(-1, layout.samples)
        if not self.product.by_trace:
            values = np.vstack([values, self._auxiliary(gather)])
            headers = self._panel_headers(gather.written_at.gathers, headers)
        records = np.empty((len(headers), layout.record), np.uint8)
        records[:, : layout.header] = headers
        records[: len(values), layout.header :] = encoded(values, layout.code, layout.order)
        records[len(values) :, layout.header :] = 0
        if not layout.has_input_traces:
            self._set_time_axis(records, gather)
        return records.reshape(-1).data

    def _auxiliary(self, gather: Gather) -> ndarray:
        """Return the gather's auxiliary traces, which follow the panel's rows as dead traces."""
        assert gather.headers is not None
        is_auxiliary = self.source.is_auxiliary(gather.headers)
        traces = np.zeros((is_auxiliary.sum(), self.layout.samples), np.float32)
        if gather.aside and self.product.keys.get("radon_format"):
            held = gather.aside.samples[is_auxiliary[gather.aside.traces]]
            traces[:, : held.shape[1]] = held
        return traces

    def _panel_headers(self, number: int, given: ndarray) -> ndarray:
        """Return the headers of a panel's traces, which carry those that its gather was `given`."""
        room, field, keys = self.room(given), self.layout.field, self.product.keys
        headers = np.tile(given[self.source.is_seismic(given).argmax()], (len(room), 1))
        panels.put(room, headers)
        rows = np.arange(len(room))
        field(headers, "cdpt")[:] = field(headers, "tracr")[:] = rows + 1
        field(headers, "tracl")[:] = number * self.rows + rows + 1
        trid = field(headers, "trid")
        trid[:] = np.where(rows >= self.rows, 2, trid if trid[0] in DEPTH else 1)
        field(headers, "muts")[:] = field(headers, "mute")[:] = 0
        field(headers, "offset")[:] = _whole_p(keys, rows) * (rows < self.rows)
        if self.source.has_su_axes:
            word = self.source.word
            word(headers, D2)[:], word(headers, F2)[:] = keys["d2"], keys["o2"]
            if keys.get("label1") == "Frequency":
                trid[: self.rows], field(headers, "delrt")[:] = _SU_AMPLITUDE, 0
                word(headers, D1)[:], word(headers, F1)[:] = keys["d1"], keys["o1"]
        return headers

    def _set_time_axis(self, records: ndarray, gather: Gather) -> None:
        """Write the result's time axis in its headers.

        With tpad= or pad=, a panel's is not its gather's.
        """
        source, field = self.source, self.layout.field
        if self.layout.samples == source.layout.samples:
            return
        field(records, "ns")[:] = self.layout.samples
        if self.product.keys.get("radon_format"):
            start = source.number("o1")
            earlier = start - float(str(self.product.keys.get("o1", start)))
            source.set_delays(records, source.delays(records[:1])[0] - earlier)


def _whole_p(keys: Keys, rows: ndarray) -> ndarray:
    """Return each row's p times the least power of 1000 that makes its step 1 or more."""
    count, first, step = (float(str(keys[name])) for name in ("n2", "o2", "d2"))
    scale = 1000.0 ** max(0, np.ceil(-np.log10(abs(step) * (1 + 1e-6)) / 3))
    return np.rint((first + step * (rows % count)) * scale).clip(-(2**31), 2**31 - 1)


class StreamedTraces:
    def __init__(self, source: TraceFile, product: Product, stream: Stream) -> None:
        self._encoder, self._stream = Encoder(source, product), stream

    def open(self) -> None:
        self._stream.open()
        self._stream.send(self._encoder.file_header)

    def write(self, gather: Gather, values: ndarray) -> None:
        self._stream.send(self._encoder.encode(gather, values))

    def commit(self) -> None:
        self._stream.send(self._encoder.source.trailer)
        self._stream.commit()

    def abandon(self) -> None:
        self._stream.abandon()


class NamedTraces(PartialFile):
    def __init__(self, source: TraceFile, product: Product, path: str, places: OutputRules) -> None:
        super().__init__(path)
        if any(is_among(name, places.inputs) for name in (path, self.partial)):
            raise RadonError(f"{path} is an input too; write the result under another name")
        self._encoder, self._written = Encoder(source, product), 0

    def open(self, fresh: bool = True) -> None:
        super().open(fresh)
        if fresh:
            self.send(self._encoder.file_header)

    def write(self, gather: Gather, values: ndarray) -> Extent:
        encoder = self._encoder
        data, record = encoder.encode(gather, values), encoder.layout.record
        if encoder.product.by_trace:
            first = encoder.product.first_row(gather)
        elif self._panel_starts is None:
            first = self._written
        else:
            first = self._panel_starts[gather.written_at.gathers]
        self._written += len(data) // record
        return self.write_at(len(encoder.file_header) + int(first) * record, data)

    def cut_at(self, length: int) -> None:
        super().cut_at(length)
        self.write_at(0, self._encoder.file_header)

    def commit(self) -> None:
        if trailer := self._encoder.source.trailer:
            with open(self.partial, "ab") as file:
                file.write(trailer)
        super().commit()

    @cached_property
    def _panel_starts(self) -> ndarray | None:
        """A panel's length depends on its gather's headers. A pipe's panels come in order."""
        encoder, spans = self._encoder, self._encoder.product.spans
        if spans is None:
            return None
        headers = (encoder.source.headers(a, b - a) for a, b in spans.tolist())
        return np.cumsum([0, *(len(encoder.room(one)) for one in headers)])


class WritesTraces(TraceFile):
    """The results of such a file of traces are written in its own form."""

    def named_output(self, product: Product, path: str, places: OutputRules) -> Output:
        return NamedTraces(self, product, path, places)

    def streamed_output(self, product: Product, stream: Stream, places: OutputRules) -> Output:
        return StreamedTraces(self, product, stream)
