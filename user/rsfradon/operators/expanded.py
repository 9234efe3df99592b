"""Several panels for one gather, each with its own amplitude across offset."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..geometry import Curve, Geometry
from .base import Gain, RadonOperator


def tapers(position: ndarray, count: int) -> ndarray:
    """Return cos^2 tapers that sum to one.

    Parameters
    ----------
    position : ndarray, shape (n,)
        Positions on a scale on which the tapers peak at 0, 1, 2 and so on.
    count : int
        The number of tapers.

    Returns
    -------
    ndarray, shape (count, n)
        The value of each taper at each position.
    """
    distance = abs(np.clip(position, 0, count - 1) - np.arange(count)[:, None])
    return np.where(distance < 1, np.cos(distance * np.pi / 2) ** 2, 0)


@dataclass(frozen=True)
class Basis:
    """A basis has `count` amplitudes across `span`: "legendre" polynomials, or "patches"."""

    kind: str = "legendre"
    count: int = 1
    span: tuple[float, float] | None = None

    def spanning(self, geometry: Geometry) -> "Basis":
        """Return the basis across this geometry's offsets, unless it has a span already."""
        if self.span or self.count == 1:
            return self
        x = geometry.curve.fold(geometry.offsets)
        return replace(self, span=(float(x.min()), float(x.max())))

    def at(self, offsets: ndarray, curve: Curve) -> ndarray:
        """Return the amplitude of each basis function on each trace.

        The polynomials have unit mean square over the span. Under an even curve they are
        polynomials in offset squared, since AVO is even too.

        Parameters
        ----------
        offsets : ndarray, shape (nx,)
            The offsets of the traces.
        curve : Curve
            The curve, which says whether the sign of an offset counts.

        Returns
        -------
        ndarray, shape (count, nx)
            The amplitudes.
        """
        power = 2 if curve.family.even and self.kind == "legendre" else 1
        low, high = (end**power for end in self.span or (0.0, 1.0))
        position = (curve.fold(offsets) ** power - low) / ((high - low) or 1.0)
        if self.count == 1:
            return np.ones((1, len(offsets)))
        if self.kind == "patches":
            return tapers(position * (self.count - 1), self.count)
        polynomials = np.polynomial.legendre.legvander(2 * position - 1, self.count - 1)
        return (polynomials * np.sqrt(2 * np.arange(self.count) + 1)).T


class ExpandedOperator:
    """d(x) = sum over k of b_k(x) (L m_k)(x). Models are (gathers, k, np, nt)."""

    def __init__(self, radon: RadonOperator, basis: Basis) -> None:
        self.radon, self.geometry, self.spectrum = radon, radon.geometry, radon.spectrum
        self.basis = basis
        self.amplitudes = basis.at(self.geometry.offsets, self.geometry.curve).astype("f4")

    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray:
        """Predict gathers from their panels.

        Parameters
        ----------
        model : ndarray, shape (gathers, basis, rows, ntau)
            One panel for each basis function.
        gain : float or ndarray, shape (nf,)
            A zero-phase filter that is applied to the model.

        Returns
        -------
        ndarray, shape (gathers, nx, nt)
            The gathers.
        """
        parts = [self.radon.forward(panels, gain) for panels in model.swapaxes(0, 1)]
        if len(parts) == 1:
            return parts[0]
        return np.einsum("kx,kgxt->gxt", self.amplitudes, parts)

    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        """Stack gathers under each basis function.

        Parameters
        ----------
        data : ndarray, shape (gathers, nx, nt)
            The gathers.
        gain : float or ndarray, shape (nf,)
            A zero-phase filter that is applied to the model.

        Returns
        -------
        ndarray, shape (gathers, basis, rows, ntau)
            The stacks.
        """
        if len(self.amplitudes) == 1:
            return self.radon.adjoint(data, gain)[:, None]
        return np.stack([self.radon.adjoint(data * b[:, None], gain) for b in self.amplitudes], 1)

    def up_to(self, top: float) -> "ExpandedOperator":
        return ExpandedOperator(self.radon.up_to(top), self.basis)

    def confined(self, traces: ndarray, wanted: ndarray, reach: float) -> "ExpandedOperator":
        """Return the same expansion of `RadonOperator.confined`."""
        return ExpandedOperator(self.radon.confined(traces, wanted, reach), self.basis)

    @property
    def support(self) -> ndarray | None:
        return self.radon.support
