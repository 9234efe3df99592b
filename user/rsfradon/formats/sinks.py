"""Where bytes go, so that an output never reads as complete before it is."""

import os
import tempfile
from contextlib import suppress

from ..base.errors import RadonError

_CHUNK = 2**22


def write_all(descriptor: int, data: bytes | memoryview, offset: int | None = None) -> None:
    rest = memoryview(data)
    while rest:
        if offset is None:
            done = os.write(descriptor, rest)
        else:
            done = os.pwrite(descriptor, rest, offset + len(data) - len(rest))
        rest = rest[done:]


class Stream:
    """Standard output. With `hold`, nothing goes out before the commit."""

    def __init__(self, hold: bool) -> None:
        if os.isatty(1):
            raise RadonError("the output is a terminal; redirect it to a file or a pipe")
        self._spool = tempfile.TemporaryFile() if hold else None  # noqa: SIM115
        self._descriptor = self._spool.fileno() if self._spool else 1

    def send(self, data: bytes | memoryview) -> None:
        write_all(self._descriptor, data)

    def commit(self) -> None:
        if self._spool:
            with self._spool:
                self._spool.seek(0)
                while chunk := self._spool.read(_CHUNK):
                    write_all(1, chunk)

    def abandon(self) -> None:
        with suppress(OSError):  # a pipe cannot be emptied
            os.ftruncate(self._descriptor, 0)


class PartialFile:
    """Grows under a temporary name, where several processes may write at their own places."""

    def __init__(self, path: str) -> None:
        self.path, self._descriptor = path, -1
        self._is_device = os.path.exists(path) and not os.path.isfile(path)
        self.partial = path if self._is_device else path + ".partial"

    def open(self, fresh: bool = True) -> None:
        try:
            flags = os.O_WRONLY | os.O_CREAT | (os.O_TRUNC if fresh else 0)
            self._descriptor = os.open(self.partial, flags, 0o666)
            if fresh:
                self.start_afresh()
        except OSError as error:
            self.abandon()
            raise RadonError(f"cannot write {error.filename}: {error.strerror}") from None

    def start_afresh(self) -> None:
        """An older result under this name must not pass for this run's."""

    def write_at(self, offset: int, data: bytes | memoryview) -> None:
        write_all(self._descriptor, data, None if self._is_device else offset)

    def sync(self) -> None:
        if not self._is_device:
            os.fsync(self._descriptor)

    def commit(self) -> None:
        self.close()
        if not self._is_device:
            # Renaming over a file would make ext4 write the new one out first.
            with suppress(FileNotFoundError):
                os.unlink(self.path)
            os.replace(self.partial, self.path)

    def close(self) -> None:
        if self._descriptor >= 0:
            descriptor, self._descriptor = self._descriptor, -1
            os.close(descriptor)

    def abandon(self) -> None:
        with suppress(OSError):
            self.close()
        if not self._is_device:
            with suppress(OSError):
                os.unlink(self.partial)
