"""The programs as functions. Their signatures and docstrings come from the declarations."""

import inspect
from collections.abc import Callable
from typing import Any

from ..base.errors import PYTHON
from ..options.program import Program
from ..options.programs import DRT, RADONAA, RADONSPARSE, STEER
from .arrays import run_on_arrays
from .help_pages import docstring, for_python
from .m8r_files import is_m8r_file, run_on_files
from .signatures import keyword_only


def function_of(program: Program) -> Callable[..., Any]:
    def call(
        data: Any,
        dt: float | None = None,
        *,
        t0: float | None = None,
        progress: bool = False,
        **more: Any,
    ) -> Any:
        with PYTHON.of_errors():
            if is_m8r_file(data):
                return run_on_files(program, data, dt, t0, program.checked(more))
            return run_on_arrays(program, data, dt, t0 or 0.0, program.checked(more), progress)

    call.__name__ = call.__qualname__ = program.name.removeprefix("sf")
    call.__module__, call.__doc__ = "rsfradon", docstring(program)
    first = list(inspect.signature(call).parameters.values())[:-1]
    keywords = keyword_only(for_python(program))
    call.__dict__["__signature__"] = inspect.Signature([*first, *keywords])
    return call


radonaa, steer, radonsparse, drt = map(function_of, (RADONAA, STEER, RADONSPARSE, DRT))
