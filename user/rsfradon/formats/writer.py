"""The one writer: an encoder turns each gather's result into bytes, and sinks take those."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy import ndarray

from ..geometry import Gather
from .sinks import Bytes as Bytes
from .sinks import Extent, PartialFile, Sink
from .source import Keys

_CHUNK_BYTES = 2**22


@dataclass(frozen=True)
class Product:
    """The description of an output: the shape of one gather's share, and its new header keys."""

    shape: tuple[int, ...]
    keys: Keys
    # Whether it has the gather's traces, however many, in place of shape[0].
    by_trace: bool = False
    # Whether every gather is written with shape[0] new traces.
    is_regular: bool = False
    # Whether only some of the input's gathers are written.
    is_partial: bool = False
    # The key for the number of gathers, if only the end of a pipe will tell that.
    counted_by: str | None = None
    # This yields the trace headers of each gather that is written, if they can be read ahead.
    headers: Callable[[], Iterable[Any]] | None = None
    # The names of the sections, where each gather gives one trace of each.
    sections: Sequence[str] = ()
    # The type of its values, if they are not floats.
    dtype: np.dtype | None = None

    def first_row(self, gather: Gather) -> int:
        """Return how many rows of the last axis are written before this gather's."""
        if self.by_trace and not self.is_regular:
            return gather.written_at.traces
        return gather.written_at.gathers * math.prod(self.shape[:-1])


class Encoder(ABC):
    """An encoder gives the bytes of one format: a head, each gather's part, and a tail."""

    # Whether the parts must wait in a scratch file until all of them are there.
    is_staged = False

    @abstractmethod
    def head(self, gathers: int) -> bytes:
        """Return what precedes the parts. The number of `gathers` is known only after staging."""

    @abstractmethod
    def encode(self, gather: Gather, values: ndarray) -> tuple[int, Bytes]:
        """Return where a gather's part starts, in bytes after the head, and that part."""

    def in_final_order(self, staged: BinaryIO) -> Iterator[bytes]:
        """Yield the parts that were staged, as the output is to hold them."""
        yield from iter(lambda: staged.read(_CHUNK_BYTES), b"")

    def tail(self) -> bytes:
        return b""

    def header(self, gathers: int) -> bytes:
        """Return the text of a header that is a file of its own."""
        return b""


class Writer:
    """Writes one output, which never reads as complete before `commit`.

    The parts go to `sink`, and afterwards a header goes to `header`, if the format keeps it apart.
    With `holds`, nothing reaches the sink before the commit. If all the sinks are files, then
    several processes may write parts at once, and a later run may add those that are missing.
    """

    def __init__(
        self, encoder: Encoder, sink: Sink, header: Sink | None = None, holds: bool = False
    ) -> None:
        self._encoder, self._sink, self._header, self._gathers = encoder, sink, header, 0
        self._scratch = sink.scratch() if holds or encoder.is_staged else None
        self.body = self._scratch or sink
        self.sinks = [one for one in (self._scratch, sink, header) if one]
        self.is_resumable = all(isinstance(one, PartialFile) for one in self.sinks)
        self._head = b"" if self._scratch else encoder.head(0)

    def open(self, kept_bytes: int | None = None) -> None:
        """Start the output anew, or with the first `kept_bytes` that an earlier run has written."""
        for sink in self.sinks:
            if kept_bytes is not None and isinstance(sink, PartialFile) and sink is self.body:
                os.truncate(sink.partial, kept_bytes)
            else:
                sink.open()
        self.body.write(self._head, 0)

    def write(self, gather: Gather, values: ndarray) -> Extent:
        start, part = self._encoder.encode(gather, values)
        self._gathers += 1
        return self.body.write(part, len(self._head) + start)

    def commit(self) -> None:
        encoder, sink = self._encoder, self._sink
        if self._scratch:
            sink.write(encoder.head(self._gathers))
            with open(self._scratch.partial, "rb") as staged:
                for chunk in encoder.in_final_order(staged):
                    sink.write(chunk)
        sink.write(encoder.tail())
        # A full disk must show itself before the old samples are replaced.
        if self._header:
            self._header.write(encoder.header(self._gathers))
        for one in self.sinks:
            (one.abandon if one is self._scratch else one.commit)()

    def abandon(self) -> None:
        for sink in self.sinks:
            sink.abandon()


@contextmanager
def writing(writers: Collection[Writer]) -> Iterator[None]:
    """Open the writers, and commit them after the block. A failure takes all of them back."""
    with ExitStack() as on_failure:
        for writer in writers:
            on_failure.callback(writer.abandon)
            writer.open()
        yield
        for writer in writers:
            writer.commit()
        on_failure.pop_all()
