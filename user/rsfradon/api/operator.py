"""The plain operators as scipy.sparse.linalg.LinearOperator."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.sparse.linalg import LinearOperator

from ..base.errors import RadonError
from ..base.threads import serial_blas
from ..operators.base import RadonOperator
from ..operators.choose import radon_operator
from ..options.programs import RADONAA
from ..survey.jobs.radon import RadonJob
from .arrays import array_job
from .help_pages import operator_docstring
from .signatures import OPERATOR_KEYWORDS, keyword_only


class Radon(LinearOperator):
    """The Radon operator, from panel to gather. `help_pages` writes its full description."""

    def __init__(
        self, nt: int, dt: float, offset: Any, *, t0: float | None = None, **parameters: Any
    ) -> None:
        if strangers := parameters.keys() - set(OPERATOR_KEYWORDS):
            raise RadonError(f"the operator takes no {min(strangers)}=")
        if np.ndim(offset) != 1:
            raise RadonError("offset must be one list of numbers")
        blank = np.zeros((len(offset), nt), np.float32)
        given = RADONAA.checked({"offset": offset, "inv": False, **parameters})
        job = array_job(RADONAA, blank, dt, t0 or 0.0, given)
        assert isinstance(job, RadonJob)
        geometry = self._geometry = job.first_geometry()
        self._rho = job.options.curve.rho
        third = (geometry.third.n,) if geometry.third else ()
        self.p = geometry.p.values
        self.dims = (*third, geometry.p.n, geometry.tau.n)
        self.dimsd = blank.shape
        super().__init__(np.dtype(np.float32), (blank.size, geometry.rows * geometry.tau.n))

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
