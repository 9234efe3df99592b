"""The transform of one kernel, and its inverses, frequency by frequency."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ...base.numbers import HALF_A_CYCLE, TINY_DOUBLE
from ...base.threads import parallel_map
from ...dsp.spectra import Spectrum
from ...operators.bank import MatrixBank, frequency_blocks
from .inverses import condition_numbers, dual_inverses, exact_inverses
from .matrices import from_phases, from_templates, made_real

# A mask is a far larger disturbance than rounding, and no edit needs a higher limit than this.
RCOND_FOR_MASKS = 0.2
# Below this condition number, an edit does not grow enough to be worth damping.
_HARMLESS = 30.0
# Singular values are kept from this multiple of an edit's share. Rounding to floats is no edit.
_MARGIN, _ROUNDING = 10.0, 1e-6


@dataclass(frozen=True, eq=False)
class Kernel:
    """A kernel has templates, or phases in samples and amplitudes.

    Those are (1 or N/2 + 1, slopes, traces). `steps` is the change of phase to the next trace, for
    antialiasing.
    """

    phases: ndarray | None = None
    templates: ndarray | None = None
    amplitudes: ndarray | None = None
    steps: ndarray | None = None
    shift: float = 0.0

    def matrices(self, bins: ndarray, length: int) -> ndarray:
        """Return the kernel's matrix R at each frequency.

        Parameters
        ----------
        bins : ndarray of int, shape (nf,)
            The frequency indices k.
        length : int
            The period N of the transform, in samples.

        Returns
        -------
        ndarray of complex, shape (nf, slopes, traces)
            The matrices.
        """
        if self.templates is not None:
            matrices = from_templates(self.templates, bins, length)
        else:
            assert self.phases is not None
            matrices = from_phases(_at(self.phases, bins), bins, length, self.shift)
        if self.amplitudes is not None:
            matrices *= _at(self.amplitudes, bins)
        if self.steps is not None:
            matrices *= self.steps * (bins / length)[:, None, None] <= HALF_A_CYCLE
        return made_real(matrices, bins, length, bool(self.shift))


def _at(table: ndarray, bins: ndarray) -> ndarray:
    return table if len(table) == 1 else table[bins]


@dataclass(frozen=True)
class Inversion:
    """An inverse is exact, dual or rho, and drops singular values below `rcond` of the largest.

    With `adapts`, that limit rises for a panel that has been edited.
    """

    method: str
    rcond: float
    damping: float
    adapts: bool = False


class Transform:
    """The transform is periodic in time.

    Gathers are (gathers, traces, N) and panels (gathers, slopes, N).
    """

    def __init__(
        self,
        kernel: Kernel,
        spectrum: Spectrum,
        shape: tuple[int, int],
        inversion: Inversion,
        keep: bool = False,
    ) -> None:
        self.kernel, self.spectrum, self.shape, self.inversion = kernel, spectrum, shape, inversion
        # Filled in as the inverses are built.
        self.conditions = np.zeros(spectrum.size)
        self._stack = MatrixBank(self._matrices, shape, keep)
        self._inverse = MatrixBank(self._inverses, shape[::-1], keep)
        # A unit-modulus kernel is as large at one frequency as at another; others may vanish.
        sample = spectrum.bins[:: max(1, spectrum.size // 8)]
        sizes = [np.linalg.norm(kernel.matrices(k[None], spectrum.nfft)) for k in sample]
        self._scale = float(max(sizes) / np.sqrt(min(shape)))

    def stack(self, gathers: ndarray) -> ndarray:
        """Apply R to gathers, (gathers, traces, N), which gives their panels."""
        return self._apply(self._stack, gathers, adjoint=False)

    def backproject(self, panels: ndarray) -> ndarray:
        """Apply R* to panels, (gathers, slopes, N), which gives blurred gathers."""
        return self._apply(self._stack, panels, adjoint=True)

    def invert(self, panels: ndarray) -> ndarray:
        """Apply the inverse of R to panels, (gathers, slopes, N), which gives their gathers."""
        return self._apply(self._inverse, panels, adjoint=False)

    def recover(self, panels: ndarray) -> tuple[ndarray, ndarray]:
        """Invert panels that may have been edited.

        An unedited panel lies in the range of R. What lies outside measures the edit, and the
        singular values that would raise it to the size of the gather are dropped.

        Parameters
        ----------
        panels : ndarray, shape (gathers, slopes, N)
            The panels.

        Returns
        -------
        tuple
            The gathers, (gathers, traces, N), and the rcond that was used for each.
        """
        gathers, least = self.invert(panels), self.inversion.rcond
        rconds = np.full(len(panels), least)
        if not self.inversion.adapts or self.conditions.max() < _HARMLESS:
            return gathers, rconds
        given = self.spectrum.analyse(panels)
        outside = given - self._stack.apply(self.spectrum.analyse(gathers), False)
        edits = np.linalg.norm(outside, axis=(1, 2))
        edits /= np.linalg.norm(given, axis=(1, 2)) + TINY_DOUBLE
        wanted = np.clip(_MARGIN * (edits - max(least, _ROUNDING)), least, RCOND_FOR_MASKS)
        # The limits are rounded up to a few values, so that gathers can share their inverses.
        halvings = np.floor(np.log2(RCOND_FOR_MASKS / wanted))
        rconds = np.where(wanted > least, RCOND_FOR_MASKS / 2**halvings, least)
        for rcond in set(rconds.tolist()) - {least}:
            how = replace(self.inversion, rcond=rcond)
            damped = Transform(self.kernel, self.spectrum, self.shape, how)
            gathers[rconds == rcond] = damped.invert(panels[rconds == rcond])
        return gathers, rconds

    def invert_backprojection(self, gathers: ndarray) -> ndarray:
        """Return the least panel whose backprojection is the gather.

        Parameters
        ----------
        gathers : ndarray, shape (gathers, traces, N)
            The gathers.

        Returns
        -------
        ndarray, shape (gathers, slopes, N)
            The panels.
        """
        return self._apply(self._inverse, gathers, adjoint=True)

    def measure_conditions(self) -> ndarray:
        def measure(block: slice) -> ndarray:
            return condition_numbers(self._matrices(block))

        return np.concatenate(
            parallel_map(measure, frequency_blocks(self.spectrum.size, self.shape))
        )

    def _apply(self, bank: MatrixBank, traces: ndarray, adjoint: bool) -> ndarray:
        return self.spectrum.synthesise(bank.apply(self.spectrum.analyse(traces), adjoint))

    def _matrices(self, block: slice) -> ndarray:
        return self.kernel.matrices(self.spectrum.bins[block], self.spectrum.nfft)

    def _inverses(self, block: slice) -> ndarray:
        matrices, how = self._matrices(block), self.inversion
        if how.method == "rho":
            return self._rho_filtered(matrices, self.spectrum.bins[block])
        limits = (how.rcond, how.damping, self._scale)
        inverses, self.conditions[block] = exact_inverses(matrices, *limits)
        return dual_inverses(matrices, *limits) if how.method == "dual" else inverses

    def _rho_filtered(self, matrices: ndarray, bins: ndarray) -> ndarray:
        """Return R* K of (1.2)-(1.6). The steps dp dq are the mixed difference of the phase."""
        assert self.kernel.phases is not None
        cell = abs(np.gradient(np.gradient(_at(self.kernel.phases, bins), axis=1), axis=2))
        frequency = (bins + self.kernel.shift) / self.spectrum.nfft
        power = abs(matrices) ** 2 if self.kernel.amplitudes is not None else np.ones(1)
        # Once the slopes span more than one period in wavenumber, abs(f) would count them twice.
        ramp = np.minimum(cell * frequency[:, None, None], 1 / self.shape[0])
        gain = ramp / np.where(power > 0, power, 1)
        return (matrices.conj() * gain).mT
