"""select=: which gathers of a line are done, and where they go in the outputs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.errors import Message, RadonError
from ...formats.dataset import MOST_AXES
from ...formats.source import Keys
from ...formats.writer import Product
from ...geometry import Gather
from ...geometry.gather import Slot
from .line import Line


class Selection:
    """A selection has a range of each key, or several of its one key.

    Without select=, it holds all gathers.

    `numbers` are those of its gathers, unless only the end of a pipe will tell.
    """

    def __init__(self, line: Line) -> None:
        text, keys = line.inputs.options.survey.select, line.index.keys
        self._text, self._line, self.is_partial, self._passed = text, line, text is not None, 0
        self._ranges = _ranges(text or ",".join(":" * keys.shape[1]), line.key_names)
        self.numbers = np.flatnonzero(self._holds(keys)) if line.count else None
        self.count = None if self.numbers is None else len(self.numbers)
        if self.count == 0:
            raise self._nothing(keys.min(axis=0), keys.max(axis=0))
        folds = np.diff(line.index.starts)[self.numbers]
        self._traces_before, self.traces = np.append(0, np.cumsum(folds)), int(folds.sum())

    def holds(self, gather: Gather) -> bool:
        return not self.is_partial or bool(self._holds(np.array([[*gather.key.values()]]))[0])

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
            keys = [*keys[:1], tuple(gather.key.values())]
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
        numbers, line = self.numbers, self._line
        if numbers is not None:
            keys = self._axis_keys(product, numbers) if self.is_partial else {}
            product = replace(
                product,
                keys=product.keys | keys,
                headers=lambda: map(line.headers, numbers.tolist()),
            )
        return replace(product, is_partial=self.is_partial)

    def _axis_keys(self, product: Product, numbers: ndarray) -> Keys:
        line, axis = self._line, len(product.shape) + 1
        keys: Keys = {f"n{axis}": len(numbers)}
        if product.by_trace:
            axis, keys = 2, {"n2": self.traces}
        elif line.cube:
            old = line.source.axis(line.cube.gather_axis)
            first, step = (old.o, old.d) if old.n == line.count else (1.0, 1.0)
            gaps = set(np.diff(numbers).tolist()) or {float(self._ranges[0, 2])}
            # Gathers at uneven steps have no axis, and are simply counted.
            first, step = (
                (first + step * int(numbers[0]), step * min(gaps)) if len(gaps) == 1 else (1.0, 1.0)
            )
            keys |= {f"o{axis}": first, f"d{axis}": step}
        higher = (f"n{i}" for i in range(axis + 1, MOST_AXES + 1))
        return keys | {
            name: 1 for name in higher if name in product.keys or line.source.string(name)
        }

    def _holds(self, keys: ndarray) -> ndarray:
        first, last, step = self._ranges.T
        is_on_step = (keys - np.where(np.isfinite(first), first, 0)) % np.maximum(step, 1) == 0
        is_within = (first <= keys) & (keys <= last) & (is_on_step | (step == 1))
        return np.asarray(is_within.any(axis=1) if keys.shape[1] == 1 else is_within.all(axis=1))

    def _nothing(self, first: ndarray, last: ndarray) -> RadonError:
        runs = ",".join(f"{a:.12g}:{b:.12g}" for a, b in zip(first, last, strict=True))
        return RadonError(Message("{select}{} holds no gather; they run over {}", self._text, runs))


def _ranges(text: str, names: Sequence[str]) -> ndarray:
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
            raise RadonError(
                Message("{select}{}: expected first:last:step, rising, with a whole step", text)
            )
        ranges.append((first, last, step))
    if len(names) not in (1, len(ranges)):
        raise RadonError(
            Message("{select}{} needs one range for each of: {}", text, ", ".join(names))
        )
    return np.array(ranges)
