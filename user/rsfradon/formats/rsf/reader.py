"""An RSF file or pipe as a dataset."""

import os
import threading
from collections.abc import Iterator
from io import BufferedReader, BytesIO

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..dataset import as_floats
from ..lookahead import spooled
from ..positioned import open_binary
from ..source import Source
from .header import decode, pairs, read_header

_TYPES = {"float": "f4", "double": "f8", "int": "i4", "short": "i2", "long": "i8"}
_TYPES |= {"uchar": "u1", "byte": "u1", "char": "i1"}
_CHUNK = 2**20


class Input(Source):
    """An RSF input may be a file or a pipe, with its samples after its header or apart."""

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        super().__init__(stream, path, name)
        self._lock, self._position = threading.Lock(), 0
        self.history = read_header(self._stream, self.name)
        self._keys = dict(pairs(self.history))
        self._open_samples()

    def stored(self, key: str) -> str | None:
        return self._keys.get(key)

    def remarks(self) -> Iterator[str]:
        if self._sample_type() and not self.string("data_format"):
            yield (
                f"{self.name} has no data_format=, and is read as big-endian, as in Madagascar; "
                "for samples written on this machine add data_format=native_float"
            )

    def spool(self) -> None:
        """Take in all of a pipe, so that the programs before this one can finish."""
        if not self._stream.seekable() and not self._position:
            self._stream, self._start = spooled(self._stream), 0

    def read(self, start: int, count: int) -> ndarray:
        with self._lock:
            if self._stream.seekable():
                self._position = start
                self._stream.seek(self._start + start * self._dtype.itemsize)
            if start < self._position:
                raise RadonError(f"{self.name} is read more than once, so it cannot be a pipe")
            while self._position < start:
                self._next(min(start - self._position, _CHUNK))
            return self._next(count)

    def _open_samples(self) -> None:
        """Leave the stream at the first sample, which lies where in= says."""
        size, binary, stored = self.size, self.string("in"), self._sample_type()
        self._dtype, self.is_double = np.dtype(stored or "f8"), stored[1:] == "f8"
        if not binary:
            raise RadonError(f"{self.name} has no in=, so its samples cannot be found")
        if binary != "stdin":
            self._stream.close()
            self._stream = open_binary(
                found := self._locate(binary), f"{found}, the samples of {self.name}"
            )
            self.files.append(os.fstat(self._stream.fileno()))
        elif not self._stream.seekable():
            # The program before this one may still be reading the last binary named.
            named = [v for key, v in pairs(self.history) if key == "in" and os.path.isfile(v)]
            self.files += [os.stat(path) for path in named[-1:]]
        if not stored:
            self._stream = self._text_as_doubles()
        self._start = self._stream.tell() if self._stream.seekable() else 0
        if self._stream.seekable():
            count = (self._stream.seek(0, os.SEEK_END) - self._start) // self._dtype.itemsize
            if count < size:
                self.close()
                raise self._truncated(count)

    def _sample_type(self) -> str:
        """Return the samples' NumPy type, or "" for text."""
        unnamed = "ascii_float" if self.string("esize") == "0" else "xdr_float"
        named = self.string("data_format") or unnamed
        form, _, kind = named.rpartition("_")
        if kind == "complex":
            raise RadonError(f"{self.name} holds complex data; real samples are needed")
        if form not in ("", "native", "xdr", "ascii") or kind not in _TYPES:
            raise RadonError(f"{self.name} has an unknown data_format={named}")
        return "" if form == "ascii" else (">" if form == "xdr" else "=") + _TYPES[kind]

    def _locate(self, binary: str) -> str:
        """Return the binary's path.

        A relative one counts from the working folder, as in Madagascar, or else from the header.
        """
        beside = os.path.join(os.path.dirname(self.path or os.path.realpath("/dev/stdin")), binary)
        return beside if not os.path.exists(binary) and os.path.exists(beside) else binary

    def _next(self, count: int) -> ndarray:
        values = np.empty(count, self._dtype)
        found = self._stream.readinto(values.view("u1").data) // self._dtype.itemsize
        if found < count:
            raise self._truncated(self._position + found)
        self._position += count
        return as_floats(values)

    def _text_as_doubles(self) -> BufferedReader:
        """Read the samples of an ASCII file whole, and return them as a stream of doubles."""
        try:
            with self._stream as stream:
                values = np.array(decode(stream.read()).split(), np.float64)
        except ValueError as error:
            word = str(error).rpartition(": ")[2][:40]
            raise RadonError(f"{self.name} holds {word}, which is not a number") from None
        return BufferedReader(BytesIO(values.tobytes()))

    def _truncated(self, found: int) -> RadonError:
        return RadonError(f"{self.name} is truncated: it has {found} of {self.size} samples")
