"""What one pass over a line's headers tells of it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...formats.traces.header_table import Headers
from .cutter import Record

# The step of the keys is the least among this many gathers, which a pipe shows ahead too.
NUMBERED = 8


class Spread(NamedTuple):
    """What a gather's headers say: its key, and for each trace its place and its use.

    Traces that are `unplaced` are padding or auxiliary. Others that are not `live` are dead.
    """

    key: dict[str, float]
    x: ndarray
    y: ndarray | None
    live: ndarray
    unplaced: ndarray


class Index(NamedTuple):
    # Each gather's first trace and then the total, and the same among the traces of the input.
    # The two differ where the input holds panels.
    starts: ndarray
    positions: ndarray
    # The keys of all gathers, (gathers, keys).
    keys: ndarray
    # The fullest gather's offsets, and then the line's least, greatest and nearest to zero.
    extent: ndarray
    # The same for y, if the headers give that.
    y_extent: ndarray | None
    # Whether all gathers have the same offsets.
    is_uniform: bool
    # The number of the fullest gather, and its headers.
    fullest: int
    fullest_headers: Headers
    # The least and the greatest recording delay.
    delays: ndarray

    @property
    def key_step(self) -> float:
        """By how much the key changes from one gather to the next, where there is no gap."""
        return float(abs(np.diff(self.keys[:NUMBERED], axis=0)).sum(axis=1).min(initial=np.inf))


def index_line(gathers: Iterable[tuple[Record, Spread]]) -> Index:
    starts, positions, keys, most = [0], [0], [], (0, 0)
    found_x = found_y = delays = np.zeros(0)
    first, is_uniform = None, True
    for number, (record, spread) in enumerate(gathers):
        starts.append(starts[-1] + record.headers.count)
        positions.append(record.stop)
        keys.append(tuple(spread.key.values()))
        first = first or spread
        is_uniform = is_uniform and np.array_equal(spread.x, first.x)
        if (size := (len(spread.x), int(spread.live.sum()))) > most:
            most, fullest, headers, widest = size, number, record.headers, spread
        found_x = extremes(np.append(found_x, spread.x[spread.live]))
        if spread.y is not None and first.y is not None:
            found_y = extremes(np.append(found_y, spread.y))
            is_uniform = is_uniform and np.array_equal(spread.y, first.y)
        delays = extremes(np.append(delays, record.headers.delays))[:2]
    # A dead trace's offset may be anything.
    x = widest.x.clip(*extremes(widest.x[widest.live])[:2]) if widest.live.any() else widest.x
    return Index(
        np.array(starts),
        np.array(positions),
        np.array(keys),
        np.append(x, found_x if len(found_x) else extremes(x)),
        None if widest.y is None else np.append(widest.y, found_y),
        is_uniform,
        fullest,
        headers,
        delays,
    )


def extremes(x: ndarray) -> ndarray:
    """Return the least value, the greatest, and the one nearest to zero, unless there is none."""
    return np.array([x.min(), x.max(), x[abs(x).argmin()]]) if len(x) else x
