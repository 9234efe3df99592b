"""All that a run starts from. Frequencies are given in Hz, and used per unit of the time axis."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any

from numpy import ndarray

from ..base.errors import Message, Name, RadonError, Spelling
from ..formats.dataset import Dataset, side_array
from ..formats.registry import side_file
from ..formats.remembered import Remembered
from ..formats.rsf.reader import Input
from ..formats.sinks import is_stream
from ..formats.source import Source
from ..options.program import Options, Values
from ..review.remarks import Tally
from .memory import Budget

_SECONDS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ns": 1e-9}


class SideInputs:
    """Calling this opens a side input, which is the name of a file or an array.

    Each file is opened once, and stays among the `files` until they are closed.
    """

    def __init__(self, spelling: Spelling, main: Dataset | None = None) -> None:
        self._spelling, self._main = spelling, main
        self.files: dict[str, Source] = {}

    def __call__(self, parameter: str, value: object) -> Dataset:
        name = self._spelling.word(Name(parameter))
        if not isinstance(value, str | PathLike):
            return side_array(name, value)
        if (name := f"{name}{value}") not in self.files:
            if parameter == "tfile" and isinstance(self._main, Input) and self._main.is_piped:
                _wait_for_headers(self._main, value)
            self.files[name] = side_file(parameter, value, name)
        return self.files[name]

    def close(self) -> None:
        for file in self.files.values():
            file.close()


def _wait_for_headers(pipe: Input, path: object) -> None:
    """Let sfsegyread, earlier in the pipe, finish its tfile. It may close its pipe before that."""
    for _ in range(20 * (not is_stream(str(path)))):
        with suppress(RadonError):
            return side_file("tfile", path).close()
        pipe.spool()
        time.sleep(0.1)


@dataclass(frozen=True)
class Inputs:
    """The `options` of a run, its main input, and the `tally` that takes its warnings."""

    options: Options[Any]
    source: Dataset
    opener: SideInputs
    tally: Tally
    remembered: Remembered = field(default_factory=lambda: Remembered(None))
    # This does work on one rank, and gives its result to all.
    once: Callable[[Callable[[], Any]], Any] = field(default=lambda work: work())
    # The library can fill in any offsets, and can be handed each gather's cut and its panel.
    new_offsets: ndarray | None = None
    extras: tuple[str, ...] = ()

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.options.run.memsize)

    @property
    def panel_planes(self) -> int:
        """The length of the input's axis 3, where that belongs to one gather's panel."""
        options = self.options
        if options.task.adj:
            return 1
        if options.panel.is_3d or options.panel.has_apexes:
            return self.source.shape[2]
        asked = getattr(options.method, "order", 1) * getattr(options.method, "xpatches", 1)
        return int(self.remembered.number("panels", asked))

    def file(self, parameter: str) -> Dataset | None:
        """Return a side input as it is given, or else as the panel remembers it."""
        if (value := self.options.values.get(parameter)) is not None:
            return self.opener(parameter, value)
        return self.remembered.file(parameter, self.opener)


def seconds_per_unit(source: Dataset) -> float:
    return _SECONDS.get((source.string("unit1") or "").strip().lower(), 1.0)


def per_time_unit(given: Values, source: Dataset, tally: Tally) -> Values:
    """Return the parameters with fmin= and fmax= in cycles per unit of the time axis."""
    scale = seconds_per_unit(source)
    band = {name: float(str(given[name])) for name in ("fmin", "fmax") if name in given}
    if scale == 1 or not band or (step := source.number("d1") * scale) <= 0:
        return given
    if band.get("fmax", 1 / step) < 1 / (step * source.shape[0]):
        tally.warn(
            Message(
                "{fmax}{:g} Hz would leave no band, so it is taken per {}",
                band["fmax"],
                source.string("unit1"),
            )
        )
        return given
    if band.get("fmin", 0) > min(band.get("fmax", 0.5 / step), 0.5 / step):
        raise RadonError(
            Message(
                "{fmin}{:g} must be below fmax, and Nyquist is {:g} Hz", band["fmin"], 0.5 / step
            )
        )
    return {**given, **{name: hertz * scale for name, hertz in band.items()}}
