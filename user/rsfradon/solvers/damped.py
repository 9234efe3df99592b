"""Damped least squares for stacks of small dense matrices, in the precision of the matrices."""

import numpy as np
from numpy import ndarray


def damped_solution(matrices: ndarray, damping: ndarray, data: ndarray) -> ndarray:
    """Return (A'A + damping)^-1 A' d for a stack of matrices.

    That equals A' (A A' + damping)^-1 d, and the smaller system is solved: Guitton's (14) or (15).

    Parameters
    ----------
    matrices : ndarray, shape (stack, rows, columns)
        The matrices A.
    damping : ndarray, shape (stack,)
        The number that is added to each diagonal.
    data : ndarray, shape (stack, rows, k)
        The right-hand sides d.

    Returns
    -------
    ndarray, shape (stack, columns, k)
        The solutions.
    """
    adjoints, data = matrices.conj().mT, data.astype(matrices.dtype)
    if matrices.shape[1] < matrices.shape[2]:
        return adjoints @ np.linalg.solve(damped(matrices @ adjoints, damping), data)
    return np.linalg.solve(damped(adjoints @ matrices, damping), adjoints @ data)


def damped_solution_in_reals(matrices: ndarray, damping: ndarray, data: ndarray) -> ndarray:
    """Return `damped_solution` where A A' is real, which takes a quarter of the arithmetic.

    Parameters
    ----------
    matrices : ndarray, shape (stack, rows, columns)
        The matrices A.
    damping : ndarray, shape (stack,)
        The number that is added to each diagonal.
    data : ndarray, shape (stack, rows, k)
        The right-hand sides d.

    Returns
    -------
    ndarray, shape (stack, columns, k)
        The solutions.
    """
    floats = np.ascontiguousarray(matrices).view(matrices.real.dtype)
    sides = data.astype(matrices.dtype, order="C").view(floats.dtype)
    duals = np.linalg.solve(damped(floats @ floats.mT, damping), sides).view(matrices.dtype)
    return (duals.conj().mT @ matrices).conj().mT


def damped_inverse(matrices: ndarray, damping: ndarray) -> ndarray:
    """Return the matrices that take d to `damped_solution`.

    Parameters
    ----------
    matrices : ndarray, shape (stack, rows, columns)
        The matrices A.
    damping : ndarray, shape (stack,)
        The number that is added to each diagonal.

    Returns
    -------
    ndarray, shape (stack, columns, rows)
        The damped inverses.
    """
    adjoints = matrices.conj().mT
    if matrices.shape[1] < matrices.shape[2]:
        return adjoints @ np.linalg.inv(damped(matrices @ adjoints, damping))
    return np.linalg.inv(damped(adjoints @ matrices, damping)) @ adjoints


def damped(normal: ndarray, damping: ndarray) -> ndarray:
    """Add each damping to its matrix's diagonal, in place, and return the matrices.

    Parameters
    ----------
    normal : ndarray, shape (stack, n, n)
        The matrices of the normal equations.
    damping : ndarray, shape (stack,)
        The number that is added to each diagonal.

    Returns
    -------
    ndarray, shape (stack, n, n)
        The same array.
    """
    diagonal = np.einsum("kii->ki", normal)
    diagonal += damping[:, None]
    return normal
