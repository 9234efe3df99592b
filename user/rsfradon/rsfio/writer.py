"""Outputs that never read as complete before they are."""

import os
import stat
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Protocol

import numpy as np
from numpy import ndarray

from ..errors import RadonError
from .header import END, encode
from .places import binary_path, datapath, is_among, stdout_path

# Gives the header's text, for samples in the named place.
HeaderFor = Callable[[str], str]
_CHUNK = 2**22


class Output(Protocol):
    def write(self, values: ndarray, start: int) -> None:
        """Write samples from number `start`. Streams take them in order only."""

    def commit(self) -> None: ...

    def abandon(self) -> None: ...


def _bytes(values: ndarray) -> memoryview:
    with np.errstate(over="ignore"):
        return np.ascontiguousarray(values, np.float32).reshape(-1).view("u1").data


def _write_all(descriptor: int, data: bytes | memoryview, offset: int | None = None) -> None:
    rest = memoryview(data)
    while rest:
        if offset is None:
            done = os.write(descriptor, rest)
        else:
            done = os.pwrite(descriptor, rest, offset + len(data) - len(rest))
        rest = rest[done:]


class PackedOutput:
    """Header and samples on standard output. A failed run leaves too few samples.

    With `hold`, nothing goes out before the commit, so that the next program in a
    pipe finds the side files finished.
    """

    def __init__(self, header_for: HeaderFor, hold: bool = False) -> None:
        self._spool = tempfile.TemporaryFile() if hold else None  # noqa: SIM115
        self._descriptor = self._spool.fileno() if self._spool else 1
        _write_all(self._descriptor, encode(header_for("stdin")) + END)

    def write(self, values: ndarray, start: int) -> None:
        _write_all(self._descriptor, _bytes(values))

    def commit(self) -> None:
        if self._spool:
            with self._spool:
                self._spool.seek(0)
                while chunk := self._spool.read(_CHUNK):
                    _write_all(1, chunk)

    def abandon(self) -> None:
        with suppress(OSError):  # a pipe cannot be emptied
            os.ftruncate(self._descriptor, 0)


class SplitOutput:
    """Samples grow under a temporary name; they are renamed, and the header comes last.

    `header=None` is standard output. Several processes may write at their own places.
    """

    def __init__(self, header_for: HeaderFor, header: str | None, binary: str) -> None:
        if '"' in binary or any(character < " " for character in binary):
            raise RadonError(f"an RSF header cannot hold the file name {binary!r}")
        self.header, self.binary, self._text = header, binary, encode(header_for(binary))
        self._is_device = os.path.exists(binary) and not os.path.isfile(binary)
        self.partial = binary if self._is_device else binary + ".partial"
        self._descriptor = -1

    def open(self, fresh: bool = True) -> "SplitOutput":
        try:
            flags = os.O_WRONLY | os.O_CREAT | (os.O_TRUNC if fresh else 0)
            self._descriptor = os.open(self.partial, flags, 0o666)
            if self.header and fresh:
                # An older result under this name must not pass for this run's.
                os.close(os.open(self.header, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666))
        except OSError as error:
            self.abandon()
            raise RadonError(f"cannot write {error.filename}: {error.strerror}") from None
        return self

    def write(self, values: ndarray, start: int) -> None:
        _write_all(self._descriptor, _bytes(values), None if self._is_device else 4 * start)

    def sync(self) -> None:
        if not self._is_device:
            os.fsync(self._descriptor)

    def commit(self) -> None:
        self.close()
        if not self._is_device:
            # Renaming over a file would make ext4 write the new one out first.
            with suppress(FileNotFoundError):
                os.unlink(self.binary)
            os.replace(self.partial, self.binary)
        if self.header is None:
            _write_all(1, self._text)
        else:
            with open(self.header, "wb") as file:
                file.write(self._text)

    def close(self) -> None:
        if self._descriptor >= 0:
            descriptor, self._descriptor = self._descriptor, -1
            os.close(descriptor)

    def abandon(self) -> None:
        with suppress(OSError):
            self.close()
        with suppress(OSError):
            # Half a header would still name the input's samples.
            os.truncate(self.header or 1, 0)
        if not self._is_device:
            with suppress(OSError):
                os.unlink(self.partial)


class Destinations:
    """Makes outputs as Madagascar would place them, but never over an input."""

    def __init__(self, options: Mapping[str, str], inputs: list[os.stat_result]) -> None:
        self._prefix, self._inputs = datapath(options), inputs
        self._binary = options.get("--out") or options.get("out")

    def standard(self, header_for: HeaderFor, hold: bool) -> Output:
        if os.isatty(1):
            raise RadonError("the output is a terminal; redirect it to a file or a pipe")
        if self._binary == "stdout" or not stat.S_ISREG(os.fstat(1).st_mode):
            return PackedOutput(header_for, hold)
        return SplitOutput(header_for, None, self._binary_for(stdout_path(), main=True)).open()

    def named(self, header_for: HeaderFor, path: str, main: bool = False) -> SplitOutput:
        """Not yet opened."""
        if is_among(path, self._inputs):
            raise RadonError(f"{path} is an input too; write the result under another name")
        return SplitOutput(header_for, path, self._binary_for(path, main))

    def refuse_overwriting(self, header: str | None) -> None:
        """For rsf.api, which names the binary without looking at the inputs."""
        usual = f"{self._prefix or ''}{os.path.basename(header or '')}@"
        if is_among(binary := self._binary or usual, self._inputs):
            raise RadonError(f"io=rsf would overwrite {binary}, the samples of an input")

    def _binary_for(self, header: str | None, main: bool) -> str:
        if not main or self._binary in (None, "", "stdout"):
            return binary_path(header, self._prefix, self._inputs)
        assert self._binary
        if is_among(self._binary, self._inputs):
            raise RadonError(f"--out={self._binary} would overwrite an input")
        return self._binary
