"""The compiled loops. Call them through `native.loading.call`: their modules import Numba."""

import os

import numpy as np
from numpy import ndarray


def _has_avx512() -> bool:
    """Say whether the processor that is compiled for has it, without importing Numba."""
    if (asked := os.environ.get("NUMBA_CPU_FEATURES")) is not None:
        return "+avx512f" in asked
    extensions = str(np.show_config(mode="dicts")["SIMD Extensions"].get("found"))
    is_generic = os.environ.get("NUMBA_CPU_NAME") == "generic"
    return not is_generic and ("AVX512" in extensions or "X86_V4" in extensions)


# Number of floats in a vector register. The kernels work on whole vectors, so callers pad to this.
LANES = 16 if _has_avx512() else 8
# Width of the Kaiser-Bessel window of `gridded`, in cells of its grid.
BELL_CELLS = 7
# That window is I0(BELL_SHAPE sqrt(1 - u^2)), with u from -1 to 1.
BELL_SHAPE = 16.2
# The taus that `curves` takes at a time.
TAU_BLOCK = LANES - 1
# Every kernel is listed here, the slowest to compile first.
KERNELS = (
    *("steering.sweep_single", "steering.sweep_double", "antialiased.solve", "cauchy.solve"),
    *("gridded.apply", "fft.analyse", "fft.synthesise", "toeplitz.solve", "sinc.apply"),
    *("shift.adjoint", "shift.forward", "linear.apply", "filters.along_rows"),
    *("filters.across_rows", "filters.less_triangles", "gridded.tabulate", "shift.tabulate"),
    *("vectors.update", "hyperbolas.stack", "hyperbolas.read_at"),
)


def padded_to_lanes(values: ndarray) -> ndarray:
    """Return the values padded with zeros to whole vectors, along the last axis.

    Parameters
    ----------
    values : ndarray
        An array of any shape and type.

    Returns
    -------
    ndarray
        A copy whose last axis is a multiple of `LANES` long.
    """
    *rest, count = values.shape
    padded = np.zeros((*rest, -(-count // LANES) * LANES), values.dtype)
    padded[..., :count] = values
    return padded
