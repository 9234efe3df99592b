"""The least-squares inverse of one geometry, for gathers that lack different traces."""

import threading

import numpy as np
from numpy import ndarray

from ..base.threads import parallel_map
from ..geometry import Geometry
from ..operators.bank import MatrixBank, frequency_blocks
from .normal_equations import NormalEquations


def serves_dead_traces(traces: int, geometry: Geometry) -> bool:
    return traces < 1.5 * geometry.p.n


def stored_bytes(problem: NormalEquations) -> int:
    """With G, if there is room for dead traces at all."""
    operator, (nx, slopes) = problem.operator, problem.operator.shape
    columns = slopes + nx * serves_dead_traces(nx, operator.geometry)
    return 8 * nx * columns * (operator.spectrum.size - problem.quick_stop)


class StoredInverse:
    """M = L' G with G = (L L' + damping)^-1. Each block of frequencies is built on first use.

    It serves the frequencies from the problem's `quick_stop`.

    Leaving out the traces S is the same as filling them so that (G d) is zero on S: a small
    solve at each frequency. G is only built for a line that has dead traces.
    """

    def __init__(self, problem: NormalEquations) -> None:
        self._problem, (nx, slopes), start = problem, problem.operator.shape, problem.quick_stop
        self.nbytes = stored_bytes(problem)
        self._bank = MatrixBank(
            lambda block: problem.inverses(self._bins(block)), (slopes, nx), True
        )
        self._blocks = frequency_blocks(problem.operator.spectrum.size - start, (slopes, nx))
        self._duals: ndarray | None = None
        self._known, self._lock = 0, threading.Lock()

    def apply(self, spectra: ndarray, dead: list[ndarray]) -> ndarray:
        """Spectra (gathers, nx, its lowest frequencies), which are overwritten, to models."""
        count = spectra.shape[2]
        if any(map(len, dead)):
            self._build_duals(count)
            parallel_map(lambda i: self._fill(spectra[i], dead[i]), range(len(spectra)))
        return self._bank.apply(spectra)

    def _bins(self, block: slice) -> slice:
        start = self._problem.quick_stop
        return slice(block.start + start, block.stop + start)

    def _fill(self, spectra: ndarray, dead: ndarray) -> None:
        if len(dead):
            assert self._duals is not None
            rows = self._duals[: spectra.shape[1], dead]
            missing = np.linalg.solve(
                rows[..., dead], rows @ np.ascontiguousarray(spectra.T)[..., None]
            )
            spectra[dead] = -missing[..., 0].T

    def _build_duals(self, count: int) -> None:
        with self._lock:
            if self._duals is None:
                nx = self._problem.operator.shape[0]
                self._duals = np.empty((self._blocks[-1].stop, nx, nx), np.complex64)
            wanted = [block for block in self._blocks if self._known <= block.start < count]
            parallel_map(self._build_both, wanted)
            self._known = max([self._known, *(block.stop for block in wanted)])

    def _build_both(self, block: slice) -> None:
        assert self._duals is not None
        inverse, dual = self._problem.inverses_and_duals(self._bins(block))
        self._bank.keep_block(block, inverse)
        self._duals[block] = dual
