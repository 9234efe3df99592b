"""From arguments to finished files."""

import os
from collections.abc import Mapping
from functools import partial

from ..base.errors import RadonError
from ..formats.registry import open_source
from ..formats.source import Source
from ..options.common import RunOptions
from ..options.program import Program
from ..survey.planning.products import MAIN
from ..survey.running.file_run import FileRun
from ..survey.running.ranks import Ranks
from .arguments import parse
from .launchers import launcher_of, refuse_what_cannot_be_split, refuse_wrong_join
from .progress import with_progress


def run(program: Program, arguments: list[str]) -> None:
    ranks = Ranks(any(word.startswith("--output=") for word in arguments))
    with ranks.collectively():
        given, words, parameter_files = parse(program, arguments)
        options = program.group(RunOptions, given)
        if options.resume and not (words.get("--input") and words.get("--output")):
            raise RadonError("resume=y needs --input= and --output=")
        if ranks.size > 1 and not words.get("--input"):
            raise RadonError("several ranks need --input= as well as --output=")
        if not words.get("--input") and os.isatty(0):
            raise RadonError(f"no input; use {program.name} < in.rsf, or no arguments for help")
        rereads = program.looks_ahead(given)
        if options.io == "rsf":
            source = _through_madagascar([program.name, *arguments], words, rereads)
        else:
            source = open_source(words.get("--input"), rereads=rereads)
        if launcher := launcher_of(source):
            refuse_what_cannot_be_split(program, given, launcher)
        files = FileRun(program, given, source, ranks, words, parameter_files)
        if launcher and (cube := files.line.cube):
            refuse_wrong_join(cube.gather_axis, len(files.settings.products[MAIN].shape) + 1)
    # sfomp asks for the header alone, to learn the shape of the result.
    header_only = words.get("--dryrun", "n").startswith(("y", "Y", "1"))
    files.write(
        words.get("--output") or None, partial(with_progress, verbose=options.verb), header_only
    )


def _through_madagascar(command: list[str], words: Mapping[str, str], rereads: bool) -> Source:
    from ..formats.rsf.madagascar import ApiInput

    if "--input" in words or "--output" in words:
        raise RadonError("io=rsf works on standard input and output, not on --input= or --output=")
    return ApiInput(command, rereads)
