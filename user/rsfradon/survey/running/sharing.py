"""Share the gathers of a run on files among worker processes, and write their results.

Where they can, the workers read and write for themselves, and little stays serial. From a pipe
the parent reads for them, and to a stream it writes for them.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.threads import serial_blas
from ...base.workers import worker_map
from ...formats.source import Output
from ..jobs.base import AnyJob
from ..jobs.finished import Finished


@dataclass(frozen=True)
class Sharing:
    """The workers read if no input is a pipe, and they write if each result has its own place."""

    job: AnyJob
    outputs: Mapping[str, Output]
    workers_read: bool
    workers_write: bool

    def run(self, numbers: Sequence[int] | None) -> Generator[list[Finished], None, None]:
        """Write these gathers, or all, and yield each batch once it is written."""
        batches = worker_map(self._work, self._items(numbers), self.job.workers, forks=True)
        with serial_blas, closing(batches):
            for batch in batches:
                yield batch if self.workers_write else written(batch, self.outputs, self.job)

    def _items(self, numbers: Sequence[int] | None) -> Iterator[Any]:
        """Return what the workers are sent: the numbers of some gathers, or those gathers."""
        if not self.workers_read:
            return self.job.batches(numbers)
        selected = self.job.selection.numbers
        assert selected is not None
        return self.job.shares(selected.tolist() if numbers is None else numbers)

    def _work(self, item: Any) -> list[Finished]:
        done: list[Finished] = []
        for given in self.job.batches(item) if self.workers_read else [item]:
            batch = self.job.transform(given)
            done += map(
                _lightened, written(batch, self.outputs, self.job) if self.workers_write else batch
            )
        return done


def written(batch: list[Finished], outputs: Mapping[str, Output], job: AnyJob) -> list[Finished]:
    """Write each product of these gathers, and return them with extents in place of arrays."""
    return [
        replace(
            one,
            arrays={},
            extents=[
                output.write(job.as_written(n, one), one.arrays[n]) for n, output in outputs.items()
            ],
        )
        for one in batch
    ]


def _lightened(done: Finished) -> Finished:
    """Return a finished gather without its input, which the parent does not need."""
    gather = replace(done.gather, samples=np.zeros((0, 0)), missing=None, neighbours=())
    return replace(done, gather=gather)
