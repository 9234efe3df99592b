"""A run on named files: shared among ranks, and able to resume."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.sinks import Extent, write_all
from ...formats.source import NamedOutput
from ..jobs.base import AnyJob
from ..jobs.finished import Finished
from .ranks import Ranks

# The ledger is named after the result, with this.
LEDGER = ".progress"


class Ledger:
    """The ledger is a digest of the job, and then each gather's `Extent` in each output.

    A gather that is not yet written has zeros. The ledger is never taken at its word: a gather
    counts as done only if the outputs still hold those very bytes.
    """

    def __init__(self, path: str, identity: str, gathers: int, outputs: int) -> None:
        self.path, self.gathers, self._shape = Path(path), gathers, (gathers, outputs, 3)
        self.digest = hashlib.sha256(identity.encode()).hexdigest().encode() + b"\n"

    def write(self, extents: ndarray | None = None) -> None:
        entries = np.zeros(self._shape, "<i8") if extents is None else extents
        self.path.write_bytes(self.digest + entries.tobytes())

    def read(self) -> ndarray:
        content = self.path.read_bytes()
        if not content.startswith(self.digest):
            raise RadonError(
                f"cannot resume: the inputs or parameters differ from those of {self.path}"
            )
        size = 8 * int(np.prod(self._shape))
        entries = content[len(self.digest) :][:size].ljust(size, b"\0")
        return np.frombuffer(entries, "<i8").reshape(self._shape).copy()

    def record(self, batch: list[Finished]) -> None:
        with self.path.open("r+b", buffering=0) as file:
            for done in batch:
                entry = np.array(done.extents, "<i8").tobytes()
                write_all(file.fileno(), entry, len(self.digest) + done.gather.number * len(entry))


def run_survey(
    job: AnyJob,
    write: Callable[[list[int]], Iterator[list[Finished]]],
    outputs: Mapping[str, NamedOutput],
    ledger: Ledger,
    ranks: Ranks,
) -> None:
    """Write the unfinished gathers. A failure leaves the partial samples and the ledger."""
    with ranks.collectively():
        if ranks.rank == 0:
            _prepare(job, list(outputs.values()), ledger)
    with ranks.collectively():
        unfinished = _unfinished(job, ledger.read())
        for output in outputs.values():
            output.open(fresh=False)
    mine = np.array_split(unfinished, ranks.size)[ranks.rank]
    job.tally.prints = ranks.rank == 0
    for batch in write(mine.tolist()):
        ledger.record(batch)
    job.finish()
    for output in outputs.values():
        output.sync()
        output.close()
    others = ranks.gather((job.tally, job.review if ranks.rank else None))[1:]
    if ranks.rank:
        return
    for tally, review in others:
        job.tally.merge(tally)
        if job.review and review:
            job.review.merge(review)
    for output in outputs.values():
        output.commit()
    ledger.path.unlink()
    job.conclude()


def _unfinished(job: AnyJob, extents: ndarray) -> ndarray:
    selected = job.selection.numbers
    assert selected is not None
    return np.asarray(selected[~extents[selected].any(axis=(1, 2))])


def _prepare(job: AnyJob, outputs: Sequence[NamedOutput], ledger: Ledger) -> None:
    paths = [str(ledger.path), *(output.partial for output in outputs)]
    if job.options.run.resume and all(map(os.path.exists, paths)):
        extents = _verified(ledger.read(), outputs)
        ledger.write(extents)
        left = len(_unfinished(job, extents))
        log.info("resuming: %d of %d gathers are left", left, job.selection.count)
        return
    for output in outputs:
        output.open()
        output.close()
    ledger.write()


def _verified(extents: ndarray, outputs: Sequence[NamedOutput]) -> ndarray:
    """Return the extents that all outputs still hold, and drop whatever lies beyond the last."""
    for output in outputs:
        output.open(fresh=False)
    for entry in extents:
        pairs = zip(outputs, map(Extent._make, entry.tolist()), strict=True)
        if not all(one.length > 0 <= one.offset and file.holds(one) for file, one in pairs):
            entry[:] = 0
    for i, output in enumerate(outputs):
        output.cut_at(int((extents[:, i, 0] + extents[:, i, 1]).max()))
        output.close()
    return extents
