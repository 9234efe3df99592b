"""The docstrings of the programs' functions, made from their parameters' declarations."""

import textwrap
from collections.abc import Iterable

from ..base.errors import PYTHON, Message
from ..options.fields import Parameter
from ..options.program import Program
from ..options.programs import CARY, GUITTON

_TYPES = {"bool": "bool", "int": "int", "float": "float", "output": "bool", "string": "str"}
_BY_NAME = {
    "moveout": "ArrayLike | Callable[[NDArray[Any]], ArrayLike]",
    "tfile": "ArrayLike | Mapping[str, ArrayLike]",
    "key": "str | Sequence[str]",
    "tnmo": "ArrayLike",
    "select": "str | Sequence[str]",
    "qc": "str | PathLike[str]",
}
# These mean nothing for arrays. They are still taken, but not shown.
_OF_FILES = "io", "resume"
# These are listed first, and the rest under "Other Parameters".
_USUAL = "offset", "result", "adj", "curve", "x0", "np", "p0", "dp", "pcut", "vnmo"

_FIRST = """\
data : array_like or m8r.File
    Gathers, (..., traces, samples), or with ``adj=False`` panels, (..., np, samples). Leading axes
    count gathers, and masked samples are missing. An array remembers nothing, so ``adj=False``
    needs the curve, the axes and the offsets again.
dt : float
    The sample interval in seconds.
t0 : float, optional
    The time of the first sample in seconds.
progress : bool, optional
    Whether to show a progress bar."""
_RETURNS = """\
Returns
-------
result : ndarray or m8r.File
    What `result` names: by default the panel, (..., np, samples). An m8r.File gives an m8r.File.
*sides : ndarray
    Each side result that was asked for with True. The return value is then a tuple.

Raises
------
RadonError
    If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

See Also
--------
demultiple, transform, interpolate : The usual tasks, with few keywords and named results."""
_A_GATHER = """\
>>> import numpy as np, rsfradon
>>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
>>> def event(tau, moveout):
...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
...     return (1 - 2 * phase) * np.exp(-phase)
>>> gather = event(0.3, 0) + event(0.5, 0.2)"""
_DEMULTIPLE = """\
>>> axis = dict(offset=x, curve="parabolic", x0=2000, np=81, p0=-0.1, dp=0.005)
>>> rsfradon.{name}(gather, 0.004, **axis).shape
(81, 250)
>>> primaries = rsfradon.{name}(gather, 0.004, pcut=0.08, result="signal", **axis)
>>> bool(np.std(primaries - event(0.3, 0)) < 0.2 * np.std(gather))
True"""
_ROUND_TRIP = """\
>>> stack = rsfradon.drt(gather)
>>> bool(np.allclose(rsfradon.drt(stack, adj=False, nx=40), gather))
True"""
_OPERATOR = """\
The Radon operator, as a ``scipy.sparse.linalg.LinearOperator`` from panel to gather.

It is d(t, x) = sum over p of m(t - p g(x), p), or its like for a time-variant curve. ``matvec``
takes a flattened panel to a flattened gather, and ``rmatvec`` is its exact adjoint. Both compute
in single precision. It is antialiased only with ``aa=True``.

Parameters
----------
nt : int
    The number of samples in a trace.
dt : float
    The sample interval in seconds.
offset : array_like
    The offset of each trace.
t0 : float, optional
    The time of the first sample in seconds.
{keywords}

Attributes
----------
p : ndarray
    The values of p.
dims : tuple of int
    The shape of a panel, ([npy or na,] np, samples).
dimsd : tuple of int
    The shape of a gather, (traces, samples).

References
----------
{references}

Examples
--------
>>> import numpy as np, rsfradon
>>> operator = rsfradon.Radon(100, 0.004, [0, 10, 20], np=5, p0=0, dp=4e-4, aa=False)
>>> panel = np.zeros(operator.dims)
>>> panel[2, 50] = 1
>>> (operator @ panel.ravel()).reshape(operator.dimsd).argmax(axis=1)
array([50, 52, 54])"""


def for_python(program: Program) -> list[Parameter]:
    """Return the parameters that a function shows, the usual ones first."""
    usual = [program.parameters[name] for name in _USUAL if name in program.parameters]
    return usual + [p for p in program.parameters.values() if p.name not in _USUAL + _OF_FILES]


def docstring(program: Program) -> str:
    name, parameters = program.name.removeprefix("sf"), for_python(program)
    example = _ROUND_TRIP if name == "drt" else _DEMULTIPLE.format(name=name)
    sections = (
        program.summary,
        f"This is the program ``{program.name}``, with all its parameters.",
        f"Parameters\n----------\n{_FIRST}\n{_listed(p for p in parameters if p.name in _USUAL)}",
        _RETURNS,
        f"Other Parameters\n{'-' * 16}\n{_listed(p for p in parameters if p.name not in _USUAL)}",
        f"References\n----------\n{_references(program.papers)}",
        f"Examples\n--------\n{_A_GATHER}\n{example}",
    )
    return "\n\n".join(sections)


def operator_docstring(parameters: Iterable[Parameter]) -> str:
    return _OPERATOR.format(keywords=_listed(parameters), references=_references([CARY, GUITTON]))


def annotation(parameter: Parameter) -> str:
    words = f"Literal[{', '.join(map(repr, parameter.choices))}]" if parameter.choices else ""
    kind = _BY_NAME.get(parameter.name) or _TYPES.get(parameter.kind, "ArrayLike")
    kind = "" if parameter.kind == "string" and words else kind
    return " | ".join(part for part in (kind, words, "None") if part).replace("'", '"')


def _listed(parameters: Iterable[Parameter]) -> str:
    """Return the keywords with their meanings, as NumPy's docstrings list them."""
    lines = []
    for one in parameters:
        meaning, default = PYTHON.text(Message(one.help)), one.documented_default
        meaning += " If True, this is returned too." if one.kind == "output" else ""
        kind = annotation(one).removesuffix(" | None").replace("ArrayLike", "array_like")
        usual = "optional" if default is None else f"default {default!r}"
        lines.append(f"{one.name} : {kind}, {usual}")
        lines += textwrap.wrap(meaning, 96, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


def _references(papers: Iterable[str]) -> str:
    return "\n\n".join(textwrap.fill(paper, 96) for paper in papers)
