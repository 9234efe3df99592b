"""The fastest operator for a geometry."""

from ..geometry import Geometry
from .apex import ApexOperator
from .base import RadonOperator
from .curved import CurvedOperator
from .planar import GridOperator, ScatteredOperator, grid_places
from .rho import RhoFiltered
from .shift import ShiftOperator
from .spectral import DenseOperator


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
