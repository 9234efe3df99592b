"""The plain operators as scipy.sparse.linalg.LinearOperator."""

import inspect
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.sparse.linalg import LinearOperator

from ..base.errors import PYTHON, RadonError
from ..base.threads import serial_blas
from ..geometry import Axis
from ..operators.base import RadonOperator
from ..operators.choose import radon_operator, refuse_huge_shifts
from ..options.program import Options
from ..options.programs import RADONAA
from ..survey.inputs import SideInputs
from ..survey.planning.axes import geometry_for, given_axes, tau_pads
from ..survey.tables.positions import NO_Y, shape_of_offset
from .held import numbers
from .help_pages import operator_docstring
from .signatures import OPERATOR_KEYWORDS, keyword_only

_SPELLING = replace(PYTHON, known={*OPERATOR_KEYWORDS, "offset", "dt", "t0"})


class Radon(LinearOperator):
    """The Radon operator, from panel to gather. `help_pages` writes its full description."""

    def __init__(
        self, nt: int, dt: float, offset: Any, *, t0: float | None = None, **parameters: Any
    ) -> None:
        with _SPELLING.of_errors(), closing(SideInputs(_SPELLING)) as opener:
            if strangers := parameters.keys() - set(OPERATOR_KEYWORDS):
                raise RadonError(f"the operator takes no {min(strangers)}=")
            if np.ndim(offset) != 1 or min(nt, len(offset)) < 1:
                raise RadonError("offset must be one list of numbers, and nt at least 1")
            given = RADONAA.checked({"d1": dt, "o1": t0 or 0.0, **parameters})
            options = RADONAA.resolve(given, {})
            time = Axis(nt, options.survey.o1 or 0.0, options.survey.d1 or 0.0)
            places, pads = _places(options, offset, opener), tau_pads(options, time) or (0, 0)
            axes = given_axes(options.panel)
            geometry = geometry_for(options, time, pads, places, axes, len(offset), is_written=True)
            refuse_huge_shifts(geometry)
        self._geometry, self._rho = geometry, options.curve.rho
        third = (geometry.third.n,) if geometry.third else ()
        self.p = geometry.p.values
        self.dims = (*third, geometry.p.n, geometry.tau.n)
        self.dimsd = len(offset), nt
        super().__init__(np.dtype(np.float32), (len(offset) * nt, geometry.rows * geometry.tau.n))

    @cached_property
    def _operator(self) -> RadonOperator:
        # A copy, which leaves behind whatever the geometry had worked out.
        return radon_operator(replace(self._geometry), rho=self._rho)

    def __getstate__(self) -> dict[str, Any]:
        """Return the state without the tables, which are large, and which joblib maps read-only."""
        return {name: value for name, value in vars(self).items() if name != "_operator"}

    def _matmat(self, panels: ndarray) -> ndarray:
        return _columns(self._operator.forward, panels, (self._geometry.rows, self.dims[-1]))

    def _rmatmat(self, gathers: ndarray) -> ndarray:
        return _columns(self._operator.adjoint, gathers, self.dimsd)

    def _matvec(self, panel: ndarray) -> ndarray:
        return self._matmat(panel.reshape(-1, 1))[:, 0]

    def _rmatvec(self, gather: ndarray) -> ndarray:
        return self._rmatmat(gather.reshape(-1, 1))[:, 0]


def _places(
    options: Options[Any], offset: Any, opener: SideInputs
) -> tuple[ndarray, ndarray | None]:
    """Return where the traces lie for the curve: at x or at the user's own g, and perhaps at y."""

    def by_trace(name: str, values: Any) -> ndarray:
        if len(found := numbers(name, values)) != len(offset):
            raise RadonError(
                f"{name} holds {len(found)} values; expected {len(offset)}, one a trace"
            )
        return found

    x, moveout, y = by_trace("offset", offset), options.curve.moveout, options.line.yoffset
    table = None if moveout is None or callable(moveout) else opener("moveout", moveout)
    shape = shape_of_offset(options.curve, table, [len(x)])
    if options.panel.is_3d and y is None:
        raise RadonError(NO_Y)
    x = shape(x) if shape else by_trace("moveout", moveout) if table else x
    return x, None if y is None else by_trace("yoffset", y)


def _describe_keywords() -> None:
    taken = [RADONAA.parameters[name] for name in OPERATOR_KEYWORDS]
    Radon.__module__, Radon.__doc__ = "rsfradon", operator_docstring(taken)
    first = list(inspect.signature(Radon.__init__).parameters.values())[:-1]
    Radon.__init__.__dict__["__signature__"] = inspect.Signature([*first, *keyword_only(taken)])


_describe_keywords()


def _columns(
    apply: Callable[[ndarray], ndarray], given: ndarray, shape: tuple[int, ...]
) -> ndarray:
    if np.iscomplexobj(given):
        return _columns(apply, given.real, shape) + 1j * _columns(apply, given.imag, shape)
    with serial_blas:
        result = apply(np.ascontiguousarray(given.T, np.float32).reshape(-1, *shape))
    return result.reshape(len(result), -1).T.astype(np.result_type(given, np.float32), copy=False)
