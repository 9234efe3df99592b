"""An RSF file or pipe as a dataset."""

import codecs
import os
import stat
import threading
from collections.abc import Iterator
from io import BufferedReader, FileIO

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..dataset import as_floats
from ..positioned import open_binary, reader_of
from ..sinks import Stream
from ..source import Output, OutputRules, Product, Source
from .header import pairs, read_header
from .writer import named_rsf, streamed_rsf

_TYPES = {"float": "f4", "double": "f8", "int": "i4", "short": "i2", "long": "i8"}
_TYPES |= {"uchar": "u1", "byte": "u1", "char": "i1"}
_CHUNK = 2**20


class WritesRsf(Source):
    """The results of such an input are RSF files."""

    def named_output(self, product: Product, path: str, places: OutputRules) -> Output:
        return named_rsf(self.history, product, path, places, is_main=True)

    def streamed_output(self, product: Product, stream: Stream, places: OutputRules) -> Output:
        return streamed_rsf(self.history, product, stream, places)


class Input(WritesRsf):
    """An RSF input may be a file or a pipe, with its samples after its header or apart."""

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        super().__init__(stream, path, name)
        self._lock, self._position = threading.Lock(), 0
        try:
            self.history = read_header(self._stream, self.name)
            self._keys = dict(pairs(self.history))
            self._open_samples()
        except BaseException:
            self.close()
            raise

    @staticmethod
    def recognizes(start: bytes) -> bool:
        return True

    def stored(self, key: str) -> str | None:
        return self._keys.get(key)

    def remarks(self) -> Iterator[str]:
        if self._dtype and not self.string("data_format"):
            yield (
                f"{self.name} has no data_format=, and is read as big-endian, as in Madagascar; "
                "for samples written on this machine add data_format=native_float"
            )

    def spool(self) -> None:
        """Take in all of a pipe, so that the programs before this one can finish."""
        if not self._stream.seekable() and not self._position:
            import shutil
            import tempfile

            with tempfile.TemporaryFile(dir=os.environ.get("TMPDATAPATH")) as held:
                shutil.copyfileobj(self._stream, held, _CHUNK)
                held.seek(0)
                self._stream, self._start = reader_of(FileIO(os.dup(held.fileno()))), 0

    def read(self, start: int, count: int) -> ndarray:
        with self._lock:
            if self._stream.seekable() and (self._dtype or start < self._position):
                self._position = start if self._dtype else 0
                self._stream.seek(self._start + self._position * self._item_size)
                self._pending, self._partial = np.empty(0), b""
            if start < self._position:
                raise RadonError(f"{self.name} is read more than once, so it cannot be a pipe")
            while self._position < start:
                self._next(min(start - self._position, _CHUNK))
            return self._next(count)

    def _open_samples(self) -> None:
        """Leave the stream at the first sample, which lies where in= says."""
        size, binary = self.size, self.string("in")
        self._dtype = self._sample_type()
        self._item_size = np.dtype(self._dtype).itemsize if self._dtype else 0
        self.is_double = self._dtype[1:] == "f8"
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
        self._start = self._stream.tell() if self._stream.seekable() else 0
        self._pending, self._partial = np.empty(0), b""
        status = os.fstat(self._stream.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size - self._start < size * self._item_size:
            raise self._truncated((status.st_size - self._start) // self._item_size)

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
        if self._dtype:
            values = np.empty(count, self._dtype)
            found = self._stream.readinto(values.view("u1").data) // self._item_size
        else:
            values = self._next_text(count)
            found = len(values)
        if found < count:
            raise self._truncated(self._position + found)
        self._position += count
        return as_floats(values)

    def _next_text(self, count: int) -> ndarray:
        """Return the next numbers of an ASCII file. A chunk may end within one, or hold more."""
        pieces, found = [self._pending], len(self._pending)
        while found < count and (text := self._partial + (fresh := self._stream.read(_CHUNK))):
            # Numbers are ASCII, so without its mark and its zero bytes UTF-16 reads as well.
            text = text.lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16).replace(b"\0", b"")
            words = text.split()
            self._partial = words.pop() if fresh and words and not text[-1:].isspace() else b""
            try:
                pieces.append(np.array(words, dtype=np.float64))
            except ValueError as error:
                word = str(error).rpartition(": ")[2][:40]
                raise RadonError(f"{self.name} holds {word}, which is not a number") from None
            found += len(words)
        values = np.concatenate(pieces)
        self._pending = values[count:]
        return values[:count]

    def _truncated(self, found: int) -> RadonError:
        return RadonError(f"{self.name} is truncated: it has {found} of {self.size} samples")
