"""Open a file of any known format, or name the one that is not read."""

import re
import struct
import sys
import zlib
from io import FileIO

from ..base.errors import RadonError
from .lookahead import look_ahead, spooled
from .positioned import open_binary, reader_of
from .rsf.header import END
from .rsf.reader import Input
from .source import Source
from .text_table import TextTable
from .traces.segy import Segy
from .traces.su import Su

# These are asked in this order whether they recognize a file. The last is the one to complain.
FORMATS: list[type[Source]] = [Segy, Su, Input]
# Enough for SEG-Y's tape label and its file header.
_START = 3728
_WHOLE_TABLES = "mask", "vcut", "vnmo", "mute", "pcut", "plow"

# The first bytes of each kind of archive, and the command that unpacks it.
_ARCHIVES = {
    "gzip": (rb"\x1f\x8b\x08", "zcat"),
    "bzip2": (rb"BZh\d1AY&SY", "bzcat"),
    "xz": (rb"\xfd7zXZ\0", "xzcat"),
    "zstd": (rb"\x28\xb5\x2f\xfd", "zstdcat"),
    "zip": (rb"PK\x03\x04[\x0a-\x3f]\0", "unzip -p"),
}


def open_source(
    path: str | None, name: str | None = None, column: str | None = None, rereads: bool = False
) -> Source:
    """Open a file, or standard input for None.

    With `column`, it may be a text table that has one of that name. If the run `rereads` it, a
    pipe is first copied to a temporary file.
    """
    name = name or path or "the input"
    if path is None and sys.stdin is None:
        raise RadonError("standard input is closed")
    stream = open_binary(path, name) if path else reader_of(FileIO(0, closefd=False))
    try:
        stream = spooled(stream) if rereads else stream
        start, stream = look_ahead(stream, _START)
        refuse_foreign(start, name)
        if column is not None and TextTable.recognizes(start):
            return TextTable(stream, path, name, column)
        # A header of RSF is text, which its samples may follow.
        text, end = start.partition(END)[:2]
        is_rsf = b"\0" not in text and bool(end or b"=" in text)
        reader = Input if is_rsf else next(one for one in FORMATS if one.recognizes(start))
        return reader(stream, path, name)
    except BaseException:
        stream.close()
        raise


def side_file(parameter: str, path: object, name: str | None = None) -> Source:
    """Open a side input. Of a table of values by trace or by gather, one column counts."""
    column = "" if parameter in _WHOLE_TABLES else parameter
    return open_source(str(path), name or f"{parameter}={path}", column)


def refuse_foreign(start: bytes, name: str) -> None:
    """Refuse a file that starts with these bytes, if it is compressed or SEG-2."""
    for kind, (mark, tool) in _ARCHIVES.items():
        if re.match(mark, start) and (kind != "gzip" or _inflates(start)):
            mend = f"unpack it, or pipe it through {tool}"
            raise RadonError(f"{name} is compressed with {kind}; {mend}")
    if _is_seg2(start):
        raise RadonError(f"{name} is SEG-2; convert it to SEG-Y, with ObsPy or SU's seg2segy")


def _inflates(start: bytes) -> bool:
    """Say whether the bytes inflate. An SU file may start with gzip's mark by chance."""
    try:
        return bool(zlib.decompressobj(31).decompress(start, 9))
    except zlib.error:
        return False


def _is_seg2(start: bytes) -> bool:
    for order in "<>":
        mark, revision, pointers, traces = struct.unpack_from(order + "4H", start.ljust(8))
        if (mark, revision) == (0x3A55, 1) and pointers % 4 == 0 and 4 * traces <= pointers:
            return True
    return False
