"""The compiled loops. Call them through `native.loading.call`: their modules import Numba."""

import numpy as np
from numpy import ndarray

# Width of the kernels' vectors. Here, so that callers can pad to it without Numba.
LANES = 16
# The bell of `gridded` is I0(BELL_SHAPE sqrt(1 - u^2)), with u from -1 to 1 over so many cells.
BELL_CELLS, BELL_SHAPE = 7, 16.2
# The taus that `curves` takes at a time.
TAU_BLOCK = LANES - 1
# All of them, the slowest to compile first.
KERNELS = (
    *("steering.sweep_single", "steering.sweep_double", "antialiased.solve", "cauchy.solve"),
    *("fft.transform", "gridded.apply", "toeplitz.solve", "linear.apply", "sinc.apply"),
    *("shift.adjoint", "shift.forward", "filters.convolve", "filters.less_triangles"),
    *("gridded.tabulate", "shift.tabulate", "probe.echo"),
)


def padded_to_lanes(values: ndarray) -> ndarray:
    """Return the values padded with zeros to whole vectors, along the last axis."""
    *rest, count = values.shape
    padded = np.zeros((*rest, -(-count // LANES) * LANES), values.dtype)
    padded[..., :count] = values
    return padded
