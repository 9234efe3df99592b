"""The faster operator for a geometry."""

from ..geometry import Geometry
from .base import RadonOperator
from .curved import CurvedOperator
from .shift import ShiftOperator


def radon_operator(geometry: Geometry, compiled: bool = True) -> RadonOperator:
    if geometry.in_frequency:
        return ShiftOperator(geometry, compiled)
    return CurvedOperator(geometry)
