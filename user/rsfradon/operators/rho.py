"""The rho filter of a slant stack."""

import numpy as np
from numpy import ndarray

from ..dsp.spectra import Spectrum, fast_length
from .base import Gain, RadonOperator


class RhoFiltered(RadonOperator):
    """The stack is L' H, where H = sqrt(1 - (1 - 1/nt) z) is a causal half derivative.

    A stack and its way back then filter by about abs(f), as the inverse transform does.
    """

    def __init__(self, radon: RadonOperator) -> None:
        self.radon, self.geometry, self.spectrum = radon, radon.geometry, radon.spectrum
        nt = radon.geometry.time.n
        self._record = Spectrum.banded(nt, 1.0, fast_length(2 * nt), 0, np.inf)
        delay = np.exp(-2j * np.pi * self._record.hertz)
        self._half = np.sqrt(1 - (1 - 1 / nt) * delay).astype(np.complex64)

    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray:
        """Return H' L m, for panels (gathers, rows, ntau)."""
        return self._record.filter(self.radon.forward(model, gain), self._half.conj())

    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        """Return L' H d, for gathers (gathers, nx, nt)."""
        return self.radon.adjoint(self._record.filter(data, self._half), gain)
