"""The settings of one gather. Tables and headers have been read at its place."""

from dataclasses import dataclass

from ..conditioning.treatment import Treatment
from ..methods.base import Method
from ..operators.choose import OperatorCache
from ..separation.zones import Zone
from ..velocity.refine import Search
from .axes import Axes


@dataclass(frozen=True, eq=False)
class Settings:
    """The first five are the same for all gathers of a line, and the rest vary along it.

    `gives_gather_back` says that the whole panel is wanted, or its fit, and not a part of it.
    Without a `velocity` the gather is taken as it is. Without a `zone` nothing is separated.
    `curves` are those that result=filled may choose from, if the user has named none. The
    `velocity` is then one more thing to try.
    """

    method: Method[object]
    axes: Axes
    operators: OperatorCache
    treatment: Treatment
    gives_gather_back: bool
    velocity: Search | None = None
    zone: Zone | None = None
    curves: tuple[str, ...] = ()
