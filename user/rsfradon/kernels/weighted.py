"""One weighted, damped least-squares solve with a matrix of powers."""

import numpy as np
from numpy import ndarray

from . import cholesky
from .compile import subroutine
from .complex_lanes import (
    PAIR,
    complex_like,
    conjugate,
    entry,
    get,
    put,
    real_like,
    scaled,
    set_entry,
    times,
    times_plus,
)
from .lanes import LANES, keep_within, load, splat, total


@subroutine
def _to_lanes(values: ndarray, lanes: ndarray) -> None:
    for i in range(len(lanes) // 2):
        set_entry(lanes, i // LANES, i % LANES, values[i] if i < len(values) else 0j)


@subroutine
def _build(
    first: ndarray, step: ndarray, limits: ndarray, sizes: ndarray, roots: ndarray, a: ndarray
) -> None:
    powers, steps = np.empty(len(a) * PAIR, a.dtype), np.empty(len(a) * PAIR, a.dtype)
    bounds = np.zeros(len(a) * LANES, a.dtype)
    _to_lanes(first, powers)
    _to_lanes(step, steps)
    for i in range(len(limits)):
        bounds[i] = limits[i]
    for j in range(len(roots)):
        root, size = real_like(a, roots[j]), real_like(a, sizes[j])
        for block in range(len(a)):
            power = get(powers, block)
            put(a[block], j, scaled(power, keep_within(root, size, load(bounds, block * LANES))))
            put(powers, block, times(power, get(steps, block)))


@subroutine
def _adjoint(a: ndarray, lanes: ndarray, result: ndarray) -> None:
    for j in range(len(result)):
        found = complex_like(a, 0j)
        for block in range(len(a)):
            found = times_plus(conjugate(get(a[block], j)), get(lanes, block), found)
        result[j] = complex(total(found[0]), total(found[1]))


@subroutine
def _fill_toeplitz(column: ndarray, roots: ndarray, normal: ndarray) -> None:
    """The lower triangle of diag(roots) T diag(roots), from T's first column times `roots`."""
    padded = np.zeros((3, (len(normal) + 1) * LANES), normal.dtype)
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


@subroutine
def solve(
    first: ndarray,
    step: ndarray,
    limits: ndarray,
    sizes: ndarray,
    roots: ndarray,
    damping: float,
    data: ndarray,
    probe: ndarray,
    a: ndarray,
    normal: ndarray,
    model: ndarray,
) -> tuple[float, float, float]:
    """Minimize |A m - d|^2 + damping m' W^-1 m, where W is the square of `roots`.

    A[i, j] is first[i] step[i]^j, but zero where sizes[j] > limits[i]. `a` and `normal` are
    room to work in, and set the precision. With a `probe` as long as the data it is Guitton's
    (23), and otherwise (24), which needs A whole.
    Returns the residual's energy, m' W^-1 m, and the number of fitted dimensions as
    estimated with the unit numbers `probe`.
    """
    _build(first, step, limits, sizes, roots, a)
    given, sides = np.empty(len(a) * PAIR, a.dtype), np.empty((2, len(normal) * PAIR), a.dtype)
    by_traces, misfit, size, fitted = len(probe) == len(data), 0.0, 0.0, float(len(probe))
    _to_lanes(probe, sides[1])
    if by_traces:
        cholesky.fill_with_products(a, normal)
        _to_lanes(data, sides[0])
    else:
        _to_lanes(first, given)
        _adjoint(a, given, model)
        _fill_toeplitz(model, roots, normal)
        _to_lanes(data, given)
        _adjoint(a, given, model)
        _to_lanes(model, sides[0])
    cholesky.solve(normal, damping, sides)
    for i in range(len(probe)):
        found = entry(sides[0], i // LANES, i % LANES)
        fitted -= damping * (probe[i].conjugate() * entry(sides[1], i // LANES, i % LANES)).real
        if by_traces:
            misfit += damping**2 * (found.real**2 + found.imag**2)
        else:
            misfit -= (found.conjugate() * (model[i] + damping * found)).real
            model[i] = found
    if by_traces:
        _adjoint(a, sides[0], model)
    else:
        for value in data:
            misfit += value.real**2 + value.imag**2
    for j in range(len(model)):
        size += model[j].real ** 2 + model[j].imag ** 2
        model[j] *= roots[j]
    return max(misfit, 0.0), size, fitted
