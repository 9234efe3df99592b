"""A run on files: its inputs, and its outputs beside them."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing

import numpy as np

from ...base.errors import COMMAND_LINE, RadonError, Spelling
from ...formats.rsf.places import OutputRules
from ...formats.source import Source
from ...formats.writer import writing
from ...options.program import Program, Values
from ...review.remarks import Tally
from ..core import conclude, inputs_for, process_line, settings_for
from ..inputs import SideInputs
from ..jobs.finished import GatherOutput
from ..lines.choose import open_line
from ..planning.products import MAIN
from .names import output_lock, refuse_shared_names
from .outputs import Outputs
from .ranks import Ranks
from .resuming import Ledger

# This is given the gathers as they are written, and how many are to come.
Progress = Callable[[Iterator[GatherOutput], int | None], Iterator[GatherOutput]]
# A run may be resumed with other values of these.
_NO_MATTER = "verb", "resume", "memsize", "qc"
# A resumed run does up to this many finished gathers again, so that qc= covers the whole line.
_DRAWN_AGAIN = 200


class FileRun:
    """A run opens its side files, and writes its results.

    `given` are checked parameters, and `words` those on files, such as datapath=.
    """

    def __init__(
        self,
        program: Program,
        given: Values,
        source: Source,
        ranks: Ranks,
        words: Mapping[str, str],
        parameter_files: Sequence[str] = (),
        spelling: Spelling = COMMAND_LINE,
    ) -> None:
        self.given, self.ranks, self.tally = given, ranks, Tally(spelling, prints=ranks.rank == 0)
        # The library must not fork its caller, and a process of MPI must not fork at all.
        self._may_fork = not (spelling.is_python or ranks.uses_mpi)
        self.side_inputs = sides = SideInputs(spelling, source)
        inputs = inputs_for(program, given, source, sides, self.tally, once=ranks.once)
        self.line = open_line(inputs)
        self.settings = settings_for(inputs, self.line)
        files = [os.stat(path) for path in parameter_files]
        for one in (source, *sides.files.values()):
            files += one.files
            for remark in one.remarks():
                self.tally.warn(remark)
        self._rules = OutputRules(program.name, words, files)

    def write(self, path: str | None, progress: Progress, header_only: bool = False) -> None:
        """Write the result to `path`, or for None to standard output, and all side outputs.

        Ranks can share the work and a run can resume it, unless a stream comes in or goes out.
        """
        line, run = self.line, self.line.inputs.options.run
        paths = {n: path if n == MAIN else str(self.given[n]) for n in self.settings.products}
        with ExitStack() as locks:
            with self.ranks.collectively():
                outputs = Outputs(line, self.settings.products, paths, self._rules)
                writers = outputs.writers
                refuse_shared_names(writers, paths, run.qc, self._rules.inputs)
                for name in paths.values() if path and not self.ranks.rank else ():
                    locks.enter_context(output_lock(str(name)))
                is_survey = path and line.count and all(w.is_resumable for w in writers.values())
                if not is_survey and (self.ranks.size > 1 or run.resume):
                    raise RadonError("MPI and resume=y need files, not devices, pipes or FIFOs")
            if is_survey:
                self._as_survey(str(path), outputs, progress)
            else:
                self._in_order(outputs, progress, header_only)
        if not self.ranks.rank:
            conclude(line, self.settings)

    def _in_order(self, outputs: Outputs, progress: Progress, header_only: bool) -> None:
        gathers = process_line(self.line, self.settings, None, self._may_fork)
        with writing(outputs.writers.values()), closing(gathers):
            for done in () if header_only else progress(gathers, self.settings.selection.count):
                outputs.write(done)

    def _as_survey(self, path: str, outputs: Outputs, progress: Progress) -> None:
        """Write the unfinished gathers. A failure leaves the partial files and the ledger."""
        ranks, line, settings, writers = self.ranks, self.line, self.settings, outputs.writers
        said = sorted((name, v) for name, v in self.given.items() if name not in _NO_MATTER)
        files = [(file.st_size, file.st_mtime_ns) for file in self._rules.inputs]
        ledger = Ledger(path, repr((self._rules.program, said, files)), settings.selection, writers)
        with ranks.collectively():
            if not ranks.rank:
                ledger.start(line.inputs.options.run.resume)
        with ranks.collectively():
            numbers = ledger.unfinished()
            if settings.review:
                numbers = np.union1d(numbers, ledger.some_finished(_DRAWN_AGAIN))
            mine = np.array_split(numbers, ranks.size)[ranks.rank].tolist()
        gathers = process_line(line, settings, mine, self._may_fork, outputs.write)
        with closing(gathers):
            for done in gathers if ranks.rank else progress(gathers, len(mine)):
                ledger.record(done)
        ledger.sync()
        others = ranks.gather((self.tally, settings.review) if ranks.rank else None)[1:]
        if ranks.rank:
            return
        for tally, review in filter(None, others):
            self.tally.merge(tally)
            if settings.review and review:
                settings.review.merge(review)
        for writer in writers.values():
            writer.commit()
        ledger.path.unlink()
