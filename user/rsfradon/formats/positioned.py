"""A file that keeps its own place, so that forked processes can read it side by side."""

import io
import os
import stat
from typing import Any

from ..base.errors import RadonError


class _Positioned(io.RawIOBase):
    def __init__(self, file: io.FileIO) -> None:
        self._file, self._position = file, file.tell()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = os.preadv(self.fileno(), [buffer], self._position)
        self._position += count
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        end = os.fstat(self.fileno()).st_size if whence == io.SEEK_END else 0
        self._position = offset + (self._position if whence == io.SEEK_CUR else end)
        return self._position

    def fileno(self) -> int:
        return self._file.fileno()

    def close(self) -> None:
        self._file.close()
        super().close()


def reader_of(file: io.FileIO) -> io.BufferedReader:
    """Return a stream of this file. That of a regular file does not share its position."""
    is_regular = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    return io.BufferedReader(_Positioned(file) if is_regular and hasattr(os, "preadv") else file)


def open_binary(path: str, name: str) -> io.BufferedReader:
    try:
        return reader_of(io.FileIO(path))
    except OSError as error:
        raise RadonError(f"cannot open {name}: {error.strerror}") from None
