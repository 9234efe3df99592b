"""Open a file of any known format."""

import sys
from importlib import import_module
from io import BufferedReader

from ..base.errors import RadonError
from .source import Source

# Subclasses of Source as module.Class, asked in this order. The last is the one to complain.
FORMATS = ["rsf.reader.Input"]


def open_source(path: str | None, name: str | None = None) -> Source:
    """`path=None` is standard input."""
    name = name or path or "the input"
    if path is None and sys.stdin is None:
        raise RadonError("standard input is closed")
    stream = open_binary(path, name) if path else open(0, "rb", closefd=False)  # noqa: SIM115
    try:
        start = stream.peek(1)
        for entry in FORMATS:
            module, _, kind = entry.rpartition(".")
            reader = getattr(import_module(f".{module}", __package__), kind)
            if reader.recognizes(start):
                break
        source: Source = reader(stream, path, name)
    except BaseException:
        stream.close()
        raise
    return source


def open_binary(path: str, name: str) -> BufferedReader:
    try:
        return open(path, "rb")
    except OSError as error:
        raise RadonError(f"cannot open {name}: {error.strerror}") from None


def side_file(parameter: str, path: object) -> Source:
    return open_source(str(path), f"{parameter}={path}")
