"""One weighted, damped least-squares solve with a matrix of powers."""

import numpy as np
from numpy import ndarray

from . import cholesky
from .native.complex_lanes import (
    PAIR,
    Pair,
    complex_like,
    conjugate,
    entry,
    get,
    in_kind,
    phasors,
    put,
    real_like,
    scaled,
    set_entry,
    times,
)
from .native.declaring import helper, spliced, subroutine, take
from .native.lanes import LANES, as_kind, fma, keep_within, load, negative, splat


@subroutine
def _to_lanes(values: ndarray, lanes: ndarray) -> None:
    for i in range(len(lanes) // 2):
        set_entry(lanes, i // LANES, i % LANES, values[i] if i < len(values) else 0j)


@subroutine
def _build(
    powers: ndarray, steps: ndarray, limits: ndarray, sizes: ndarray, roots: ndarray, a: ndarray
) -> None:
    """Build A.

    Columns that lie equally far from the middle are conjugates, but for their weights.
    """
    for j in range((len(roots) + 1) // 2):
        for block in range(len(a)):
            power, limit = get(powers, block), as_kind(load(limits, block * LANES), a.dtype)
            for column, value in ((len(roots) - 1 - j, conjugate(power)), (j, power)):
                root, size = real_like(a, roots[column]), real_like(a, float(sizes[column]))
                put(a[block], column, scaled(value, keep_within(root, size, limit)))
            put(powers, block, times(power, get(steps, block)))


@helper
def _added(sums: Pair, even: Pair, odd: Pair, others: ndarray, at: int) -> Pair:
    real, imaginary = splat(others[np.uint64(at)]), splat(others[np.uint64(at + LANES)])
    return (
        fma(even[0], real, fma(even[1], imaginary, sums[0])),
        fma(odd[1], real, fma(negative(odd[0]), imaginary, sums[1])),
    )


@subroutine
def _fill_folded(a: ndarray, roots: ndarray, folded: ndarray, normal: ndarray) -> None:
    """Fill in the lower triangle of A A' from the first half of the columns, where none is cut.

    Its real part takes the sum of the weights of two conjugate columns, and its imaginary part
    their difference.
    """
    half = (len(roots) + 1) // 2
    for block in range(len(a)):
        for j in range(half):
            mirror = len(roots) - 1 - j
            ratio = (roots[mirror] / roots[j]) ** 2 if mirror > j else 0.0
            put(folded, 2 * j, scaled(get(a[block], j), real_like(a, 1 + ratio)))
            put(folded, 2 * j + 1, scaled(get(a[block], j), real_like(a, 1 - ratio)))
        for first in range(0, min((block + 1) * LANES, normal.shape[1] // PAIR), 4):
            others = a[first // LANES]
            s0 = s1 = s2 = s3 = complex_like(a, 0j)
            for j in range(half):
                even, odd, at = get(folded, 2 * j), get(folded, 2 * j + 1), j * PAIR + first % LANES
                s0, s1 = _added(s0, even, odd, others, at), _added(s1, even, odd, others, at + 1)
                s2, s3 = (
                    _added(s2, even, odd, others, at + 2),
                    _added(s3, even, odd, others, at + 3),
                )
            for i, sums in enumerate((s0, s1, s2, s3)):
                put(normal[block], first + i, sums)


@subroutine
def _fill_toeplitz(column: ndarray, roots: ndarray, padded: ndarray, normal: ndarray) -> None:
    """Fill the lower half of diag(roots) T diag(roots), from T's first column times `roots`."""
    for j in range(len(roots)):
        value = column[j] / roots[j]
        padded[0, LANES + j], padded[1, LANES + j], padded[2, j] = value.real, value.imag, roots[j]
    for j in range(normal.shape[1] // PAIR):
        for block in range(j // LANES, len(normal)):
            lag, scale = (
                LANES + block * LANES - j,
                load(padded[2], block * LANES) * splat(padded[2, j]),
            )
            put(normal[block], j, scaled((load(padded[0], lag), load(padded[1], lag)), scale))


@helper
def work_space(
    room: ndarray, rows: int, columns: int, size: int, kind: type
) -> tuple[ndarray, ...]:
    """Return the work space of `solve`, for normal equations of this size.

    It sets the precision.
    """
    blocks, (normal, pivots) = -(-rows // LANES), cholesky.square(room, size, kind)
    a, by_row = take(room, (blocks, columns * PAIR), kind), take(room, (4, blocks * PAIR), kind)
    sides = take(room, (2, len(normal) * PAIR), kind)
    folded, padded = (
        take(room, (columns + 1) * PAIR, kind),
        take(room, (3, (len(normal) + 1) * LANES), kind),
    )
    return a, by_row, normal, pivots, sides, folded, padded


@spliced
def solve(
    work: tuple[ndarray, ...],
    traces: ndarray,
    step: float,
    is_whole: bool,
    limits: ndarray,
    sizes: ndarray,
    roots: ndarray,
    damping: float,
    data: ndarray,
    probe: ndarray,
    model: ndarray,
) -> tuple[float, float, float]:
    """Minimize |A m - d|^2 + damping m' W^-1 m, where W is the square of `roots`.

    `traces` holds g and w, padded to whole lanes, like `limits`. A[i, j] is
    w[i] exp(-2 pi i g[i] j step), with j counted from the middle column, but zero where
    sizes[j] > limits[i], which `is_whole` rules out. With a `probe` as long as the data it is
    Guitton's (23), and otherwise (24), which needs A whole.
    Returns the residual's energy, m' W^-1 m, and the number of fitted dimensions as
    estimated with the unit numbers `probe`.
    """
    a, by_row, normal, pivots, sides, folded, padded = work
    column, given, powers, steps = by_row[0], by_row[1], by_row[2], by_row[3]
    for block in range(len(a)):
        g, w = load(traces[0], block * LANES), load(traces[1], block * LANES)
        put(
            column,
            block,
            in_kind(scaled(phasors(g * splat(step * (1 - len(roots)) / 2)), w), a.dtype),
        )
        put(powers, block, get(column, block))
        put(steps, block, in_kind(phasors(g * splat(step)), a.dtype))
    _build(powers, steps, limits, sizes, roots, a)
    by_traces, misfit, size, fitted = len(probe) == len(data), 0.0, 0.0, float(len(probe))
    _to_lanes(probe, sides[1])
    if by_traces:
        if is_whole:
            _fill_folded(a, roots, folded, normal)
        else:
            cholesky.fill_with_products(a, normal)
        _to_lanes(data, sides[0])
    else:
        cholesky.adjoint(a, column, model)
        _fill_toeplitz(model, roots, padded, normal)
        _to_lanes(data, given)
        cholesky.adjoint(a, given, model)
        _to_lanes(model, sides[0])
    cholesky.factorize(normal, damping, pivots)
    cholesky.forwards(normal, pivots, sides[0])
    cholesky.backwards(normal, pivots, sides[0])
    cholesky.forwards(normal, pivots, sides[1])
    for i in range(len(probe)):
        found, half = entry(sides[0], i // LANES, i % LANES), entry(sides[1], i // LANES, i % LANES)
        fitted -= damping * (half.real**2 + half.imag**2)
        if by_traces:
            misfit += damping**2 * (found.real**2 + found.imag**2)
        else:
            misfit -= (found.conjugate() * (model[i] + damping * found)).real
            model[i] = found
    if by_traces:
        cholesky.adjoint(a, sides[0], model)
    else:
        for value in data:
            misfit += value.real**2 + value.imag**2
    for j in range(len(model)):
        size += model[j].real ** 2 + model[j].imag ** 2
        model[j] *= roots[j]
    return max(misfit, 0.0), size, fitted
