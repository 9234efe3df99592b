"""The Radon operator of a time-invariant curve, in the frequency domain."""

from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..kernels import LANES
from .bank import MatrixBank
from .power_sums import PowerSums, unaliased_limits
from .spectral import SpectralOperator, phasor


class ShiftOperator(SpectralOperator):
    """L[x, p] = exp(-2 pi i f p g(x)) at each frequency f (Guitton's 6).

    With antialiasing, an entry is zero where f > 1 / (2 abs(p) dg(x)), dg being the
    change of g to the next trace (Guitton's 9). Models are (gathers, np, ntau) and
    data (gathers, nx, nt). `compiled=False` spares a small job the kernels.
    """

    def __init__(
        self, geometry: Geometry, compiled: bool = True, spectrum: Spectrum | None = None
    ) -> None:
        super().__init__(geometry, spectrum, compiled)
        self.compiled = compiled
        self._last_narrowed: ShiftOperator | None = None
        self._sizes = abs(geometry.p.values).astype(np.float32)

    def forward_spectra(self, model: ndarray) -> ndarray:
        """Apply L to spectra (gathers, np, nf), which gives (gathers, nx, nf)."""
        if not self.compiled:
            return MatrixBank(self._band_matrices, self.shape).apply(model)
        return self._sums.apply(model, adjoint=False)

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        """Apply L' to spectra (gathers, nx, nf), which gives (gathers, np, nf)."""
        if not self.compiled:
            return MatrixBank(self._band_matrices, self.shape).apply(data, adjoint=True)
        return self._sums.apply(data, adjoint=True)

    def matrices(self, hertz: ndarray, dtype: type = np.complex64) -> ndarray:
        """Return the matrix L at each of these frequencies.

        Parameters
        ----------
        hertz : ndarray, shape (nf,)
            Frequencies, in cycles per unit of time.
        dtype : type
            The complex type of the result.

        Returns
        -------
        ndarray of complex, shape (nf, nx, np)
            The matrices, with zeros where antialiasing cuts them.
        """
        p, g = self.geometry.p, self.geometry.g
        nx, slopes = len(g), p.n
        # exp(coarse + fine) needs 2 sqrt(np) exponentials for a row, in place of np.
        stride = int(np.ceil(np.sqrt(slopes)))
        turns = np.outer(hertz, g)[:, :, None]
        coarse = phasor(turns * p.values[::stride], dtype)
        fine = phasor(turns * (p.d * np.arange(stride)), dtype)
        matrices = (coarse[..., None] * fine[:, :, None]).reshape(len(hertz), nx, -1)[..., :slopes]
        limits = self.limits(hertz)
        if limits.min() < self._sizes.max():
            np.copyto(matrices, 0, where=self._sizes > limits[:, :, None])
        return matrices

    def largest_power(self, hertz: float) -> float:
        """Estimate the largest eigenvalue of L L', as np times the most traces that look alike."""
        p, g = self.geometry.p, np.sort(self.geometry.g)
        alike = 1 / max(hertz * abs(p.d) * p.n, TINY)
        return p.n * float((np.searchsorted(g, g + alike, "right") - np.arange(len(g))).max())

    def uncut(self, hertz: ndarray) -> int:
        """Count the frequencies at which antialiasing leaves L whole.

        Parameters
        ----------
        hertz : ndarray, shape (nf,)
            Rising frequencies.

        Returns
        -------
        int
            The number of the lowest frequencies that are not cut.
        """
        steepest = int(self.geometry.g_step.argmax())
        return int(np.count_nonzero(self.limits(hertz, steepest) >= self._sizes.max()))

    def _band_matrices(self, block: slice) -> ndarray:
        return self.matrices(self.spectrum.hertz[block])

    def limits(self, hertz: ndarray, traces: int | slice | ndarray = slice(None)) -> ndarray:
        """Return the largest abs(p) that is not aliased.

        Parameters
        ----------
        hertz : ndarray, shape (nf,)
            Frequencies, in cycles per unit of time.
        traces : int, slice or ndarray of int
            The traces, by default all.

        Returns
        -------
        ndarray, shape (nf, traces)
            The limit at each frequency on each trace.
        """
        return unaliased_limits(hertz, self.geometry.g_step[traces])

    def up_to(self, top: float) -> "ShiftOperator":
        # The gathers of a line mostly end in the same block of frequencies, and then share tables.
        count = LANES * -(-self.spectrum.up_to(top).size // LANES)
        spectrum, last = self.spectrum.lowest(count), self._last_narrowed
        if last is None or last.spectrum != spectrum:
            last = self._last_narrowed = ShiftOperator(self.geometry, self.compiled, spectrum)
        return last

    @cached_property
    def _sums(self) -> PowerSums:
        return PowerSums(self.geometry, self.spectrum, self.uncut(self.spectrum.hertz))
