"""The Radon operator of a time-invariant curve, in the frequency domain."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..dsp.spectra import Spectrum
from ..geometry import Axis, Geometry
from ..kernels import LANES
from .bank import MatrixBank
from .base import occupied_rows
from .power_sums import PowerSums, unaliased_limits
from .spectral import SpectralOperator, phasor

# Entries of L L' up to which their sines cost less than a way around them.
_FEW = 3000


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
        self._narrowed: tuple[object, ShiftOperator] | None = None
        self._sizes = abs(geometry.p.values).astype(np.float32)

    def forward_spectra(self, model: ndarray) -> ndarray:
        if not self.compiled:
            return MatrixBank(self._band_matrices, self.shape).apply(model)
        return self._sums.apply(model, adjoint=False)

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        if not self.compiled:
            return MatrixBank(self._band_matrices, self.shape).apply(data, adjoint=True)
        return self._sums.apply(data, adjoint=True)

    def matrices(self, hertz: ndarray, dtype: type = np.complex64) -> ndarray:
        """Return L at the given frequencies, as (frequencies, nx, np)."""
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

    def row_products(
        self, hertz: ndarray, traces: ndarray | slice = slice(None)
    ) -> tuple[ndarray, ndarray]:
        """Return the real K and the c for which L L' = diag(c) K diag(c)' without the cut-off."""
        p, turns = self.geometry.p, np.outer(hertz, self.geometry.g[traces])
        centres = np.exp(turns * (-2j * np.pi * (p.o + p.d * (p.n - 1) / 2)))
        if turns.size * turns.shape[1] < _FEW:
            return _dirichlet((turns[:, :, None] - turns[:, None]) * p.d, p.n), centres
        # K is sin(np a) / sin(a), a being a difference of angles: two outer products each.
        half = phasor(turns * (p.d / 2), np.complex128)
        whole = phasor(turns * (p.d * p.n / 2), np.complex128)
        above, below = (
            np.stack([z.imag, -z.real], 2) @ np.stack([z.real, z.imag], 1) for z in (whole, half)
        )
        k, x, y = np.nonzero(abs(below) < 1e-4)
        below[k, x, y] = 1
        above /= below
        above[k, x, y] = _dirichlet((turns[k, x] - turns[k, y]) * p.d, p.n)
        return above, centres

    def largest_power(self, hertz: float) -> float:
        """Estimate the largest eigenvalue of L L', as np times the most traces that look alike."""
        p, g = self.geometry.p, np.sort(self.geometry.g)
        alike = 1 / max(hertz * abs(p.d) * p.n, 1e-30)
        return p.n * float((np.searchsorted(g, g + alike, "right") - np.arange(len(g))).max())

    def uncut(self, hertz: ndarray) -> int:
        """Return at how many of these rising frequencies antialiasing leaves L whole."""
        steepest = int(self.geometry.g_step.argmax())
        return int(np.count_nonzero(self.limits(hertz, steepest) >= self._sizes.max()))

    def _band_matrices(self, block: slice) -> ndarray:
        return self.matrices(self.spectrum.hertz[block])

    def limits(self, hertz: ndarray, traces: int | slice = slice(None)) -> ndarray:
        """Return the largest abs(p) that is not aliased, as (frequencies, nx)."""
        return unaliased_limits(hertz, self.geometry.g_step[traces])

    def up_to(self, top: float) -> "ShiftOperator":
        return self._part(slice(0, self.geometry.p.n), top)

    def confined(
        self, traces: ndarray, wanted: ndarray, reach: float
    ) -> tuple["ShiftOperator", slice]:
        rows = occupied_rows(wanted)
        return self if rows == slice(0, len(wanted)) else self._part(rows, np.inf), rows

    def _part(self, rows: slice, top: float) -> "ShiftOperator":
        """Return the operator of these values of p and frequencies, on the same tau axis."""
        p, spectrum = self.geometry.p, self.spectrum
        geometry = replace(
            self.geometry, p=Axis(rows.stop - rows.start, p.o + p.d * rows.start, p.d)
        )
        lowest = spectrum.up_to(top)
        key = (rows.start, rows.stop, -(-lowest.size // LANES))
        if (last := self._narrowed) is None or last[0] != key:
            last = self._narrowed = (
                key,
                ShiftOperator(geometry, self.compiled, spectrum.lowest(LANES * key[2])),
            )
        return last[1]

    @cached_property
    def _sums(self) -> PowerSums:
        return PowerSums(self.geometry, self.spectrum, self.uncut(self.spectrum.hertz))


def _dirichlet(turns: ndarray, count: int) -> ndarray:
    """Return sin(pi count turns) / sin(pi turns)."""
    whole = np.rint(turns)
    near = (turns - whole) * np.pi + 1e-100
    values = np.sin(count * near) / np.sin(near)
    return values if count % 2 else values * (1 - 2 * (whole % 2))
