"""`import rsfradon.flows` in an SConstruct lets Flow use the four programs by name.

Madagascar looks for its programs in its own bin folder only. This points its
command lines at ours, and makes the results depend on our source.
"""

import os
import re
import shlex
import sys
from pathlib import Path
from typing import Any

from .options.manual import sfdoc_module
from .options.programs import PROGRAMS

try:
    import rsf.flow
except ImportError:
    raise ImportError("rsfradon.flows needs Madagascar: source its env.sh first") from None

_PACKAGE = Path(__file__).resolve().parent
_SOURCES = sorted(str(path) for path in _PACKAGE.rglob("*.py"))
_madagascars_flow = rsf.flow.Flow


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
    """Run Flow, and have split= join on the next axis if a panel's axis 3 moves the gathers up."""
    last = str(flow).rpartition("|")[2].split()
    if (
        named.get("split")
        and named.get("reduce", "cat") == "cat"
        and last
        and f"sf{last[0].removeprefix('sf')}" in PROGRAMS
    ):
        said = dict(word.split("=", 1) for word in last if "=" in word)
        is_panel = said.get("result", "model") == "model" and said.get("adj", "y")[:1] in "yY1"
        if is_panel and any(said.get(name, "1") != "1" for name in ("order", "xpatches", "na")):
            named["reduce"] = f"cat axis={named['split'][0] + 1}"
    return _madagascars_project_flow(project, target, source, flow, *more, **named)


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
