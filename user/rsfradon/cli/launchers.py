"""Working under sfomp, sfmpi and Flow(split=), which split the input and join our results."""

import os
import re
from pathlib import Path

from ..base.errors import RadonError
from ..formats.source import Source
from ..options.program import Program, Values

# Each program starts its entry in the history with a line that names it.
_ENTRY = re.compile(r"^(?=\S+\s+sf\w+\s)", re.MULTILINE)
# Flow(split=) names each part's targets with its number. It can join these along the gathers.
_NUMBERED, _JOINABLE = re.compile(r"__\d+\.rsf$"), ("noise", "zone", "wout", "semblance")
_SPLIT_FLOW = "Flow(split=)"


def launcher_of(source: Source) -> str | None:
    """Return the name of what has split the line among several copies of us, if anything has."""
    if words := _launcher_words():
        return Path(words[0]).name
    # Flow(split=) windows each part with icpu=, in this pipe or into the file that feeds it.
    for entry in _ENTRY.split(source.history)[::-1]:
        if "icpu=" in entry:
            return _SPLIT_FLOW
        if 'in="stdin"' not in entry or re.match(r"\S+\s+sfcat\s", entry):
            break
    return None


def refuse_what_cannot_be_split(program: Program, given: Values, launcher: str) -> None:
    """Refuse what needs other gathers or writes a side file, where each copy sees a part."""
    sides = [name for name in given if program.parameters[name].kind == "output" or name == "qc"]
    if launcher == _SPLIT_FLOW:
        sides = [n for n in sides if not (n in _JOINABLE and _NUMBERED.search(str(given[n])))]
    names = sides + [name for name in ("select", "neighbours") if given.get(name)]
    if program.looks_ahead(given):
        raise RadonError(
            f"{launcher} gives each copy a part of the line, and each would choose its own p axis; "
            f"give np= p0= dp=, or run {program.name} alone, which uses all cores"
        )
    if names:
        raise RadonError(
            f"{names[0]}= needs the whole line, and {launcher} gives each copy a part; run "
            f"{program.name} alone, which uses all cores"
        )


def refuse_wrong_join(input_axis: int, output_axis: int) -> None:
    """Refuse to run on a part of the line if the results would be joined on the wrong axis.

    sfomp and sfmpi do not hand on split= and join=, so those are read from their command line.
    """
    if output_axis <= input_axis:
        return
    if not (words := _launcher_words()):
        raise RadonError(
            f"the result has its gathers on axis {output_axis}, so {_SPLIT_FLOW} would mix them "
            "up; leave split= out, or import rsfradon.flows"
        )
    said = dict(word.split("=", 1) for word in words if "=" in word)
    split = said.get("split", str(input_axis))
    right = int(split) + output_axis - input_axis if split.isdecimal() else output_axis
    if said.get("join", split) not in (str(right), "0"):
        raise RadonError(
            f"the result has its gathers on axis {output_axis}, so {Path(words[0]).name} would "
            f"mix them up; give it join={right}"
        )


def _launcher_words() -> list[str]:
    """Return the words of our launcher: our parent, or the parent of the shell that runs us."""
    process = os.getppid()
    try:
        for _ in range(2):
            words = os.fsdecode(Path(f"/proc/{process}/cmdline").read_bytes()).split("\0")
            if Path(words[0]).name in ("sfomp", "sfmpi"):
                return words
            process = int(Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[1])
    except (OSError, ValueError):
        pass
    return []
