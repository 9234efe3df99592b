"""Look at the start of a file or a pipe without using it up."""

import io
import os
from typing import Any

from .positioned import reader_of


class _Rewound(io.RawIOBase):
    def __init__(self, start: bytes, rest: io.BufferedReader) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._start.readinto(buffer) or self._rest.readinto1(buffer)

    def fileno(self) -> int:
        return self._rest.fileno()

    def close(self) -> None:
        self._rest.close()
        super().close()


class WithoutTrailer(io.RawIOBase):
    """This reads a pipe up to its `trailer`: its last `length` bytes, or all after `body` bytes."""

    def __init__(self, pipe: io.BufferedReader, length: int, body: int) -> None:
        self._pipe, self._length, self._body = pipe, length, body
        self.trailer = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        wanted = min(len(buffer), self._body)
        ahead = self.trailer + self._pipe.read(max(wanted + self._length - len(self.trailer), 0))
        count = max(min(wanted, len(ahead) - self._length), 0)
        buffer[:count], self.trailer = ahead[:count], ahead[count:]
        self._body -= count
        if not self._body:
            self.trailer += self._pipe.read()
        return count

    def fileno(self) -> int:
        return self._pipe.fileno()


def look_ahead(stream: io.BufferedReader, size: int) -> tuple[bytes, io.BufferedReader]:
    """Return the next bytes, fewer only at the end, and the stream to go on with."""
    start = stream.read(size)
    if not stream.seekable():
        return start, io.BufferedReader(_Rewound(start, stream))
    stream.seek(-len(start), io.SEEK_CUR)
    return start, stream


def spooled(stream: io.BufferedReader) -> io.BufferedReader:
    """Return a stream that can seek. The rest of a pipe is copied to a temporary file."""
    if stream.seekable():
        return stream
    import shutil
    import tempfile

    with stream, tempfile.TemporaryFile(dir=os.environ.get("TMPDATAPATH")) as held:
        shutil.copyfileobj(stream, held)
        held.seek(0)
        return reader_of(io.FileIO(os.dup(held.fileno())))
