"""From arguments to finished files."""

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import partial

import numpy as np

from ..errors import RadonError
from ..jobs.base import MAIN, Job
from ..jobs.plan import plan
from ..parameters import Program
from ..rsfio.header import header_text
from ..rsfio.madagascar import ApiInput, ApiOutput, rsf_api
from ..rsfio.places import is_among, stdout_path
from ..rsfio.reader import Input, side_file
from ..rsfio.writer import Destinations, HeaderFor, Output, SplitOutput
from ..settings import Settings
from .arguments import parse
from .progress import HeldRemarks, with_progress
from .ranks import Ranks
from .survey import Ledger, run_survey


class Run:
    """A job with its input files."""

    def __init__(
        self, settings: Settings, options: Mapping[str, str], source: Input | ApiInput
    ) -> None:
        self.settings, self.options, self.source = settings, options, source
        self.side_inputs: list[Input] = []
        self.remarks = HeldRemarks()
        try:
            self.job: Job = plan(settings, source, self._open)
        finally:
            self.remarks.stop_holding()
        self.files = [file for one in (source, *self.side_inputs) for file in one.files]
        self.destinations = Destinations(options, self.files)

    def close(self) -> None:
        for one in (self.source, *self.side_inputs):
            if isinstance(one, Input):
                one.close()

    def header_for(self, product: str) -> HeaderFor:
        keys = self.job.products[product].keys | {"data_format": "native_float", "esize": 4}
        text = partial(header_text, self.source.history, self.settings.program.name)
        return lambda binary: text(keys | {"in": binary})

    def named_outputs(self, main: str | None) -> dict[str, SplitOutput]:
        """The side outputs, then the main one if it is named. Not yet opened."""
        paths = {name: getattr(self.settings, name) for name in self.job.products if name != MAIN}
        if main is None and any(is_among(path, [os.fstat(1)]) for path in paths.values()):
            raise RadonError("a side output has the same name as the result")
        paths |= {MAIN: main} if main else {}
        if len({os.path.realpath(path) for path in paths.values()}) < len(paths):
            raise RadonError("two outputs have the same name")
        return {
            name: self.destinations.named(self.header_for(name), path, name == MAIN)
            for name, path in paths.items()
        }

    def write(self, batches: list[slice], outputs: Mapping[str, Output]) -> Iterator[slice]:
        """Yields each batch once it is written."""
        for part, results in self.job.results(batches):
            self.remarks.release()
            for name, values in results.items():
                outputs[name].write(values, part.start * math.prod(values.shape[1:]))
            yield part

    def _open(self, parameter: str, path: object) -> Input:
        self.side_inputs.append(side_file(parameter, path))
        return self.side_inputs[-1]


def run(program: Program, arguments: list[str]) -> None:
    ranks = Ranks(any(word.startswith("--output=") for word in arguments))
    with ranks.one_voice():
        settings, options = parse(program, arguments)
        api = _api(settings, options, arguments)
        if settings.resume and not (options.get("--input") and options.get("--output")):
            raise RadonError("resume=y needs --input= and --output=")
        if ranks.size > 1 and not options.get("--input"):
            raise RadonError("several ranks need --input= as well as --output=")
        if not options.get("--input") and os.isatty(0):
            raise RadonError(f"no input; use {program.name} < in.rsf, or no arguments for help")
        source = ApiInput(api) if api else Input(options.get("--input"))
        this = Run(settings, options, source)
    if output := options.get("--output"):
        write_named(this, output, ranks)
    else:
        _write_standard(this, api)


def write_named(this: Run, path: str, ranks: Ranks) -> None:
    with ranks.one_voice():
        outputs = this.named_outputs(path)
    said = {k: v for k, v in this.settings.given.items() if k not in ("verb", "resume", "memsize")}
    files = [(file.st_size, file.st_mtime_ns) for file in this.files]
    identity = (this.settings.program.name, sorted(said.items()), files)
    ledger = Ledger(path + ".progress", repr(identity), this.job.gathers)
    run_survey(this.job, partial(this.write, outputs=outputs), outputs, ledger, ranks)


def _write_standard(this: Run, api: object) -> None:
    job, outputs = this.job, dict[str, Output]()
    with ExitStack() as on_failure:
        for name, side in this.named_outputs(None).items():
            outputs[name] = side.open()
            on_failure.callback(side.abandon)
        if api:
            this.destinations.refuse_overwriting(stdout_path())
            outputs[MAIN] = ApiOutput(api, job.products[MAIN].keys)
        else:
            hold = "semblance" in outputs
            outputs[MAIN] = this.destinations.standard(this.header_for(MAIN), hold)
        on_failure.callback(outputs[MAIN].abandon)
        # sfomp asks for the header alone, to learn the shape of the result.
        if this.options.get("--dryrun", "n").startswith(("y", "Y", "1")):
            outputs[MAIN].write(np.zeros(0, np.float32), 0)
        else:
            batches = job.batches()
            for _ in with_progress(this.write(batches, outputs), batches, this.settings.verb):
                pass
            job.finish()
        for output in outputs.values():
            output.commit()
        on_failure.pop_all()


def _api(settings: Settings, options: Mapping[str, str], arguments: list[str]) -> object:
    if settings.io != "rsf":
        return None
    if "--input" in options or "--output" in options:
        raise RadonError("io=rsf works on standard input and output, not on --input= or --output=")
    return rsf_api([settings.program.name, *arguments])
