"""RSF outputs."""

import math
import os
import stat
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..sinks import PartialFile, Stream, write_all
from ..source import Output, Places, Product
from .header import END, encode, header_text
from .places import binary_path, datapath, given_binary, is_among, stdout_path


class PackedOutput(Stream):
    """Header and samples on standard output. A failed run leaves too few samples."""

    def __init__(self, header: bytes, hold: bool) -> None:
        super().__init__(hold)
        self.send(header + END)

    def write(self, gather: Gather, values: ndarray) -> None:
        self.send(_bytes(values))


class SplitOutput(PartialFile):
    """The samples are renamed, and the header comes last. `header=None` is standard output."""

    def __init__(
        self, text: Callable[[str, int], bytes], product: Product, header: str | None, binary: str
    ) -> None:
        if '"' in binary or any(character < " " for character in binary):
            raise RadonError(f"an RSF header cannot hold the file name {binary!r}")
        super().__init__(binary)
        self.header, self._product, self._text = header, product, text
        self._gathers = 0

    def start_afresh(self) -> None:
        if self.header:
            os.close(os.open(self.header, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666))

    def write(self, gather: Gather, values: ndarray) -> None:
        shape = self._product.shape
        by_trace = gather.first_trace * shape[-1]
        start = by_trace if self._product.by_trace else gather.number * math.prod(shape)
        self._gathers += 1
        self.write_at(4 * start, _bytes(values))

    def commit(self) -> None:
        super().commit()
        if self.header is None:
            write_all(1, self._text(self.path, self._gathers))
        else:
            with open(self.header, "wb") as file:
                file.write(self._text(self.path, self._gathers))

    def abandon(self) -> None:
        with suppress(OSError):
            # Half a header would still name the input's samples.
            os.truncate(self.header or 1, 0)
        super().abandon()


def named_rsf(
    history: str, product: Product, path: str, places: Places, is_main: bool = False
) -> SplitOutput:
    """Placed as Madagascar would, but never over an input. Not yet opened."""
    if is_among(path, places.inputs):
        raise RadonError(f"{path} is an input too; write the result under another name")
    return SplitOutput(
        _text(history, product, places), product, path, _binary(path, places, is_main)
    )


def standard_rsf(history: str, product: Product, places: Places, hold: bool) -> Output:
    text = _text(history, product, places)
    if given_binary(places.words) == "stdout" or not stat.S_ISREG(os.fstat(1).st_mode):
        return PackedOutput(text("stdin", 0), hold)
    output = SplitOutput(text, product, None, _binary(stdout_path(), places, is_main=True))
    output.open()
    return output


def _text(history: str, product: Product, places: Places) -> Callable[[str, int], bytes]:
    """The header, from the samples' place and the number of gathers that were written."""

    def text(binary: str, gathers: int) -> bytes:
        keys = product.keys | ({product.counted_by: gathers} if product.counted_by else {})
        keys |= {"data_format": "native_float", "esize": 4, "in": binary}
        return encode(header_text(history, places.program, keys))

    return text


def _binary(header: str | None, places: Places, is_main: bool) -> str:
    given = given_binary(places.words)
    if not is_main or not given or given == "stdout":
        return binary_path(header, datapath(places.words), places.inputs)
    if is_among(given, places.inputs):
        raise RadonError(f"--out={given} would overwrite an input")
    return given


def _bytes(values: ndarray) -> memoryview:
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(values, np.float32).reshape(-1).view("u1").data
