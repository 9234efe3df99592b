"""Axes, curves, gathers, and all that defines the operator of one gather."""

from .axis import Axis, Function
from .curve import Curve
from .families import FAMILIES
from .gather import Gather
from .layout import Crossline, Geometry

__all__ = ["FAMILIES", "Axis", "Crossline", "Curve", "Function", "Gather", "Geometry"]
