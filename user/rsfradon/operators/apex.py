"""Time-invariant curves whose apex may lie at any of several offsets."""

import numpy as np
from numpy import ndarray

from ..geometry import Geometry
from .shift import ShiftOperator
from .spectral import SpectralOperator


class ApexOperator(SpectralOperator):
    """d(t, x) = sum over a and p of m(t - p g(x - a), p, a): one plain operator for each a."""

    def __init__(self, geometry: Geometry) -> None:
        super().__init__(geometry)
        self._parts = [ShiftOperator(part, spectrum=self.spectrum) for part in geometry.parts()]

    def forward_spectra(self, model: ndarray) -> ndarray:
        planes = np.split(model, len(self._parts), axis=1)
        data = self._parts[0].forward_spectra(planes[0])
        for part, plane in zip(self._parts[1:], planes[1:], strict=True):
            data += part.forward_spectra(plane)
        return data

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        return np.concatenate([part.adjoint_spectra(data) for part in self._parts], axis=1)
