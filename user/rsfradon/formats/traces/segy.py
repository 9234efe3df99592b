"""SEG-Y, revisions 0 to 2, in either byte order.

The traces are read and written as raw blocks, which keeps every header byte and works on pipes.
"""

import struct
from dataclasses import replace

from ...base.errors import RadonError
from .headers import HEADER_BYTES, POSITIONS
from .samples import TYPES
from .su import repeats_its_length
from .trace_file import Layout, TraceFile

_TEXT, _FILE_HEADER = 3200, 3600
_FORMAT_AT = 3224
# Fields of revision 2, from 0, that not every release of segyio names.
_LONG_SAMPLES, _EXACT_INTERVAL = 3268, 3272
_EXTRA_HEADERS, _TRACE_COUNT, _FIRST_TRACE, _TRAILERS = 3506, 3512, 3520, 3528
_END_TEXT = "((seg:endtext))"


def _byte_order(start: bytes) -> str | None:
    codes = {order: struct.unpack_from(order + "H", start, _FORMAT_AT)[0] for order in "><"}
    return next((order for order, code in codes.items() if 1 <= code <= 16), None)


def _as_text(block: bytes) -> list[str]:
    return [block.decode(encoding, "replace") for encoding in ("ascii", "cp037")]


class Segy(TraceFile):
    @staticmethod
    def recognizes(start: bytes) -> bool:
        if len(start) < _FILE_HEADER or b"\x0c\x0c\x04" in start[:_TEXT] or not _byte_order(start):
            return False
        is_su = 0 in start[:HEADER_BYTES] and any(repeats_its_length(start, o) for o in "<>")
        legible = max(
            sum(" " <= c <= "~" or c in "\0\r\n" for c in text) for text in _as_text(start[:_TEXT])
        )
        return legible > 0.8 * _TEXT and not is_su

    def read_layout(self) -> Layout:
        from segyio import BinField

        self._head = head = self._stream.read(_FILE_HEADER)
        order = _byte_order(head) or ">"

        def number(at: int, kind: str = "H") -> int:
            value: int = struct.unpack_from(order + kind, head, at)[0]
            return value

        code = number(BinField.Format - 1)
        if code not in TYPES:
            raise RadonError(f"{self.name} has sample format {code}, which cannot be read")
        # Writers disagree on whether the two bytes of the revision are swapped.
        revision = max(head[BinField.SEGYRevision - 1 :][:2])
        self._is_revision_2 = revision == 2
        self.delay_scalar = "tscalar"
        self.offset_unit = {1: "m", 2: "ft"}.get(number(BinField.MeasurementSystem - 1))
        samples, interval = number(BinField.Samples - 1), float(number(BinField.Interval - 1))
        header, trailer = HEADER_BYTES, b""
        self._read_extended_text(number(BinField.ExtendedHeaders - 1, "h"), revision)
        if self._is_revision_2:
            samples = number(_LONG_SAMPLES, "I") or samples
            interval = number(_EXACT_INTERVAL, "d") or interval
            # Four bytes in revision 2.0, and two in 2.1.
            header *= 1 + (number(_EXTRA_HEADERS) or (head[3501] != 1) * number(_EXTRA_HEADERS + 2))
            if (gap := number(_FIRST_TRACE, "Q") - len(self._head)) > 0:
                self._head += self._stream.read(min(gap, 2**26))
            trailer = self._read_trailer(number(_TRAILERS, "i"))
        first = self.look_ahead(HEADER_BYTES).ljust(HEADER_BYTES, b"\0")
        own_samples, own_interval = struct.unpack_from(order + "HH", first, POSITIONS["ns"])
        if interval > 2**15 and not self._is_revision_2:
            interval = own_interval or interval
        interval = (interval or own_interval) / 1e6
        layout = Layout(
            order, samples or own_samples, interval, code, header, len(self._head), trailer
        )
        other, size = replace(layout, samples=own_samples), self._trace_bytes(layout)
        return other if own_samples and size % layout.record and not size % other.record else layout

    def file_header(self, written: Layout) -> bytes:
        from segyio import BinField

        head, layout = bytearray(self._head), self.layout
        struct.pack_into(layout.order + "H", head, BinField.Format - 1, written.code)
        if written.samples != layout.samples:
            struct.pack_into(layout.order + "H", head, BinField.Samples - 1, written.samples)
            if self._is_revision_2:
                struct.pack_into(layout.order + "I", head, _LONG_SAMPLES, 0)
        if self._is_revision_2 and not written.has_input_traces:
            struct.pack_into(layout.order + "Q", head, _TRACE_COUNT, 0)
        return bytes(head)

    def _trace_bytes(self, layout: Layout) -> int:
        size = self.files[0].st_size - self._origin - layout.start - len(layout.trailer)
        return size if self.can_scan else 0

    def _read_extended_text(self, count: int, revision: int) -> None:
        """-1 blocks means up to an end mark. In revision 0 the count may be rubbish."""
        while count > 0 or count == -1:
            block = self.look_ahead(_TEXT)
            texts = [text.lower().replace(" ", "") for text in _as_text(block)]
            # A trace header holds both zeros and a length.
            is_trace = block[:HEADER_BYTES].count(0) > 30 and any(block[POSITIONS["ns"] :][:2])
            if len(block) < _TEXT or (is_trace and (not revision or count < 0)):
                return
            self._head += self._stream.read(_TEXT)
            count = count - 1 if count > 0 else 0 if any(_END_TEXT in t for t in texts) else -1

    def _read_trailer(self, blocks: int) -> bytes:
        if blocks <= 0 or not self.can_scan:
            return b""
        here = self._stream.tell()
        self._stream.seek(max(here, self.files[0].st_size - blocks * _TEXT))
        trailer = self._stream.read()
        self._stream.seek(here)
        return trailer
