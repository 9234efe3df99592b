"""The sum d[x] = c[x] (m[0] + z[x] m[1] + z[x]^2 m[2] + ...) and its adjoint, under the cut-off.

For each block of frequencies, `phases` holds the lanes c of all traces and then their lanes z,
and `limits` the largest abs(p) that is not aliased. Traces go in fours, which hides the latency of
the recurrence, and both tables are padded to suit. Models and data have a plane for each gather,
and the tables begin at their block `start`.
"""

import numpy as np
from numpy import ndarray

from .blocks import block_hertz, phasors, read_block, write_block
from .native.declaring import fill, helper, kernel, zero_lanes
from .native.lanes import Vector, astype, conj, full, where
from .native.lanes_array import as_lanes

_SIGNATURE = "c8:3 c8:3 c8:3 f4:2 f4:1 i8"


@kernel("f8:1 f8 f8 f8 f8 c8:3")
def tabulate(g: ndarray, p0: float, dp: float, f0: float, df: float, phases: ndarray) -> None:
    """Fill in c = exp(-2 pi i f g p0) and z = exp(-2 pi i f g dp) for each trace and frequency.

    Parameters
    ----------
    g : ndarray, shape (nx,)
        The positions of the traces on the curve.
    p0 : float
        The first p.
    dp : float
        The step of p.
    f0 : float
        The first frequency.
    df : float
        The step of frequency.
    phases : ndarray of complex, shape (blocks, 2, padded nx * LANES)
        The output.
    """
    table = as_lanes(phases, np.complex64)
    for block in range(len(table)):
        hertz = block_hertz(f0, df, block)
        for x in range(len(g)):
            table[block, 0, x] = astype(phasors(hertz * (g[x] * p0)), table)
            table[block, 1, x] = astype(phasors(hertz * (g[x] * dp)), table)


@helper
def _four(values: ndarray, x: int) -> tuple[Vector, Vector, Vector, Vector]:
    return values[x], values[x + 1], values[x + 2], values[x + 3]


@kernel(_SIGNATURE)
def forward(
    model: ndarray,
    data: ndarray,
    phases: ndarray,
    limits: ndarray,
    sizes: ndarray,
    start: int,
) -> None:
    """Apply L by Horner's rule.

    Parameters
    ----------
    model : ndarray of complex, shape (gathers, np, nf)
        The input.
    data : ndarray of complex, shape (gathers, nx, nf)
        The output.
    phases : ndarray
        As `tabulate` has made it.
    limits : ndarray
        The largest abs(p) that is not aliased, in the layout of `phases`.
    sizes : ndarray, shape (np,)
        abs(p) of each row of the model.
    start : int
        The block of frequencies at which the tables begin.
    """
    table, largest = as_lanes(phases, np.complex64), as_lanes(limits, np.float32)
    m = zero_lanes(len(sizes), np.complex64)
    d = zero_lanes(table.shape[2], np.complex64)
    for gather in range(len(model)):
        for block in range(len(table)):
            read_block(model[gather], start + block, m)
            for x in range(0, len(d), 4):
                z0, z1, z2, z3 = _four(table[block, 1], x)
                limit0, limit1, limit2, limit3 = _four(largest[block], x)
                s0 = s1 = s2 = s3 = full(0, m)
                for j in range(len(m) - 1, -1, -1):
                    s0 = s0 * z0 + where(sizes[j] <= limit0, m[j], 0)
                    s1 = s1 * z1 + where(sizes[j] <= limit1, m[j], 0)
                    s2 = s2 * z2 + where(sizes[j] <= limit2, m[j], 0)
                    s3 = s3 * z3 + where(sizes[j] <= limit3, m[j], 0)
                c0, c1, c2, c3 = _four(table[block, 0], x)
                d[x], d[x + 1], d[x + 2], d[x + 3] = c0 * s0, c1 * s1, c2 * s2, c3 * s3
            write_block(d, start + block, data[gather])


@kernel(_SIGNATURE)
def adjoint(
    model: ndarray,
    data: ndarray,
    phases: ndarray,
    limits: ndarray,
    sizes: ndarray,
    start: int,
) -> None:
    """Apply L'.

    Parameters
    ----------
    model : ndarray of complex, shape (gathers, np, nf)
        The output.
    data : ndarray of complex, shape (gathers, nx, nf)
        The input.
    phases : ndarray
        As `tabulate` has made it.
    limits : ndarray
        The largest abs(p) that is not aliased, in the layout of `phases`.
    sizes : ndarray, shape (np,)
        abs(p) of each row of the model.
    start : int
        The block of frequencies at which the tables begin.
    """
    table, largest = as_lanes(phases, np.complex64), as_lanes(limits, np.float32)
    m = zero_lanes(len(sizes), np.complex64)
    d = zero_lanes(table.shape[2], np.complex64)
    for gather in range(len(model)):
        for block in range(len(table)):
            read_block(data[gather], start + block, d)
            fill(m, full(0, m))
            for x in range(0, len(d), 4):
                z0, z1, z2, z3 = _four(table[block, 1], x)
                limit0, limit1, limit2, limit3 = _four(largest[block], x)
                c0, c1, c2, c3 = _four(table[block, 0], x)
                s0, s1 = d[x] * conj(c0), d[x + 1] * conj(c1)
                s2, s3 = d[x + 2] * conj(c2), d[x + 3] * conj(c3)
                for j in range(len(m)):
                    near = where(sizes[j] <= limit0, s0, 0) + where(sizes[j] <= limit1, s1, 0)
                    far = where(sizes[j] <= limit2, s2, 0) + where(sizes[j] <= limit3, s3, 0)
                    m[j] += near + far
                    s0, s1, s2, s3 = s0 * conj(z0), s1 * conj(z1), s2 * conj(z2), s3 * conj(z3)
            write_block(m, start + block, model[gather])
