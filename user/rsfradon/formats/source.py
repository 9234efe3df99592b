"""What the pipeline asks of a format: an input to read, and outputs of the same kind."""

import os
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from io import BufferedReader
from typing import Protocol

from numpy import ndarray

from ..geometry import Gather
from .dataset import Dataset
from .lookahead import look_ahead

Keys = dict[str, object]


@dataclass(frozen=True)
class Product:
    """An output: the shape of one gather's share, and how its header differs from the input's.

    With `by_trace` it has the gather's traces, however many, in place of `shape[0]`. `starts`
    are the gathers' first traces in a list. `counted_by` is the key for the number of gathers,
    if only the end of a pipe will tell it.
    """

    shape: tuple[int, ...]
    keys: Keys
    by_trace: bool = False
    starts: ndarray | None = None
    counted_by: str | None = None


class Output(Protocol):
    """It never reads as complete before `commit`."""

    def write(self, gather: Gather, values: ndarray) -> None:
        """At the gather's place. Streams take gathers in order only."""

    def commit(self) -> None: ...

    def abandon(self) -> None: ...


class NamedOutput(Output, Protocol):
    """Its samples grow in the file `partial`, where several processes may write."""

    partial: str

    def open(self, fresh: bool = True) -> None: ...

    def sync(self) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Places:
    """The program that writes, its words on where files go, and the files it must not replace."""

    program: str
    words: Mapping[str, str]
    inputs: list[os.stat_result]


class Source(Dataset):
    """A main input. `files` are those that no output may replace."""

    files: list[os.stat_result]
    # The RSF header that side outputs start from.
    history = ""
    has_trace_headers = False
    # What the user should know of how it is read.
    remark: str | None = None

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        self._stream, self.path, self.name = stream, path, name
        self.files = [os.fstat(stream.fileno())]

    @staticmethod
    @abstractmethod
    def recognizes(start: bytes) -> bool:
        """From a file's first bytes."""

    @abstractmethod
    def named_output(self, product: Product, path: str, places: Places) -> NamedOutput:
        """Not yet opened."""

    @abstractmethod
    def standard_output(self, product: Product, places: Places, hold: bool) -> Output:
        """With `hold`, nothing goes down a pipe before the commit."""

    def look_ahead(self, size: int) -> bytes:
        start, self._stream = look_ahead(self._stream, size)
        return start

    def close(self) -> None:
        self._stream.close()
