"""The plain operators as scipy.sparse.linalg.LinearOperator."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.sparse.linalg import LinearOperator

from .errors import RadonError
from .jobs.radon import RadonJob
from .library import array_job
from .operators.choose import radon_operator
from .parameters import RADONAA
from .threads import serial_blas

_PARAMETERS = {"np", "p0", "dp", "curve", "parab", "x0", "depth", "vel"}
_PARAMETERS |= {"aa", "interp", "fmin", "fmax", "interoff", "tpad"}


class Radon(LinearOperator):
    """d(t, x) = sum over p of m(t - p g(x), p), or its like for a time-variant curve.

    `matvec` takes a flattened panel of shape `dims`, (np, nt), to a flattened gather
    of shape `dimsd`, (traces, nt); `rmatvec` is its exact adjoint. Both compute in
    single precision. `parameters` are sfradonaa's for the curve, the p axis, the
    band, `aa` and `interp`, with the same defaults. `p` holds the p values.
    """

    def __init__(
        self, nt: int, dt: float, offset: Any, *, t0: float = 0.0, **parameters: Any
    ) -> None:
        for name in parameters.keys() - _PARAMETERS:
            raise RadonError(f"the operator takes no {name}=")
        if np.ndim(offset) != 1:
            raise RadonError("offset must be one list of numbers")
        blank = np.zeros((len(offset), nt), np.float32)
        job = array_job(RADONAA, blank, dt, t0, {"offset": offset, "inv": False, **parameters})
        assert isinstance(job, RadonJob)
        self._operator = radon_operator(job.geometry(job.offsets.take(0, 1)[0]))
        self.p, self.dims, self.dimsd = job.p.values, (job.p.n, job.tau.n), blank.shape
        super().__init__(np.dtype(np.float32), (blank.size, job.p.n * job.tau.n))

    def _matmat(self, panels: ndarray) -> ndarray:
        return _columns(self._operator.forward, panels, self.dims)

    def _rmatmat(self, gathers: ndarray) -> ndarray:
        return _columns(self._operator.adjoint, gathers, self.dimsd)

    def _matvec(self, panel: ndarray) -> ndarray:
        return self._matmat(panel.reshape(-1, 1))[:, 0]

    def _rmatvec(self, gather: ndarray) -> ndarray:
        return self._rmatmat(gather.reshape(-1, 1))[:, 0]


def _columns(
    apply: Callable[[ndarray], ndarray], given: ndarray, shape: tuple[int, ...]
) -> ndarray:
    if np.iscomplexobj(given):
        return _columns(apply, given.real, shape) + 1j * _columns(apply, given.imag, shape)
    with serial_blas():
        result = apply(np.ascontiguousarray(given.T, np.float32).reshape(-1, *shape))
    return result.reshape(len(result), -1).T.astype(np.result_type(given, np.float32), copy=False)
