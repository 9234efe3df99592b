"""A job on files: its inputs, and its outputs beside them."""

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress

from ...base.errors import HeldRemarks, RadonError, log
from ...formats.dataset import Dataset, side_array
from ...formats.locks import claimed
from ...formats.registry import side_file
from ...formats.rsf.reader import Input
from ...formats.sinks import Stream, is_stream
from ...formats.source import NamedOutput, Output, OutputRules, Source
from ...kernels.native.loading import load
from ...options.program import Program, Values
from ..jobs.finished import Finished
from ..jobs.start import make_job
from ..planning.products import MAIN
from .names import refuse_shared_names
from .outputs import side_output
from .ranks import Ranks
from .resuming import LEDGER, Ledger, run_survey
from .sharing import Sharing, written

# It is given each batch of gathers as it is written, and how many are to come.
Progress = Callable[[Iterator[list[Finished]], int | None], Iterator[list[Finished]]]


class FileRun:
    """A run opens a job's side files, and writes its results.

    `given` are checked parameters, and `words` those on files, such as datapath=.
    """

    def __init__(
        self,
        program: Program,
        given: Values,
        words: Mapping[str, str],
        source: Source,
        ranks: Ranks,
        may_fork: bool = False,
        parameter_files: Sequence[str] = (),
    ) -> None:
        self.program, self.given, self.source = program, given, source
        self.ranks = ranks
        # A process of MPI must not fork, and shares its cores among threads.
        self._may_fork = may_fork and not ranks.uses_mpi
        self._side_inputs: list[Source] = []
        with HeldRemarks() as self._remarks:
            self.job = make_job(program, given, source, self._open, ranks.once)
            for one in (source, *self._side_inputs):
                for remark in one.remarks():
                    log.warning("%s", remark)
        files = [file for one in (source, *self._side_inputs) for file in one.files]
        files += map(os.stat, parameter_files)
        self.places = OutputRules(program.name, words, files)

    def close(self) -> None:
        for one in (self.source, *self._side_inputs):
            one.close()

    def to_named(self, path: str, progress: Progress) -> None:
        """Write to a named file.

        Ranks can share that and a run can resume it, unless a stream comes in or goes out.
        """
        with ExitStack() as locks:
            with self.ranks.collectively():
                outputs = self._outputs(path)
                for name in [] if self.ranks.rank else outputs:
                    locks.enter_context(claimed(path if name == MAIN else str(self.given[name])))
                files = {n: one for n, one in outputs.items() if isinstance(one, NamedOutput)}
                has_stream = any(is_stream(str(self.given.get(name, path))) for name in outputs)
                is_survey = len(files) == len(outputs) and not has_stream
                is_survey &= self.job.line.count is not None
                if not is_survey and (self.ranks.size > 1 or self.job.options.run.resume):
                    raise RadonError("MPI and resume=y need files, not devices, pipes or FIFOs")
            if is_survey:
                self._as_survey(path, files, progress)
            else:
                self._in_order(outputs, progress)

    def _as_survey(self, path: str, outputs: dict[str, NamedOutput], progress: Progress) -> None:
        ranks = self.ranks
        said = {k: v for k, v in self.given.items() if k not in ("verb", "resume", "memsize", "qc")}
        files = [(file.st_size, file.st_mtime_ns) for file in self.places.inputs]
        identity = repr((self.program.name, sorted(said.items()), files))

        def write(numbers: list[int]) -> Iterator[list[Finished]]:
            done = self._write(numbers, outputs)
            return done if ranks.rank else progress(done, len(numbers))

        assert self.job.line.count is not None
        ledger = Ledger(path + LEDGER, identity, self.job.line.count, len(outputs))
        run_survey(self.job, write, outputs, ledger, ranks)

    def to_standard(self, progress: Progress, header_only: bool = False) -> None:
        self._in_order(self._outputs(None), progress, header_only)

    def _in_order(
        self, outputs: dict[str, Output], progress: Progress, header_only: bool = False
    ) -> None:
        job = self.job
        with ExitStack() as on_failure:
            for output in outputs.values():
                on_failure.callback(output.abandon)
                output.open()
            if not header_only:
                for _ in progress(self._write(None, outputs), job.selection.count):
                    pass
                job.finish()
            for finished in outputs.values():
                finished.commit()
            on_failure.pop_all()
        job.conclude()

    def _outputs(self, main: str | None) -> dict[str, Output]:
        """Return the side outputs and then the main one, whose name is None on standard output."""
        products = self.job.products
        paths = {name: str(self.given[name]) for name in products if name != MAIN}
        outputs = {
            name: side_output(self.job, self.source, name, path, self.places)
            for name, path in paths.items()
        }
        if main and not is_stream(main):
            outputs[MAIN] = self.source.named_output(products[MAIN], main, self.places)
        else:
            # The next program in a pipe needs the files that a panel remembers to be complete.
            stream = Stream(
                main,
                holds="semblance" in outputs
                or ("vout" in outputs and self.job.task.result == "model"),
            )
            outputs[MAIN] = self.source.streamed_output(products[MAIN], stream, self.places)
        paths |= {"qc": picture} if (picture := self.job.options.run.qc) else {}
        refuse_shared_names(outputs, paths, main, self.places.inputs)
        return outputs

    def _write(
        self, numbers: list[int] | None, outputs: Mapping[str, Output]
    ) -> Iterator[list[Finished]]:
        """Write these gathers, or all. Those of a survey have their places, in any order."""
        job = self.job
        if self._may_fork:
            load(job.usual_kernels, may_fork=True)
        if self._may_fork and job.workers > 1:
            is_piped = any(one.is_piped for one in (self.source, *self._side_inputs))
            batches = Sharing(job, outputs, not is_piped, numbers is not None).run(numbers)
        else:
            batches = (written(batch, outputs, job) for batch in job.results(numbers))
        with closing(batches):
            for batch in batches:
                self._remarks.release()
                for done in batch:
                    job.report(done)
                yield batch

    def _open(self, parameter: str, path: object) -> Dataset:
        source = self.source
        if isinstance(path, Mapping):
            return side_array(parameter, path)
        try:
            opened = side_file(parameter, path)
        except RadonError:
            if parameter != "tfile" or not isinstance(source, Input) or not source.is_piped:
                raise
            # sfsegyread, earlier in this pipe, writes the headers as it goes.
            source.spool()
            opened = _once_written(parameter, path)
        self._side_inputs.append(opened)
        return opened


def _once_written(parameter: str, path: object) -> Source:
    """Open a side file, and wait a little for it: a program may close its pipe before its files."""
    for _ in range(20):
        with suppress(RadonError):
            return side_file(parameter, path)
        time.sleep(0.1)
    return side_file(parameter, path)
