"""The ledger of a run on named files, by which ranks share it and a later run resumes it."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import cast

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError, log
from ...formats.sinks import Extent, PartialFile
from ...formats.writer import Writer
from ..jobs.finished import GatherOutput
from ..lines.selection import Selection

# The ledger is named after the result, with this.
LEDGER = ".progress"


class Ledger:
    """The ledger is a digest of the run's `identity`, and then each gather's extent in each output.

    A gather that is not yet written has zeros. The ledger is never taken at its word: a gather
    counts as done only if the outputs still hold those very bytes.
    """

    def __init__(
        self, result: str, identity: str, selection: Selection, writers: Mapping[str, Writer]
    ) -> None:
        self.path, self._selected = Path(result + LEDGER), np.asarray(selection.numbers)
        self._digest = hashlib.sha256(identity.encode()).hexdigest().encode() + b"\n"
        self._writers = list(writers.values())
        self._files = [cast(PartialFile, writer.body) for writer in self._writers]
        self._shape = len(self._selected), len(writers), len(Extent._fields)

    def start(self, resumes: bool) -> None:
        """Open the outputs: anew, or with all that an earlier run has left whole."""
        resumes &= self.path.exists() and all(os.path.exists(one.partial) for one in self._files)
        extents = self._read() if resumes else np.zeros(self._shape, "<i8")
        for entry in extents if resumes else ():
            pairs = zip(self._files, map(Extent._make, entry.tolist()), strict=True)
            entry *= all(one.length > 0 <= one.offset and file.holds(one) for file, one in pairs)
        ends = (extents[..., 0] + extents[..., 1]).max(axis=0).tolist()
        for writer, end in zip(self._writers, ends, strict=True):
            writer.open(end if resumes else None)
        self.path.write_bytes(self._digest + extents.tobytes())
        if resumes:
            log.info("resuming: %d of %d gathers are left", len(self.unfinished()), len(extents))

    def unfinished(self) -> ndarray:
        return np.asarray(self._selected[~self._read().any(axis=(1, 2))])

    def some_finished(self, most: int) -> ndarray:
        """Return finished gathers at even steps."""
        finished = np.setdiff1d(self._selected, self.unfinished())
        return finished[:: 1 + len(finished) // most]

    def record(self, done: GatherOutput) -> None:
        entry = np.array(done.extents, "<i8").tobytes()
        with self.path.open("r+b") as file:
            file.seek(len(self._digest) + done.gather.written_at.gathers * len(entry))
            file.write(entry)

    def sync(self) -> None:
        """Send what this process has written to the disk."""
        for file in self._files:
            file.sync()

    def _read(self) -> ndarray:
        content, size = self.path.read_bytes(), 8 * int(np.prod(self._shape))
        if not content.startswith(self._digest):
            raise RadonError(
                f"cannot resume: the inputs or parameters differ from those of {self.path}"
            )
        entries = content[len(self._digest) :][:size].ljust(size, b"\0")
        return np.frombuffer(entries, "<i8").reshape(self._shape).copy()
