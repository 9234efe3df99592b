"""`import rsfradon.flows` in an SConstruct lets Flow use the four programs by name.

Madagascar looks for its programs in its own bin folder only. This points its
command lines at ours, and makes the results depend on our source.
"""

import os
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
            command = f"{command} ".replace(f"{theirs} ", f"{shlex.quote(ours)} ")[:-1]
    return command


def _installed(name: str) -> str:
    """The command that was installed with this very package."""
    folders = [*(parent / "bin" for parent in _PACKAGE.parents[:4]), Path(sys.executable).parent]
    for folder in [*folders, *map(Path, os.get_exec_path())]:
        if (folder / name).is_file():
            return str(folder / name)
    raise FileNotFoundError(f"{name} is not installed; run pip install in rsfradon's folder")


exec(sfdoc_module(), {})
rsf.flow.Flow = _flow
