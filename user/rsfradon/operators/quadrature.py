"""Fewer traces that pose the same least-squares problem at a low frequency.

Across the spread, every curve is then nearly a polynomial in g. Gauss's quadrature for the
traces' own positions and weights gives as many virtual traces as that has terms.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..kernels import LANES

# Virtual traces pay only if they are under this share of the distinct real ones.
_WORTH_REPLACING = 0.8
# A wave of a radians takes a + 2.5 a^(1/3) + 2 Chebyshev terms for four digits.
_MORE_TERMS = 2.5


class VirtualTraces(NamedTuple):
    """Virtual traces have positions and weights of their own.

    `projection` (virtual, real) takes weighted data to weighted virtual data, or is None.
    """

    g: ndarray
    weights: ndarray
    projection: ndarray | None

    def projected(self, spectra: ndarray) -> tuple[ndarray, ndarray]:
        """Project weighted spectra onto the virtual traces.

        Parameters
        ----------
        spectra : ndarray of complex, shape (nf, nx)
            The weighted spectra of the real traces.

        Returns
        -------
        tuple of ndarray
            The virtual spectra, (nf, virtual traces), and the energy that they leave out, (nf,).
        """
        if self.projection is None:
            return spectra, np.zeros(len(spectra))
        # The projection is real, so it takes real and imaginary parts as columns of their own.
        columns = np.ascontiguousarray(spectra.T).view(np.float64)
        virtual = (self.projection @ columns).view(np.complex128).T
        left_out = np.vecdot(spectra, spectra).real - np.vecdot(virtual, virtual).real
        return virtual, np.maximum(left_out, 0)


class Quadrature:
    """The quadrature places virtual traces for real ones at `g`."""

    def __init__(self, g: ndarray, weights: ndarray) -> None:
        self._g, self._weights = g, weights
        self._basis = (weights / np.linalg.norm(weights))[None]
        self._most = int(_WORTH_REPLACING * len(np.unique(g)))
        self._made: dict[int, VirtualTraces] = {}

    def counts(self, hertz: ndarray, reach: float) -> ndarray:
        """Return the number of virtual traces that each frequency needs for four digits.

        Parameters
        ----------
        hertz : ndarray, shape (nf,)
            Frequencies, in cycles per unit of time.
        reach : float
            The largest abs(p), counted from the middle of the axis.

        Returns
        -------
        ndarray of int, shape (nf,)
            The numbers.
        """
        angle = np.pi * hertz * reach * np.ptp(self._g)
        needed = LANES * np.ceil((angle + _MORE_TERMS * np.cbrt(angle) + 2) / LANES).astype(int)
        return np.where(needed <= self._most, needed, len(self._g))

    def traces(self, count: int) -> VirtualTraces:
        if count == len(self._g):
            return VirtualTraces(self._g, self._weights, None)
        if count not in self._made:
            basis = self._polynomials(count)
            nodes, vectors = np.linalg.eigh((basis * self._g) @ basis.T)
            projection = vectors.T @ basis
            self._made[count] = VirtualTraces(nodes, projection @ self._weights, projection)
        return self._made[count]

    def _polynomials(self, count: int) -> ndarray:
        """Return orthonormal polynomials times the weights, by Lanczos's recursion."""
        basis, position = self._basis, self._g - self._g.mean()
        if (known := len(basis)) < count:
            basis = np.resize(basis, (count, len(position)))
            for k in range(known, count):
                new = position * basis[k - 1]
                for _ in range(2):
                    new -= (basis[:k] @ new) @ basis[:k]
                basis[k] = new / (np.sqrt(new @ new) or 1.0)
            self._basis = basis
        return basis[:count]


def quadrature_for(g: ndarray, weights: ndarray) -> Quadrature:
    """Return the quadrature of these traces. A streamer line has the same few again and again.

    Parameters
    ----------
    g : ndarray, shape (nx,)
        The positions of the traces on the curve.
    weights : ndarray, shape (nx,)
        The weights of the traces.

    Returns
    -------
    Quadrature
        The quadrature, from a cache if it was made before.
    """
    return _kept(tuple(g.tolist()), tuple(weights.tolist()))


@lru_cache(8)
def _kept(g: tuple[float, ...], weights: tuple[float, ...]) -> Quadrature:
    return Quadrature(np.array(g), np.array(weights))
