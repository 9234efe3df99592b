"""Damped least squares for stacks of small dense matrices."""

import numpy as np
from numpy import ndarray


def damped_solution(matrices: ndarray, damping: ndarray, data: ndarray | None = None) -> ndarray:
    """Return (A'A + damping)^-1 A' d for A as (stack, rows, columns), or without d that matrix.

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
    """Return `damped_solution` where A A' = diag(phases) normal diag(phases)' and `normal` is real.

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
    """Return (normal + damping)^-1. `normal` is overwritten."""
    return _inverse(_damped(normal, damping))


def _damped(normal: ndarray, damping: ndarray) -> ndarray:
    diagonal = np.einsum("kii->ki", normal)
    diagonal += damping[:, None]
    return normal


def _inverse(normal: ndarray) -> ndarray:
    root = _inverse_root(normal)
    return root.conj().mT @ root


def _inverse_root(normal: ndarray) -> ndarray:
    """Return the inverse of the Cholesky factor, which is worked out by halves.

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
