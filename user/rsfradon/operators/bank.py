"""One matrix per frequency, applied to many gathers by matrix products."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from ..base.threads import blocks, parallel_map

# Matrix entries in one block of frequencies: a block stays in the processor's cache.
BLOCK_ENTRIES = 2**17
# Frequencies that are transposed together, so that whole cache lines move.
_TRANSPOSED = 32


def block_length(shape: tuple[int, int]) -> int:
    return max(1, BLOCK_ENTRIES // (shape[0] * shape[1]))


def frequency_blocks(count: int, shape: tuple[int, int]) -> list[slice]:
    return blocks(count, block_length(shape))


class MatrixBank:
    """A bank holds a matrix for each frequency.

    `build(block)` gives (frequencies, *shape). With `keep`, each is built once.
    """

    def __init__(
        self, build: Callable[[slice], ndarray], shape: tuple[int, int], keep: bool = False
    ) -> None:
        self.build, self.shape, self.keep = build, shape, keep
        self._kept: dict[int, ndarray] = {}

    def apply(self, spectra: ndarray, adjoint: bool = False) -> ndarray:
        """Multiply the spectra by the matrix of each frequency, or by its adjoint.

        Parameters
        ----------
        spectra : ndarray of complex, shape (gathers, columns, nf)
            The input.
        adjoint : bool
            Whether to apply the adjoint.

        Returns
        -------
        ndarray of complex, shape (gathers, rows, nf)
            The products. With `adjoint`, rows and columns change places.
        """
        gathers, _, count = spectra.shape
        result = np.empty((gathers, self.shape[adjoint], count), spectra.dtype)

        def multiply(run: list[slice]) -> None:
            whole = slice(run[0].start, min(run[-1].stop, count))
            vectors = np.ascontiguousarray(spectra[:, :, whole].transpose(2, 0, 1))
            products = np.empty((len(vectors), *result.shape[:2]), spectra.dtype)
            for block in run:
                at = slice(block.start - whole.start, block.stop - whole.start)
                matrices = self._matrices(block)[: count - block.start]
                if adjoint:
                    np.conjugate(vectors[at].conj() @ matrices, out=products[at])
                else:
                    np.matmul(vectors[at], matrices.mT, out=products[at])
            for gather in range(gathers):
                result[gather, :, whole] = products[:, gather].T

        # Whole blocks, so that a band cut short stores what a longer one can use.
        size = block_length(self.shape)
        small = blocks(-(-count // size) * size, size)
        together = -(-_TRANSPOSED // size)
        parallel_map(multiply, [small[part] for part in blocks(len(small), together)])
        return result

    def keep_block(self, block: slice, matrices: ndarray) -> None:
        """Store the matrices, (frequencies, rows, columns), of one block of frequencies."""
        self._kept[block.start] = matrices

    def _matrices(self, block: slice) -> ndarray:
        matrices = self._kept.get(block.start)
        if matrices is None:
            matrices = self.build(block)
            if self.keep:
                self._kept[block.start] = matrices
        return matrices
