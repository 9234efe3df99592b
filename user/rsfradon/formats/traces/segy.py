"""SEG-Y, revisions 0 to 2, in either byte order.

The traces are read and written as raw blocks, which keeps every header byte and works on pipes.
"""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import replace

from ...base.errors import Message, RadonError, Text
from ..lookahead import WithoutTrailer
from .headers import DEPTH, HEADER_BYTES, POSITIONS
from .layout import Layout
from .samples import TYPES
from .su import repeats_its_length
from .trace_file import TraceFile

_LABEL, _TEXT, _FILE_HEADER = 128, 3200, 3600
# Where the binary header's fields start, counted from 0.
_INTERVAL, _SAMPLES_AT, _FORMAT_AT, _UNITS = 3216, 3220, 3224, 3254
_ENSEMBLE, _FOLD, _LONG_ENSEMBLE, _LONG_FOLD = 3212, 3226, 3260, 3292
_REVISION, _FIXED_LENGTH, _MORE_TEXT = 3500, 3502, 3504
# Where the first extra trace header says how many there are, counted from the trace's start.
_EXTRA_IN_TRACE = HEADER_BYTES + 156
_LONG_SAMPLES, _EXACT_INTERVAL = 3268, 3272
_EXTRA_HEADERS, _TRACE_COUNT, _FIRST_TRACE, _TRAILERS = 3506, 3512, 3520, 3528
# No header is trusted to point further ahead than this.
_FARTHEST = 2**26
_END_TEXT = "((seg:endtext))"


def _byte_order(start: bytes) -> str | None:
    codes = {order: struct.unpack_from(order + "H", start, _FORMAT_AT)[0] for order in "><"}
    return next((order for order, code in codes.items() if 1 <= code <= 16), None)


def _tape_label(start: bytes) -> bytes:
    """Return the label that may precede the file's header: a number, and then SY and a revision."""
    return start[:_LABEL] if re.match(rb"[ \d]{4}SY\d\.\d", start) else b""


def _as_text(block: bytes) -> list[str]:
    return [block.decode(encoding, "replace") for encoding in ("ascii", "cp037")]


