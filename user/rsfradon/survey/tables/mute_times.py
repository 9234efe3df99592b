"""The mutes of each trace, where the user gives it: in the trace headers, or in a file."""

from dataclasses import replace
from typing import cast

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...conditioning.mute import top_and_bottom
from ...formats.dataset import ArrayDataset, Dataset
from ...formats.titles import title_of
from ...formats.traces.header_table import Headers
from ...geometry import Gather
from ..inputs import Inputs, seconds_per_unit
from ..lines.line import Line, by_trace
from .columns import from_table, times_in
from .picks import Picks


class MuteTimes:
    """This gives each gather the times between which its traces are live, if mute= names any."""

    def __init__(self, inputs: Inputs, line: Line) -> None:
        mute, self._line = inputs.options.traces.mute, line
        word = mute if isinstance(mute, str) else None
        self._reads_headers = word == "header"
        self._zeros_are_data = word == "none" and inputs.options.task.adj
        self._by_offset: Picks | None = None
        self._by_trace: Dataset | None = None
        if word in ("auto", "zeros", "header", "none") or not inputs.options.task.adj:
            return
        dataset = inputs.opener("mute", mute)
        is_paired = dataset.shape[0] in {2, 3} - {line.fold} and not dataset.string("d1")
        if title_of("offset", dataset.titles) or (is_paired and not dataset.titles):
            self._by_offset = from_table(dataset, "offset", "mute", line)
        else:
            self._by_trace = self._times_by_trace(dataset)
        if self._by_offset:
            self._refuse_milliseconds(self._by_offset.values)
        elif self._by_trace and self._by_trace.size == line.fold:
            self._refuse_milliseconds(self._by_trace.read_finite(0, line.fold))

    def added_to(self, gather: Gather) -> Gather:
        """Return the gather with its `live_times`, if the user has given any."""
        if self._zeros_are_data:
            known = np.ones(gather.samples.shape, bool)
            known[gather.aside.traces if gather.aside else []] = False
            return replace(gather, known=known)
        if self._reads_headers:
            headers = cast(Headers, gather.headers)
            if "muts" not in headers and "mute" not in headers:
                raise RadonError(
                    Message(
                        "{mute:header} needs the trace header muts or mute; give them in {tfile}"
                    )
                )
            seconds = np.array([headers.seconds(name) for name in ("muts", "mute")])
            times = seconds / seconds_per_unit(self._line.source)
            return replace(gather, live_times=top_and_bottom(gather, *times))
        tops = self._tops(gather)
        if tops is None:
            return gather
        return replace(gather, live_times=np.column_stack([tops, np.full(len(tops), np.inf)]))

    def _tops(self, gather: Gather) -> ndarray | None:
        if self._by_trace:
            return by_trace(self._by_trace, gather.first_trace, len(gather.offsets))
        if self._by_offset is None:
            return None
        mute = self._by_offset.of(gather)
        # Picks without a negative offset serve both sides of a split spread.
        return mute.at(gather.offsets if mute.knots[0] < 0 else np.abs(gather.offsets))

    def _times_by_trace(self, dataset: Dataset) -> Dataset:
        line = self._line
        if title := title_of("mute", dataset.titles):
            dataset = ArrayDataset(dataset.name, times_in(dataset, title, line))
        if line.count and dataset.size not in (line.fold, line.traces):
            raise RadonError(
                f"{dataset.name} holds {dataset.size} values; expected {line.fold}, one a trace, "
                "or columns named offset and time"
            )
        return dataset

    def _refuse_milliseconds(self, times: ndarray) -> None:
        end, late = self._line.end, times[times > 0]
        if len(late) and late.min() > end and (late.max() > 10 * end or times.min() > end):
            raise RadonError(
                Message(
                    "{mute} leaves nothing: its times reach {:g}, and the record ends at "
                    "{:g}; they may be in ms",
                    late.max(),
                    end,
                )
            )
