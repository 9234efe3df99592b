"""Damped least squares: Guitton's (14)-(16), and conjugate gradients in the time domain."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np

from ...base.errors import Message, RadonError
from ...conditioning.traces import Traces
from ...geometry import Geometry
from ...operators.base import Pair
from ...operators.expanded import ExpandedOperator
from ...operators.shift import ShiftOperator
from ...options.common import TaskOptions
from ...options.methods import LeastSquaresOptions
from ...solvers.cg import conjugate_gradients
from ..base import FitTarget, Method, Needs, Solution, Workload, solve_and_revise
from ..dense import DenseProblem
from .by_frequency import FrequencySolver
from .stored_inverse import InverseStore

# On a time-domain operator the damping is this share of the diagonal, as in Liu's paper.
_TIME_DOMAIN_DAMPING = 0.01


class LeastSquares(Method[LeastSquaresOptions]):
    """m = (L' W^2 L + eps^2 + beta log(k + 1))^-1 L' W^2 d at each frequency index k.

    d is (nx, nt) and m (np, ntau), in the same units; W holds the trace weights. Gathers
    that can share an inverse have it stored. A time-domain L takes conjugate gradients.
    """

    Options = LeastSquaresOptions
    linear = True

    def __init__(self, options: LeastSquaresOptions, task: TaskOptions) -> None:
        super().__init__(options, task)
        self._store = InverseStore()

    def check(self, geometry: Geometry) -> None:
        if self.options.beta and not geometry.is_plain:
            raise RadonError(
                Message("{beta} needs a time-invariant curve on one p axis, and {interp:sinc}")
            )

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(5.0, batch=24) if geometry.is_plain else super().needs(geometry)

    def reserve(self, workload: Workload) -> float:
        return self._store.reserve(workload) if workload.geometry.is_plain else 0

    def solve_together(
        self, operator: ExpandedOperator, gathers: Sequence[FitTarget]
    ) -> list[Solution]:
        is_one_pass = not any(one.can_revise or one.traces.holes is not None for one in gathers)
        if is_one_pass and operator.geometry.is_plain:
            return self._by_frequency(operator, [gather.traces for gather in gathers])
        return super().solve_together(operator, gathers)

    def solve(self, operator: ExpandedOperator, gather: FitTarget) -> Solution:
        return solve_and_revise(partial(self._solve_one, operator), operator, gather)

    def _solve_one(self, operator: ExpandedOperator, traces: Traces) -> Solution:
        geometry, eps = operator.geometry, self.options.eps
        if geometry.is_plain:
            return self._by_frequency(operator, [traces])[0]
        data, weights = traces.by_trace()
        if geometry.is_dense:
            problem = DenseProblem(geometry, data, weights, eps, self.task.subtracts)
            return Solution(problem.reweighted(1, 0))
        radon, w = operator.radon, weights[:, None].astype(np.float32)
        pair = Pair(lambda m: w * radon.forward(m), lambda d: radon.adjoint(w * d))
        damping = _TIME_DOMAIN_DAMPING * float(np.sum(w**2)) if eps is None else eps**2
        return Solution(conjugate_gradients(pair, (w * data)[None], damping, self.options.niter))

    def _by_frequency(
        self, operator: ExpandedOperator, gathers: Sequence[Traces]
    ) -> list[Solution]:
        radon = cast(ShiftOperator, operator.radon)
        return FrequencySolver(radon, self.options, self._store, self.task).solve(gathers)
