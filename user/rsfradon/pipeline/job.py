"""What all programs do with a line: batches in, results and remarks out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError, log
from ..base.threads import parallel_map, serial_blas, threaded_map
from ..dsp.zeros import unmuted
from ..formats.dataset import Dataset
from ..formats.pictures import Example, Picture
from ..formats.remembered import Opener, Remembered
from ..formats.source import Product
from ..geometry import Gather
from ..geometry.gather import Aside
from ..options.common import TaskOptions
from ..options.program import Options, Program, Values
from .diagnosis import Remark
from .inputs import Inputs
from .line import Line
from .review import Review
from .units import per_time_unit

MAIN = "out"
Own = TypeVar("Own")
Item = TypeVar("Item")


@dataclass
class Outcome:
    """One gather's results, as far as they are wanted, and what is to be said of it.

    `out` is the main result. Side results have the names of their parameters.
    """

    gather: Gather
    panel: ndarray | None = None
    fit: ndarray | None = None
    noise: ndarray | None = None
    spectrum: ndarray | None = None
    out: ndarray | None = None
    zone: ndarray | None = None
    wout: ndarray | None = None
    cond: ndarray | None = None
    semblance: ndarray | None = None
    remarks: list[Remark] = field(default_factory=list)
    distrusted: Sequence[int] = ()
    misfit: float | None = None
    picture: Picture | None = None

    def product(self, name: str) -> ndarray:
        values: ndarray = getattr(self, name)
        return values


class Job(ABC, Generic[Own, Item]):
    """Subclasses set `line` and `products`. So many `workers` each take a `batch` of gathers.

    `prepare` does all the reading that a gather needs, and `transform` all the arithmetic.
    """

    line: Line
    products: dict[str, Product]
    batch: int
    workers = 1
    # The kernels that it is likely to call, which can then be compiled side by side.
    usual_kernels: tuple[str, ...] = ()
    dtype: type = np.float32

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.options: Options[Own] = inputs.options
        self.task = self.options.task
        if self.task.result == "signal" and not self.task.adj:
            raise RadonError("result=signal needs a gather as input, and so adj=y")
        # The remarks made so far, by kind. Of several ranks, one speaks.
        self.said: dict[str, str] = {}
        self.speaks = True
        self.review: Review | None = None

    @classmethod
    @abstractmethod
    def recall(cls, remembered: Remembered, given: Values) -> tuple[Remembered, Values]:
        """A panel's keys as far as they hold for this job, and the parameters they stand for."""

    @abstractmethod
    def prepare(self, gather: Gather) -> Item:
        """Return the gather with its share of the side inputs."""

    @abstractmethod
    def transform(self, items: list[Item]) -> list[Outcome]: ...

    def finish(self) -> None:
        """Called after the last batch."""

    def draw(self) -> None:
        """Called once the results are safe."""

    def cost(self, traces: int) -> float:
        """A gather's share of the memory for one batch. Refuses one that cannot be done."""
        return 0.0

    def results(self, numbers: Iterable[int] | None = None) -> Iterator[list[Outcome]]:
        """Transform these gathers, or all, in order and in this process."""
        with serial_blas:
            yield from threaded_map(self.process, self.batches(numbers), self.workers)

    def say(self, remarks: dict[str, str]) -> None:
        """Each kind once in a run."""
        for kind, text in remarks.items():
            if kind not in self.said and self.speaks:
                log.warning("%s", text)
            self.said.setdefault(kind, text)

    def batches(self, numbers: Iterable[int] | None) -> Iterator[list[Item]]:
        """Read these gathers, or all, in batches that fit in memory."""
        batch: list[Item] = []
        filled = 0.0
        for gather in self.line.gathers(numbers, self.dtype):
            cost = self.cost(len(gather.offsets))
            if batch and filled + cost > 1:
                yield batch
                batch, filled = [], 0.0
            batch.append(self.prepare(gather))
            filled += cost
            if len(batch) == self.batch:
                yield batch
                batch, filled = [], 0.0
        if batch:
            yield batch

    def process(self, batch: list[Item]) -> list[Outcome]:
        """Return the outcomes of a batch, each with an array for each product."""
        return parallel_map(self._completed, self.transform(batch))

    def _completed(self, outcome: Outcome) -> Outcome:
        """Give the outcome its main result, and drop what is no longer needed."""
        data, task = outcome.gather.samples, self.task
        if task.adj and outcome.fit is not None and (self.options.run.verb or self.review):
            error = (data.astype(np.float64) - outcome.fit) * unmuted(data)
            size = np.linalg.norm(data.astype(np.float64)) or 1.0
            outcome.misfit = float(np.linalg.norm(error) / size)
        if task.adj and outcome.noise is not None:
            outcome.noise *= unmuted(data)
        if task.result == "signal":
            outcome.out = data - outcome.product("noise")
        elif task.result == "model":
            outcome.out = outcome.product("panel" if task.adj else "fit")
        else:
            outcome.out = outcome.product(task.result)
        if not np.isfinite(outcome.out).all():
            raise RadonError("the result overflows; scale the input or the weights down")
        if aside := outcome.gather.aside:
            _put_back(aside, outcome.out, task)
        if self.review and outcome.noise is None:
            outcome.noise = (data - outcome.product("fit")) * unmuted(data)
        outcome.panel = outcome.fit = outcome.spectrum = None
        outcome.noise = outcome.noise if self.review else None
        return outcome

    def report(self, outcome: Outcome) -> None:
        """Say what is to be said of a gather, and keep what qc= needs."""
        number, count = outcome.gather.number + 1, self.line.count
        if self.options.run.verb and len(outcome.distrusted):
            listed = " ".join(str(trace + 1) for trace in outcome.distrusted)
            log.info("gather %d: distrusted traces %s", number, listed)
        if self.options.run.verb and outcome.misfit is not None:
            of = f" of {count}" if count else ""
            log.info("gather %d%s: relative misfit %.3g", number, of, outcome.misfit)
        if self.review and outcome.picture:
            example = Example(outcome.gather, outcome.product("noise"), outcome.picture)
            self.review.add(example, outcome.misfit or 0.0, len(outcome.distrusted))
        where = "" if count == 1 else f"gather {number}: "
        self.say({kind: where + text for kind, text in outcome.remarks})


