"""Working under sfomp and sfmpi, which split the input and join our results."""

import os
import re
from pathlib import Path

from ..base.errors import RadonError
from ..formats.source import Source
from ..options.program import Program, Values

# Flow(split=) windows each part with icpu=, and names that part's files with its number.
_LAST_ENTRY = re.compile(r"^\S+\s+sf\w+\s", re.MULTILINE)
_NUMBERED = re.compile(r"__\d+\.\w+$")


def refuse_what_cannot_be_split(program: Program, given: Values, source: Source) -> None:
    """Refuse what counts gathers or writes a side file, where each copy sees a part of the line."""
    sides = [name for name in given if program.parameters[name].kind == "output" or name == "qc"]
    launcher = Path(words[0]).name if (words := _launcher_words()) else None
    if not launcher and "icpu=" in _LAST_ENTRY.split(source.history)[-1]:
        launcher = "Flow(split=)"
        sides = [name for name in sides if not _NUMBERED.search(str(given[name]))]
    names = sides + ["select"] * ("select" in given)
    if launcher and program.looks_ahead(given):
        raise RadonError(
            f"{launcher} gives each copy a part of the line, and each would choose its own p axis; "
            f"give np= p0= dp=, or run {program.name} alone, which uses all cores"
        )
    if launcher and names:
        raise RadonError(
            f"{names[0]}= needs the whole line, and {launcher} gives each copy a part; run "
            f"{program.name} alone, which uses all cores"
        )


def refuse_wrong_join(input_axis: int, output_axis: int) -> None:
    """Refuse to run under sfomp or sfmpi if the results would be joined on the wrong axis.

    They hand on neither word, so those are read from the launcher's own command line.
    """
    if input_axis == output_axis or not (words := _launcher_words()):
        return
    said = dict(word.split("=", 1) for word in words if "=" in word)
    split = said.get("split", str(input_axis))
    right = int(split) + output_axis - input_axis if split.isdecimal() else output_axis
    if said.get("join", split) not in (str(right), "0") and output_axis > input_axis:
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
