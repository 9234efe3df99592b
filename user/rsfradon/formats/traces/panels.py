"""Panels in SU and SEG-Y. Each carries its keys and its gather's trace headers with it.

They lie, compressed, in two-byte fields of the panel's traces, which survive a change of byte
order. If the rows are too few, dead traces follow them. docs/format.md has the details.
"""

import json
import struct
import zlib
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..source import Keys, Source
from .headers import HEADER_BYTES, POSITIONS, SIZES
from .layout import Layout


def _bytes_of(first: str, stop: str) -> ndarray:
    return np.arange(POSITIONS[first], POSITIONS[stop])


# The bytes of the room, by the mark that starts it. Other programs read the date and the
# weighting factor, so the present form leaves those alone.
_MARK = b"rsfrado3"
_ROOMS = {
    _MARK: np.append(_bytes_of("igc", "year"), _bytes_of("grnors", "cdpx")),
    b"rsfradon": _bytes_of("igc", "cdpx"),
}
ROOM = _ROOMS[_MARK]
# The mark, the panel's traces, the gather's traces, and the bytes that follow.
_PREFIX = struct.Struct(">8sIII")
# The order of a header's bytes with each field reversed.
_SWAPPED = np.concatenate([np.arange(size)[::-1] + POSITIONS[name] for name, size in SIZES.items()])


class Sizes(NamedTuple):
    traces: int
    fold: int
    payload: int


def packed(keys: Keys, headers: ndarray, rows: int, layout: Layout) -> ndarray:
    """Return the room's bytes for each of the panel's traces, which are `rows` or more."""
    keys = {name: value for name, value in keys.items() if value is not None}
    words = _big_endian(headers, layout).view(">u4").astype(np.uint32)
    # Headers change little from trace to trace, so their steps compress well.
    steps = np.diff(words, axis=0, prepend=np.uint32(0)).astype(">u4").view(np.uint8)
    payload = zlib.compress(json.dumps(keys).encode() + b"\0" + steps.T.tobytes())
    traces = max(rows, -(-(_PREFIX.size + len(payload)) // len(ROOM)))
    whole = _PREFIX.pack(_MARK, traces, len(headers), len(payload)) + payload
    shorts = np.frombuffer(whole.ljust(traces * len(ROOM), b"\0"), ">u2")
    return shorts.astype(layout.order + "u2").view(np.uint8).reshape(traces, -1)


def sizes(headers: ndarray, layout: Layout) -> Sizes | None:
    """Return the sizes of the panel that the first of these headers starts, if it starts one."""
    room = _room(headers[:1], layout)
    return Sizes(*_PREFIX.unpack_from(room)[1:]) if room else None


def unpacked(headers: ndarray, layout: Layout, where: str) -> tuple[Keys, ndarray]:
    """Return the keys and the gather's headers, from the headers of one whole panel."""
    found = sizes(headers, layout)
    try:
        if found is None or found.traces != len(headers):
            raise ValueError
        payload = _room(headers, layout)[_PREFIX.size :][: found.payload]
        text, _, columns = zlib.decompress(payload).partition(b"\0")
        steps = np.frombuffer(columns, np.uint8).reshape(layout.header, found.fold).T.copy()
    except (ValueError, zlib.error):
        raise damaged(where) from None
    words = np.cumsum(steps.view(">u4"), axis=0, dtype=np.uint32).astype(">u4")
    return json.loads(text), _big_endian(words.view(np.uint8), layout)


def damaged(where: str) -> RadonError:
    return RadonError(
        f"{where} is not a whole panel of ours; mute a panel, but keep its traces and their headers"
    )


def first_keys(file: Source, layout: Layout) -> Keys:
    """Return the keys of the panel that a file starts with, without reading past them."""
    found = sizes(np.frombuffer(file.look_ahead(layout.header), np.uint8)[None], layout)
    assert found is not None
    raw = file.look_ahead(min(found.traces * layout.record, 2**31))
    records = np.frombuffer(raw, np.uint8, len(raw) // layout.record * layout.record)
    if not records.size:
        return {}
    try:
        return unpacked(records.reshape(-1, layout.record), layout, file.name)[0]
    except RadonError:
        return {}


def _room(headers: ndarray, layout: Layout) -> bytes:
    """Return what the traces of a panel hold, or nothing if they start with no mark."""
    for mark, room in _ROOMS.items():
        held = headers.take(room, axis=1).view(layout.order + "u2").astype(">u2").tobytes()
        if held.startswith(mark):
            return held
    return b""


def _big_endian(headers: ndarray, layout: Layout) -> ndarray:
    """Return the bytes in big-endian order. A second call turns them back."""
    if layout.order == ">":
        return np.ascontiguousarray(headers)
    return headers.take(np.append(_SWAPPED, np.arange(HEADER_BYTES, layout.header)), axis=1)
