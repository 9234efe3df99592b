"""RSF outputs."""

import os
import stat
from collections.abc import Callable

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..sinks import Extent, PartialFile, Stream, is_stream
from ..source import Output, OutputRules, Product
from .header import END, encode, header_text
from .places import binary_path, datapath, given_binary, is_among, stdout_path

# Makes the header, from the samples' place and the number of gathers that were written.
HeaderText = Callable[[str, int], bytes]


class PackedOutput:
    """The header and then the samples go in one stream. A failed run leaves too few samples."""

    def __init__(self, text: HeaderText, product: Product, stream: Stream) -> None:
        self._text, self._stream, self._gathers = text, stream, 0
        # The header cannot go first while the number of gathers is unknown.
        stream.holds |= bool(product.counted_by)

    def open(self) -> None:
        self._stream.open()
        if not self._stream.holds:
            self._stream.send(self._header())

    def write(self, gather: Gather, values: ndarray) -> None:
        self._gathers += 1
        self._stream.send(_bytes(values))

    def commit(self) -> None:
        self._stream.commit(self._header() if self._stream.holds else b"")

    def abandon(self) -> None:
        self._stream.abandon()

    def _header(self) -> bytes:
        return self._text("stdin", self._gathers) + END


class SplitOutput(PartialFile):
    """The samples go in a file of their own, and then the header is written, which names it."""

    def __init__(
        self, text: HeaderText, product: Product, header: Stream | PartialFile, binary: str
    ) -> None:
        super().__init__(binary)
        self._header, self._product, self._text = header, product, text
        self._gathers = 0

    def open(self, fresh: bool = True) -> None:
        if fresh and isinstance(self._header, PartialFile):
            # A header that cannot be written is refused now, and not after the run.
            self._header.open()
            self._header.abandon()
        super().open(fresh)

    def write(self, gather: Gather, values: ndarray) -> Extent:
        start = self._product.first_row(gather) * self._product.shape[-1]
        self._gathers += 1
        return self.write_at(4 * start, _bytes(values))

    def commit(self) -> None:
        # A full disk must show itself before the old samples are replaced.
        try:
            self._header.open()
            self._header.send(self._text(self.path, self._gathers))
            super().commit()
            self._header.commit()
        except BaseException:
            self._header.abandon()
            raise


class StreamedSamples:
    """The samples go straight into the device or FIFO that out= names, and the header follows."""

    def __init__(self, text: HeaderText, header: Stream | PartialFile, binary: str) -> None:
        self._text, self._header, self._samples, self._gathers = text, header, Stream(binary), 0

    def open(self) -> None:
        self._header.open()
        self._samples.open()

    def write(self, gather: Gather, values: ndarray) -> None:
        self._gathers += 1
        self._samples.send(_bytes(values))

    def commit(self) -> None:
        self._samples.commit()
        self._header.send(self._text(str(self._samples.path), self._gathers))
        self._header.commit()

    def abandon(self) -> None:
        self._samples.abandon()
        self._header.abandon()


def named_rsf(
    history: str, product: Product, path: str, places: OutputRules, is_main: bool = False
) -> Output:
    """Return an output that is placed as Madagascar would place it, but never over an input."""
    text = _text(history, product, places)
    if is_stream(path):
        return PackedOutput(text, product, Stream(path))
    header = PartialFile(path)
    if any(is_among(name, places.inputs) for name in (path, header.partial)):
        raise RadonError(f"{path} is an input too; write the result under another name")
    beside = os.path.realpath(path) if os.path.islink(path) else path
    return _split(text, product, header, _binary(beside, places, is_main))


def streamed_rsf(history: str, product: Product, stream: Stream, places: OutputRules) -> Output:
    """Return an output that is packed, unless it is standard output and that is a file."""
    text = _text(history, product, places)
    is_file = stream.path is None and stat.S_ISREG(os.fstat(1).st_mode)
    if not is_file or given_binary(places.words) == "stdout":
        return PackedOutput(text, product, stream)
    return _split(text, product, Stream(), _binary(stdout_path(), places, is_main=True))


def _split(text: HeaderText, product: Product, header: Stream | PartialFile, binary: str) -> Output:
    if '"' in binary or any(character < " " for character in binary):
        raise RadonError(f"an RSF header cannot hold the file name {binary!r}")
    if is_stream(binary):
        return StreamedSamples(text, header, binary)
    return SplitOutput(text, product, header, binary)


def _text(history: str, product: Product, places: OutputRules) -> HeaderText:
    def text(binary: str, gathers: int) -> bytes:
        keys = product.keys | ({product.counted_by: gathers} if product.counted_by else {})
        keys |= {"data_format": "native_float", "esize": 4, "in": binary}
        return encode(header_text(history, places.program, keys))

    return text


def _binary(header: str | None, places: OutputRules, is_main: bool) -> str:
    given = given_binary(places.words)
    if not is_main or not given or given == "stdout":
        return binary_path(header, datapath(places.words), places.inputs)
    if is_among(given, places.inputs):
        raise RadonError(f"--out={given} would overwrite an input")
    return given


def _bytes(values: ndarray) -> memoryview:
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(values, np.float32).reshape(-1).view("u1").data
