"""Where bytes go. An output never reads as complete before it is, and a failure loses nothing."""

import os
import re
import stat
import tempfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import IO, NamedTuple

from ..base.errors import RadonError
from ..base.portable import write_at

_CHUNK = 2**22
# Follow no link, and change no line ending, on a system that would.
_AS_NAMED = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_BINARY", 0)
_DESCRIPTOR = re.compile(r"/(?:dev/fd|proc/self/fd)/(\d+)|/dev/std(out|err)")


class Extent(NamedTuple):
    """So many bytes were written at this offset of a file, and had this CRC-32."""

    offset: int
    length: int
    checksum: int


def write_all(descriptor: int, data: bytes | memoryview, offset: int | None = None) -> None:
    rest = memoryview(data)
    while rest:
        if offset is None:
            done = os.write(descriptor, rest)
        else:
            done = write_at(descriptor, rest, offset + len(data) - len(rest))
        rest = rest[done:]


def is_stream(path: str) -> bool:
    """Say whether a name stands for a device, a FIFO or an open file, which cannot be replaced."""
    return bool(_DESCRIPTOR.fullmatch(path)) or (os.path.exists(path) and not os.path.isfile(path))


def write_whole(path: str, chunks: Iterable[bytes]) -> None:
    """Write a file in one go. What had its name stays until it is whole."""
    sink = Stream(path) if is_stream(path) else PartialFile(path)
    try:
        sink.open()
        for chunk in chunks:
            sink.send(chunk)
        sink.commit()
    except BaseException:
        sink.abandon()
        raise


class Stream:
    """A stream takes bytes in order, for standard output or for the device or FIFO at `path`.

    With `holds`, nothing goes out before the commit.
    """

    def __init__(self, path: str | None = None, holds: bool = False) -> None:
        self.path, self.holds = path, holds
        self._descriptor, self._start, self._sent = -1, 0, 0
        self._spool: IO[bytes] | None = None

    def open(self) -> None:
        self._descriptor = self._opened()
        if os.isatty(self._descriptor):
            raise RadonError("the output is a terminal; redirect it to a file or a pipe")
        if self.holds:
            self._spool = tempfile.TemporaryFile()  # noqa: SIM115

    def send(self, data: bytes | memoryview) -> None:
        if self._spool:
            self._spool.write(data)
        else:
            self._send_now(data)

    def commit(self, first: bytes = b"") -> None:
        """Send `first`, and then what was held."""
        self._send_now(first)
        if self._spool:
            with self._spool:
                self._spool.seek(0)
                while chunk := self._spool.read(_CHUNK):
                    self._send_now(chunk)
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
            os.close(self._descriptor)

    def _opened(self) -> int:
        path = self.path or "/dev/stdout"
        try:
            if named := _DESCRIPTOR.fullmatch(path):
                return os.dup(int(named[1] or {"out": 1, "err": 2}[named[2]]))
            return os.open(path, os.O_WRONLY)
        except OSError as error:
            raise RadonError(f"cannot write {path}: {error.strerror}") from None

    def _send_now(self, data: bytes | memoryview) -> None:
        if not self._sent and stat.S_ISREG(os.fstat(self._descriptor).st_mode):
            import fcntl

            appends = fcntl.fcntl(self._descriptor, fcntl.F_GETFL) & os.O_APPEND
            self._start = os.lseek(self._descriptor, 0, os.SEEK_END if appends else os.SEEK_CUR)
        self._sent += len(data)
        write_all(self._descriptor, data)


class PartialFile:
    """The file grows under a temporary name, where processes may write at their own places.

    It then takes the place of the file that `path` names or links to, with that file's mode.
    """

    def __init__(self, path: str) -> None:
        self.path, self._descriptor = path, -1
        self._target = os.path.realpath(path) if os.path.islink(path) else path
        self.partial = self._target + ".partial"

    def open(self, fresh: bool = True) -> None:
        if os.path.exists(self._target) and not os.access(self._target, os.W_OK):
            raise RadonError(f"cannot write {self.path}: Permission denied")
        try:
            flags = os.O_RDWR | os.O_CREAT | _AS_NAMED | (os.O_TRUNC if fresh else 0)
            self._descriptor = os.open(self.partial, flags, 0o666)
        except OSError as error:
            raise RadonError(f"cannot write {self.path}: {error.strerror}") from None
        with suppress(OSError, AttributeError):
            os.fchmod(self._descriptor, stat.S_IMODE(os.stat(self._target).st_mode))

    def send(self, data: bytes | memoryview) -> None:
        """Write at the end."""
        self.write_at(os.fstat(self._descriptor).st_size, data)

    def write_at(self, offset: int, data: bytes | memoryview) -> Extent:
        write_all(self._descriptor, data, offset)
        return Extent(offset, len(data), zlib.crc32(data))

    def holds(self, extent: Extent) -> bool:
        """Say whether the file still has the bytes that were written there."""
        found = os.pread(self._descriptor, extent.length, extent.offset)
        return len(found) == extent.length and zlib.crc32(found) == extent.checksum

    def cut_at(self, length: int) -> None:
        os.ftruncate(self._descriptor, length)

    def sync(self) -> None:
        os.fsync(self._descriptor)

    def commit(self) -> None:
        self.close()
        os.replace(self.partial, self._target)

    def close(self) -> None:
        if self._descriptor >= 0:
            descriptor, self._descriptor = self._descriptor, -1
            os.close(descriptor)

    def abandon(self) -> None:
        with suppress(OSError):
            self.close()
        with suppress(OSError):
            os.unlink(self.partial)
