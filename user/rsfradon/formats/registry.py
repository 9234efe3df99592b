"""Open a file of any known format."""

import sys
from importlib import import_module
from io import FileIO

from ..base.errors import RadonError
from .foreign import refuse_foreign
from .lookahead import look_ahead
from .positioned import open_binary, reader_of
from .source import Source

# Subclasses of Source as module.Class, asked in this order. The last is the one to complain.
FORMATS = ["traces.segy.Segy", "traces.su.Su", "rsf.reader.Input"]
# Enough for SEG-Y's tape label and its file header.
_START = 3728
_WHOLE_TABLES = "mask", "vcut", "vnmo", "mute", "pcut", "plow"


def open_source(path: str | None, name: str | None = None, column: str | None = None) -> Source:
    """Open a file, or standard input for None.

    With `column`, it may be a text table that has one of that name.
    """
    name = name or path or "the input"
    if path is None and sys.stdin is None:
        raise RadonError("standard input is closed")
    stream = open_binary(path, name) if path else reader_of(FileIO(0, closefd=False))
    try:
        start, stream = look_ahead(stream, _START)
        refuse_foreign(start, name)
        if column is not None:
            from .text_table import TextTable

            if TextTable.recognizes(start):
                return TextTable(stream, path, name, column)
        # Text, which spares RSF the other imports.
        text, end = start.partition(b"\x0c\x0c\x04")[:2]
        is_rsf = b"\0" not in text and bool(end or b"=" in text)
        for entry in FORMATS[-1:] if is_rsf else FORMATS:
            module, _, kind = entry.rpartition(".")
            reader = getattr(import_module(f".{module}", __package__), kind)
            if reader.recognizes(start):
                break
        source: Source = reader(stream, path, name)
    except BaseException:
        stream.close()
        raise
    return source


def side_file(parameter: str, path: object) -> Source:
    """Open a side input. Of a table of values by trace or by gather, one column counts."""
    column = "" if parameter in _WHOLE_TABLES else parameter
    return open_source(str(path), f"{parameter}={path}", column)
