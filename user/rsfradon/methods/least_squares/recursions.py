"""Damped least squares where nothing is cut off, by kernels that have a frequency in each lane."""

from itertools import groupby

import numpy as np
from numpy import ndarray

from ...base.threads import parallel_map, partition
from ...kernels import LANES
from ...kernels.native.loading import call
from ...operators.shift import ShiftOperator

# Beyond this many traces, a factor of L L' is far larger than the processor's caches.
_MOST_TRACES = 320
# Schur's recursion holds five digits if the least gap between the traces' angles, in turns, times
# the damping is above this.
_LEAST_APART = 3e-11
# Largest span of those angles, in turns, which keeps their tangents small.
_MOST_TURNS = 0.9


class Recursions:
    """The blocks `quick` take Schur's recursion on L L', and the rest Levinson's on L'L."""

    def __init__(self, operator: ShiftOperator, weights: ndarray, damping: ndarray) -> None:
        self._operator, self._weights, self._damping = operator, weights, damping
        self.quick = self._quick_blocks()

    def solve(self, spectra: ndarray, models: ndarray, count: int) -> None:
        """Solve the lowest blocks of frequencies by the recursions.

        Parameters
        ----------
        spectra : ndarray of complex, shape (gathers, nx, nf)
            The spectra of the gathers.
        models : ndarray of complex, shape (gathers, np, nf)
            The output.
        count : int
            The number of blocks, of `LANES` frequencies each.
        """
        geometry, spectrum = self._operator.geometry, self._operator.spectrum
        live, given = np.flatnonzero(self._weights), np.ascontiguousarray(spectra, np.complex64)
        traces = live, geometry.g[live], self._weights[live]
        axes = geometry.p.o, geometry.p.d, spectrum.hertz[0], spectrum.df
        arguments = given, models, *traces, *axes, np.resize(self._damping, LANES * count)

        def solve(part: slice) -> None:
            for is_quick, run in groupby(range(count)[part], lambda block: block in self.quick):
                name, blocks = "cauchy.solve" if is_quick else "toeplitz.solve", list(run)
                call(name, *arguments, blocks[0], blocks[-1] + 1)

        parallel_map(solve, partition(count))
        if not spectrum.hertz[0]:
            # All angles are equal there, and L holds only ones.
            squares = self._weights**2
            stacks = np.sum(spectra[..., 0] * squares, axis=1)
            models[..., 0] = (stacks / (geometry.p.n * squares.sum() + self._damping[0]))[:, None]

    def _quick_blocks(self) -> range:
        """Return the blocks in which the traces' angles are distinct, and within one turn."""
        operator, (nx, slopes) = self._operator, self._operator.shape
        g, hertz = np.sort(operator.geometry.g[self._weights > 0]), operator.spectrum.hertz
        if not operator.compiled or len(g) < 2 or nx > min(2 * slopes, _MOST_TRACES):
            return range(0)
        turns = hertz * abs(operator.geometry.p.d)
        damping = self._damping / self._weights.max() ** 2
        apart = turns * np.diff(g).min() * np.minimum(damping, 1)
        close = np.flatnonzero((apart < _LEAST_APART) & (hertz > 0))
        stop = min(operator.uncut(hertz), int(np.searchsorted(turns * (g[-1] - g[0]), _MOST_TURNS)))
        first = int(close[-1]) // LANES + 1 if len(close) else 0
        return range(first, -(-stop // LANES) if stop == len(hertz) else stop // LANES)
