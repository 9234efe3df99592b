"""Gathers of any size, from a list of traces whose headers say where each ends."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError, log
from ..formats.dataset import MOST_AXES
from ..formats.remembered import file_mark
from ..formats.source import Keys, Product
from ..formats.traces.headers import DEAD
from ..formats.traces.trace_file import TraceFile
from ..formats.traces.trace_list import HeaderTable, TraceList
from ..geometry import Axis, Gather
from ..options.values import hint
from .inputs import Inputs
from .line import Line, by_trace, checked_weights, extremes
from .splitting import Index, Splitter

# Traces of a pipe that are read ahead, to choose the default axis and the batches by.
_LOOK_AHEAD = 2000


class Listed(Line):
    """With adj=n, the input is an RSF cube of the gathers' panels, of `panel_size` samples each."""

    def __init__(self, inputs: Inputs, traces: TraceList, panel_size: int = 0) -> None:
        super().__init__(inputs.source)
        given = inputs.options.survey
        self.list, self.panel_size, self.offkey = traces, panel_size, given.offkey
        self.key_names = [name.strip() for name in given.key.split(",")]
        self.file = inputs.given_file("offset", inputs.options.line.offset)
        if panel_size:
            self.file = self.file or inputs.remembered.file("offset", inputs.opener)
        self.weights = inputs.weights
        for name in self.key_names + [self.offkey] * (self.file is None):
            if name not in traces.names:
                raise RadonError(f"there is no trace header {name}{hint(name, traces.names)}")
        self.offset_unit = traces.offset_unit if isinstance(traces, TraceFile) else None
        splitter = Splitter(traces, self.key_names, inputs.source.name)
        self._ahead: list[tuple[int, ndarray, ndarray]] = []
        if traces.can_scan:
            self.index = inputs.once(lambda: self._indexed(splitter.headers()))
        else:
            self._rest = splitter.traces()
            for gather in self._rest:
                self._ahead.append(gather)
                if gather[0] + len(gather[1]) >= _LOOK_AHEAD:
                    break
            self.index = self._indexed(gather[:2] for gather in self._ahead)
        self.count = len(self.index.starts) - 1 if traces.can_scan else None
        self.fold, self.is_uniform = int(np.diff(self.index.starts).max()), self.index.is_uniform
        self.traces = int(self.index.starts[-1])
        self._check(inputs)

    @property
    def likely_count(self) -> int:
        return len(self.index.starts) - 1 if self.traces < _LOOK_AHEAD else super().likely_count

    @property
    def extent(self) -> ndarray:
        return self.index.extent

    def gathers(self, numbers: Iterable[int] | None, dtype: type) -> Iterator[Gather]:
        if self.count is None:
            self._ahead.reverse()
            ahead = (self._ahead.pop() for _ in range(len(self._ahead)))
            for number, parts in enumerate(one for some in (ahead, self._rest) for one in some):
                yield self._gather(number, *parts, dtype)
            return
        for number in range(self.count) if numbers is None else numbers:
            first, stop = self.index.starts[number : number + 2].tolist()
            if self.panel_size:
                headers = self.list.headers(first, stop - first)
                samples = self.source.read(number * self.panel_size, self.panel_size)
            else:
                headers, samples = self.list.traces(first, stop - first)
            yield self._gather(number, first, headers, samples.reshape(-1, self.time.n), dtype)

    def gather_product(self, time: Axis) -> Product:
        keys: Keys = {} if time == self.time else {"n1": time.n, "o1": time.o}
        if self.panel_size:
            keys |= {"n2": self.traces, "o2": 0, "d2": 1, "label2": "Trace"}
            keys |= {"unit2": "", **self._single_axes(3), "radon_format": 0}
        return Product((self.fold, time.n), keys, by_trace=True)

    def product(self, shape: tuple[int, ...], keys: Keys) -> Product:
        axis = len(shape) + 1
        counted = {f"n{axis}": self.count, f"o{axis}": 1, f"d{axis}": 1, f"label{axis}": "Gather"}
        keys = (
            counted | {f"unit{axis}": ""} | self._single_axes(axis + 1) | {"radon_format": 0} | keys
        )
        starts = self.index.starts if self.count else None
        return Product(shape, keys, starts=starts, counted_by=None if self.count else f"n{axis}")

    def to_remember(self) -> Keys:
        keys: Keys = {"key": ",".join(self.key_names), "offkey": self.offkey, "nx": self.fold}
        if isinstance(self.list, HeaderTable):
            keys |= {"tfile": file_mark(self.list.table), "offset": file_mark(self.file)}
            return keys | {"gathers": self.count}
        # Offsets travel in the headers, unless they came from elsewhere.
        return keys | {"offset": file_mark(self.file)}

    def _single_axes(self, first: int) -> Keys:
        return {f"n{i}": 1 for i in range(first, MOST_AXES + 1) if self.source.string(f"n{i}")}

    def _offsets(self, first: int, headers: ndarray) -> ndarray:
        if self.file is None:
            return self.list.scaled(headers, self.offkey)
        return by_trace(self.file, first, len(headers)).astype(np.float64)

    def _indexed(self, gathers: Iterable[tuple[int, ndarray]]) -> Index:
        starts, fullest, found, is_uniform = [0], np.zeros(0), np.zeros(0), True
        for first, headers in gathers:
            starts.append(first + len(headers))
            offsets = self._offsets(first, headers)
            is_uniform = is_uniform and (not first or np.array_equal(offsets, fullest))
            fullest = offsets if len(offsets) > len(fullest) else fullest
            found = extremes(np.append(found, offsets))
        return Index(np.array(starts), np.append(fullest, found), is_uniform)

    def _check(self, inputs: Inputs) -> None:
        name, traces = self.source.name, self.traces
        if (
            self.file is None
            and not self.extent.any()
            and inputs.options.program.method_class.needs_units
        ):
            raise RadonError(f"all offsets are zero in {name}; name their header with offkey=")
        for dataset in (self.file, self.weights):
            if (
                dataset
                and self.count
                and dataset.size
                not in (traces, traces // self.count * (self.fold * self.count == traces))
            ):
                raise RadonError(f"{dataset.name} holds {dataset.size} values, for {traces} traces")
        if self.panel_size and self.source.size != self.panel_size * (self.count or 0):
            raise RadonError(
                f"the input holds {self.source.size // self.panel_size} panels, and its tfile "
                f"{self.count} gathers; give the tfile= of just these"
            )
        if self.fold == 1 and traces > 3:
            log.warning(
                "%s changes at every trace, so each gather has one; sort the traces, or give key=",
                ",".join(self.key_names),
            )

    def _gather(
        self, number: int, first: int, headers: ndarray, samples: ndarray, dtype: type
    ) -> Gather:
        count, time, weights = len(headers), self.time, None
        missing = None if self.panel_size else self.source.missing(first * time.n, samples.size)
        if self.weights:
            weights = checked_weights(by_trace(self.weights, first, count), self.weights)
        is_dead, flagged = np.zeros(count, bool), None
        if "trid" in self.list.names and not self.panel_size:
            is_dead = np.isin(self.list.field(headers, "trid"), DEAD)
        if is_dead.any():
            flagged, samples = (is_dead, samples[is_dead]), np.where(is_dead[:, None], 0, samples)
        if (delays := self.list.delays(headers)) is not None:
            time = replace(
                time, o=one_delay(delays[~is_dead] if not is_dead.all() else delays[:1], number)
            )
        return Gather(
            number,
            first,
            time,
            self.checked(samples, number, dtype),
            self._offsets(first, headers),
            weights,
            None if missing is None else missing.reshape(samples.shape),
            headers,
            flagged,
        )


def one_delay(delays: ndarray, number: int) -> float:
    if np.ptp(delays):
        raise RadonError(
            f"the recording delay, delrt, varies within gather {number + 1}, from "
            f"{delays.min():g} to {delays.max():g} s; shift its traces to one start"
        )
    return float(delays[0])
