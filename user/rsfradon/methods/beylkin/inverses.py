"""Inverses of a stack of matrices that may be singular."""

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY_DOUBLE

# Below this condition number the normal equations lose under three digits.
_BENIGN = 30.0
# Double precision resolves these shares: of the largest eigenvalue of R R*, and of the largest
# singular value of R.
_LEAST_POWER, _LEAST_SINGULAR = 1e-13, 1e-16


def exact_inverses(
    matrices: ndarray, rcond: float, damping: float, scale: float
) -> tuple[ndarray, ndarray]:
    """Invert each matrix by Beylkin's (3.8), (R*R + damping)^-1 R*.

    Parameters
    ----------
    matrices : ndarray of complex, shape (nf, slopes, traces)
        The matrix R at each frequency.
    rcond : float
        Singular values below this share of the largest are dropped.
    damping : float
        The number that is added to the diagonal.
    scale : float
        A typical largest singular value, for a matrix that is small as a whole.

    Returns
    -------
    tuple of ndarray
        The inverses, (nf, traces, slopes), and the condition number of each R.
    """
    adjoints = matrices.conj().mT
    normal = adjoints @ matrices
    powers = np.linalg.eigvalsh(normal)
    largest = np.maximum(powers[:, -1], scale**2)
    benign = powers[:, 0] > largest * max(1 / _BENIGN, rcond) ** 2
    inverses, condition = np.empty(adjoints.shape, np.complex128), np.empty(len(matrices))
    damped = normal[benign] + damping * np.eye(normal.shape[1])
    inverses[benign] = np.linalg.inv(damped) @ adjoints[benign]
    condition[benign] = np.sqrt(largest[benign] / powers[benign, 0])
    if not benign.all():
        left, values, right = np.linalg.svd(matrices[~benign], full_matrices=False)
        top = np.maximum(values[:, :1], scale)
        kept = values > rcond * top
        gains = kept * values / np.where(kept, values**2 + damping, 1)
        inverses[~benign] = (right.conj().mT * gains[:, None]) @ left.conj().mT
        least = values[:, -1] * (matrices.shape[1] >= matrices.shape[2])
        condition[~benign] = _ratio(top[:, 0], least)
    return inverses, condition


def dual_inverses(matrices: ndarray, rcond: float, damping: float, scale: float) -> ndarray:
    """Invert each matrix by Beylkin's (6.1), R* (R R* + damping)^+.

    With more slopes than traces R R* is singular, so this takes its pseudo-inverse.

    Parameters
    ----------
    matrices : ndarray of complex, shape (nf, slopes, traces)
        The matrix R at each frequency.
    rcond : float
        Singular values below this share of the largest are dropped.
    damping : float
        The number that is added to the diagonal.
    scale : float
        A typical largest singular value, for a matrix that is small as a whole.

    Returns
    -------
    tuple of ndarray
        As for `exact_inverses`.
    """
    powers, vectors = np.linalg.eigh(matrices @ matrices.conj().mT)
    kept = powers > max(rcond**2, _LEAST_POWER) * np.maximum(powers[:, -1:], scale**2)
    gains = kept / np.where(kept, powers + damping, 1)
    return (matrices.conj().mT @ vectors * gains[:, None]) @ vectors.conj().mT


def condition_numbers(matrices: ndarray) -> ndarray:
    """Return the condition number of each of the matrices, which are (nf, slopes, traces)."""
    values = np.linalg.svd(matrices, compute_uv=False)
    return _ratio(values[:, 0], values[:, -1] * (matrices.shape[1] >= matrices.shape[2]))


def _ratio(largest: ndarray, least: ndarray) -> ndarray:
    """Return the condition number, capped where double precision cannot tell it from singular."""
    return 1 / np.maximum(least / np.maximum(largest, TINY_DOUBLE), _LEAST_SINGULAR)
