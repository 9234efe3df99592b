"""Whether the headers that were named give the gathers and the offsets that the user means."""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.traces.coordinates import COORDINATES
from ...formats.traces.trace_list import TraceList

# The headers by which gathers are commonly sorted.
_LIKELY_KEYS = ("cdp", "xline", "iline", "fldr", "ep", "cdpx", "cdpy", "sx", "sy", "gx", "gy")


def refuse_one_offset(traces: TraceList, headers: ndarray, offset: float, name: str) -> None:
    """Refuse a gather whose traces share this offset, and name a header that may do instead."""

    def varies(field: str) -> bool:
        return bool(np.ptp(traces.field_or_zeros(headers, field)))

    mend = "name their header with offkey="
    if any(map(varies, COORDINATES)):
        mend = "give offkey=xy to take them from the coordinates"
    elif varies("gelev"):
        mend = "for a VSP, give offkey=gelev"
    raise RadonError(f"all offsets are {f'{offset:g}' if offset else 'zero'} in {name}; {mend}")


def merged_gathers(
    traces: TraceList, headers: ndarray, x: ndarray, is_alone: bool
) -> Iterator[str]:
    """Yield a remark if these traces, at the offsets x, seem to be several gathers.

    `is_alone` says that the default key is the same in the whole file, and so may never be set.
    """
    repeats = len(x) / len(np.unique(x))
    for name in _LIKELY_KEYS if is_alone or repeats > 1.5 else ():
        runs = np.split(x, 1 + np.flatnonzero(np.diff(traces.field_or_zeros(headers, name))))
        spans = [np.ptp(run) for run in runs]
        if 1 < len(runs) <= len(x) / 4 and np.median(spans) > 0.7 * np.ptp(x):
            yield (
                f"{len(x)} traces are taken as one gather, but {name} parts them into "
                f"{len(runs)} that cover the same offsets; give key={name}"
            )
    early, late = np.array_split(x, 2)
    # The two sides of a split spread mirror each other.
    is_doubled = np.array_equal(np.sort(early), np.sort(late)) and (early != late[::-1]).any()
    if is_alone and len(x) >= 8 and (repeats > 2.5 or is_doubled):
        yield (
            f"each offset comes {repeats:.0f} times, yet the {len(x)} traces are taken as one "
            "gather; give the key= that tells the gathers apart"
        )
