"""The core that both front ends call: from options and a line of gathers to their results.

inputs = inputs_for(program, given, source, ...)
line = open_line(inputs)
settings = settings_for(inputs, line)
for finished in process_line(line, settings):
    ...
conclude(line, settings)
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from ..base.errors import Message, RadonError, log
from ..base.threads import blocks, serial_blas, single_threaded
from ..base.workers import forked_map, unforked_map
from ..formats.dataset import Dataset
from ..formats.remembered import Remembered
from ..geometry import Gather
from ..kernels.native.loading import load
from ..options.common import TaskOptions
from ..options.program import Program, Values
from ..review.page import draw_review
from ..review.remarks import Tally
from .inputs import Inputs, SideInputs, per_time_unit
from .jobs.finished import GatherOutput
from .jobs.line_settings import LineSettings
from .jobs.radon import radon_settings, recalled_for_radon
from .lines.line import Line
from .lines.neighbourhoods import in_runs, numbers_to_read, with_lead_ins, with_neighbours


def inputs_for(
    program: Program, given: Values, source: Dataset, opener: SideInputs, tally: Tally, **more: Any
) -> Inputs:
    """Resolve each option: as it is `given`, else as the input remembers it, else by default."""
    task = program.group(TaskOptions, given)
    remembered = Remembered(None if task.adj else source)
    if remembered.voided_by and not {"curve", "parab"} & given.keys():
        tally.warn(
            f"{remembered.voided_by} has remade this panel, so its curve is not known, and is "
            "taken as linear"
        )
    # A panel in SEG-Y or SU remembers d1= and o1=, since its headers are the gather's.
    sampling = {**remembered.texts(["d1", "o1"]), **given}
    source.override({name: sampling[name] for name in ("d1", "o1") if name in sampling})
    if program.method_class.needs_units:
        recalled = recalled_for_radon(remembered)
    else:
        from .jobs.drt import recalled_for_drt

        recalled = recalled_for_drt(remembered, given, opener)
    recalled = {**program.defaults_for(given), **recalled}
    recalled |= remembered.texts(["key", "offkey", "stretch", "half"])
    options = program.resolve(per_time_unit(given, source, tally), recalled)
    return Inputs(options, source, opener, tally, remembered, **more)


def settings_for(inputs: Inputs, line: Line) -> LineSettings:
    """Return the settings. All that can be checked before a sample is read has been checked."""
    if inputs.options.task.result == "signal" and not inputs.options.task.adj:
        raise RadonError(Message("{result:signal} needs a gather as input, and so {adj:y}"))
    if inputs.options.program.method_class.needs_units:
        return radon_settings(inputs, line)
    from .jobs.drt import drt_settings

    return drt_settings(inputs, line)


def process_line(
    line: Line,
    settings: LineSettings,
    numbers: Sequence[int] | None = None,
    may_fork: bool = False,
    write: Callable[[GatherOutput], GatherOutput] = lambda done: done,
) -> Generator[GatherOutput, None, None]:
    """Yield the finished gathers in order, and tell the line's tally of their warnings.

    `numbers` are the gathers to do, if not all of the selection. Forked workers read for
    themselves unless an input is a pipe, and they call `write`, which must then take the gathers
    in any order.
    """
    batching, transform, selected = (
        settings.batching,
        settings.transform,
        settings.selection.numbers,
    )
    if numbers is None and selected is not None:
        numbers = selected.tolist()
    forks, pipes = may_fork and batching.workers > 1, line.inputs.opener.files.values()
    workers_read = forks and not (line.is_piped or any(one.is_piped for one in pipes))

    def work(item: Any) -> list[GatherOutput]:
        batches = _batches(line, settings, item) if workers_read else [item]
        finished = [write(done) for batch in batches for done in transform(batch)]
        return [_without_input(done) for done in finished] if forks else finished

    items: Iterable[Any] = _batches(line, settings, numbers)
    if workers_read and numbers is not None:
        items = _shares(numbers, batching.gathers, batching.run_length)
    if forks and batching.uses_kernels:
        # The workers then share one start of Numba, and its memory.
        load("fft.analyse")
    if forks:
        results = forked_map(work, items, batching.workers)
    elif batching.workers > 1:
        expected = line.likely_count // batching.gathers * (settings.is_portable and not may_fork)
        results = unforked_map(transform, items, batching.workers, expected)
    else:
        alone = single_threaded()(transform) if batching.is_small else transform
        results = (alone(batch) for batch in items)
    with serial_blas, closing(results):
        for batch in results:
            line.inputs.tally.release()
            for done in batch:
                _report(line, settings, done)
                yield done if forks else write(done)
    settings.check_end()


def conclude(line: Line, settings: LineSettings) -> None:
    """Sum up the warnings and draw the picture of qc=, once the results are safe."""
    line.inputs.tally.sum_up()
    if settings.review and settings.review.count:
        draw_review(str(line.inputs.options.run.qc), settings.review, settings.selection.count)


def _shares(numbers: Sequence[int], size: int, run_length: int) -> Iterator[Sequence[int]]:
    """Yield the gathers' numbers in the portions that one worker takes at a time."""
    if run_length > 1:
        return in_runs(numbers, run_length)
    return (numbers[part] for part in blocks(len(numbers), size))


