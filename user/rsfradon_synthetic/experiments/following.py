"""Lines of eight gathers in which the next gather is not like the last, for follow=."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

import rsfradon

from .. import gathers, marine_line
from ..gathers import DT


class ShortLine(NamedTuple):
    """Arrays are (gathers, traces, samples). The score counts the samples from `first` on."""

    data: ndarray
    wanted: ndarray
    keywords: dict[str, Any]
    first: int = 0

    def scores(self, **more: Any) -> ndarray:
        signal = rsfradon.radonsparse(self.data, DT, result="signal", **self.keywords, **more)
        pairs = zip(signal[..., self.first :], self.wanted[..., self.first :], strict=True)
        return np.array([gathers.score(*pair) for pair in pairs])

    def changed(self, change: Callable[[ndarray], ndarray]) -> "ShortLine":
        return self._replace(data=change(self.data), wanted=change(self.wanted))


def delayed(traces: ndarray, seconds: ndarray) -> ndarray:
    hertz = np.fft.rfftfreq(2 * traces.shape[-1], DT)
    spectra = np.fft.rfft(traces, 2 * traces.shape[-1]) * np.exp(-2j * np.pi * hertz * seconds)
    return (np.fft.irfft(spectra)[..., : traces.shape[-1]] * (traces != 0)).astype("f4")


def streamer(case: str, numbers: Any = range(40, 48), seed: int = 0) -> ShortLine:
    line = marine_line.make(case, seed).part(list(numbers))
    axis = {"parab": True, "x0": marine_line.FAR, **marine_line.P_AXIS, "pcut": marine_line.PCUT}
    return ShortLine(line.data, line.wanted, axis | {"offset": line.offsets}, int(1.5 / DT))


def parabolas(case: str, seeds: Any = (0,) * 8) -> ShortLine:
    offsets, data, wanted = map(np.array, zip(*(gathers.make(case, s) for s in seeds), strict=True))
    axis = {"parab": True, "x0": gathers.FAR, **gathers.P_AXIS, "pcut": gathers.CASES[case].pcut}
    return ShortLine(data, wanted, axis | {"offset": offsets})


def dipping(make: Callable[[], ShortLine], ms: float) -> ShortLine:
    return make().changed(partial(delayed, seconds=1e-3 * ms * np.arange(8)[:, None, None]))


def faulted(make: Callable[[], ShortLine], below: float, ms: float) -> ShortLine:
    """The last four gathers are thrown down by so many ms, below a time in seconds."""

    def thrown(traces: ndarray) -> ndarray:
        share = np.clip((DT * np.arange(traces.shape[-1]) - below) / 0.1, 0, 1)
        moved = delayed(traces, np.array(1e-3 * ms))
        return (traces + (np.arange(8) >= 4)[:, None, None] * share * (moved - traces)).astype("f4")

    return make().changed(thrown)


def gained(make: Callable[[], ShortLine], factor: float, power: float) -> ShortLine:
    """The last four gathers are multiplied by a factor, and by a power of time."""
    line = make()
    gain = factor * (0.1 + DT * np.arange(line.data.shape[-1])) ** power
    gains = np.where(np.arange(8)[:, None, None] >= 4, gain, 1).astype("f4")
    return line.changed(lambda traces: traces * gains)


def with_statics(make: Callable[[], ShortLine], ms: float) -> ShortLine:
    line = make()
    statics = 1e-3 * ms * np.random.default_rng(0).standard_normal((*line.data.shape[:2], 1))
    return line.changed(partial(delayed, seconds=statics))


BASES = {name: partial(streamer, name) for name in ("fold30", "fold15", "noisy")} | {
    "exact parabolas": partial(parabolas, "separated")
}
CHANGES: dict[str, Callable[[Callable[[], ShortLine]], ShortLine]] = {
    **{f"a dip of {ms} ms a gather": partial(dipping, ms=ms) for ms in (0.2, 1, 3, 10)},
    **{f"a fault of {ms} ms": partial(faulted, below=2.0, ms=ms) for ms in (4, 20)},
    "a deep fault of 20 ms": partial(faulted, below=3.0, ms=20),
    "a gain of 1000": partial(gained, factor=1000, power=0),
    "a gain of t": partial(gained, factor=1, power=1),
    "statics of 1.5 ms": partial(with_statics, ms=1.5),
}
CASES: dict[str, Callable[[], ShortLine]] = {
    **{f"{a}, {b}": partial(CHANGES[b], base) for a, base in BASES.items() for b in CHANGES},
    **{
        f"{name}, every {step}": partial(streamer, name, range(8, 8 + 8 * step, step))
        for name in ("fold30", "fold15", "noisy")
        for step in (3, 11)
    },
    "fold30, a gap": partial(streamer, "fold30", [*range(8, 12), *range(60, 64)]),
    **{f"{name}, unrelated": partial(parabolas, name, range(8)) for name in ("aliased", "noisy")},
}
