"""Geometries that cannot be meant."""

from ..base.errors import RadonError
from .layout import Geometry

# A hyperbola misses the record if it arrives so many records, or seconds, late.
_MISSED_BY = 100
# Curves may shift by so many records, or by so many samples if that is more.
_MOST_RECORDS, _MOST_SAMPLES = 20, 20000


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
            f"curves shift by {geometry.shift_span:.3g} s on a record of {time.n * time.d:g} s, "
            f"too much to pad in memory; if p is moveout in seconds, give x0={far:g}; "
            "if it is slowness, its unit is not s/km with m; if axis 1 is depth, give d1="
        )
