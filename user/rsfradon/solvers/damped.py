"""Damped least squares for stacks of small dense matrices."""

import numpy as np
from numpy import ndarray

# The shares of the energy that lie below the frequencies at which the noise is measured.
_PROBE_ENERGIES = np.array([0.03, 0.1, 0.2, 0.35])
_LADDER = np.array(sorted({round(1.3**rung) - 1 for rung in range(60)}))


def damped_solution(matrices: ndarray, damping: ndarray, data: ndarray | None = None) -> ndarray:
    """(A'A + damping)^-1 A' d for A as (stack, rows, columns); without d, that matrix.

    The smaller of the two equal forms is solved (Guitton's 14 and 15), in the
    precision of `matrices`.
    """
    adjoints = matrices.conj().mT
    wide = matrices.shape[1] < matrices.shape[2]
    normal = _damped(matrices @ adjoints if wide else adjoints @ matrices, damping)
    if data is None:
        return (_inverse(normal) @ matrices).conj().mT if wide else _inverse(normal) @ adjoints
    data = data.astype(matrices.dtype)
    return (
        adjoints @ np.linalg.solve(normal, data)
        if wide
        else np.linalg.solve(normal, adjoints @ data)
    )


def solve_through_real(
    matrices: ndarray, normal: ndarray, phases: ndarray, damping: ndarray, data: ndarray | None
) -> ndarray:
    """`damped_solution` where A A' = diag(phases) normal diag(phases)' and `normal` is real.

    Real arithmetic is a quarter of the work. `normal` is overwritten.
    """
    normal, phases = _damped(normal, damping), phases[:, :, None]
    if data is None:
        phases, real = phases.astype(matrices.dtype), matrices.real.dtype
        turned = np.multiply(matrices, phases.conj(), order="C").view(real)
        solved = (_inverse(normal).astype(real) @ turned).view(matrices.dtype)
        solved *= phases
        return np.conjugate(solved, out=solved).mT
    given = np.multiply(data, phases.conj(), order="C").view("f8")
    solved = np.linalg.solve(normal, given).view("c16") * phases
    return (solved.conj().mT.astype(matrices.dtype) @ matrices).conj().mT


def damped_inverse(normal: ndarray, damping: ndarray) -> ndarray:
    """(normal + damping)^-1. `normal` is overwritten."""
    return _inverse(_damped(normal, damping))


def _damped(normal: ndarray, damping: ndarray) -> ndarray:
    diagonal = np.einsum("kii->ki", normal)
    diagonal += damping[:, None]
    return normal


def _inverse(normal: ndarray) -> ndarray:
    root = _inverse_root(normal)
    return root.conj().mT @ root


def _inverse_root(normal: ndarray) -> ndarray:
    """The inverse of the Cholesky factor, by halves.

    Nearly all of it is matrix products, which run several times faster than
    LAPACK's solve at this size, and in single precision too.
    """
    size = normal.shape[1]
    if size <= 16:
        return np.linalg.inv(np.linalg.cholesky(normal))
    half, root = size // 2, np.zeros_like(normal)
    root[:, :half, :half] = first = _inverse_root(normal[:, :half, :half])
    lower = normal[:, half:, :half] @ first.conj().mT
    root[:, half:, half:] = second = _inverse_root(
        normal[:, half:, half:] - lower @ lower.conj().mT
    )
    root[:, half:, :half] = -second @ (lower @ first)
    return root


def probe_bins(energy: ndarray) -> tuple[ndarray, ndarray]:
    """Return low frequencies at which to measure the noise, and a weight for each.

    `energy` is added up over frequency. The weights interpolate on a fixed, coarse ladder of bins,
    so that no estimate jumps when the spectrum shifts.
    """
    ladder = _LADDER[: np.searchsorted(_LADDER, len(energy))]
    rungs = np.arange(len(ladder))
    places = np.interp(energy[-1] * _PROBE_ENERGIES, energy[ladder], rungs)
    weights = np.maximum(1 - abs(places[:, None] - rungs), 0).sum(axis=0)
    return ladder[weights > 0], weights[weights > 0]


def noise_ratio(covariances: ndarray, data: ndarray, weights: ndarray) -> float:
    """Return the likeliest ratio of white noise to signal.

    Each of `data` (samples, rows) is taken as a signal with one of `covariances`,
    whose diagonals are 1, at a scale of its own, plus noise. The samples count by their `weights`.
    """
    candidates = 10.0 ** np.arange(-5, 1.1, 0.25)
    powers, vectors = np.linalg.eigh(covariances)
    energy = abs(np.einsum("kxi,kx->ki", vectors.conj(), data)) ** 2 + 1e-300
    variance = np.maximum(powers, 0) + candidates[:, None, None]
    cost = (np.log(variance).mean(-1) + np.log((energy / variance).mean(-1))) @ weights
    # Where the data cannot tell, as when the covariance is the identity, lean to 1 %.
    cost += 4e-3 * abs(np.log10(candidates) + 2)
    # The mean under the likelihood changes smoothly with the data, and its peak would not.
    likelihood = np.exp(-2 * data.shape[1] * (cost - cost.min()))
    return float(np.exp(np.average(np.log(candidates), weights=likelihood)))
