"""A curve of one family, with its parameters."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from .families import FAMILIES, Family

# Offsets within this share of the spread of each other are the same.
_SAME_OFFSET = 1e-6


@dataclass(frozen=True)
class Curve:
    """A curve is a family with its parameters, and its offsets count from `origin`.

    With x0=1, p is in plain units, wherever that is.
    """

    name: str = "linear"
    x0: float = 1.0
    scale: float = 0.0
    origin: float = 0.0

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    @property
    def x0_distance(self) -> float:
        return self.x0 if self.x0 == 1 else self.x0 - self.origin

    def shape(self, x: ndarray, p: ndarray) -> ndarray:
        """Return h(x) of the curve's family, with offsets counted from the origin.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.
        p : ndarray
            Values of p, which broadcast against `x`. A time-invariant curve ignores them.

        Returns
        -------
        ndarray
            h, in the shape to which `x` and `p` broadcast.
        """
        return self.family.shape(x - self.origin, p, self.scale)

    def slope(self, x: ndarray, p: ndarray) -> ndarray:
        """Return dh/dx of the curve's family, with offsets counted from the origin.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.
        p : ndarray
            Values of p, which broadcast against `x`. A time-invariant curve ignores them.

        Returns
        -------
        ndarray
            dh/dx, in the shape to which `x` and `p` broadcast.
        """
        return self.family.slope(x - self.origin, p, self.scale)

    def g(self, x: ndarray) -> ndarray:
        """Return the moveout per unit p of a time-invariant curve, which is 1 at x0.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.

        Returns
        -------
        ndarray, shape (nx,)
            g(x). The moveout of a curve is p g(x).
        """
        return self.shape(x, x) / self._at_x0()

    def g_step(self, x: ndarray) -> ndarray:
        """Return how much g changes from each trace to its neighbour.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.

        Returns
        -------
        ndarray, shape (nx,)
            abs(dg/dx) times the local trace spacing.
        """
        return abs(self.slope(x, x) / self._at_x0()) * self.spacing(x)

    def fold(self, x: ndarray) -> ndarray:
        """Return the offsets as the curve sees them. An even curve ignores their sign.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.

        Returns
        -------
        ndarray, shape (nx,)
            The offsets from the origin, or their absolute values.
        """
        return abs(x - self.origin) if self.family.even else x

    def spacing(self, x: ndarray) -> ndarray:
        """Return the local distance between distinct offsets, for any order and any repeats.

        Parameters
        ----------
        x : ndarray, shape (nx,)
            Offsets.

        Returns
        -------
        ndarray, shape (nx,)
            The spacing at each trace, in the unit of the offsets.
        """
        folded = self.fold(x)
        order = np.argsort(folded)
        ordered = folded[order]
        distinct = np.append(True, np.diff(ordered) > _SAME_OFFSET * np.ptp(ordered))
        spacing = np.zeros(len(x))
        if distinct.sum() > 1:
            spacing[order] = np.gradient(ordered[distinct])[np.cumsum(distinct) - 1]
        return spacing

    def _at_x0(self) -> ndarray:
        x0 = np.array(self.x0_distance)
        return self.family.shape(x0, x0, self.scale)
