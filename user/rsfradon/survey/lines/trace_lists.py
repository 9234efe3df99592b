"""Gathers of any size, from a list of traces whose headers say where each ends."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import MOST_AXES
from ...formats.remembered import Remembered, file_mark
from ...formats.source import Keys, Product
from ...formats.traces.coordinates import COORDINATES
from ...formats.traces.headers import POSITIONS, Word
from ...formats.traces.new_traces import headers_at, headers_of_stacks, mark_as_made, renumber
from ...formats.traces.trace_file import TraceFile
from ...formats.traces.trace_list import HeaderTable, TraceList
from ...geometry import Axis, Gather
from ...geometry.gather import Aside
from ..inputs import Inputs
from .base import Line, by_trace, extremes, placed, takes_y_from_headers
from .list_checks import merged_gathers, refuse_one_offset
from .splitting import Index, Splitter, too_many_traces

# Traces of a pipe that are read ahead, to choose the default axis and the batches by.
_LOOK_AHEAD = 2000
# The step of the numbering is the least among so many gathers, which a pipe shows ahead too.
_NUMBERED = 8
# The line's range of a header is taken from so many gathers.
_PLACES_SAMPLED = 33
# More traces than this are not one gather in 2-D, nor are a tenth as many at repeated offsets.
_MOST_TRACES = 100_000


class Listed(Line):
    """This line is a list of traces, whose headers say where each gather ends.

    With adj=n, the input is an RSF cube of the gathers' panels, of `panel_size` samples each.
    """

    advice = "check key=, or use a smaller np= or shorter traces"

    def __init__(self, inputs: Inputs, traces: TraceList, panel_size: int = 0) -> None:
        super().__init__(inputs.source)
        given = inputs.options.survey
        self.list, self.panel_size, self.offkey = traces, panel_size, given.offkey
        self.key_names = [name.strip() for name in given.key.split(",")]
        self.file = inputs.given_file("offset", inputs.options.line.offset)
        if panel_size:
            self.file = self.file or inputs.remembered.file("offset", inputs.opener)
        self.weights = inputs.weights
        offset_names = list(COORDINATES) if self.offkey == "xy" else [self.offkey]
        for name in self.key_names + ([] if self.file else offset_names):
            traces.require(name)
        self.offset_unit = traces.offset_unit
        self._options, remembered = inputs.options, inputs.remembered
        # A panel of an older format was made with padding as gathers of its own.
        self._joins_strays = not panel_size or bool(remembered.text("strays"))
        self._has_y = takes_y_from_headers(inputs)
        self._first_delay = self._delay_of_the_file(remembered)
        most = np.inf if inputs.options.panel.is_3d else _MOST_TRACES
        splitter = Splitter(traces, self.key_names, self.source.name, most, self._joins_strays)
        if traces.can_scan:
            self.index = inputs.once(lambda: self._indexed(splitter.headers()))
        else:
            self._rest = splitter.traces()
            self._ahead = self._read_ahead()
            self.index = self._indexed(gather[:2] for gather in self._ahead)
        self.count = len(self.index.starts) - 1 if traces.can_scan else None
        self.fold, self.is_uniform = int(np.diff(self.index.starts).max()), self.index.is_uniform
        self.traces, self.y_extent = int(self.index.starts[-1]), self.index.y_extent
        self._check_sizes()
        self._check_offsets()

    @property
    def likely_count(self) -> int:
        return len(self.index.starts) - 1 if self.traces < _LOOK_AHEAD else super().likely_count

    @property
    def end(self) -> float:
        later = 0 if self._first_delay is None else self.index.delays[1] - self._first_delay
        return super().end + later

    @property
    def extent(self) -> ndarray:
        return self.index.extent

    def gathers(self, numbers: Iterable[int] | None, dtype: type) -> Iterator[Gather]:
        if self.count is None:
            ahead = (self._ahead.popleft() for _ in range(len(self._ahead)))
            for number, parts in enumerate(chain(ahead, self._rest)):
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
        spans = np.column_stack([self.starts[:-1], self.starts[1:]]) if self.count else None
        return Product(shape, keys, spans=spans, counted_by=None if self.count else f"n{axis}")

    @property
    def keys(self) -> ndarray | None:
        return self.index.keys if self.count else None

    @property
    def starts(self) -> ndarray:
        return self.index.starts

    def regular_product(self, time: Axis, offsets: Axis) -> Product:
        if not isinstance(self.list, TraceFile):
            return super().regular_product(time, offsets)
        return Product((offsets.n, time.n), {}, by_trace=True, is_regular=True)

    def stack_product(self, time: Axis, count: int) -> Product:
        return self.regular_product(time, Axis(count))

    def stack_headers(self, gather: Gather, count: int) -> ndarray | None:
        if not isinstance(self.list, TraceFile) or gather.headers is None:
            return None
        is_live = self._is_live(gather.headers)
        is_live |= not is_live.any()
        old, offsets = gather.headers[is_live], gather.offsets[is_live]
        headers = headers_of_stacks(self.list, old, offsets, self.offkey, count)
        renumber(self.list, headers, gather.written_at.gathers * count)
        return headers

    def filled_headers(
        self, gather: Gather, offsets: ndarray | None, sources: ndarray
    ) -> ndarray | None:
        if not isinstance(self.list, TraceFile) or gather.headers is None:
            return None
        if offsets is None:
            mark_as_made(self.list, headers := gather.headers.copy(), sources < 0)
            return headers
        headers = headers_at(self.list, gather.headers, gather.offsets, offsets, self.offkey)
        headers[sources >= 0] = gather.headers[sources[sources >= 0]]
        renumber(self.list, headers, gather.written_at.gathers * len(offsets))
        return headers

    def to_remember(self) -> Keys:
        keys: Keys = {"key": ",".join(self.key_names), "offkey": self.offkey, "nx": self.fold}
        keys["strays"] = "joined"
        if isinstance(self.list, HeaderTable):
            keys |= {"tfile": file_mark(self.list.table), "offset": file_mark(self.file)}
            keys |= {"gathers": self.count}
            return keys | {"delay": self._first_delay if any(self.index.delays) else None}
        keys |= {name: self.source.overridden.get(name) for name in ("d1", "o1")}
        # Offsets travel in the headers, unless they came from elsewhere.
        return keys | {"offset": file_mark(self.file)}

    @property
    def place_names(self) -> list[str]:
        return list(self.key_names)

    def place(self, gather: Gather, header: str) -> float:
        assert gather.headers is not None
        return self._place(gather.headers, header)

    def places(self, header: str) -> tuple[float, float]:
        if not self.count:
            return -np.inf, np.inf
        starts = self.index.starts.tolist()
        some = np.linspace(0, self.count - 1, min(self.count, _PLACES_SAMPLED)).astype(int).tolist()
        headers = (self.list.headers(starts[i], starts[i + 1] - starts[i]) for i in some)
        places = [self._place(one, header) for one in headers]
        return min(places), max(places)

    def has_places(self, header: str) -> bool:
        return (
            super().has_places(header)
            if self.count
            else bool(self._place(self.index.fullest, header))
        )

    def length(self, gather: Gather, header: str) -> float:
        assert gather.headers is not None
        self.list.require(header)
        values = self.list.scaled(gather.headers[self._is_live(gather.headers)], header)
        return float(np.sort(values)[len(values) // 2])

    def seconds(self, gather: Gather, header: str) -> float:
        assert gather.headers is not None
        self.list.require(header)
        headers = gather.headers[self._is_live(gather.headers)]
        is_time = POSITIONS["sut"] <= POSITIONS.get(header, 0) <= POSITIONS["mute"]
        values = (
            self.list.seconds(headers, header)
            if is_time
            else self.list.field(headers, header) / 1000
        )
        return float(np.sort(values)[len(values) // 2])

    def named_headers(self, gather: Gather) -> dict[str, ndarray]:
        assert gather.headers is not None
        return {name: np.array(self.list.field(gather.headers, name)) for name in self.list.names}

    def fullest_gather(self) -> Gather | None:
        if self.panel_size:
            return None
        number = int(np.diff(self.index.starts).argmax())
        if self.count is None:
            return self._gather(number, *self._ahead[number], np.float32)
        return next(self.gathers([number], np.float32))

    def mute_times(self, gather: Gather) -> ndarray:
        assert gather.headers is not None
        if not {"muts", "mute"} & set(self.list.names):
            raise RadonError("mute=header needs the trace header muts or mute")
        return np.array([self.list.seconds(gather.headers, name) for name in ("muts", "mute")])

    def adjoin(self, one: Gather, other: Gather) -> bool:
        assert one.headers is not None and other.headers is not None
        first, second = (self._keys_and_inline(headers) for headers in (one.headers, other.headers))
        steps = abs(second - first)
        return bool(np.count_nonzero(steps) == 1 and 0 < steps[:-1].sum() <= self.index.key_step)

    def doubts(self) -> Iterator[str]:
        keys, headers = ",".join(self.key_names), self.index.fullest
        is_live = self._is_live(headers)
        if self.fold == 1 and self.traces > 3:
            yield f"{keys} changes at every trace, so each gather has one; sort them, or give key="
        elif not is_live.any():
            yield f"trid calls every trace of {self.source.name} dead or auxiliary, so none is used"
        elif not (self.panel_size or self._options.panel.is_3d):
            is_alone = len(self.index.starts) == 2 and "key" not in self._options.given
            x = self.extent[: self.fold][is_live]
            yield from merged_gathers(self.list, headers[is_live], x, is_alone)

    def _read_ahead(self) -> deque[tuple[int, ndarray, ndarray]]:
        """Return the first gathers of a pipe, which stand for all when the run is planned."""
        ahead = deque[tuple[int, ndarray, ndarray]]()
        least = _NUMBERED if self._options.raw.neighbours else 1
        for first, headers, samples in self._rest:
            ahead.append((first, headers, samples))
            if first + len(headers) >= _LOOK_AHEAD and len(ahead) >= least:
                break
        return ahead

    def _keys_and_inline(self, headers: ndarray) -> ndarray:
        live = headers[[self._is_live(headers).argmax()]]
        keys = [self.list.field(live, name)[0] for name in self.key_names]
        # Sorted by crossline, it is the inline that counts the gathers. SU has other words there.
        has_inline = self.list.has_inlines and "iline" not in self.key_names
        return np.array(
            [*keys, self.list.field_or_zeros(live, "iline")[0] * has_inline], np.float64
        )

    def _place(self, headers: ndarray, name: str) -> float:
        """Return a header's value on the gather's first seismic trace. Any other title is cdp."""
        if name in ("iline", "xline") and name not in self.list.names:
            return 0.0
        if name not in self.list.names and not Word.named(name):
            name = "cdp" if "cdp" in self.list.names else self.key_names[-1]
        return float(self.list.field(headers, name)[self._is_live(headers).argmax()])

    def _single_axes(self, first: int) -> Keys:
        return {f"n{i}": 1 for i in range(first, MOST_AXES + 1) if self.source.string(f"n{i}")}

    def _delay_of_the_file(self, remembered: Remembered) -> float | None:
        """Return the recording delay that o1 stands for, or None if the headers' do not count."""
        if self.panel_size:
            return remembered.number("delay") if remembered.text("delay") else None
        if self._options.survey.o1 is not None:
            return None
        if isinstance(self.list, TraceFile) or not self.time.o:
            return self.time.o
        # sfsegyread takes o1 from the first trace, and a window in time moves it.
        return float(self.list.delays(self.list.headers(0, 1))[0])

    def _is_unplaced(self, headers: ndarray) -> ndarray:
        return np.asarray(self.list.is_unplaced(headers, [*self.key_names]) & self._joins_strays)

    def _is_live(self, headers: ndarray) -> ndarray:
        return np.asarray(self.list.is_seismic(headers) & ~self._is_unplaced(headers))

    def _offsets(self, first: int, headers: ndarray) -> ndarray:
        if self.file is None and self._has_y:
            offsets = self.list.spans(headers).real
        elif self.file is None:
            offsets = self.list.offsets(headers, self.offkey)
        else:
            offsets = by_trace(self.file, first, len(headers)).astype(np.float64)
        offsets = placed(offsets, self._is_unplaced(headers))
        if not np.isfinite(offsets).all():
            raise RadonError(f"offkey={self.offkey} holds NaN or Inf; check its byte and its type")
        return offsets

    def _y(self, headers: ndarray) -> ndarray | None:
        if not self._has_y:
            return None
        return placed(self.list.spans(headers).imag, self._is_unplaced(headers))

    def _key(self, headers: ndarray) -> tuple[float, ...]:
        placed_first = headers[[self._is_unplaced(headers).argmin()]]
        return tuple(float(self.list.field(placed_first, name)[0]) for name in self.key_names)

    def _indexed(self, gathers: Iterable[tuple[int, ndarray]]) -> Index:
        """Return the index of a line, from each gather's first trace number and its headers."""
        keys: list[tuple[float, ...]] = []
        starts, found, is_uniform, delays = [0], np.zeros(0), True, (np.inf, -np.inf)
        fullest, most = (np.zeros(0), np.zeros(0)), (-1, 0)
        usual, found_y = None, np.zeros(0)
        for first, headers in gathers:
            starts.append(first + len(headers))
            keys.append(self._key(headers))
            offsets = self._offsets(first, headers)
            usual = offsets if usual is None else usual
            is_uniform = is_uniform and np.array_equal(offsets, usual)
            # A dead trace's offset may be anything.
            is_live = self._is_live(headers)
            spread = offsets.clip(*extremes(offsets[is_live])[:2]) if is_live.any() else offsets
            if (size := (len(headers), int(is_live.sum()))) > most:
                fullest, most = (spread, headers), size
            found = extremes(np.append(found, offsets[is_live])) if is_live.any() else found
            if (y := self._y(headers)) is not None:
                found_y, is_uniform = extremes(np.append(found_y, y)), False
            own = self.list.delays(headers)
            delays = min(delays[0], float(own.min())), max(delays[1], float(own.max()))
        extent = np.append(fullest[0], found if len(found) else extremes(fullest[0]))
        y = self._y(fullest[1])
        y_extent = None if y is None else np.append(y, extremes(np.append(y, found_y)))
        step = float(abs(np.diff(keys[:_NUMBERED], axis=0)).sum(axis=1).min(initial=np.inf))
        return Index(
            np.array(starts), extent, is_uniform, fullest[1], delays, step, np.array(keys), y_extent
        )

    def _check_sizes(self) -> None:
        traces, count = self.traces, self.count or 0
        allowed = {traces, self.fold} if self.fold * count == traces else {traces}
        for dataset in (self.file, self.weights):
            if dataset and count and dataset.size not in allowed:
                raise RadonError(f"{dataset.name} holds {dataset.size} values, for {traces} traces")
        if self.panel_size and self.source.size != self.panel_size * count:
            raise RadonError(
                f"the input holds {self.source.size // self.panel_size} panels, and its tfile "
                f"{self.count} gathers; give the tfile= of just these"
            )

    def _check_offsets(self) -> None:
        options, name, headers = self._options, self.source.name, self.index.fullest
        if options.panel.is_3d or options.curve.curve == "table" or self.panel_size:
            return
        x = self.extent[: self.fold][self._is_live(headers)]
        is_blind = not self.extent.any() or (len(x) > 2 and not np.ptp(x))
        if is_blind and len(x) and self.file is None and options.program.method_class.needs_units:
            refuse_one_offset(self.list, headers, float(x[0]), name)
        if len(x) > max(_MOST_TRACES / 10, 4 * len(np.unique(x))):
            raise too_many_traces(name, [*self.key_names], f"{len(x):,}")

    def _gather(
        self, number: int, first: int, headers: ndarray, samples: ndarray, dtype: type
    ) -> Gather:
        """Return a gather at its own recording delay, with dead and auxiliary traces set aside."""
        count, time, is_live = len(headers), self.time, self._is_live(headers)
        weights, missing, aside = self.weights_of(first, count), None, None
        if not is_live.all():
            idle = np.flatnonzero(~is_live)
            held = np.zeros((len(idle), time.n), np.float32) if self.panel_size else samples[idle]
            aside = Aside(idle, held, ~self._is_unplaced(headers)[idle])
        if not self.panel_size:
            samples = np.where(is_live[:, None], samples, 0) if aside else samples
            missing = self.source.missing(first * time.n, samples.size)
        if self._first_delay is not None:
            delay = one_delay(self.list.delays(headers[is_live if is_live.any() else [0]]), number)
            time = replace(time, o=time.o - self._first_delay + delay)
        return Gather(
            number,
            first,
            time,
            self.checked(samples, number, dtype),
            self._offsets(first, headers),
            weights,
            None if missing is None else missing.reshape(samples.shape),
            headers,
            aside,
            self._y(headers),
            key=self._key(headers),
        )


def one_delay(delays: ndarray, number: int) -> float:
    if np.ptp(delays):
        raise RadonError(
            f"the recording delay, delrt, varies within gather {number + 1}, from "
            f"{delays.min():g} to {delays.max():g} s; shift its traces to one start"
        )
    return float(delays[0])
