"""The compiled loops. Call them through `native.loading.call`: their modules import Numba."""

import numpy as np
from numpy import ndarray

# The kernels work on so many numbers at once. Callers pad to this, without importing Numba.
LANES = 16
# The bell of `gridded` is I0(BELL_SHAPE sqrt(1 - u^2)), with u from -1 to 1 over so many cells.
BELL_CELLS, BELL_SHAPE = 7, 16.2
# The taus that `curves` takes at a time.
TAU_BLOCK = LANES - 1
# Every kernel is listed here, the slowest to compile first.
KERNELS = (
    *("steering.sweep_single", "steering.sweep_double", "antialiased.solve", "cauchy.solve"),
    *("gridded.apply", "fft.analyse", "fft.synthesise", "toeplitz.solve", "sinc.apply"),
    *("shift.adjoint", "shift.forward", "linear.apply", "filters.along_rows"),
    *("filters.across_rows", "filters.less_triangles", "gridded.tabulate", "shift.tabulate"),
    "probe.echo",
)


def padded_to_lanes(values: ndarray) -> ndarray:
    """Return the values padded with zeros to whole vectors, along the last axis."""
    *rest, count = values.shape
    padded = np.zeros((*rest, -(-count // LANES) * LANES), values.dtype)
    padded[..., :count] = values
    return padded