def _put_back(aside: Aside, result: ndarray, task: TaskOptions) -> None:
    """Give the traces that took no part their samples back, in a result that is a gather."""
    if task.result == "signal":
        result[aside.traces] = aside.samples
    elif task.result == "fit" or (task.result == "model" and not task.adj):
        result[aside.traces[~aside.dead]] = aside.samples[~aside.dead, : result.shape[1]]


def plan(
    program: Program,
    given: Values,
    source: Dataset,
    opener: Opener,
    once: Callable[[Callable[[], Any]], Any] = lambda work: work(),
) -> Job[Any, Any]:
    """From checked values. Checks everything that can be checked before a sample is read."""
    remembered = Remembered(None if program.group(TaskOptions, given).adj else source)
    if remembered.voided_by and not {"curve", "parab"} & given.keys():
        log.warning(
            "%s has remade this panel, so its curve is not known, and is taken as linear",
            remembered.voided_by,
        )
    _override_sampling(source, given, remembered)
    remembered, recalled = program.job_class.recall(remembered, given)
    recalled = {**recalled, **remembered.texts(["key", "offkey"])}
    if given.get("result") == "spectrum":
        recalled = {**program.method_class.for_spectra, **recalled}
    options = program.resolve(per_time_unit(given, source), recalled)
    job: Job[Any, Any] = program.job_class(Inputs(options, source, remembered, opener, once))
    return job


def _override_sampling(source: Dataset, given: Values, remembered: Remembered) -> None:
    """Apply d1= and o1=. A panel in SEG-Y or SU remembers them, as its headers are the gather's."""
    values = {**remembered.texts(["d1", "o1"]), **given}
    source.override({name: values[name] for name in ("d1", "o1") if name in values})


def in_groups(
    items: list[Item], key: Callable[[Item], Hashable], work: Callable[[list[Item]], list[Outcome]]
) -> list[Outcome]:
    """Call `work` for each set of gathers that can share an operator, and restore their order."""
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    parts = [work(group) for group in groups.values()]
    return sorted((one for part in parts for one in part), key=lambda one: one.gather.number)
