"""The library's keywords, for signatures and for type checkers.

python -m rsfradon.api.signatures > user/rsfradon/__init__.pyi
"""

import inspect
import textwrap
from collections.abc import Iterable
from dataclasses import fields

from ..options.common import CurveOptions, PanelOptions
from ..options.fields import Parameter
from ..options.programs import PROGRAMS, RADONAA
from .help_pages import annotation, docstring, operator_docstring

OPERATOR_KEYWORDS = [
    field.name for group in (CurveOptions, PanelOptions) for field in fields(group)
] + ["yoffset"]

_STUB_HEAD = """\
# Made by python -m rsfradon.api.signatures from the declarations in options/.
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, overload

from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from .api.reading import read_gathers as read_gathers
from .api.results import Demultiple as Demultiple
from .api.results import Panel as Panel
from .api.tasks import demultiple as demultiple
from .api.tasks import interpolate as interpolate
from .api.tasks import transform as transform
from .api.writing import write_gathers as write_gathers
from .base.errors import RadonError as RadonError
from .geometry.gather import RecordedGather as RecordedGather

__all__ = [
    "Demultiple", "Panel", "Radon", "RadonError", "RecordedGather", "demultiple", "drt",
    "interpolate", "radonaa", "radonsparse", "read_gathers", "steer", "transform", "write_gathers",
]
__version__: str
"""


def keyword_only(parameters: Iterable[Parameter]) -> list[inspect.Parameter]:
    named = inspect.Parameter.KEYWORD_ONLY
    return [inspect.Parameter(p.name, named, default=p.documented_default) for p in parameters]


def stub() -> str:
    """Return the type stub.

    Each function has one overload without side results, and one with them.
    """
    parts = [_STUB_HEAD]
    for name, program in PROGRAMS.items():
        first, parameters = "data: ArrayLike, dt: float | None = ...", program.parameters.values()
        plain = (p for p in parameters if p.kind != "output")
        parts.append("@overload\n" + _definition(name[2:], first, plain, "NDArray[Any]"))
        parts[-1] += textwrap.indent(f'"""{docstring(program)}\n"""\n', "    ")
        parts.append("@overload\n" + _definition(name[2:], first, parameters, "Any") + "    ...\n")
    taken = [RADONAA.parameters[name] for name in OPERATOR_KEYWORDS]
    first = "self, nt: int, dt: float, offset: ArrayLike"
    body = "p: NDArray[Any]\ndims: tuple[int, ...]\ndimsd: tuple[int, ...]\n"
    body += _definition("__init__", first, taken, "None")
    body += textwrap.indent(f'"""{operator_docstring(taken)}\n"""\n', "    ")
    return "\n".join([*parts, "class Radon(LinearOperator):\n" + textwrap.indent(body, "    ")])


def _definition(name: str, first: str, parameters: Iterable[Parameter], result: str) -> str:
    named = ["t0: float | None = ..."] + ["progress: bool = ..."] * (name != "__init__")
    named += [f"{p.name}: {annotation(p)} = ..." for p in parameters]
    lines = textwrap.wrap(
        " ".join(f"{one},".replace(" ", "\0") for one in named), 92, break_long_words=False
    )
    listed = textwrap.indent("\n".join([f"{first}, *,", *lines]).replace("\0", " "), "    ")
    return f"def {name}(\n{listed}\n) -> {result}:\n"


if __name__ == "__main__":
    print(stub(), end="")
