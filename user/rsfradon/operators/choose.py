"""The operator for a geometry: the fastest kind, kept for the gathers to come, or a refusal."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ..base.errors import Message, RadonError
from ..geometry import Geometry
from .base import RadonOperator
from .curved import CurvedOperator
from .expanded import Basis, ExpandedOperator
from .rho import RhoFiltered
from .shift import ShiftOperator
from .spectral import DenseOperator
from .third_axis import ApexOperator, GridOperator, ScatteredOperator, grid_places

# A hyperbola misses the record if it arrives this many record lengths, or seconds, late.
_MISSED_BY = 100
# Largest shift of a curve, in record lengths.
_MOST_RECORDS = 20
# A shift of up to this many samples is allowed on any record.
_MOST_SAMPLES = 20000


def radon_operator(geometry: Geometry, compiled: bool = True, rho: bool = False) -> RadonOperator:
    if rho:
        return RhoFiltered(radon_operator(geometry, compiled))
    if not geometry.in_frequency:
        return CurvedOperator(geometry)
    if geometry.by_velocity:
        return DenseOperator(geometry)
    if geometry.crossline:
        grid = grid_places(geometry)
        return GridOperator(geometry, *grid) if grid else ScatteredOperator(geometry)
    return ApexOperator(geometry) if geometry.apexes else ShiftOperator(geometry, compiled)


@dataclass(frozen=True, eq=False)
class OperatorCache:
    """A least-recently-used cache of operators. `maxsize` is the number that are kept.

    With `compiled=False` the operators use no kernels, which a small job would wait for.
    A `basis` that has no span takes that of each gather's own offsets.
    """

    basis: Basis = field(default_factory=Basis)
    maxsize: int = 1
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
        for oldest in list(self._kept)[: -self.maxsize]:
            self._kept.pop(oldest, None)
        return operator


def refuse_huge_shifts(geometry: Geometry) -> None:
    """Refuse shifts of many record lengths, which a wrong unit gives, and which pad without end."""
    time = geometry.time
    if geometry.curve.name == "hyperbolic":
        p, x = geometry.p, abs(geometry.offsets).max()
        middle = abs(p.o + p.d * (p.n // 2))
        slowness = 1 / middle if geometry.by_velocity else middle
        end = abs(time.o) + time.n * time.d
        if slowness * x > _MISSED_BY * max(end, 1):
            raise RadonError(
                "the hyperbolas miss the record; for them p is slowness, 1 / velocity, "
                "in the offsets' unit: not s/km with m"
            )
    if not geometry.shift_span / time.d < max(_MOST_RECORDS * time.n, _MOST_SAMPLES):
        far = abs(geometry.offsets).max()
        raise RadonError(
            Message(
                "curves shift by {:.3g} s on a record of {:g} s, too much to pad in memory; "
                "if p is moveout in seconds, give {x0}{:g}; if it is slowness, its unit is "
                "not s/km with m; if axis 1 is depth, give {d1}",
                geometry.shift_span,
                time.n * time.d,
                far,
            )
        )
