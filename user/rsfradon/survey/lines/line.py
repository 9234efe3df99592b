"""The one source of gathers, whatever holds them."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.dataset import Dataset
from ...formats.source import Keys, Source
from ...formats.traces.header_table import Headers
from ...geometry import Gather
from ...geometry.gather import Aside
from ..inputs import Inputs
from .cube import CubeCutter
from .cutter import Cutter, Record
from .index import NUMBERED, Spread, index_line

# The traces of a pipe that are read ahead, to choose the default axis and the batches by.
_LOOK_AHEAD = 2000
# The line's range of a header is taken from this many gathers.
_PLACES_SAMPLED = 33


class Line:
    """A line gives the gathers of an input in order, each with a table of its trace headers.

    `count` is the number of gathers, unless only the end of a pipe will tell it. `fold` is the
    most traces in one, and `traces` are those of all, as far as they are known. With adj=n, these
    are the traces that are to be made. `cube` is the cutter, if the input's axes count the gathers.
    """

    def __init__(self, inputs: Inputs, cutter: Cutter) -> None:
        self.inputs, self.source, self.cutter = inputs, inputs.source, cutter
        self.time, self.key_names, self.weights = (
            cutter.time,
            cutter.key_names,
            inputs.file("weight"),
        )
        self.cube = cutter if isinstance(cutter, CubeCutter) else None
        if cutter.can_scan:
            index = inputs.once(lambda: index_line(self._with_spreads(cutter.records(False))))
        else:
            self._rest = cutter.records(True)
            self._ahead = self._read_ahead()
            index = index_line(self._with_spreads(self._ahead))
        self.index = index = self.cube.completed(index) if self.cube else index
        self.count = len(index.keys) if cutter.can_scan else None
        self.fold, self.traces = int(np.diff(index.starts).max()), int(index.starts[-1])
        self.extent, self.offset_unit = index.extent, index.fullest_headers.form.offset_unit
        for dataset in (cutter.offset_file, self.weights):
            self.check_size(dataset)

    @property
    def likely_count(self) -> int:
        """The number of gathers to plan for. A pipe of unknown length counts as long."""
        return self.count or (len(self.index.keys) if self.traces < _LOOK_AHEAD else 2**20)

    @property
    def is_piped(self) -> bool:
        return isinstance(self.source, Source) and self.source.is_piped

    @property
    def end(self) -> float:
        """The time of the latest sample of any gather, as far as that is known."""
        first = self.cutter.first_delay
        return float(self.time.values[-1] + (0 if first is None else self.index.delays[1] - first))

    def gathers(self, numbers: Iterable[int] | None, dtype: type = np.float32) -> Iterator[Gather]:
        """Yield these gathers in rising order, or all for None. A pipe of traces gives all."""
        if self.count is not None:
            for number in range(self.count) if numbers is None else numbers:
                first = int(self.index.starts[number])
                yield self._gather(number, first, self._record(number, True), dtype)
            return
        first, ahead = 0, (self._ahead.popleft() for _ in range(len(self._ahead)))
        for number, record in enumerate(chain(ahead, self._rest)):
            yield self._gather(number, first, record, dtype)
            first += record.headers.count

    def some(self, most: int) -> Iterator[Gather]:
        """Yield gathers from along the whole line, ahead of the run. It must be no pipe."""
        assert self.count
        return self.gathers(self._spaced(most))

    def _spaced(self, most: int) -> list[int]:
        count = self.count or 0
        return list(np.linspace(0, count - 1, min(count, most)).astype(int).tolist())

    def headers(self, number: int) -> Headers:
        return self._record(number, False).headers

    def fullest_gather(self) -> Gather | None:
        """Return a full gather ahead of the run, if one can be read without using it up."""
        number = self.index.fullest
        if not self.inputs.options.task.adj or (self.count and self.is_piped):
            return None
        record = self._record(number, True) if self.count else self._ahead[number]
        return self._gather(number, int(self.index.starts[number]), record, np.float32)

    def to_remember(self) -> Keys:
        return self.cutter.to_remember(self.fold, self.count, bool(self.index.delays.any()))

    def check_size(self, dataset: Dataset | None) -> None:
        """Refuse a side input that holds neither one value for each trace nor one gather's."""
        is_even = self.fold * (self.count or 0) == self.traces
        if dataset and self.count and dataset.size not in (self.traces, is_even * self.fold):
            shared = f", or {self.fold} for all gathers" if is_even and self.count > 1 else ""
            expected = f"expected {self.traces} (one a trace){shared}"
            raise RadonError(f"{dataset.name} holds {dataset.size} values; {expected}")

    def is_live(self, headers: Headers) -> ndarray:
        return np.asarray(headers.is_seismic & ~self._is_unplaced(headers))

    @property
    def place_names(self) -> list[str]:
        """The titles under which a table tells its gathers apart."""
        return self.cube.place_names if self.cube else list(self.key_names)

    def place(self, headers: Mapping[str, ndarray], name: str) -> float:
        """Return where a gather lies, by a header of its first live trace. Other titles are cdp."""
        assert isinstance(headers, Headers)
        if name not in headers:
            if name in ("iline", "xline"):
                return 0.0
            name = "cdp" if "cdp" in headers else self.key_names[-1]
        return float(headers[name][self.is_live(headers).argmax()])

    def places(self, name: str) -> tuple[float, float]:
        """Return the least and the greatest `place`, as far as they are known."""
        if not self.count:
            return -np.inf, np.inf
        places = [
            self.place(self.headers(number), name) for number in self._spaced(_PLACES_SAMPLED)
        ]
        return min(places), max(places)

    def has_places(self, name: str) -> bool:
        """Say whether the gathers have a value of this header at all."""
        return any(
            self.places(name) if self.count else [self.place(self.index.fullest_headers, name)]
        )

    def adjoin(self, one: Gather, other: Gather) -> bool:
        """Say whether two gathers that follow each other in the input lie side by side."""
        steps, row = (
            abs(np.subtract([*one.key.values()], [*other.key.values()])),
            self.cutter.row_name,
        )
        # Sorted by crossline, it is the inline that counts the gathers. SU has other words there.
        has_rows = row not in self.key_names and not self.index.fullest_headers.form.is_su
        if has_rows and self.place(one.headers, row) != self.place(other.headers, row):
            return False
        return bool(np.count_nonzero(steps) == 1 and steps.sum() <= self.index.key_step)

    def _record(self, number: int, with_samples: bool) -> Record:
        start, stop = self.index.positions[number : number + 2].tolist()
        return self.cutter.record(number, start, stop, with_samples)

    def _read_ahead(self) -> deque[Record]:
        """Return the first gathers of a pipe, which stand for all when the run is planned."""
        ahead, least = deque[Record](), NUMBERED if self.inputs.options.raw.neighbours else 1
        for record in self._rest:
            ahead.append(record)
            if record.stop >= _LOOK_AHEAD and len(ahead) >= least:
                break
        return ahead

    def _with_spreads(self, records: Iterable[Record]) -> Iterator[tuple[Record, Spread]]:
        first = 0
        for record in records:
            yield record, self._spread(record.headers, first)
            first += record.headers.count

    def _is_unplaced(self, headers: Headers) -> ndarray:
        return np.asarray(headers.is_unplaced(self.key_names) & self.cutter.joins_strays)

    def _spread(self, headers: Headers, first_trace: int) -> Spread:
        cutter, unplaced = self.cutter, self._is_unplaced(headers)
        y = headers.spans.imag if cutter.has_spans else headers.get("y") if self.cube else None
        if cutter.offset_file:
            x = by_trace(cutter.offset_file, first_trace, headers.count).astype(np.float64)
        else:
            x = headers.spans.real if cutter.has_spans else headers.offsets(cutter.offkey)
        if not np.isfinite(x := with_stand_in_offsets(x, unplaced)).all():
            raise RadonError(
                Message("{offkey}{} holds NaN or Inf; check its byte and its type", cutter.offkey)
            )
        key = {name: float(headers[name][unplaced.argmin()]) for name in self.key_names}
        y = None if y is None else with_stand_in_offsets(y, unplaced)
        return Spread(key, x, y, headers.is_seismic & ~unplaced, unplaced)

    def _gather(self, number: int, first_trace: int, record: Record, dtype: type) -> Gather:
        """Return a gather at its own recording delay, with dead and auxiliary traces set aside."""
        headers, time, is_gather = record.headers, self.time, self.inputs.options.task.adj
        assert record.samples is not None
        spread, samples = self._spread(headers, first_trace), record.samples.reshape(-1, time.n)
        aside, start, idle = None, time.o, np.flatnonzero(~spread.live)
        if len(idle):
            held = samples[idle] if is_gather else np.zeros((len(idle), time.n), np.float32)
            if record.auxiliary is not None:
                held[headers.is_auxiliary[idle]] = record.auxiliary
            aside = Aside(idle, held, ~spread.unplaced[idle])
            samples = np.where(spread.live[:, None], samples, 0) if is_gather else samples
        if self.cutter.first_delay is not None:
            delays = headers.delays[spread.live if spread.live.any() else [0]]
            if is_gather and np.ptp(delays):
                raise RadonError(
                    f"the recording delay, delrt, varies within gather {number + 1}, from "
                    f"{delays.min():g} to {delays.max():g} s; shift its traces to one start"
                )
            start = time.o - self.cutter.first_delay + float(delays[0])
        weights = by_trace(self.weights, first_trace, headers.count) if self.weights else None
        if self.weights and np.any(np.asarray(weights) < 0):
            raise RadonError(f"{self.weights.name} holds a negative weight")
        return Gather(
            self._finite(samples, number, dtype),
            time.d,
            spread.x,
            headers,
            start,
            spread.key,
            number=number,
            first_trace=first_trace,
            weights=weights,
            y=spread.y,
            missing=None if record.missing is None else record.missing.reshape(samples.shape),
            aside=aside,
        )

    def _finite(self, samples: ndarray, number: int, dtype: type) -> ndarray:
        with np.errstate(over="ignore"):
            samples = samples.astype(dtype, copy=False)
        if not np.isfinite(samples).all():
            trace, sample = np.unravel_index(np.isfinite(samples).argmin(), samples.shape)
            raise RadonError(
                f"NaN or Inf in {self.source.name}: gather {number + 1}, "
                f"trace {trace + 1}, sample {sample + 1} (counting from 1)"
            )
        return samples


def with_stand_in_offsets(offsets: ndarray, is_unplaced: ndarray) -> ndarray:
    """Return the offsets. Traces that have none get another's, which keeps the spread as it is."""
    return np.where(is_unplaced, offsets[is_unplaced.argmin()], offsets)


def by_trace(dataset: Dataset, first: int, count: int) -> ndarray:
    """Return a gather's values, from one set for all gathers or from a list for the whole line."""
    if dataset.size != count and first + count > dataset.size:
        raise RadonError(f"{dataset.name} holds {dataset.size} values, and there are more traces")
    return dataset.read_finite(0 if dataset.size == count else first, count)
