"""Headers for traces that were not recorded: in place of dead ones, or at new offsets."""

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from .headers import HEADER_BYTES, Word
from .samples import IBM, encoded
from .trace_file import TraceFile

# A trace that was made has this for nvs, the number of traces that were summed into it.
MADE = -1
# An extension starts with the long forms of tracl and tracr. It holds the number of extensions at
# the next byte, and ends with its name.
_LONG_COUNTS, _EXTRA_COUNT, _NAME_BYTES = 16, 156, 8


def mark_as_made(file: TraceFile, headers: ndarray, chosen: ndarray) -> None:
    """Make the chosen traces live ones of their gather's kind, and mark them."""
    trid, is_seismic = file.field(headers, "trid"), file.is_seismic(headers)
    trid[chosen] = trid[is_seismic.argmax()] or 1 if is_seismic.any() else 1
    file.field(headers, "nvs")[chosen] = MADE


def headers_at(
    file: TraceFile, old: ndarray, old_offsets: ndarray, offsets: ndarray, offkey: str
) -> ndarray:
    """Return headers for new offsets, with coordinates about the midpoint of the `old` traces."""
    is_live = file.is_seismic(old)
    is_live |= not is_live.any()
    old, old_offsets = old[is_live], old_offsets[is_live]
    headers = old[abs(old_offsets - offsets[:, None]).argmin(axis=1)]
    sources, receivers = (
        file.scaled(old, f"{end}x") + 1j * file.scaled(old, f"{end}y") for end in "sg"
    )
    far = abs(old_offsets).argmax()
    # The span of a unit of offset holds the azimuth, and the coordinates' unit.
    spans = offsets * (receivers[far] - sources[far]) / (old_offsets[far] or np.inf)
    middle = np.mean(sources + receivers) / 2
    for end, places in {"s": middle - spans / 2, "g": middle + spans / 2}.items():
        _put(file, headers, f"{end}x", places.real)
        _put(file, headers, f"{end}y", places.imag)
    _put(file, headers, "offset" if offkey == "xy" else offkey, offsets)
    mark_as_made(file, headers, np.ones(len(headers), bool))
    # Revision 2 has longer forms of these headers in its first extension. Zeros leave them unused.
    headers[:, HEADER_BYTES : HEADER_BYTES + _EXTRA_COUNT] = 0
    headers[:, HEADER_BYTES + _EXTRA_COUNT + 2 : 2 * HEADER_BYTES - _NAME_BYTES] = 0
    return headers


def headers_of_stacks(
    file: TraceFile, old: ndarray, old_offsets: ndarray, offkey: str, count: int
) -> ndarray:
    """Return headers for so many stacks of the `old` traces, at their midpoint and unmuted."""
    headers = headers_at(file, old, old_offsets, np.zeros(count), offkey)
    file.field(headers, "nvs")[:] = file.field(old, "nvs")[0]
    file.field(headers, "nhs")[:] = min(len(old), 2**15 - 1)
    for name in ("offset", "muts", "mute"):
        file.field(headers, name)[:] = 0
    return headers


def renumber(file: TraceFile, headers: ndarray, before: int) -> None:
    """Number a gather's traces within it, and on from so many `before` them in the file."""
    counts = 1 + np.arange(len(headers))
    file.field(headers, "tracl")[:] = file.field(headers, "tracr")[:] = before + counts
    file.field(headers, "cdpt")[:] = counts
    headers[:, HEADER_BYTES : HEADER_BYTES + _LONG_COUNTS] = 0


def _put(file: TraceFile, headers: ndarray, name: str, values: ndarray) -> None:
    """Write a header, under the scalar that it has."""
    if (word := Word.named(name)) and word.kind == "ibm":
        headers[:, word.at : word.stop] = encoded(values[:, None], IBM, file.layout.order)
        return
    field = file.field(headers, name)
    field[:] = 1
    values = values / file.scaled(headers, name)
    if field.dtype.kind == "i" and abs(values).max() > np.iinfo(field.dtype).max:
        raise RadonError(f"the header {name} cannot hold {values[abs(values).argmax()]:.12g}")
    field[:] = values if field.dtype.kind == "f" else np.rint(values)
