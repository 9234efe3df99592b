"""Formats that are not read, named for what they are."""

import re
import struct
import zlib

from ..base.errors import RadonError

# The first bytes of each kind of archive, and the command that unpacks it.
_ARCHIVES = {
    "gzip": (rb"\x1f\x8b\x08", "zcat"),
    "bzip2": (rb"BZh\d1AY&SY", "bzcat"),
    "xz": (rb"\xfd7zXZ\0", "xzcat"),
    "zstd": (rb"\x28\xb5\x2f\xfd", "zstdcat"),
    "zip": (rb"PK\x03\x04[\x0a-\x3f]\0", "unzip -p"),
}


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
