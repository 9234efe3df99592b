"""Whether the headers that were named give the gathers and the offsets that the user means."""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError, Text
from ...base.limits import MOST_TRACES_UNDER_A_KEY
from ...formats.traces.coordinates import COORDINATES
from ...formats.traces.header_table import Headers
from .line import Line
from .lists import ListCutter

# The headers by which gathers are commonly sorted.
_LIKELY_KEYS = ("cdp", "xline", "iline", "fldr", "ep", "cdpx", "cdpy", "sx", "sy", "gx", "gy")


def refuse_unusable_offsets(line: Line, cutter: ListCutter) -> None:
    """Refuse a gather whose traces share one offset, or that has a great many at repeated ones."""
    options, headers = line.inputs.options, line.index.fullest_headers
    if options.panel.is_3d or options.curve.curve == "table":
        return
    x = line.extent[: line.fold][line.is_live(headers)]
    is_blind = not line.extent.any() or (len(x) > 2 and not np.ptp(x))
    if is_blind and len(x) and not cutter.offset_file and options.program.method_class.needs_units:
        mend = Message("name their header with {offkey}")
        if any(np.ptp(headers.or_zeros(name)) for name in COORDINATES):
            mend = Message("give {offkey:xy} to take them from the coordinates")
        elif np.ptp(headers.or_zeros("gelev")):
            mend = Message("for a VSP, give {offkey:gelev}")
        value = f"{x[0]:g}" if x[0] else "zero"
        raise RadonError(Message("all offsets are {} in {}; {}", value, line.source.name, mend))
    if len(x) > max(MOST_TRACES_UNDER_A_KEY / 10, 4 * len(np.unique(x))):
        raise cutter.too_many_traces(f"{len(x):,}")
    spread = len(np.unique(x))
    is_repeated = 2 < spread <= len(x) / 3 and np.array_equal(x[spread:], x[:-spread])
    if is_repeated and len(line.index.keys) == 1 and "key" not in options.given:
        raise RadonError(
            Message(
                "the same {} offsets come {:.0f} times under one cdp; give the {key} that tells "
                "the gathers apart, or {key:cdp} to solve them as one",
                spread,
                len(x) / spread,
            )
        )


def doubts_on_gathers(line: Line) -> Iterator[Text]:
    """Yield what suggests that the gathers of a list are not the ones that the user means."""
    options, headers = line.inputs.options, line.index.fullest_headers
    if not (line.cutter.is_list and options.task.adj):
        return
    is_live = line.is_live(headers)
    if line.fold == 1 and line.traces > 3:
        yield Message(
            "{} changes at every trace, so each gather has one; sort them, or give {key}",
            ",".join(line.key_names),
        )
    elif not is_live.any():
        yield f"trid calls every trace of {line.source.name} dead or auxiliary, so none is used"
    elif not options.panel.is_3d:
        is_alone = len(line.index.keys) == 1 and "key" not in options.given
        yield from _merged_gathers(
            headers.take(is_live), line.extent[: line.fold][is_live], is_alone
        )


def _merged_gathers(headers: Headers, x: ndarray, is_alone: bool) -> Iterator[Message]:
    """Yield a remark if these traces, at the offsets x, seem to be several gathers.

    `is_alone` says that the default key is the same in the whole file, and so may never be set.
    """
    repeats = len(x) / len(np.unique(x))
    for name in _LIKELY_KEYS if is_alone or repeats > 1.5 else ():
        runs = np.split(x, 1 + np.flatnonzero(np.diff(headers.or_zeros(name))))
        spans = [np.ptp(run) for run in runs]
        if 1 < len(runs) <= len(x) / 4 and np.median(spans) > 0.7 * np.ptp(x):
            yield Message(
                "{} traces are taken as one gather, but {} parts them into {} that cover the same "
                "offsets; give {key}{}",
                len(x),
                name,
                len(runs),
                name,
            )
    early, late = np.array_split(x, 2)
    # The two sides of a split spread mirror each other.
    is_doubled = np.array_equal(np.sort(early), np.sort(late)) and (early != late[::-1]).any()
    if is_alone and len(x) >= 8 and (repeats > 2.5 or is_doubled):
        yield Message(
            "each offset comes {:.0f} times, yet the {} traces are taken as one gather; "
            "give the {key} that tells the gathers apart",
            repeats,
            len(x),
        )
