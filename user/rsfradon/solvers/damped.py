"""Damped least squares for stacks of small dense matrices."""

import numpy as np
from numpy import ndarray


def damped_solution(matrices: ndarray, damping: ndarray, data: ndarray | None = None) -> ndarray:
    """(A'A + damping)^-1 A' d for A as (stack, rows, columns); without d, that matrix.

    The smaller of the two equal forms is solved (Guitton's 14 and 15). The products
    take the precision of `matrices`; the solve is always in double precision.
    """
    adjoints = matrices.conj().mT
    wide = matrices.shape[1] < matrices.shape[2]
    normal = (matrices @ adjoints if wide else adjoints @ matrices).astype(
        np.complex128, copy=False
    )
    diagonal = np.einsum("kii->ki", normal)
    diagonal += damping[:, None]
    if not wide:
        return np.linalg.solve(normal, adjoints if data is None else adjoints @ data)
    if data is None:
        return np.linalg.solve(normal, matrices).conj().mT
    return adjoints @ np.linalg.solve(normal, data).astype(matrices.dtype)


def noise_ratio(covariances: ndarray, data: ndarray) -> float:
    """The likeliest ratio of white noise to signal.

    Each of `data` (samples, rows) is taken as a signal with one of `covariances`,
    whose diagonals are 1, at a scale of its own, plus noise.
    """
    candidates = 10.0 ** np.arange(-4, 1.1, 0.25)
    powers, vectors = np.linalg.eigh(covariances)
    energy = abs(np.einsum("kxi,kx->ki", vectors.conj(), data)) ** 2 + 1e-300
    variance = np.maximum(powers, 0) + candidates[:, None, None]
    cost = (np.log(variance).mean(-1) + np.log((energy / variance).mean(-1))).mean(-1)
    # Where the data cannot tell, as when the covariance is the identity, lean to 1 %.
    return float(candidates[np.argmin(cost + 1e-3 * abs(np.log10(candidates) + 2))])
