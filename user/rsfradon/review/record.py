"""What qc= keeps of a run as it goes by, in bounded memory."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..geometry import Gather
from .drawing import Example, Figures

_MOST_EXAMPLES, _MOST_STACKED = 3, 1500


class Review:
    """A review keeps a few full gathers along the line, a thinned stack, and figures by gather."""

    def __init__(self, gathers: int | None) -> None:
        self._part = -(-(gathers or 1) // _MOST_EXAMPLES)
        self._stride = -(-(gathers or 1) // _MOST_STACKED)
        self._examples: dict[int, Example] = {}
        self.stacks: dict[int, ndarray] = {}
        self.figures: list[Figures] = []

    def add(self, example: Example, misfit: float, distrusted: int) -> None:
        gather, noise = example.gather, example.noise
        number = gather.written_at.gathers
        data = gather.samples.astype(np.float64)
        removed = float(np.sum(noise.astype(np.float64) ** 2) / (np.sum(data**2) or 1.0))
        self.figures.append(Figures(number, misfit, removed, distrusted, gather.key))
        if number % self._stride == 0:
            fold = np.maximum(gather.unmuted.sum(axis=0), 1)
            self.stacks[number] = (np.stack([data.sum(0), noise.sum(0)]) / fold).astype("f4")
        self._offer(example)
        # A pipe's length is unknown, so its parts and its stride grow.
        if len(self.stacks) > 2 * _MOST_STACKED:
            self._stride *= 2
            self.stacks = {n: stack for n, stack in self.stacks.items() if n % self._stride == 0}
        if len(self._examples) > _MOST_EXAMPLES:
            self._part *= 2
            examples, self._examples = self._examples, {}
            for one in examples.values():
                self._offer(one)

    def merge(self, other: "Review") -> None:
        self.stacks |= other.stacks
        self.figures += other.figures
        for example in other.examples:
            self._offer(example)

    @property
    def examples(self) -> list[Example]:
        return [self._examples[part] for part in sorted(self._examples)]

    def _offer(self, example: Example) -> None:
        part = example.gather.written_at.gathers // self._part
        held = self._examples.get(part)
        if held is None or self._merit(example.gather) > self._merit(held.gather):
            # Copies, since the arrays may be views of a whole batch.
            gather = replace(example.gather, samples=example.gather.samples.copy(), headers=None)
            self._examples[part] = example._replace(gather=gather, noise=example.noise.copy())

    def _merit(self, gather: Gather) -> tuple[int, float]:
        return len(gather.offsets), -abs(gather.written_at.gathers % self._part - self._part / 2)
