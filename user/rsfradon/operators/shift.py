"""The Radon operator of a time-invariant curve, in the frequency domain."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map, partition
from ..dsp.spectra import Spectrum
from ..geometry import Axis, Geometry
from ..kernels import LANES
from .bank import MatrixBank
from .spectral import SpectralOperator, phasor


class ShiftOperator(SpectralOperator):
    """L[x, p] = exp(-2 pi i f p g(x)) at each frequency f (Guitton's 6).

    With antialiasing, an entry is zero where f > 1 / (2 abs(p) dg(x)), dg being the
    change of g to the next trace (Guitton's 9). Models are (gathers, np, ntau) and
    data (gathers, nx, nt). `compiled=False` spares a short run the import of Numba.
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
        from ..kernels import shift

        return self._run(shift.forward, model, self.shape[0])

    def adjoint_spectra(self, data: ndarray) -> ndarray:
        if not self.compiled:
            return MatrixBank(self._band_matrices, self.shape).apply(data, adjoint=True)
        from ..kernels import shift

        return self._run(shift.adjoint, data, self.shape[1])

    def matrices(self, hertz: ndarray, dtype: type = np.complex64) -> ndarray:
        """L at the given frequencies, as (frequencies, nx, np)."""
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
        """Without the cut-off, L L' = diag(c) K diag(c)' with K real. Returns K and c."""
        p, turns = self.geometry.p, np.outer(hertz, self.geometry.g[traces])
        # K is sin(np a) / sin(a), a being a difference of angles: two outer products each.
        half = phasor(turns * (p.d / 2), np.complex128)
        whole = phasor(turns * (p.d * p.n / 2), np.complex128)
        above, below = (
            np.stack([z.imag, -z.real], 2) @ np.stack([z.real, z.imag], 1) for z in (whole, half)
        )
        k, x, y = np.nonzero(abs(below) < 1e-4)
        below[k, x, y] = 1
        above /= below
        apart = (turns[k, x] - turns[k, y]) * p.d
        near = apart - np.rint(apart)
        sign = 1 - 2 * (np.rint(apart) * (p.n - 1) % 2)
        above[k, x, y] = sign * p.n * np.sinc(p.n * near) / np.sinc(near)
        return above, phasor(turns * (p.o + p.d * (p.n - 1) / 2), np.complex128)

    def largest_power(self, hertz: float) -> float:
        """About the largest eigenvalue of L L': np times the most traces that look alike."""
        p, g = self.geometry.p, np.sort(self.geometry.g)
        alike = 1 / max(hertz * abs(p.d) * p.n, 1e-30)
        return p.n * float((np.searchsorted(g, g + alike, "right") - np.arange(len(g))).max())

    def uncut(self, hertz: ndarray) -> int:
        """At how many of these rising frequencies antialiasing leaves L whole."""
        steepest = int(self.geometry.g_step.argmax())
        return int(np.count_nonzero(self.limits(hertz, steepest) >= self._sizes.max()))

    def _band_matrices(self, block: slice) -> ndarray:
        return self.matrices(self.spectrum.hertz[block])

    def limits(self, hertz: ndarray, traces: int | slice = slice(None)) -> ndarray:
        """The largest abs(p) that is not aliased, as (frequencies, nx)."""
        rate = np.maximum(np.outer(hertz, self.geometry.g_step[traces]), 1e-30)
        # The margin keeps an entry that lies exactly on the cut-off, in any units.
        return (0.500001 / rate).astype(np.float32)

    def narrowed(self, rows: slice, top: float) -> "ShiftOperator":
        """For these values of p alone, and frequencies up to `top`, on the same tau axis."""
        p, spectrum = self.geometry.p, self.spectrum
        geometry = replace(
            self.geometry, p=Axis(rows.stop - rows.start, p.o + p.d * rows.start, p.d)
        )
        lowest = spectrum.lowest(int(np.searchsorted(spectrum.hertz, top)) + 1)
        key = (rows.start, rows.stop, -(-lowest.size // LANES))
        if (last := self._narrowed) is None or last[0] != key:
            last = self._narrowed = (
                key,
                ShiftOperator(geometry, self.compiled, spectrum.lowest(LANES * key[2])),
            )
        return last[1]

    @cached_property
    def _tables(self) -> tuple[ndarray, ndarray]:
        """Phases and limits as kernels.shift lays them out."""
        p, spectrum, nx = self.geometry.p, self.spectrum, self.shape[0]
        count, traces = -(-spectrum.size // LANES), -(-nx // 4) * 4
        bins = np.arange(count * LANES).reshape(count, 1, LANES) + spectrum.first
        hertz, g = bins / (spectrum.nfft * spectrum.dt), self.geometry.g[:, None]
        phases = np.zeros((count, traces, 2, 2, LANES), np.float32)
        for which, factor in enumerate((p.o, p.d)):
            # By block and by lane, which takes a sixteenth of the sines.
            turned = phasor(hertz[..., :1] * g * factor, np.complex128)
            turned = turned * phasor((hertz[0] - hertz[0, 0, 0]) * g * factor, np.complex128)
            phases[:, :nx, which, 0], phases[:, :nx, which, 1] = turned.real, turned.imag
        limits = np.zeros((count, traces, LANES), np.float32)
        if self.geometry.antialias:
            limits[:, :nx] = self.limits(hertz).reshape(count, LANES, nx).transpose(0, 2, 1)
        return phases.reshape(count, traces, -1), limits

    def _run(self, kernel: Callable[..., None], source: ndarray, rows: int) -> ndarray:
        phases, limits = self._tables
        result = np.empty((len(source), rows, self.spectrum.size), np.complex64)
        floats_in, floats_out = (
            np.ascontiguousarray(source, np.complex64).view("f4"),
            result.view("f4"),
        )
        tables = (phases, limits, self._sizes, self.geometry.antialias)

        def run(part: slice) -> None:
            for one_in, one_out in zip(floats_in, floats_out, strict=True):
                kernel(one_in, one_out, *tables, part.start, part.stop)

        parallel_map(run, partition(len(phases)))
        return result
