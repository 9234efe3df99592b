"""A run on named files: shared among ranks, and able to resume."""

import hashlib
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.source import NamedOutput
from ..job import AnyJob
from .ranks import Ranks

# Forcing samples to disk is slow, so finished gathers are recorded this often.
_CHECKPOINT_SECONDS = 1.0


class Ledger:
    """The ledger is a digest of the job, then a byte for each gather: 1 once it is on disk."""

    def __init__(self, path: str, identity: str, gathers: int) -> None:
        self.path, self.gathers = Path(path), gathers
        self.digest = hashlib.sha256(identity.encode()).hexdigest().encode() + b"\n"

    def start(self) -> None:
        self.path.write_bytes(self.digest + b"0" * self.gathers)

    def finished(self) -> ndarray:
        content = self.path.read_bytes()
        if not content.startswith(self.digest) or len(content) != len(self.digest) + self.gathers:
            raise RadonError(
                f"cannot resume: the inputs or parameters differ from those of {self.path}"
            )
        return np.frombuffer(content, "S1", offset=len(self.digest)) == b"1"

    def record(self, numbers: list[int]) -> None:
        with self.path.open("r+b", buffering=0) as file:
            for number in numbers:
                os.pwrite(file.fileno(), b"1", len(self.digest) + number)


def run_survey(
    job: AnyJob,
    write: Callable[[list[int]], Iterator[list[int]]],
    outputs: Mapping[str, NamedOutput],
    ledger: Ledger,
    ranks: Ranks,
) -> None:
    """Write the unfinished gathers. A failure leaves the partial samples and the ledger."""
    with ranks.collectively():
        if ranks.rank == 0:
            _prepare(job, outputs, ledger)
    with ranks.collectively():
        unfinished = np.flatnonzero(~ledger.finished())
        for output in outputs.values():
            output.open(fresh=False)
    mine = np.array_split(unfinished, ranks.size)[ranks.rank]
    job.speaks = ranks.rank == 0
    _record_progress(write(mine.tolist()), outputs, ledger)
    job.finish()
    for output in outputs.values():
        output.close()
    others = ranks.gather((job.said, job.review if ranks.rank else None))[1:]
    if ranks.rank:
        return
    for said, review in others:
        job.say(said)
        if job.review and review:
            job.review.merge(review)
    for output in outputs.values():
        output.commit()
    ledger.path.unlink()
    job.draw()


def _record_progress(
    batches: Iterator[list[int]], outputs: Mapping[str, NamedOutput], ledger: Ledger
) -> None:
    """Enter the gathers in the ledger as they are written, and on a failure those that were."""
    pending: list[int] = []

    def checkpoint() -> float:
        for output in outputs.values():
            output.sync()
        ledger.record(pending)
        pending.clear()
        return time.monotonic()

    last = -_CHECKPOINT_SECONDS
    try:
        for numbers in batches:
            pending += numbers
            if time.monotonic() - last >= _CHECKPOINT_SECONDS:
                last = checkpoint()
    except BaseException:
        with suppress(OSError):
            checkpoint()
        raise
    checkpoint()


def _prepare(job: AnyJob, outputs: Mapping[str, NamedOutput], ledger: Ledger) -> None:
    paths = [str(ledger.path), *(output.partial for output in outputs.values())]
    if job.options.run.resume and all(map(os.path.exists, paths)):
        done = int(ledger.finished().sum())
        log.info("resuming: %d of %d gathers are left", ledger.gathers - done, ledger.gathers)
        return
    # The old ledger goes first: it must never vouch for emptied samples.
    ledger.path.unlink(missing_ok=True)
    for output in outputs.values():
        output.open()
        output.close()
    ledger.start()
