"""What all programs do with a line: batches in, results and remarks out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from ...base.errors import RadonError, log
from ...base.threads import blocks, serial_blas
from ...base.workers import worker_map
from ...formats.remembered import Remembered
from ...formats.source import Product
from ...geometry import Gather
from ...options.program import Options, Values
from ...review.record import Review
from ...review.remarks import Tally
from ..inputs import Inputs
from ..lines.base import Line
from ..lines.neighbourhoods import in_runs, numbers_to_read, with_lead_ins, with_neighbours
from ..lines.selection import Selection
from .finished import Finished

Own = TypeVar("Own")
Item = TypeVar("Item")


class Job(ABC, Generic[Own, Item]):
    """A job is one program's work on one line.

    Subclasses set `line` and `products`. There are `workers` processes, with `batch` gathers each.
    `prepare` does all the reading that a gather needs, and `transform` all the arithmetic.
    """

    line: Line
    products: dict[str, Product]
    batch: int
    workers = 1
    # The length of the runs in which each gather starts from the one before.
    run_length = 1
    transform: Callable[[list[Item]], list[Finished]]
    # Whether `transform` can be pickled.
    is_portable = False
    # The kernels that it is likely to call, which can then be compiled side by side.
    usual_kernels: tuple[str, ...] = ()
    dtype: type = np.float32

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.options = cast(Options[Own], inputs.options)
        self.task = self.options.task
        if self.task.result == "signal" and not self.task.adj:
            raise RadonError("result=signal needs a gather as input, and so adj=y")
        self.tally = Tally()
        self.review: Review | None = None

    @classmethod
    @abstractmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        """Return a panel's keys as far as they hold here, and the parameters among them."""

    @abstractmethod
    def prepare(self, gather: Gather) -> Item:
        """Return the gather with its share of the side inputs."""

    @cached_property
    def selection(self) -> Selection:
        return Selection(self.options.survey.select, self.line)

    def finish(self) -> None:
        """Finish the run, after its last batch."""

    def as_written(self, name: str, done: Finished) -> Gather:
        """Return the gather whose trace headers go with one of its products."""
        return done.gather

    def conclude(self) -> None:
        """Sum up the warnings and draw the picture of qc=, once the results are safe."""
        self.tally.sum_up()
        self.draw()

    def draw(self) -> None:
        """Draw the picture of qc=, if the job has one."""

    def cost(self, traces: int) -> float:
        """Return a gather's share of one batch's memory, or refuse one that cannot be done."""
        return 0.0

    def results(self, numbers: Iterable[int] | None = None) -> Iterator[list[Finished]]:
        """Transform these gathers, or all, in order. This process is not forked."""
        batches = self.line.likely_count // self.batch * self.is_portable
        with serial_blas:
            yield from worker_map(self.transform, self.batches(numbers), self.workers, batches)

    @property
    def _batches_are_runs(self) -> bool:
        """Say whether a run must go in one batch. A single worker remembers the last gather."""
        return self.run_length > 1 and self.workers > 1

    def shares(self, numbers: Sequence[int]) -> Iterator[Sequence[int]]:
        """Yield these gathers' numbers, in the portions that one worker takes at a time."""
        if self._batches_are_runs:
            return in_runs(numbers, self.run_length)
        return (numbers[part] for part in blocks(len(numbers), self.batch))

    def batches(self, numbers: Iterable[int] | None) -> Iterator[list[Item]]:
        """Read these gathers, or all, in batches that fit in memory."""
        batch: list[Item] = []
        filled = 0.0
        for gather in self._gathers(numbers):
            cost = self.cost(sum(len(one.offsets) for one in (gather, *gather.neighbours)))
            starts_run = gather.number % self.run_length == 0
            if batch and (starts_run if self._batches_are_runs else filled + cost > 1):
                yield batch
                batch, filled = [], 0.0
            batch.append(self.prepare(gather))
            filled += cost
            if len(batch) == self.batch:
                yield batch
                batch, filled = [], 0.0
        if batch:
            yield batch

    def _gathers(self, numbers: Iterable[int] | None) -> Iterator[Gather]:
        selection = self.selection
        if numbers is None and selection.is_partial and selection.numbers is not None:
            numbers = selection.numbers.tolist()
        wanted = None if numbers is None else set(numbers)
        read = None if wanted is None else list(numbers_to_read(sorted(wanted), self.run_length))
        if reach := self.options.raw.neighbours:
            gathers = with_neighbours(self.line, read, reach, self.dtype)
        else:
            gathers = self.line.gathers(read, self.dtype)

        def is_wanted(gather: Gather) -> bool:
            return selection.holds(gather) and (wanted is None or gather.number in wanted)

        return with_lead_ins(selection.slotted(gathers), is_wanted, self.run_length)

    def report(self, done: Finished) -> None:
        """Log a gather's notes and warnings, and keep what qc= needs."""
        number, count = done.gather.number + 1, self.line.count
        if self.options.run.verb:
            for note in done.notes:
                log.info("gather %d: %s", number, note)
            if len(done.distrusted):
                listed = " ".join(str(trace + 1) for trace in done.distrusted)
                log.info("gather %d: distrusted traces %s", number, listed)
            if done.misfit is not None:
                of = f" of {count}" if count else ""
                log.info("gather %d%s: relative misfit %.3g", number, of, done.misfit)
        if self.review and done.reviewed:
            self.review.add(*done.reviewed)
        self.tally.add("" if count == 1 else self.line.name_of(done.gather), done.remarks)


AnyJob = Job[Any, Any]
