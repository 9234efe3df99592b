"""Several panels for one gather, each with its own amplitude across offset."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..geometry import Curve, Geometry
from .base import Gain, RadonOperator


def tapers(position: ndarray, count: int) -> ndarray:
    """Return `count` cos^2 tapers centred on the positions 0, 1, 2, ... They sum to one."""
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
        """Return the amplitudes as (count, nx).

        The polynomials have unit mean square over the span. Under an even curve they are even too,
        as AVO is, and so are polynomials in offset squared.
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
        parts = [self.radon.forward(panels, gain) for panels in model.swapaxes(0, 1)]
        if len(parts) == 1:
            return parts[0]
        return np.einsum("kx,kgxt->gxt", self.amplitudes, parts)

    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        if len(self.amplitudes) == 1:
            return self.radon.adjoint(data, gain)[:, None]
        return np.stack([self.radon.adjoint(data * b[:, None], gain) for b in self.amplitudes], 1)

    def up_to(self, top: float) -> "ExpandedOperator":
        return ExpandedOperator(self.radon.up_to(top), self.basis)

    def confined(self, traces: ndarray, wanted: ndarray, reach: float) -> "ExpandedOperator":
        return ExpandedOperator(self.radon.confined(traces, wanted, reach), self.basis)

    @property
    def support(self) -> ndarray | None:
        return self.radon.support
