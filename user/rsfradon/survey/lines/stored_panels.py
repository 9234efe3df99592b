"""The panels of an SU or SEG-Y file, on their way back to their gathers."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import ArrayDataset, Records, check_size
from ...formats.source import Keys, Product
from ...formats.traces import panels
from ...formats.traces.new_traces import headers_at, renumber
from ...formats.traces.trace_file import TraceFile
from ...geometry import Axis, Gather
from ...geometry.gather import Aside
from ..inputs import Inputs
from .base import Line, by_trace, extremes, placed, takes_y_from_headers

# All panels of a file must agree in these.
_SHARED_KEYS = ("n2", "o2", "d2", "radon_curve", "radon_x0", "radon_aa", "radon_offset")


class StoredPanels(Line):
    """This line is made of the panels that we wrote as SEG-Y or SU.

    The gathers get their own headers back. nx=, ox= and dx=, or offset=, make new traces.
    """

    def __init__(self, inputs: Inputs, file: TraceFile, rows: int) -> None:
        super().__init__(file)
        self.file, self.rows, self.weights = file, rows, inputs.weights
        self.offkey, self.is_uniform = inputs.options.survey.offkey, False
        self.offsets = inputs.file("offset", inputs.options.line.offset)
        self.new_offsets, self._has_y = self._new_offsets(inputs), takes_y_from_headers(inputs)
        self.key_names = inputs.options.survey.key.split(",")
        self.fold, self.count = int(inputs.remembered.number("nx")), None
        self._lead = inputs.remembered.number("lead", 0) * self.time.d
        if "o1" in file.overridden:
            self.time = replace(self.time, o=self.time.o - self._lead)
        if file.can_scan:
            self._starts, self._keys = inputs.once(self._scan)
            if self.new_offsets and self.new_offsets.shared is None:
                check_size(
                    self.new_offsets.dataset,
                    self.new_offsets.length,
                    len(self._keys),
                    "one a trace",
                )
            self.count = len(self._starts) - 1
        self._first = self._read(0, 0, 0, np.float64)
        assert self._first is not None
        self.fold = self.new_offsets.length if self.new_offsets else max(self.fold, 1)
        if (y := self._first[0].y) is not None:
            self.y_extent = np.append(y, extremes(y))

    @property
    def extent(self) -> ndarray:
        assert self._first is not None
        return np.append(self._first[0].offsets, extremes(self._first[0].offsets))

    def gathers(self, numbers: Iterable[int] | None, dtype: type) -> Iterator[Gather]:
        start = made = 0
        for number in count() if numbers is None else numbers:
            if self.count:
                start, made = self._starts[number].tolist()
            found = self._read(number, start, made, dtype) if number else self._first
            if found is None:
                return
            start, made = start + found[1], made + len(found[0].offsets)
            yield replace(found[0], samples=found[0].samples.astype(dtype, copy=False))

    def gather_product(self, time: Axis) -> Product:
        return Product((self.fold, time.n), {}, by_trace=True)

    def product(self, shape: tuple[int, ...], keys: Keys) -> Product:
        axis = f"n{len(shape) + 1}"
        return Product(shape, keys | {axis: self.count}, counted_by=None if self.count else axis)

    @property
    def keys(self) -> ndarray | None:
        return self._keys if self.count else None

    @property
    def starts(self) -> ndarray:
        return np.asarray(self._starts[:, 1])

    def to_remember(self) -> Keys:
        return {}

    def place(self, gather: Gather, header: str) -> float:
        assert gather.headers is not None
        return float(
            self.file.field(gather.headers, header if header in self.file.names else "cdp")[0]
        )

    def places(self, header: str) -> tuple[float, float]:
        return -np.inf, np.inf

    def fullest_gather(self) -> Gather | None:
        return None

    def _new_offsets(self, inputs: Inputs) -> Records | None:
        """Return the offsets of the traces to be made: one set, or one for each gather."""
        given = inputs.options.line
        if given.offset is not None and not inputs.remembered.text("offset"):
            assert self.offsets is not None
            sizes = [n for n in self.offsets.shape if n > 1] or [1]
            return Records(self.offsets, given.nx or sizes[0], None, "one a trace")
        if not {"nx", "ox", "dx"} & inputs.options.given:
            return None
        if given.nx is None or given.ox is None or given.dx is None:
            raise RadonError("new traces for these panels need all of nx= ox= dx=, or offset=")
        return Records(
            ArrayDataset("nx=", Axis(given.nx, given.ox, given.dx).values), given.nx, 1, ""
        )

    def _scan(self) -> tuple[ndarray, ndarray]:
        """Find where each panel starts and where its gather will, and each panel's key."""
        starts, keys = [(0, 0)], []
        while len(first := self.file.headers(starts[-1][0], 1)):
            found = self._sizes(first, len(starts))
            fold = self.new_offsets.length if self.new_offsets else found.fold
            starts.append((starts[-1][0] + found.traces, starts[-1][1] + fold))
            keys.append(self._key(first))
        return np.array(starts), np.array(keys)

    def _key(self, headers: ndarray) -> tuple[float, ...]:
        return tuple(float(self.file.field(headers, name.strip())[0]) for name in self.key_names)

    def _sizes(self, headers: ndarray, panel: int) -> panels.Sizes:
        found = panels.sizes(headers, self.file.layout)
        if found is None or found.traces < self.rows:
            raise panels.damaged(f"panel {panel} of {self.file.name}")
        return found

    def _read(self, number: int, start: int, made: int, dtype: type) -> tuple[Gather, int] | None:
        """Return the gather that is to be made, and the number of traces that its panel takes."""
        file, where = self.file, f"panel {number + 1} of {self.file.name}"
        first = file.traces(start, 1)
        if not len(first[0]):
            return None
        rest = file.traces(start + 1, self._sizes(first[0], number + 1).traces - 1)
        stored, samples = (np.concatenate(parts) for parts in zip(first, rest, strict=True))
        keys, headers = panels.unpacked(stored, file.layout, where)
        if any(_differs(file.string(name), keys.get(name)) for name in _SHARED_KEYS):
            raise RadonError(f"{where} has other axes than the first; take each run's back apart")
        if self.new_offsets is None:
            is_unplaced, aside = self._unplaced(headers, samples[self.rows :], keys)
            offsets = placed(self._offsets(made, headers), is_unplaced)
        else:
            offsets, aside = self.new_offsets.take(number, 1)[0].astype(np.float64), None
            old = self.file.offsets(headers, self.offkey)
            headers = headers_at(self.file, headers, old, offsets, self.offkey)
            renumber(self.file, headers, made)
        weights = self.weights_of(made, len(headers))
        delay = float(file.delays(headers)[file.is_seismic(headers).argmax()])
        time = self.time if "o1" in file.overridden else replace(self.time, o=delay - self._lead)
        samples = self.checked(samples[: self.rows], number, dtype)
        gather = Gather(number, made, time, samples, offsets, weights, None, headers, aside)
        y = self.file.spans(headers).imag if self._has_y else None
        return replace(gather, y=y, key=self._key(stored)), len(stored)

    def _offsets(self, first: int, headers: ndarray) -> ndarray:
        if self.offsets:
            return by_trace(self.offsets, first, len(headers)).astype(np.float64)
        return (
            self.file.spans(headers).real
            if self._has_y
            else self.file.offsets(headers, self.offkey)
        )

    def _unplaced(
        self, headers: ndarray, after: ndarray, keys: Keys
    ) -> tuple[ndarray, Aside | None]:
        """Return which traces took no part, and their samples, from the traces `after` the rows."""
        is_auxiliary = self.file.is_auxiliary(headers)
        is_unplaced = self.file.is_unplaced(headers, str(keys.get("radon_key")).split(","))
        if not keys.get("radon_strays") or not is_unplaced.any():
            return np.zeros(len(headers), bool), None
        samples = np.zeros((len(headers), self.time.n), after.dtype)
        samples[is_auxiliary] = after[: is_auxiliary.sum()]
        idle = np.flatnonzero(is_unplaced)
        return is_unplaced, Aside(idle, samples[idle], np.zeros(len(idle), bool))


def _differs(text: str | None, value: object) -> bool:
    return text != (None if value is None else str(value))
