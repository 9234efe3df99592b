"""What all four programs do with a batch of gathers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..dataset import MOST_AXES, Dataset, Records
from ..diagnosis import Remark
from ..errors import RadonError, log
from ..geometry import Axis
from ..grouping import Arrays
from ..memory import Budget
from ..mutes import unmuted
from ..settings import Settings, convert
from ..threads import blocks, overlapped, serial_blas
from .remembered import Keys, Opener, Remembered
from .zone import ZoneRules

MAIN = "out"


@dataclass(frozen=True)
class Product:
    """An output: the shape of one gather's share, and how its header differs from the input's."""

    shape: tuple[int, ...]
    keys: Keys


class Job(ABC):
    """Subclasses set `products` and `batch`, and `tau` and `p`, the axes of the panel."""

    products: dict[str, Product]
    batch: int
    tau: Axis
    p: Axis

    def __init__(self, settings: Settings, source: Dataset, opener: Opener) -> None:
        self.settings, self.source, self.opener = settings, source, opener
        self.time = Axis(source.shape[0], source.number("o1", 0.0), source.number("d1"))
        if self.time.d <= 0:
            raise RadonError(f"d1={self.time.d:g} in {source.name}: the time step must be positive")
        if settings.result == "signal" and not settings.adj:
            raise RadonError("result=signal needs a gather as input, and so adj=y")
        self.budget = Budget(settings.memsize)
        self.past = Remembered(None if settings.adj else source)
        # A panel with order= or xpatches= has one more axis before the gathers.
        asked = getattr(settings, "order", 1) * getattr(settings, "xpatches", 1)
        self.panels_in = 1 if settings.adj else int(self.past.number("panels", asked))
        if self.panels_in > 1 and source.shape[2] != self.panels_in:
            raise RadonError(f"the panel should have n3={self.panels_in}, not {source.shape[2]}")
        self.gather_axis = 3 + (self.panels_in > 1)
        self.record = source.shape[: self.gather_axis - 1][::-1]
        self.gathers = math.prod(source.shape[self.gather_axis - 1 :])
        self.dtype: type = np.float32
        self.zone: ZoneRules | None = None
        self.weights: Records | None = None
        self.remarks: dict[int, list[Remark]] = {}
        self.said: dict[str, str] = {}
        self.speaks = True

    @abstractmethod
    def transform(self, first: int, data: ndarray) -> Arrays:
        """Any of "panel", "fit" and "noise" that `wanted` names, and side results."""

    def finish(self) -> None:  # noqa: B027
        """Called after the last batch."""

    def batches(self) -> list[slice]:
        return blocks(self.gathers, self.batch)

    def results(self, batches: Iterable[slice]) -> Iterator[tuple[slice, Arrays]]:
        """Read and transform the batches in order. Yields an array for each product."""
        with serial_blas():
            for part, arrays in overlapped(self._process, ((p, self._read(p)) for p in batches)):
                for gather in range(part.start, part.stop):
                    where = f"gather {gather + 1}: " if self.gathers > 1 else ""
                    self.say({kind: where + text for kind, text in self.remarks.pop(gather, [])})
                yield part, arrays

    def say(self, remarks: dict[str, str]) -> None:
        """Each kind once in a run."""
        for kind, text in remarks.items():
            if kind not in self.said and self.speaks:
                log.warning("%s", text)
            self.said.setdefault(kind, text)

    def _process(self, batch: tuple[slice, ndarray]) -> tuple[slice, Arrays]:
        part, data = batch
        results, result = self.transform(part.start, data), self.settings.result
        if "fit" in results and self.settings.adj and self.settings.verb:
            self._report_misfit(part, data, results["fit"])
        if result == "model":
            results[MAIN] = results["panel" if self.settings.adj else "fit"]
        elif result == "fit" or not self.settings.adj:
            results[MAIN] = results[result]
        else:
            noise = results["noise"]
            for predicted, gather in zip(noise, data, strict=True):
                predicted *= unmuted(gather)
            results[MAIN] = noise if result == "noise" else np.subtract(data, noise, out=noise)
        if not np.isfinite(results[MAIN]).all():
            raise RadonError("the result overflows; scale the input or the weights down")
        return part, {
            name: results[name].reshape(-1, *p.shape) for name, p in self.products.items()
        }

    def wanted(self, name: str) -> bool:
        """Whether "fit" or "noise" has to be predicted."""
        if self.settings.result in ("noise", "signal"):
            needed = "noise"
        else:
            needed = "fit" if self.settings.result == "fit" or not self.settings.adj else "panel"
        return name == needed or (name == "fit" and self.settings.adj and self.settings.verb)

    def recall(self, *names: str) -> None:
        """Let the panel's header stand in for parameters that were left out."""
        declared = self.settings.declared
        for name, text in self.past.texts(name for name in names if name in declared).items():
            self.settings.remembered[name] = convert(declared[name], text)

    def open_side_inputs(self, traces: int) -> None:
        if self.wanted("noise") or getattr(self.settings, "zone", None):
            self.zone = ZoneRules(self.settings, self.tau, self.p, self.gathers, self.opener)
        given = self.settings.weight
        # Only sfdrt remembers weights: there they are part of the kernel.
        dataset = (
            self.past.file("weight", self.opener) if given is None else self.opener("weight", given)
        )
        if dataset is not None:
            self.weights = Records(dataset, traces, self.gathers, "one a trace")

    def trace_weights(self, first: int, shape: tuple[int, int]) -> ndarray:
        if self.weights is None:
            return np.ones(shape, np.float32)
        weights = self.weights.take(first, shape[0])
        if weights.min() < 0:
            raise RadonError(f"{self.weights.dataset.name} holds a negative weight")
        return weights

    def product(self, shape: tuple[int, ...], keys: Keys, is_panel: bool = False) -> Product:
        """Move the axes that count gathers to follow `shape`, and mark what is no panel."""
        shift, moved = len(shape) + 1 - self.gather_axis, dict[str, object]()
        if shift > 0 and self.source.shape[-1] > 1:
            raise RadonError(f"the result would need more than {MOST_AXES} axes")
        for axis in range(len(shape) + 1, MOST_AXES + 1) if shift else ():
            for key, default in {"n": 1, "o": 0, "d": 1, "label": None, "unit": None}.items():
                old, new = f"{key}{axis - shift}", f"{key}{axis}"
                if self.source.string(old) or self.source.string(new):
                    is_text = default is None
                    moved[new] = (
                        self.source.string(old) if is_text else self.source.number(old, default)
                    )
        if not is_panel and self.source.string("radon_format"):
            moved["radon_format"] = 0
        return Product(shape, moved | keys)

    def _read(self, part: slice) -> ndarray:
        count, length = part.stop - part.start, math.prod(self.record)
        with np.errstate(over="ignore"):
            data = self.source.read(part.start * length, count * length)
            data = data.astype(self.dtype, copy=False).reshape(count, -1, self.time.n)
        if not np.isfinite(data).all():
            gather, trace, sample = np.unravel_index(np.isfinite(data).argmin(), data.shape)
            raise RadonError(
                f"NaN or Inf in {self.source.name}: gather {part.start + gather + 1}, "
                f"trace {trace + 1}, sample {sample + 1} (counting from 1)"
            )
        return data

    def _report_misfit(self, part: slice, data: ndarray, fit: ndarray) -> None:
        for gather, (given, predicted) in enumerate(zip(data, fit, strict=True), part.start + 1):
            error = (given.astype(np.float64) - predicted) * unmuted(given)
            misfit = np.linalg.norm(error) / (np.linalg.norm(given.astype(np.float64)) or 1.0)
            log.info("gather %d of %d: relative misfit %.3g", gather, self.gathers, misfit)
