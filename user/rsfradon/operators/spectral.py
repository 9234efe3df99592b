"""What the operators of time-invariant curves share: a matrix at each frequency."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.numbers import HALF_A_CYCLE
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from .bank import MatrixBank
from .base import Gain, RadonOperator

# Bytes of matrices up to which a dense operator keeps them.
MOST_KEPT = 2**27


class SpectralOperator(RadonOperator):
    """Such an operator goes to the frequency domain, applies a matrix there, and comes back.

    Models are (gathers, rows, ntau) and data (gathers, nx, nt); their spectra end in frequency. The
    parts of a larger operator are given its `spectrum`.
    """

    def __init__(
        self, geometry: Geometry, spectrum: Spectrum | None = None, compiled: bool = True
    ) -> None:
        self.geometry, self.shape = geometry, (len(geometry.offsets), geometry.rows)
        self.spectrum = spectrum or Spectrum.padded(geometry, compiled)
        self.data_spectrum = self.spectrum.of_record(geometry)

    @abstractmethod
    def forward_spectra(self, model: ndarray) -> ndarray:
        """Apply L at each frequency.

        Parameters
        ----------
        model : ndarray of complex, shape (gathers, rows, nf)
            The spectra of the panels.

        Returns
        -------
        ndarray of complex, shape (gathers, nx, nf)
            The spectra of the gathers.
        """

    @abstractmethod
    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Apply L' at each frequency.

        Parameters
        ----------
        data : ndarray of complex, shape (gathers, nx, nf)
            The spectra of the gathers.

        Returns
        -------
        ndarray of complex, shape (gathers, rows, nf)
            The spectra of the stacks.
        """

    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray:
        """Take panels (gathers, rows, ntau) through their spectra to gathers (gathers, nx, nt)."""
        spectra = self.forward_spectra(self.spectrum.analyse(model, gain))
        return self.data_spectrum.synthesise(spectra)

    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        """Take gathers (gathers, nx, nt) through their spectra to stacks (gathers, rows, ntau)."""
        spectra = self.adjoint_spectra(self.data_spectrum.analyse(data))
        return self.spectrum.synthesise(spectra, gain)


class DenseOperator(SpectralOperator):
    """L[x, row] = exp(-2 pi i f moveout), for slopes that are not evenly spaced."""

    def forward_spectra(self, model: ndarray) -> ndarray:
        """Multiply spectra (gathers, rows, nf) by the stored matrices."""
        return self._bank.apply(model)

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Multiply spectra (gathers, nx, nf) by the adjoints of the stored matrices."""
        return self._bank.apply(data, adjoint=True)

    def matrices(self, block: slice) -> ndarray:
        """Return L at these bins of the spectrum, as (frequencies, nx, rows)."""
        hertz = self.spectrum.hertz[block, None, None]
        matrices = phasor(hertz * self.geometry.moveouts.T, np.complex64)
        if self.geometry.antialias:
            matrices *= hertz * self.geometry.steps.T <= HALF_A_CYCLE
        return matrices

    @cached_property
    def _bank(self) -> MatrixBank:
        size = 8 * self.shape[0] * self.shape[1] * self.spectrum.size
        return MatrixBank(self.matrices, self.shape, keep=size <= MOST_KEPT)


def phasor(turns: ndarray, dtype: type) -> ndarray:
    """Return exp(-2 pi i turns).

    Whole turns are taken off first, so that single precision is enough.

    Parameters
    ----------
    turns : ndarray
        Phases in cycles.
    dtype : type
        The complex type of the result.

    Returns
    -------
    ndarray of complex
        The phasors, in the shape of `turns`.
    """
    values: ndarray = np.empty(turns.shape, dtype)
    angle = ((np.rint(turns) - turns) * (2 * np.pi)).astype(values.real.dtype)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values
