"""Sparse panels by reweighted least squares."""

from functools import partial
from types import MappingProxyType

import numpy as np

from ...conditioning.traces import Traces
from ...geometry import Geometry
from ...operators.expanded import Basis, ExpandedOperator
from ...options.methods import SparseOptions
from ..base import FitTarget, Method, Needs, Solution, WarmStart, solve_and_revise
from ..dense import DenseProblem
from .following import solve_from_last
from .inversion import SparseInversion
from .schedule import VARIANTS, variant

# By frequency, the weights are abs(m) to this power for each penalty.
_POWERS = {"auto": 1.5, "cauchy": 2.0, "l1": 1.0}


class Sparse(Method[SparseOptions]):
    """m = W x, where x minimizes |T (L W x - d)|^2 + damping |x|^2, and W follows the last m.

    That is (9) of the GeoConvention paper. d is (nx, nt) and m (order, np, ntau). T holds the
    data weights, which are zero on muted samples. priors.py gives W.
    """

    Options = SparseOptions
    for_spectra = MappingProxyType({"sparse": "p"})

    @property
    def basis(self) -> Basis:
        return Basis("legendre", self.options.order, self.options.xspan)

    @property
    def tunes_itself(self) -> bool:
        options = self.options
        return options.eps is None and not (options.spike or options.prange)

    @property
    def follows(self) -> bool:
        return self.tunes_itself and variant(self.options) is VARIANTS["taup"]

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=14.0, kernels=True)

    def solve(self, operator: ExpandedOperator, gather: FitTarget) -> Solution:
        geometry, options = operator.geometry, self.options
        if not gather.traces.data.any():
            return Solution(np.zeros((operator.basis.count, geometry.rows, geometry.tau.n), "f4"))
        if geometry.is_dense and options.sparse == "p" and not options.prange:
            return solve_and_revise(partial(self._by_frequency, operator), operator, gather)
        return SparseInversion(options, operator, gather, self.task.subtracts).afresh()

    def solve_from(
        self, last: WarmStart, operator: ExpandedOperator, gather: FitTarget
    ) -> Solution:
        if not gather.traces.data.any():
            return self.solve(operator, gather)
        return solve_from_last(last, self.options, operator, gather, self.task.subtracts)

    def _by_frequency(self, operator: ExpandedOperator, traces: Traces) -> Solution:
        problem = DenseProblem(
            operator.geometry, *traces.by_trace(), self.options.eps, self.task.subtracts
        )
        return Solution(problem.reweighted(self.options.nouter, _POWERS[self.options.penalty]))
