"""Share the gathers of a run on files among worker processes, and write their results.

Where they can, the workers read and write for themselves, and little stays serial. From a pipe
the parent reads for them, and to a stream it writes for them.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.threads import blocks, serial_blas
from ...formats.source import Output
from ..job import AnyJob
from ..outcome import Outcome


@dataclass(frozen=True)
class Sharing:
    """The workers read if no input is a pipe, and they write if each result has its own place."""

    job: AnyJob
    outputs: Mapping[str, Output]
    workers_read: bool
    workers_write: bool

    def run(self, numbers: Sequence[int] | None) -> Generator[list[Outcome], None, None]:
        """Write these gathers, or all, and yield each batch once it is written."""
        from ...base.workers import forked_map

        batches = forked_map(
            self._work, self._items(numbers), self.job.workers, 2 * self.job.workers
        )
        with serial_blas, closing(batches):
            for outcomes in batches:
                yield outcomes if self.workers_write else written(outcomes, self.outputs)

    def _items(self, numbers: Sequence[int] | None) -> Iterator[Any]:
        """Return what the workers are sent: the numbers of some gathers, or those gathers."""
        if not self.workers_read:
            return self.job.batches(numbers)
        every = range(self.job.line.count or 0) if numbers is None else numbers
        return (every[part] for part in blocks(len(every), self.job.batch))

    def _work(self, item: Any) -> list[Outcome]:
        done: list[Outcome] = []
        for batch in self.job.batches(item) if self.workers_read else [item]:
            outcomes = self.job.process(batch)
            done += map(
                self._lightened, written(outcomes, self.outputs if self.workers_write else {})
            )
        return done

    def _lightened(self, outcome: Outcome) -> Outcome:
        """Return the outcome without the arrays that the parent does not need."""
        outcome.gather = replace(outcome.gather, samples=np.zeros((0, 0)), missing=None)
        if self.workers_write:
            outcome.out = outcome.zone = outcome.wout = None
        return outcome


def written(outcomes: list[Outcome], outputs: Mapping[str, Output]) -> list[Outcome]:
    """Write each product of these outcomes, and return them."""
    for outcome in outcomes:
        for name, output in outputs.items():
            output.write(outcome.gather, outcome.product(name))
    return outcomes
