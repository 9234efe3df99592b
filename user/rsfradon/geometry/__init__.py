"""Axes, curves, gathers, and all that defines the operator of one gather."""

from .axis import Axis
from .curve import Curve
from .families import FAMILIES
from .gather import Gather
from .layout import Geometry

__all__ = ["FAMILIES", "Axis", "Curve", "Gather", "Geometry"]
