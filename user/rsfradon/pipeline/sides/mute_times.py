"""The top mute of each trace, where the user gives it: in the trace headers, or in a file."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import ArrayDataset, Dataset
from ...formats.titles import title_of
from ...geometry import Gather
from ..lines.base import Line, by_trace
from ..planning.inputs import Inputs
from ..planning.units import seconds_per_unit
from .picks import Picks, column_of, from_table


class MuteTimes:
    """This gives each gather the times at which its top mutes end, if mute= names any."""

    def __init__(self, inputs: Inputs, line: Line) -> None:
        mute, self._line = inputs.options.traces.mute, line
        word = mute if isinstance(mute, str) else None
        self._reads_headers = word == "header"
        self._by_offset: Picks | None = None
        self._by_trace: Dataset | None = None
        if word in ("auto", "zeros", "header") or not inputs.options.task.adj:
            return
        dataset = inputs.opener("mute", mute)
        is_paired = dataset.shape[0] in {2, 3} - {line.fold} and not dataset.string("d1")
        if title_of("offset", dataset.titles) or (is_paired and not dataset.titles):
            self._by_offset = from_table(dataset, "offset", "mute", line)
        else:
            self._by_trace = self._times_by_trace(dataset)

    def added_to(self, gather: Gather) -> Gather:
        """Return the gather with its `mute_times`, if the user has given any."""
        times = self._times(gather)
        if times is None:
            return gather
        end = gather.time.values[-1]
        if times.min() > end:
            raise RadonError(
                f"mute= leaves nothing of gather {gather.number + 1}: it ends at {times.min():g} "
                f"or later, and the record at {end:g}; its times may be in ms"
            )
        return replace(gather, mute_times=times)

    def _times(self, gather: Gather) -> ndarray | None:
        if self._reads_headers:
            return self._line.mute_times(gather) / seconds_per_unit(self._line.source)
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
            dataset = ArrayDataset(dataset.name, column_of(dataset, title, line))
        if line.count and dataset.size not in (line.fold, line.traces):
            raise RadonError(
                f"{dataset.name} holds {dataset.size} values; expected {line.fold}, one a trace, "
                "or columns named offset and time"
            )
        return dataset
