"""Axes."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray


@dataclass(frozen=True)
class Axis:
    """An axis has n samples from the origin o, at the step d."""

    n: int
    o: float = 0.0
    d: float = 1.0

    @property
    def values(self) -> ndarray:
        return self.o + self.d * np.arange(self.n)


@dataclass(frozen=True)
class ListedAxis(Axis):
    """The values of this axis are listed, since they leave the step d at its ends."""

    listed: tuple[float, ...] = ()

    @property
    def values(self) -> ndarray:
        return np.array(self.listed)
