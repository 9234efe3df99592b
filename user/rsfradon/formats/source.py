"""What a job asks of a format: an input to read, and outputs of the same kind."""

import math
import os
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from io import BufferedReader
from typing import Protocol, runtime_checkable

import numpy as np
from numpy import ndarray

from ..geometry import Gather
from .dataset import Dataset
from .lookahead import look_ahead
from .sinks import Extent, Stream

Keys = dict[str, object]


@dataclass(frozen=True)
class Product:
    """A product describes an output: the shape of one gather's share, and its new header keys.

    With `by_trace` it has the gather's traces, however many, in place of `shape[0]`. `spans` are
    the first trace and the end of each gather of a list. With `is_regular`, every gather is written
    with `shape[0]` new traces, and with `is_partial` only some gathers are. `counted_by` is the key
    for the number of gathers, if only the end of a pipe will tell it.
    """

    shape: tuple[int, ...]
    keys: Keys
    by_trace: bool = False
    spans: ndarray | None = None
    counted_by: str | None = None
    is_regular: bool = False
    is_partial: bool = False
    # That of a row of a table, if the output is no array of samples.
    dtype: np.dtype | None = None

    def first_row(self, gather: Gather) -> int:
        """Return how many rows of the last axis are written before this gather's."""
        if self.by_trace and not self.is_regular:
            return gather.written_at.traces
        return gather.written_at.gathers * math.prod(self.shape[:-1])


class Output(Protocol):
    """An output is a result that is being written. It never reads as complete before `commit`."""

    def open(self) -> None: ...

    def write(self, gather: Gather, values: ndarray) -> Extent | None:
        """Write a gather's result. A file says where it went, and a stream takes them in order."""

    def commit(self) -> None: ...

    def abandon(self) -> None: ...


@runtime_checkable
class NamedOutput(Output, Protocol):
    """The samples of this output grow in the file `partial`, where several processes may write."""

    partial: str

    def open(self, fresh: bool = True) -> None: ...

    def holds(self, extent: Extent) -> bool: ...

    def cut_at(self, length: int) -> None:
        """Drop all bytes past this many, and write anew what comes before the first gather."""

    def sync(self) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class OutputRules:
    """Outputs are placed by the `program` and its `words` on files, and never over its `inputs`."""

    program: str
    words: Mapping[str, str]
    inputs: list[os.stat_result]


class Source(Dataset):
    """A source is an input file or pipe. `files` are those that no output may replace."""

    files: list[os.stat_result]
    # The RSF header that side outputs start from.
    history = ""
    has_trace_headers = False

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        self._stream, self.path, self.name = stream, path, name
        self.files = [os.fstat(stream.fileno())]

    @staticmethod
    @abstractmethod
    def recognizes(start: bytes) -> bool:
        """Say whether a file that starts with these bytes is of this format."""

    @abstractmethod
    def named_output(self, product: Product, path: str, places: OutputRules) -> Output:
        """Return the output, not yet opened, for a result in a file."""

    @abstractmethod
    def streamed_output(self, product: Product, stream: Stream, places: OutputRules) -> Output:
        """Return the output, not yet opened, for a result that must be written in order."""

    @property
    def is_piped(self) -> bool:
        """Say whether the source can be read only once, and in order."""
        return not self._stream.seekable()

    def remarks(self) -> Iterator[str]:
        """Yield what the user should know of how the file is read."""
        return iter(())

    def override(self, keys: Keys) -> None:
        super().override(keys)
        self.history += "".join(f"\n\t{key}={float(str(v))!r}" for key, v in keys.items())

    def look_ahead(self, size: int) -> bytes:
        start, self._stream = look_ahead(self._stream, size)
        return start

    def close(self) -> None:
        self._stream.close()
