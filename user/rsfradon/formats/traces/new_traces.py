"""Headers for traces that were not recorded: in place of dead ones, at new offsets, or stacked."""

from typing import Any

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from ...base.errors import RadonError
from ...geometry import Gather
from .header_table import Headers
from .headers import HEADER_BYTES, POSITIONS, SHARED_BYTES, TIMES, Word
from .layout import Layout
from .samples import IBM, encoded

# A trace that was made has this for nvs, the number of traces that were summed into it.
MADE = -1
# A header of whole numbers holds a value if it is off by no more than this.
_ROUNDING = 1e-3
# An extension starts with the long forms of tracl and tracr. It holds the number of extensions at
# the next byte, and ends with its name.
_LONG_COUNTS, _EXTRA_COUNT, _NAME_BYTES = 16, 156, 8


def filled_headers(
    old: Headers, old_offsets: ndarray, offsets: ndarray | None, sources: ndarray, offkey: str
) -> Headers:
    """Return the headers of a filled gather.

    `sources` are the `old` traces that are kept, with -1 for each trace that is made. Without new
    `offsets`, those take the places of the gather's own.
    """
    if offsets is None:
        return _marked_as_made(old.take(slice(None)), sources < 0)
    headers = headers_at(old, old_offsets, offsets, offkey)
    headers.rows[sources >= 0] = old.rows[sources[sources >= 0]]
    return headers


def headers_at(old: Headers, old_offsets: ndarray, offsets: ndarray, offkey: str) -> Headers:
    """Return headers for new offsets, with coordinates about the midpoint of the `old` traces."""
    is_live = old.is_seismic | ~old.is_seismic.any()
    old, old_offsets = old.take(is_live), old_offsets[is_live]
    headers = old.take(abs(old_offsets - offsets[:, None]).argmin(axis=1))
    sources, receivers = (old.scaled(f"{end}x") + 1j * old.scaled(f"{end}y") for end in "sg")
    far = abs(old_offsets).argmax()
    # The span of a unit of offset holds the azimuth, and the coordinates' unit.
    spans = offsets * (receivers[far] - sources[far]) / (old_offsets[far] or np.inf)
    middle = np.mean(sources + receivers) / 2
    for end, places in {"s": middle - spans / 2, "g": middle + spans / 2}.items():
        _put_scaled(headers, f"{end}x", places.real)
        _put_scaled(headers, f"{end}y", places.imag)
    _put_scaled(headers, "offset" if offkey == "xy" else offkey, offsets)
    # Revision 2 has longer forms of these headers in its first extension. Zeros leave them unused.
    headers.rows[:, HEADER_BYTES : HEADER_BYTES + _EXTRA_COUNT] = 0
    headers.rows[:, HEADER_BYTES + _EXTRA_COUNT + 2 : 2 * HEADER_BYTES - _NAME_BYTES] = 0
    return _marked_as_made(headers, np.ones(headers.count, bool))


def headers_of_stacks(old: Headers, old_offsets: ndarray, offkey: str, count: int) -> Headers:
    """Return headers for `count` stacks of the `old` traces, at their midpoint and unmuted."""
    headers = headers_at(old, old_offsets, np.zeros(count), offkey)
    headers["nvs"][:], headers["nhs"][:] = old["nvs"][0], min(old.count, 2**15 - 1)
    headers["offset"][:] = headers["muts"][:] = headers["mute"][:] = 0
    return headers


def in_other_format(old: Headers, layout: Layout) -> Headers:
    """Return headers of SU as those of SEG-Y, or the reverse. The two share only 180 bytes."""
    headers = Headers(np.zeros((old.count, layout.header), np.uint8), layout)
    for name, at in POSITIONS.items():
        if at < SHARED_BYTES:
            put(headers, name, 1e3 * old.seconds(name) if name in TIMES else old[name])
    return headers


def from_columns(gather: Gather, layout: Layout, t0: float) -> Headers:
    """Return the headers of a gather of RSF as bytes, for traces whose first time is `t0`."""
    headers = Headers(np.zeros((len(gather.offsets), layout.header), np.uint8), layout)
    given = {name: one for name, one in gather.headers.items() if name in POSITIONS}
    if "trid" not in given:
        # These are the made-up headers of a cube, which has no inlines unless it has a fourth axis.
        given = {name: given[name] for name in given if name == "cdp" or given["iline"].any()}
    values = {"trid": 1, **counters(gather), **given, "offset": gather.offsets, "tscalar": 0}
    values |= {"ns": layout.samples, "dt": 1e6 * layout.interval, "delrt": 1e3 * t0}
    for name, one in values.items():
        if POSITIONS[name] < SHARED_BYTES or not layout.is_su:
            put(
                headers,
                name,
                require_whole(one, f"whole numbers, and {name} has fractions; write RSF"),
            )
    return headers


def counters(gather: Gather) -> dict[str, ndarray]:
    """Return the numbers of a gather's traces, in its file and in itself."""
    counts = 1 + np.arange(len(gather.offsets))
    in_file = gather.written_at.traces + counts
    return {"tracl": in_file, "tracr": in_file, "cdpt": counts}


def require_whole(values: Any, what: str) -> Any:
    """Return the values, or refuse fractions by saying `what` a trace header holds."""
    if np.max(abs(values - np.rint(values))) > _ROUNDING:
        raise RadonError(f"a trace header holds {what}")
    return values


def renumbered(headers: Headers, before: int) -> Headers:
    """Number a gather's traces within it, and on from the `before` that precede it in the file."""
    counts = 1 + np.arange(headers.count)
    headers["tracl"][:] = headers["tracr"][:] = before + counts
    headers["cdpt"][:] = counts
    headers.rows[:, HEADER_BYTES : HEADER_BYTES + _LONG_COUNTS] = 0
    return headers


def put(headers: Headers, name: str, values: ArrayLike) -> None:
    """Write a header, rounded if it holds whole numbers, or refuse values that do not fit."""
    field, values = headers[name], np.asarray(values)
    if field.dtype.kind != "f":
        values, limits = np.rint(values), np.iinfo(field.dtype)
        if not np.array_equal(values.clip(limits.min, limits.max), values):
            worst = values.flat[abs(values).argmax()]
            raise RadonError(f"the header {name} cannot hold {worst:.12g}")
    field[:] = values


def _marked_as_made(headers: Headers, chosen: ndarray) -> Headers:
    """Make the chosen traces live ones of their gather's kind, and mark them."""
    trid, is_seismic = headers.or_zeros("trid"), headers.is_seismic
    trid[chosen] = trid[is_seismic.argmax()] or 1 if is_seismic.any() else 1
    headers.or_zeros("nvs")[chosen] = MADE
    return headers


def _put_scaled(headers: Headers, name: str, values: ndarray) -> None:
    """Write a header under the scalar that it has, if the table has that header."""
    if (word := Word.named(name)) and word.kind == "ibm" and isinstance(headers.form, Layout):
        headers.rows[:, word.at : word.stop] = encoded(values[:, None], IBM, headers.form.order)
    elif name in headers:
        headers[name][:] = 1
        put(headers, name, values / headers.scaled(name))