def new_file_header(layout: Layout, fold: int) -> bytes:
    """Return the text and the binary header of revision 1, for traces that had none."""
    lines = {1: "WRITTEN BY RSFRADON", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    text = "".join(f"C{n:2} {lines.get(n, '')}".ljust(80) for n in range(1, 41))
    head = bytearray(text.encode("cp037").ljust(_FILE_HEADER, b"\0"))
    fields = {_INTERVAL: round(1e6 * layout.interval), _SAMPLES_AT: layout.samples}
    fields |= {_FORMAT_AT: layout.code, _REVISION: 0x0100, _FIXED_LENGTH: 1}
    fields |= dict.fromkeys((_ENSEMBLE, _FOLD), fold if fold < 2**15 else 0)
    fields[_UNITS] = {"m": 1, "ft": 2}.get(layout.offset_unit or "", 0)
    for at, value in fields.items():
        struct.pack_into(">H", head, at, value)
    return bytes(head)


class Segy(TraceFile):
    _piped: WithoutTrailer | None = None

    @staticmethod
    def recognizes(start: bytes) -> bool:
        start = start[len(_tape_label(start)) :]
        if len(start) < _FILE_HEADER or b"\x0c\x0c\x04" in start[:_TEXT] or not _byte_order(start):
            return False
        is_su = 0 in start[:HEADER_BYTES] and any(repeats_its_length(start, o) for o in "<>")
        legible = max(
            sum(" " <= c <= "~" or c in "\0\r\n" for c in text) for text in _as_text(start[:_TEXT])
        )
        # Text in another script is not legible here, so the binary header may vouch for the file.
        has_length = any(start[_SAMPLES_AT : _SAMPLES_AT + 2])
        has_header = has_length and start[_TEXT:_FILE_HEADER].count(0) > 200
        return (legible > 0.8 * _TEXT or has_header) and not is_su

    def read_layout(self) -> Layout:
        self._label = self._stream.read(len(_tape_label(self.look_ahead(_LABEL))))
        self._origin += len(self._label)
        self._head = self._stream.read(_FILE_HEADER)
        self._order = _byte_order(self._head) or ">"
        if (code := self._number(_FORMAT_AT)) not in TYPES:
            raise RadonError(f"{self.name} has sample format {code}, which cannot be read")
        # Writers disagree on whether the two bytes of the revision are swapped.
        revision = max(self._head[_REVISION : _REVISION + 2])
        self._is_revision_2, is_revised = revision == 2, revision in (1, 2)
        self.has_fixed_length = is_revised and self._number(_FIXED_LENGTH) == 1
        self._read_extended_text(self._number(_MORE_TEXT, "h"), revision)
        samples, interval = self._number(_SAMPLES_AT), float(self._number(_INTERVAL))
        layout = Layout(
            self._order,
            samples,
            interval,
            code,
            start=len(self._head),
            has_time_scalar=is_revised,
            offset_unit={1: "m", 2: "ft"}.get(self._number(_UNITS)),
        )
        if self._is_revision_2:
            layout = self._with_revision_2(layout)
        layout = self._with_first_trace(layout)
        if self._is_revision_2 and self._number(_TRAILERS, "i"):
            self._set_trailer_aside(layout)
        return layout

    @property
    def trailer(self) -> bytes:
        return self._piped.trailer if self._piped else self._trailer

    def remarks(self) -> Iterator[Text]:
        if self._other_interval and "d1" not in self.overridden:
            yield Message(
                "{} has dt={} in its binary header, which is used, and dt={} in its traces; if "
                "they are right, give {d1}{:g}",
                self.name,
                self._number(_INTERVAL),
                self._other_interval,
                self._other_interval / 1e6,
            )

    def file_header(self, written: Layout, fold: int | None, has_same_traces: bool) -> bytes:
        head, layout = bytearray(self._head), self.layout
        struct.pack_into(layout.order + "H", head, _FORMAT_AT, written.code)
        if written.samples != layout.samples:
            struct.pack_into(layout.order + "H", head, _SAMPLES_AT, written.samples)
            if self._is_revision_2:
                struct.pack_into(layout.order + "I", head, _LONG_SAMPLES, 0)
        if fold:
            for at in (_ENSEMBLE, _FOLD):
                struct.pack_into(layout.order + "H", head, at, min(fold, 2**15 - 1))
            if self._is_revision_2:
                for at in (_LONG_ENSEMBLE, _LONG_FOLD):
                    struct.pack_into(layout.order + "I", head, at, fold)
        if self._is_revision_2 and not has_same_traces:
            struct.pack_into(layout.order + "Q", head, _TRACE_COUNT, 0)
        return self._label + bytes(head)

    def _number(self, at: int, kind: str = "H") -> int:
        value: int = struct.unpack_from(self._order + kind, self._head, at)[0]
        return value

    def _with_revision_2(self, layout: Layout) -> Layout:
        """Return the layout with longer traces, more headers and a gap before the first trace."""
        # The number of extra headers has four bytes in revision 2.0, and two in 2.1.
        is_2_1 = self._head[_REVISION + 1] == 1
        extra = self._number(_EXTRA_HEADERS) or (0 if is_2_1 else self._number(_EXTRA_HEADERS + 2))
        if (gap := self._number(_FIRST_TRACE, "Q") - len(self._head)) > 0:
            self._head += self._stream.read(min(gap, _FARTHEST))
        if extra > 1:
            # That number is the most that a trace may have.
            first = self.look_ahead(_EXTRA_IN_TRACE + 2).ljust(_EXTRA_IN_TRACE + 2, b"\0")
            extra = min(
                extra, struct.unpack_from(self._order + "H", first, _EXTRA_IN_TRACE)[0] or extra
            )
        return replace(
            layout,
            samples=self._number(_LONG_SAMPLES, "I") or layout.samples,
            interval=self._number(_EXACT_INTERVAL, "d") or layout.interval,
            header=HEADER_BYTES * (1 + extra),
            start=len(self._head),
        )

    def _with_first_trace(self, layout: Layout) -> Layout:
        """Return the layout as the first trace's header completes it, and in seconds or metres."""
        first = self.look_ahead(HEADER_BYTES).ljust(HEADER_BYTES, b"\0")
        samples, interval = struct.unpack_from(layout.order + "HH", first, POSITIONS["ns"])
        if samples and samples != layout.samples:
            # Either length may be stale. The right one leads to the next header.
            layout = max(layout, replace(layout, samples=samples), key=self._fits)
        is_negative = layout.interval > 2**15 and not self._is_revision_2
        if not layout.interval or (interval and is_negative):
            layout = replace(layout, interval=float(interval))
        self._other_interval = interval if abs(interval - layout.interval) >= 1 else 0
        is_depth = struct.unpack_from(layout.order + "h", first, POSITIONS["trid"])[0] in DEPTH
        # The standard has a depth step in metres or feet, but most writers give thousandths.
        scale = 1e6 if not is_depth else 1e3 if layout.interval > 100 else 1
        return replace(layout, interval=layout.interval / scale, is_depth=is_depth)

    def _fits(self, layout: Layout) -> tuple[bool, bool]:
        """Say whether the first trace ends at a header like its own, and the last with the file."""
        if not layout.samples:
            return False, False
        ahead = self.look_ahead(min(layout.record + HEADER_BYTES, _FARTHEST))
        length = slice(POSITIONS["ns"], POSITIONS["dt"] + 2)
        repeats = len(ahead) == layout.record or ahead[layout.record :][length] == ahead[length]
        size = self.files[0].st_size - self._origin - layout.start
        return repeats, self.can_scan and size % layout.record == 0

    def _read_extended_text(self, count: int, revision: int) -> None:
        """Add the extended text headers to the file's header.

        A count of -1 means up to an end mark, and in revision 0 the count may be rubbish.
        """
        while count > 0 or count == -1:
            block = self.look_ahead(_TEXT)
            texts = [text.lower().replace(" ", "") for text in _as_text(block)]
            # A trace header holds both zeros and a length.
            is_trace = block[:HEADER_BYTES].count(0) > 30 and any(block[POSITIONS["ns"] :][:2])
            if len(block) < _TEXT or (is_trace and (not revision or count < 0)):
                return
            self._head += self._stream.read(_TEXT)
            count = count - 1 if count > 0 else 0 if any(_END_TEXT in t for t in texts) else -1

    def _set_trailer_aside(self, layout: Layout) -> None:
        """Keep what follows the traces out of them, to be copied to the result.

        The header gives its blocks, or -1 and then the number of traces.
        """
        blocks, body = self._number(_TRAILERS, "i"), self._number(_TRACE_COUNT, "Q") * layout.record
        length = max(blocks, 0) * _TEXT if blocks > 0 or body else self._uncounted_trailer(layout)
        if not self.can_scan:
            most = body if body and not length else 2**62
            self._piped = WithoutTrailer(self._stream, min(length, _FARTHEST), most)
            self._stream = io.BufferedReader(self._piped)
        elif length or body:
            here, size = self._stream.tell(), self.files[0].st_size
            self._stream.seek(max(here, size - length) if length else min(here + body, size))
            self._trailer = self._stream.read()
            self._stream.seek(here)

    def _uncounted_trailer(self, layout: Layout) -> int:
        """Return the length of a trailer that nothing counts: it starts a stanza after a trace."""
        if not self.can_scan:
            raise RadonError(
                f"{self.name} counts neither its traces nor its trailer; give it as a file"
            )
        here, size, found = self._stream.tell(), self.files[0].st_size, 0
        for length in range(_TEXT, min(size - here, _FARTHEST), _TEXT):
            if (size - length - here) % layout.record == 0:
                self._stream.seek(size - length)
                is_stanza = any(text.startswith("((") for text in _as_text(self._stream.read(2)))
                found = length if is_stanza else found
        self._stream.seek(here)
        return found
