"""Axes, and functions that are picked along one."""

from dataclasses import dataclass
from typing import NamedTuple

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


class Function(NamedTuple):
    """A function is linear between its `values` at the rising `knots`, and constant beyond."""

    knots: ndarray
    values: ndarray

    def at(self, points: ndarray) -> ndarray:
        """Return the function's values at these points.

        Parameters
        ----------
        points : ndarray
            Arguments in the unit of the knots.

        Returns
        -------
        ndarray
            The values, in the shape of `points`.
        """
        return np.asarray(np.interp(points, self.knots, self.values))

    def thinned(self, tolerance: float, most: int) -> "Function":
        """Return as few of its knots as keep it within this share, and `most` at most."""
        kept = np.zeros(len(self.knots), bool)
        kept[[0, -1]] = True
        while True:
            thin = Function(self.knots[kept], self.values[kept])
            errors = abs(thin.at(self.knots) / self.values - 1)
            if errors.max() <= tolerance or len(thin.knots) >= most:
                return thin
            kept[errors.argmax()] = True
