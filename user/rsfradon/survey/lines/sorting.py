"""The header by which a list of traces is sorted, where the user has named none."""

import numpy as np
from numpy import ndarray

from ...formats.traces.header_table import Headers

# This many traces at the start of the input are looked at.
TRACES_SEEN = 2000
# Shots and receiver gathers are sorted by one of these.
_OTHER_KEYS = "fldr", "ep", "sx", "gx"
# Those gathers have at least this many traces on average, and each offset at most twice.
_FEWEST_TRACES, _MOST_REPEATS = 4, 2


def sorting_key(headers: Headers) -> str:
    """Return cdp if that forms gathers, or if no other header does."""
    headers = headers.take(headers.is_seismic)
    cdps, x = headers.or_zeros("cdp"), headers.or_zeros("offset")
    if not len(x) or (cdps.any() and len(x) >= 2 * len(_starts(cdps)) and _is_sorted(cdps)):
        return "cdp"
    for name in _OTHER_KEYS:
        values = headers.or_zeros(name)
        gathers = np.split(x, _starts(values)[1:])
        is_named = values.any() and _is_sorted(values) and (cdps.any() or len(gathers) > 1)
        has_spreads = all(len(one) <= _MOST_REPEATS * len(np.unique(one)) for one in gathers)
        if is_named and has_spreads and len(x) >= _FEWEST_TRACES * len(gathers):
            return name
    return "cdp"


def _starts(values: ndarray) -> ndarray:
    return np.flatnonzero(np.diff(values, prepend=np.nan) != 0)


def _is_sorted(values: ndarray) -> bool:
    """Say whether no value comes back after another."""
    return len(_starts(values)) == len(np.unique(values))
