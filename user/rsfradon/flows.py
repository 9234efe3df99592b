"""`import rsfradon.flows` in an SConstruct lets Flow use the four programs by name.

Madagascar looks for its programs in its own bin folder only. This points its
command lines at ours, and makes the results depend on our source and on the files that we read.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .options.manual import sfdoc_module
from .options.program import Program
from .options.programs import PROGRAMS, RADONSPARSE

try:
    import rsf.flow
except ImportError:
    raise ImportError("rsfradon.flows needs Madagascar: source its env.sh first") from None

_PACKAGE = Path(__file__).resolve().parent
_SOURCES = sorted(str(path) for path in _PACKAGE.rglob("*.py"))
_madagascars_flow = rsf.flow.Flow
# These count the gathers, look at other gathers, add an axis, or may hide a parameter that does.
_NEED_THE_WHOLE_LINE = {
    *("select", "qc", "neighbours", "vnmo", "CDPtype", "tfile", "par"),
    *("order", "xpatches", "na", "a0", "da"),
}


def _flow(sources: list[str], flow: str, bindir: str, *more: Any, **named: Any) -> str:
    command: str = _madagascars_flow(sources, flow, bindir, *more, **named)
    for name in PROGRAMS:
        theirs = str(Path(bindir, name))
        if theirs in sources:
            ours = _installed(name)
            sources[:] = [ours if source == theirs else source for source in sources]
            sources += [path for path in _SOURCES if path not in sources]
            steps = f"{command} ".split("|")
            # sfomp and sfmpi hand their words to a second shell.
            twice = [bool(re.search(r"\bsf(omp|mpi) ", step)) for step in steps]
            quoted = [shlex.quote(ours), shlex.quote(shlex.quote(ours))]
            command = "|".join(
                step.replace(f"{theirs} ", f"{quoted[again]} ")
                for step, again in zip(steps, twice, strict=True)
            )[:-1]
    return command


def _project_flow(
    project: Any, target: Any, source: Any, flow: str, *more: Any, **named: Any
) -> Any:
    """Run Flow, with the files that our steps read as dependencies, and with a safe split=."""
    steps = _our_steps(str(flow))
    if not all(_may_be_split(*step) for step in steps):
        named.pop("split", None)
    targets = _madagascars_project_flow(project, target, source, flow, *more, **named)
    # A file that the flow names twice may be written by an earlier step of it.
    files = [name for step in steps for name in _files_read(*step) if str(flow).count(name) < 2]
    if targets and files:
        project.Depends(targets, [project.File(name.replace("$", "$$")) for name in files])
    return targets


def _our_steps(flow: str) -> list[tuple[Program, dict[str, str]]]:
    """Return each step of a flow that runs one of our programs, with its parameters."""
    steps = []
    for step in re.split(r"\||&&", flow):
        commands = [Path(word).name for word in step.split() if "=" not in word][:2]
        names = [f"sf{command.removeprefix('sf')}" for command in commands]
        if name := next((name for name in names if name in PROGRAMS), None):
            steps.append((PROGRAMS[name], _parameters_in(step)))
    return steps


def _parameters_in(text: str) -> dict[str, str]:
    pairs = re.findall(r"""(\w+)=("[^"]*"|'[^']*'|\S*)""", text)
    return {name: value.strip("\"'") for name, value in pairs}


def _may_be_split(program: Program, said: dict[str, str]) -> bool:
    """Say whether the parts of a split line, joined again, equal the run on the whole line.

    Any other step is run whole. It uses all the cores of one machine anyway.
    """
    is_panel = said.get("result", "model") == "model"
    has_axis = {"np", "p0", "dp"} <= said.keys() or not program.method_class.needs_units
    follows = program is RADONSPARSE and not is_panel and said.get("follow") != "1"
    has_side_files = any(
        program.parameters[name].kind == "output" for name in said.keys() & program.parameters
    )
    return has_axis and not (follows or has_side_files or said.keys() & _NEED_THE_WHOLE_LINE)


def _files_read(program: Program, said: dict[str, str]) -> Iterator[str]:
    """Yield the files that a step reads by their own names, and not as ${SOURCES[1]}."""
    for name, value in said.items():
        kind = program.parameters[name].kind if name in program.parameters else ""
        is_number = re.fullmatch(r"[-+\d.,*xeE%]+", value)
        is_name = "$" not in value and not is_number and ("." in value or os.path.isfile(value))
        if is_name and (name == "par" or kind.endswith(("file", "table"))):
            yield value
            if name == "par" and os.path.isfile(value):
                text = re.sub("#.*", "", Path(value).read_text(errors="replace"))
                inner = {key: one for key, one in _parameters_in(text).items() if key != "par"}
                yield from _files_read(program, inner)


def _installed(name: str) -> str:
    """Return the path of the command that was installed with this very package."""
    folders = [*(parent / "bin" for parent in _PACKAGE.parents[:4]), Path(sys.executable).parent]
    for folder in [*folders, *map(Path, os.get_exec_path())]:
        if (folder / name).is_file():
            return str(folder / name)
    raise FileNotFoundError(f"{name} is not installed; run pip install in rsfradon's folder")


exec(sfdoc_module(), {})
rsf.flow.Flow = _flow
if "SCons.Script" in sys.modules:
    import rsf.proj

    _madagascars_project_flow = rsf.proj.Project.Flow
    rsf.proj.Project.Flow = _project_flow
