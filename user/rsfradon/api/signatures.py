"""The library's keywords, for help() and for type checkers.

python -m rsfradon.api.signatures > user/rsfradon/__init__.pyi
"""

import inspect
import textwrap
from collections.abc import Iterable
from dataclasses import fields

from ..options.common import CurveOptions, PanelOptions
from ..options.fields import Parameter
from ..options.program import Program
from ..options.programs import PROGRAMS, RADONAA

OPERATOR_KEYWORDS = [
    field.name for group in (CurveOptions, PanelOptions) for field in fields(group)
] + ["yoffset"]

_TYPES = {"bool": "bool", "int": "int", "float": "float", "output": "bool", "string": "str"}
_BY_NAME = {
    "moveout": "ArrayLike | Callable[[NDArray[Any]], ArrayLike]",
    "tfile": "ArrayLike | Mapping[str, ArrayLike]",
    "key": "str | Sequence[str]",
    "tnmo": "ArrayLike",
    "select": "str | Sequence[str]",
    "qc": "str | PathLike[str]",
}
_HOW_TO_CALL = """\
`data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading axes count
gathers, and masked samples are missing. A panel is (..., np, samples). Offsets are `offset=`,
or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs the curve, the axes and
the offsets again. An m8r.File gives an m8r.File. Where a keyword below speaks of a file, give
an array; where it speaks of writing, give True, and that array follows the result in a tuple."""
_STUB_HEAD = """\
# Made by python -m rsfradon.api.signatures from the declarations in options/.
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, overload

from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from .base.errors import RadonError as RadonError

__all__ = ["Radon", "RadonError", "drt", "radonaa", "radonsparse", "steer"]
__version__: str
"""


def annotation(parameter: Parameter) -> str:
    words = f"Literal[{', '.join(map(repr, parameter.choices))}]" if parameter.choices else ""
    kind = _BY_NAME.get(parameter.name) or _TYPES.get(parameter.kind, "ArrayLike")
    kind = "" if parameter.kind == "string" and words else kind
    return " | ".join(part for part in (kind, words, "None") if part).replace("'", '"')


def keywords(parameters: Iterable[Parameter]) -> str:
    """Return the keywords with their meanings, as NumPy's docstrings list them."""
    entries = (
        f"{p.name} : {annotation(p).removesuffix(' | None')}"
        + ("" if p.default is None else f", default {p.default!r}")
        + f"\n    {p.help}"
        for p in parameters
    )
    return "Parameters\n----------\n" + "\n".join(entries)


def docstring(program: Program) -> str:
    listed = keywords(program.parameters.values())
    return f"{program.summary} The program {program.name}.\n\n{_HOW_TO_CALL}\n\n{listed}"


def keyword_only(parameters: Iterable[Parameter]) -> list[inspect.Parameter]:
    named = inspect.Parameter.KEYWORD_ONLY
    return [inspect.Parameter(p.name, named, default=p.default) for p in parameters]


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
    body += _definition("__init__", first, taken, "None") + f'    """{keywords(taken)}\n    """\n'
    return "\n".join([*parts, "class Radon(LinearOperator):\n" + textwrap.indent(body, "    ")])


def _definition(name: str, first: str, parameters: Iterable[Parameter], result: str) -> str:
    named = ["t0: float | None = ...", *(f"{p.name}: {annotation(p)} = ..." for p in parameters)]
    lines = textwrap.wrap(
        " ".join(f"{one},".replace(" ", "\0") for one in named), 92, break_long_words=False
    )
    listed = textwrap.indent("\n".join([f"{first}, *,", *lines]).replace("\0", " "), "    ")
    return f"def {name}(\n{listed}\n) -> {result}:\n"


if __name__ == "__main__":
    print(stub(), end="")
