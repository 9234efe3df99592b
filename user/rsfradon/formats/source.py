"""What a run asks of an input file, whatever its format."""

import os
from collections.abc import Iterator
from io import BufferedReader

from ..base.errors import Text
from .dataset import Dataset
from .lookahead import look_ahead

Keys = dict[str, object]


class Source(Dataset):
    """A source is an input file or pipe. `files` are those that no output may replace."""

    files: list[os.stat_result]
    # The RSF header that side outputs start from.
    history = ""

    def __init__(self, stream: BufferedReader, path: str | None, name: str) -> None:
        self._stream, self.path, self.name = stream, path, name
        self.files = [os.fstat(stream.fileno())]

    @staticmethod
    def recognizes(start: bytes) -> bool:
        """Say whether a file that starts with these bytes is of this format."""
        return True

    @property
    def is_piped(self) -> bool:
        """Say whether the source can be read only once, and in order."""
        return not self._stream.seekable()

    def remarks(self) -> Iterator[Text]:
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
