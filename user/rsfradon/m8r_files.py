"""The library on m8r.File objects, which are names of RSF files."""

import sys
from contextlib import closing
from typing import Any

import numpy as np

from .parameters import Program
from .settings import Settings


def is_m8r_file(value: object) -> bool:
    # m8r and rsf.api are the same code under two names, each with its own class.
    modules = [sys.modules[name] for name in ("m8r", "rsf.api") if name in sys.modules]
    return any(isinstance(value, module.File) for module in modules)


def run_on_files(program: Program, data: Any, parameters: dict[str, Any]) -> Any:
    """Results are temporary files, which m8r removes with their objects."""
    from .cli.ranks import Ranks
    from .cli.run import Run, write_named
    from .rsfio.reader import Input

    m8r = sys.modules[type(data).__module__]
    given, side_outputs, borrowed = dict(parameters), {}, []
    for parameter in program.parameters:
        value = given.get(parameter.name)
        if parameter.kind == "output" and value is True:
            given[parameter.name] = side_outputs[parameter.name] = str(m8r.Temp())
        elif parameter.kind.endswith("file") and value is not None:
            if isinstance(value, np.ndarray | list | tuple):
                value = m8r.File(np.asarray(value, np.float32))
                borrowed.append(value)
            given[parameter.name] = str(value)
    path = str(m8r.Temp())
    with closing(Run(Settings(program, given), {}, Input(str(data)))) as run:
        write_named(run, path, Ranks(may_use_mpi=False))
    paths = [path, *(side_outputs[name] for name in run.job.products if name in side_outputs)]
    files = tuple(m8r.File(name, temp=True) for name in paths)
    return files if side_outputs else files[0]
