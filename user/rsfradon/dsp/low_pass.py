"""The slow part of each trace, by a fit that knows where the trace is live.

A filter would ring at the record's ends and at a mute, in proportion to what it takes out, and
swell can be a thousand times the signal.
"""

import numpy as np
from numpy import ndarray

# The fit keeps 1 / (1 + (f / corner)^this) of each frequency.
_STEEPNESS = 16
# Highest frequency of the cosines, as a multiple of the corner frequency.
_REACH = 1.7
# The cosines extend beyond each end of the record by this many periods of the corner.
_MARGIN_PERIODS = 4.0
# No cosine is damped by less than this share, which keeps the normal equations solvable.
_LEAST_DAMPING = 1e-11


def slow_part(traces: ndarray, live: ndarray, corner: float) -> ndarray:
    """Return the low frequencies of each trace, by a damped fit of cosines to its live samples.

    Parameters
    ----------
    traces : ndarray, shape (nx, nt)
        The gather.
    live : ndarray of bool, shape (nx, nt)
        The samples that were recorded.
    corner : float
        The corner frequency, in cycles per sample.

    Returns
    -------
    ndarray, shape (nx, nt)
        The low frequencies, with zeros where the traces are not live.
    """
    margin = _MARGIN_PERIODS / corner
    length = traces.shape[1] + 2 * margin
    orders = np.arange(int(2 * length * _REACH * corner) + 1)
    phases = np.pi * (np.arange(traces.shape[1]) + margin) / length
    cosines = np.cos(np.outer(phases, np.arange(2 * len(orders))))
    basis = cosines[:, : len(orders)]
    damping = length * np.maximum((orders / (2 * length * corner)) ** _STEEPNESS, _LEAST_DAMPING)
    # cos(a) cos(b) = (cos(a - b) + cos(a + b)) / 2, so one sum for each order gives all products.
    differences, sums = abs(orders - orders[:, None]), orders + orders[:, None]
    coefficients = (traces * live) @ basis
    alike: dict[bytes, list[int]] = {}
    for trace, row in enumerate(live):
        alike.setdefault(row.tobytes(), []).append(trace)
    for group in alike.values():
        totals = live[group[0]] @ cosines
        normal = (totals[differences] + totals[sums] + np.diag(damping)) / 2
        coefficients[group] = np.linalg.solve(normal, coefficients[group].T).T
    return np.asarray(coefficients @ basis.T * live)
