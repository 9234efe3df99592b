"""The operators of a line, of which the last few are kept for the gathers to come."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ..geometry import Geometry
from ..geometry.limits import refuse_huge_shifts
from .choose import radon_operator
from .expanded import Basis, ExpandedOperator


@dataclass(frozen=True, eq=False)
class Operators:
    """This builds operators, and keeps so `many`. `compiled=False` spares a small job the kernels.

    A `basis` that has no span takes that of each gather's own offsets.
    """

    basis: Basis = field(default_factory=Basis)
    many: int = 1
    compiled: bool = True
    rho: bool = False
    _kept: dict[Hashable, ExpandedOperator] = field(default_factory=dict, init=False)

    def of(self, geometry: Geometry, basis: Basis | None = None) -> ExpandedOperator:
        basis = (basis or self.basis).spanning(geometry)
        key = geometry.key, basis
        if (operator := self._kept.pop(key, None)) is None:
            refuse_huge_shifts(geometry)
            operator = ExpandedOperator(radon_operator(geometry, self.compiled, self.rho), basis)
        self._kept[key] = operator
        for oldest in list(self._kept)[: -self.many]:
            self._kept.pop(oldest, None)
        return operator
