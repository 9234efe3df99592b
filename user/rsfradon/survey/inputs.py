"""All that a job starts from. Frequencies are given in Hz, and used per unit of the time axis."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy import ndarray

from ..base.errors import RadonError, log
from ..formats.dataset import Dataset
from ..formats.remembered import Opener, Remembered
from ..options.program import Options, Values
from .memory import Budget

_SECONDS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ns": 1e-9}


@dataclass(frozen=True)
class Inputs:
    options: Options[object]
    source: Dataset
    remembered: Remembered
    opener: Opener
    # Does work on one rank, and gives its result to all.
    once: Callable[[Callable[[], Any]], Any] = field(default=lambda work: work())
    # nx, ox and dx for a panel that needs no true offsets to go back.
    fallback_axis: tuple[int | None, float | None, float | None] = (None, None, None)
    # The library can fill in any offsets, and can be handed each gather's cut and its panel.
    new_offsets: ndarray | None = None
    extras: tuple[str, ...] = ()

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.options.run.memsize)

    @cached_property
    def weights(self) -> Dataset | None:
        """Return the traces' weights.

        Only sfdrt's panels remember them, since there they are part of the kernel.
        """
        return self.file("weight", self.options.line.weight)

    def given_file(self, parameter: str, value: object) -> Dataset | None:
        return None if value is None else self.opener(parameter, value)

    def file(self, parameter: str, value: object) -> Dataset | None:
        """Return a side file as it is given, or else as the panel remembers it."""
        return self.given_file(parameter, value) or self.remembered.file(parameter, self.opener)


def seconds_per_unit(source: Dataset) -> float:
    return _SECONDS.get((source.string("unit1") or "").strip().lower(), 1.0)


def per_time_unit(given: Values, source: Dataset) -> Values:
    """Return the parameters with fmin= and fmax= in cycles per unit of the time axis."""
    scale = seconds_per_unit(source)
    band = {name: float(str(given[name])) for name in ("fmin", "fmax") if name in given}
    if scale == 1 or not band or (step := source.number("d1") * scale) <= 0:
        return given
    if band.get("fmax", 1 / step) < 1 / (step * source.shape[0]):
        unit = source.string("unit1")
        log.warning("fmax=%g Hz would leave no band, so it is taken per %s", band["fmax"], unit)
        return given
    if band.get("fmin", 0) > min(band.get("fmax", 0.5 / step), 0.5 / step):
        raise RadonError(
            f"fmin={band['fmin']:g} must be below fmax, and Nyquist is {0.5 / step:g} Hz"
        )
    return {**given, **{name: hertz * scale for name, hertz in band.items()}}
