"""select=: which gathers of a line are done, and where they go in the outputs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import MOST_AXES
from ...formats.source import Keys, Product
from ...geometry import Gather
from ...geometry.gather import Slot
from .base import Line


class Selection:
    """A selection has a range of each key. Without any `text`, it holds all gathers.

    `numbers` are those of its gathers, unless only the end of a pipe will tell.
    """

    def __init__(self, text: str | None, line: Line) -> None:
        self._text, self._line, self.is_partial = text, line, text is not None
        self.numbers = None if line.count is None else np.arange(line.count)
        self._passed = 0
        if text is None:
            return
        self._ranges = _ranges(text, list(line.key_names) or ["the gather's number"])
        if (keys := line.keys) is not None:
            self.numbers = np.flatnonzero(self._holds(keys))
            if not len(self.numbers):
                raise self._nothing(keys.min(axis=0), keys.max(axis=0))
            self._traces_before = np.append(0, np.cumsum(np.diff(line.starts)[self.numbers]))

    @property
    def count(self) -> int | None:
        return None if self.numbers is None else len(self.numbers)

    @property
    def traces(self) -> int:
        return int(self._traces_before[-1]) if self.is_partial else self._line.traces

    def holds(self, gather: Gather) -> bool:
        return not self.is_partial or bool(self._holds(np.array([gather.key]))[0])

    def next_slot(self, gather: Gather) -> int:
        """Return the place of a gather among those selected, or else that of the next one."""
        if self.numbers is not None:
            return int(np.searchsorted(self.numbers, gather.number))
        # A pipe's gathers come in order.
        self._passed = gather.slot.gathers + 1 if gather.slot else self._passed
        return self._passed - bool(gather.slot)

    def slotted(self, gathers: Iterable[Gather]) -> Iterator[Gather]:
        """Yield the gathers, and give those that are selected their slots."""
        slot = Slot(0, 0)
        keys: list[tuple[float, ...]] = []
        for gather in gathers:
            keys = [*keys[:1], gather.key]
            if not self.is_partial or not self.holds(gather):
                yield gather
                continue
            if self.numbers is not None:
                index = int(np.searchsorted(self.numbers, gather.number))
                slot = Slot(index, int(self._traces_before[index]))
            yield replace(gather, slot=slot)
            slot = Slot(slot.gathers + 1, slot.traces + len(gather.offsets))
        if self.is_partial and self.numbers is None and not slot.gathers:
            raise self._nothing(np.array(keys[0]), np.array(keys[-1]))

    def of(self, product: Product) -> Product:
        """Return the description of a result that holds these gathers only."""
        if not self.is_partial:
            return product
        spans = None if product.spans is None else product.spans[self.numbers]
        keys = {} if self.numbers is None else self._axis_keys(product, self.numbers)
        return replace(product, keys=product.keys | keys, spans=spans, is_partial=True)

    def _axis_keys(self, product: Product, numbers: ndarray) -> Keys:
        line, axis = self._line, len(product.shape) + 1
        keys: Keys = {f"n{axis}": len(numbers)}
        if product.by_trace:
            axis, keys = 2, {"n2": self.traces}
        elif line.gather_axis:
            old = line.source.axis(line.gather_axis)
            first, step = (old.o, old.d) if old.n == line.count else (1.0, 1.0)
            keys |= {f"o{axis}": first + step * int(numbers[0])}
            keys |= {f"d{axis}": step * float(self._ranges[0, 2])}
        higher = (f"n{i}" for i in range(axis + 1, MOST_AXES + 1))
        return keys | {
            name: 1 for name in higher if name in product.keys or line.source.string(name)
        }

    def _holds(self, keys: ndarray) -> ndarray:
        first, last, step = self._ranges.T
        is_on_step = (keys - np.where(np.isfinite(first), first, 0)) % np.maximum(step, 1) == 0
        return np.asarray(
            ((first <= keys) & (keys <= last) & (is_on_step | (step == 1))).all(axis=1)
        )

    def _nothing(self, first: ndarray, last: ndarray) -> RadonError:
        runs = ",".join(f"{a:.12g}:{b:.12g}" for a, b in zip(first, last, strict=True))
        return RadonError(f"select={self._text} holds no gather; they run over {runs}")


def _ranges(text: str, names: list[str]) -> ndarray:
    """Return first, last and step for each key. An end that is left out is open."""
    ranges = []
    for part in text.split(","):
        words = part.split(":") if ":" in part else [part, part]
        try:
            first, last, step = (
                float(word) if word.strip() else usual
                for word, usual in zip(
                    [*words, ""][: max(len(words), 3)], (-np.inf, np.inf, 1.0), strict=True
                )
            )
        except ValueError:
            first = last = step = np.nan
        if not (first <= last and step >= 1 and step.is_integer()):
            raise RadonError(f"select={text}: expected first:last:step, rising, with a whole step")
        ranges.append((first, last, step))
    if len(ranges) != len(names):
        raise RadonError(f"select={text} needs one range for each of: {', '.join(names)}")
    return np.array(ranges)
