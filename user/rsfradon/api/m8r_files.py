"""A program on m8r.File objects, which are names of RSF files."""

import sys
from contextlib import closing
from typing import Any

import numpy as np

from ..base.errors import PYTHON, RadonError
from ..formats.registry import open_source
from ..options.program import Program, Values


def is_m8r_file(value: object) -> bool:
    # m8r and rsf.api are the same code under two names, each with its own class.
    modules = [sys.modules[name] for name in ("m8r", "rsf.api") if name in sys.modules]
    return any(isinstance(value, module.File) for module in modules)


def _is_array(value: object, kind: str) -> bool:
    """Say whether a value stands for a file. A tuple that may be numbers is those."""
    kinds = np.ndarray | list | tuple if kind == "file" else np.ndarray | list
    return kind.endswith(("file", "table")) and isinstance(value, kinds)


def run_on_files(
    program: Program, data: Any, dt: float | None, t0: float | None, parameters: Values
) -> Any:
    """Return the results as temporary files, which m8r removes with their objects."""
    # These lock files in the way of POSIX, which arrays do not need.
    from ..survey.running.file_run import FileRun
    from ..survey.running.ranks import Ranks

    m8r = sys.modules[type(data).__module__]
    given, side_outputs, borrowed = dict(parameters), {}, []
    for name, value in parameters.items():
        kind = program.parameters[name].kind
        if kind == "output" and value is True:
            given[name] = side_outputs[name] = str(m8r.Temp())
        elif _is_array(value, kind):
            borrowed.append(m8r.File(np.asarray(value, "i4" if name == "tfile" else "f4")))
            given[name] = str(borrowed[-1])
        elif callable(value) and not is_m8r_file(value):
            raise RadonError(
                f"with an m8r.File, {name}= takes values, which its panel can remember"
            )
        elif is_m8r_file(value):
            given[name] = str(value)
    keys: dict[str, object] = {"d1": dt, "o1": t0}
    if given.get("adj", True):
        keys |= {"o2": given.get("ox"), "d2": given.get("dx")}
        keys |= {"o3": given.get("oy"), "d3": given.get("dy")}
    path = str(m8r.Temp())
    with closing(open_source(str(data), rereads=program.looks_ahead(given))) as source:
        source.override({key: value for key, value in keys.items() if value is not None})
        run = FileRun(program, given, source, Ranks(may_use_mpi=False), {}, spelling=PYTHON)
        with closing(run.side_inputs):
            run.write(path, lambda finished, _: finished)
    paths = [path, *(side_outputs[name] for name in run.settings.products if name in side_outputs)]
    files = tuple(m8r.File(name, temp=True) for name in paths)
    return files if side_outputs else files[0]
