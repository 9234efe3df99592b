"""The text of RSF headers and of par files."""

import codecs
import os
import re
import time
from collections.abc import Iterator, Mapping
from io import BufferedReader

from ...base.errors import RadonError

END = b"\x0c\x0c\x04"
_LONGEST = 2**26
_UTF16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# A word runs to white space outside double quotes, and never past the end of its line.
_WORD = re.compile(r'(?:[^\s"]|"[^"\n]*"?)+')


def read_header(stream: BufferedReader, name: str) -> str:
    """Read up to the end mark, and leave the stream at the first sample."""
    text = bytearray()
    while not text.endswith(END) and (ahead := stream.peek(1)):
        carried = bytes(text[-2:])
        found = (carried + ahead).find(END)
        text += stream.read(len(ahead) if found < 0 else found + len(END) - len(carried))
        if len(text) > _LONGEST or (not text.startswith(_UTF16) and b"\0" in text[-len(ahead) :]):
            raise RadonError(
                f"{name} is not an RSF file, nor SU or SEG-Y: it has no header of theirs"
            )
    if not text.strip():
        raise RadonError(f"{name} is empty")
    return decode(bytes(text).removesuffix(END))


def decode(raw: bytes) -> str:
    """Return a header's text with plain line ends. Bytes that are not UTF-8 survive as they are."""
    if raw.startswith(_UTF16):
        text = raw.decode("utf-16", "replace")
    else:
        text = raw.removeprefix(codecs.BOM_UTF8).decode("utf-8", "surrogateescape")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def words(text: str) -> list[str]:
    return _WORD.findall(text)


def pairs(text: str) -> Iterator[tuple[str, str]]:
    """Return every key=value in order, so that in a dict the last one wins."""
    for word in words(text):
        key, equals, value = word.partition("=")
        if equals and key:
            yield key, unquoted(value)


def unquoted(value: str) -> str:
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value


def written(value: object) -> str:
    """Return a value as a header holds it. Numbers keep every digit, and text stays one value."""
    if isinstance(value, bool):
        return "y" if value else "n"
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0")
    return '"' + re.sub(r"[\x00-\x1f]", " ", str(value or "")).replace('"', "'") + '"'


def header_text(history: str, program: str, keys: Mapping[str, object]) -> str:
    """Return the input's header, then a line of history, and then the keys that changed."""
    try:
        folder = re.sub(r'[\s"=\x00-\x1f]', "_", os.getcwd())
    except OSError:
        folder = "?"
    lines = "".join(f"\t{key}={written(value)}\n" for key, value in keys.items())
    return f"{history.rstrip()}\n\nrsfradon\t{program}\t{folder}:\t{time.ctime()}\n\n{lines}\n"
