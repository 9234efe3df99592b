"""Where bytes go. An output never reads as complete before it is, and a failure loses nothing."""

import os
import re
import stat
import zlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ..base.errors import RadonError

Bytes = bytes | memoryview
_DESCRIPTOR = re.compile(r"/(?:dev/fd|proc/self/fd)/(\d+)|/dev/std(out|err)")


class Extent(NamedTuple):
    """The `length` bytes from this `offset` of a file, and their CRC-32."""

    offset: int = 0
    length: int = 0
    checksum: int = 0


class Sink(ABC):
    # The files that it writes, makes or removes.
    names: Sequence[str] = ()

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def write(self, data: Bytes, offset: int | None = None) -> Extent:
        """Write at an offset, or else at the end. A stream must be given its bytes in order."""

    @abstractmethod
    def commit(self) -> None: ...

    def abandon(self) -> None:  # noqa: B027
        """Take back as much as can be of what was written."""

    def scratch(self) -> "PartialFile":
        """Return a file for what must wait before it comes here."""
        from tempfile import gettempdir

        return PartialFile(os.path.join(gettempdir(), f"rsfradon-{os.urandom(8).hex()}"), 0o600)


class Stream(Sink):
    """Standard output, or the device or FIFO at `path`."""

    def __init__(self, path: str | None = None) -> None:
        self.path, self.names = path or "/dev/stdout", [path] if path else []
        self._descriptor, self._start, self._sent = -1, 0, 0

    def open(self) -> None:
        try:
            if named := _DESCRIPTOR.fullmatch(self.path):
                self._descriptor = os.dup(int(named[1] or {"out": 1, "err": 2}[named[2]]))
            else:
                self._descriptor = os.open(self.path, os.O_WRONLY)
        except OSError as error:
            raise RadonError(f"cannot write {self.path}: {error.strerror}") from None
        if os.isatty(self._descriptor):
            raise RadonError("the output is a terminal; redirect it to a file or a pipe")

    def write(self, data: Bytes, offset: int | None = None) -> Extent:
        if not self._sent and stat.S_ISREG(os.fstat(self._descriptor).st_mode):
            import fcntl

            appends = fcntl.fcntl(self._descriptor, fcntl.F_GETFL) & os.O_APPEND
            self._start = os.lseek(self._descriptor, 0, os.SEEK_END if appends else os.SEEK_CUR)
        self._sent += len(data)
        with open(self._descriptor, "wb", closefd=False) as stream:
            stream.write(data)
        return Extent()

    def commit(self) -> None:
        descriptor, self._descriptor = self._descriptor, -1
        os.close(descriptor)

    def abandon(self) -> None:
        """Take back from a file what this run wrote, unless another has written there since."""
        with suppress(OSError):  # a pipe gives nothing back
            end = os.lseek(self._descriptor, 0, os.SEEK_CUR)
            if 0 < end - self._start <= self._sent and end == os.fstat(self._descriptor).st_size:
                os.ftruncate(self._descriptor, self._start)
                # The shell's next command shares this position, and must not leave a hole.
                os.lseek(self._descriptor, self._start, os.SEEK_SET)
        with suppress(OSError):
            self.commit()


class PartialFile(Sink):
    """A file that grows under a temporary name, where processes may write at their own places.

    It then takes the place of the file that `path` names or links to, with that file's mode.
    """

    def __init__(self, path: str, mode: int = 0o666) -> None:
        self.path, self._mode = path, mode
        self._target = os.path.realpath(path) if os.path.islink(path) else path
        self.partial = self._target + ".partial"
        self.names = path, self.partial

    def open(self) -> None:
        if os.path.exists(self._target) and not os.access(self._target, os.W_OK):
            raise RadonError(f"cannot write {self.path}: Permission denied")
        try:
            open(self.partial, "wb", opener=self._no_link).close()
        except OSError as error:
            raise RadonError(f"cannot write {self.path}: {error.strerror}") from None
        with suppress(OSError):
            os.chmod(self.partial, stat.S_IMODE(os.stat(self._target).st_mode))

    def write(self, data: Bytes, offset: int | None = None) -> Extent:
        with open(self.partial, "r+b", opener=self._no_link) as file:
            start = file.seek(0, os.SEEK_END) if offset is None else file.seek(offset)
            return Extent(start, file.write(data), zlib.crc32(data))

    def holds(self, extent: Extent) -> bool:
        """Say whether the file still has the bytes that were written there."""
        with open(self.partial, "rb") as file:
            file.seek(extent.offset)
            found = file.read(extent.length)
        return len(found) == extent.length and zlib.crc32(found) == extent.checksum

    def sync(self) -> None:
        with open(self.partial, "r+b") as file:
            os.fsync(file)

    def commit(self) -> None:
        os.replace(self.partial, self._target)

    def abandon(self) -> None:
        with suppress(OSError):
            os.unlink(self.partial)

    def scratch(self) -> "PartialFile":
        return PartialFile(self.path + ".parts")

    def _no_link(self, path: str, flags: int) -> int:
        return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0), self._mode)


def is_stream(path: str) -> bool:
    """Say whether a name stands for a device, a FIFO or an open file, which cannot be replaced."""
    return bool(_DESCRIPTOR.fullmatch(path)) or (os.path.exists(path) and not os.path.isfile(path))


def sink_at(path: str | None) -> Sink:
    """Return the sink for a name, or standard output for None."""
    return PartialFile(path) if path and not is_stream(path) else Stream(path)


def write_whole(path: str, data: bytes) -> None:
    """Write a file in one go. What had its name stays until it is whole."""
    sink = sink_at(path)
    try:
        sink.open()
        sink.write(data)
        sink.commit()
    except BaseException:
        sink.abandon()
        raise