def _batches(
    line: Line, settings: LineSettings, numbers: Iterable[int] | None
) -> Iterator[list[Any]]:
    """Read these gathers, or all of a pipe, in batches that fit in memory."""
    batching, batch, filled = settings.batching, list[Any](), 0.0
    # A run must go to one worker whole. A single worker remembers the last gather.
    are_runs = batching.run_length > 1 and batching.workers > 1
    for gather in _gathers(line, settings, numbers):
        cost = batching.share(sum(len(one.offsets) for one in (gather, *gather.neighbours)))
        if batch and (gather.number % batching.run_length == 0 if are_runs else filled + cost > 1):
            yield batch
            batch, filled = [], 0.0
        batch.append(settings.locate(gather))
        filled += cost
        if len(batch) == batching.gathers:
            yield batch
            batch, filled = [], 0.0
    if batch:
        yield batch


def _gathers(line: Line, settings: LineSettings, numbers: Iterable[int] | None) -> Iterator[Gather]:
    """Yield the gathers that are wanted with their neighbours, each after its lead-ins."""
    selection, length = settings.selection, settings.batching.run_length
    wanted = None if numbers is None else set(numbers)
    read = None if wanted is None else list(numbers_to_read(sorted(wanted), length))
    reach = line.inputs.options.raw.neighbours
    gathers = with_neighbours(line, read, reach) if reach else line.gathers(read, settings.dtype)

    def is_wanted(gather: Gather) -> bool:
        return selection.holds(gather) if wanted is None else gather.number in wanted

    return with_lead_ins(selection.slotted(gathers), is_wanted, length)


def _without_input(done: GatherOutput) -> GatherOutput:
    """Return a finished gather without the samples that the parent does not need back."""
    gather = done.gather
    light = replace(
        gather, samples=gather.samples[:0], missing=None, known=None, guide=None, neighbours=()
    )
    return replace(done, gather=light)


def _report(line: Line, settings: LineSettings, done: GatherOutput) -> None:
    """Log a gather's notes and warnings, and keep what qc= needs."""
    number, tally = done.gather.number + 1, line.inputs.tally
    if line.inputs.options.run.verb:
        for note in done.notes:
            log.info("gather %d: %s", number, tally.spelling.text(note))
        if done.misfit is not None:
            of = f" of {line.count}" if line.count else ""
            log.info("gather %d%s: relative misfit %.3g", number, of, done.misfit)
    if settings.review and done.reviewed:
        settings.review.add(*done.reviewed)
    tally.add("" if line.count == 1 else done.gather.name, done.remarks)
