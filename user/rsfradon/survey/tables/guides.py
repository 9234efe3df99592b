"""guide=: each gather's traces of a noise model that was made elsewhere."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import Dataset
from ...formats.source import Source
from ...formats.traces.trace_file import TraceFile
from ...geometry import Gather
from ..inputs import Inputs
from ..lines.line import Line


class Guides:
    """The guide has the input's traces, in the input's order, and in any format."""

    def __init__(self, inputs: Inputs, line: Line, guide: Dataset) -> None:
        self._guide, self._line, self._offkey = guide, line, inputs.options.survey.offkey
        is_read = isinstance(inputs.source, Source) and inputs.options.line.offset is None
        self._has_own_offsets = is_read and not inputs.options.panel.is_3d
        self._next, self._end, source = 0, 0, line.source
        self._is_partial = inputs.options.survey.select is not None
        if guide.shape[0] != line.time.n:
            raise self._mismatch(
                f"has {guide.shape[0]} samples a trace, and the input {line.time.n}"
            )
        step, own = guide.number("d1", line.time.d), float(source.stored("d1") or line.time.d)
        if not np.isclose(step, [own, line.time.d], rtol=1e-4, atol=0).any():
            raise self._mismatch(f"is sampled at {step:g}, and the input at {line.time.d:g}")
        count = guide.trace_count if isinstance(guide, TraceFile) else guide.size // line.time.n
        if line.count and count not in (None, line.traces):
            raise self._mismatch(f"has {count} traces, and the input {line.traces}")

    def added_to(self, gather: Gather) -> Gather:
        guide, (count, nt), first = self._guide, gather.samples.shape, gather.first_trace
        if isinstance(guide, TraceFile):
            samples = self._traces(guide, gather)
        elif (first + count) * nt <= guide.size:
            samples = guide.read(first * nt, count * nt).reshape(count, nt)
        else:
            samples = np.zeros((0, nt))
        if len(samples) != count:
            raise self._mismatch(f"ends before gather {gather.number + 1} does")
        if not np.isfinite(samples).all():
            raise RadonError(f"NaN or Inf in {guide.name}: gather {gather.number + 1}")
        self._end = first + count
        return replace(gather, guide=samples)

    def refuse_more_traces(self) -> None:
        """Refuse a guide that goes on after the input's end, where only a pipe's end could tell."""
        guide, line = self._guide, self._line
        if line.count is None and self._is_partial:
            return
        total = line.traces if line.count else self._end
        if isinstance(guide, TraceFile):
            has_more = self._skip_to(guide, total) and guide.headers(total, 1).count > 0
        else:
            has_more = guide.size > total * line.time.n
        if has_more:
            raise self._mismatch(f"has more traces than the input's {total}")

    def _skip_to(self, guide: TraceFile, trace: int) -> bool:
        """Pass over a pipe's traces before this one, and say whether it had them all."""
        while not guide.can_scan and self._next < trace:
            self._next += (skipped := min(trace - self._next, self._line.fold))
            if guide.headers(self._next - skipped, skipped).count < skipped:
                return False
        return True

    def _traces(self, guide: TraceFile, gather: Gather) -> ndarray:
        count = len(gather.offsets)
        if not self._skip_to(guide, gather.first_trace):
            return np.zeros(0)
        headers, samples = guide.traces(gather.first_trace, count)
        self._next = gather.first_trace + count
        live = gather.samples.any(axis=1)
        if headers.count == count and self._line.cutter.is_list:
            # The library numbers its arrays by a key that is no header.
            found = {name: headers[name] for name in gather.key if name in headers}
            wanted: dict[str, ndarray | float] = {**gather.key}
            if self._has_own_offsets:
                found["offset"], wanted["offset"] = headers.offsets(self._offkey), gather.offsets
            for name, values in found.items():
                if len(odd := np.flatnonzero((abs(values - wanted[name]) > 0.5) & live)):
                    trace = gather.first_trace + odd[0] + 1
                    raise self._mismatch(f"has {name}={values[odd[0]]:.12g} at trace {trace}")
        return samples

    def _mismatch(self, fault: str) -> RadonError:
        return RadonError(
            f"{self._guide.name} {fault}; it must have the input's traces, in their order"
        )
