"""One weighted, damped least-squares solve with a matrix of powers."""

import numpy as np
from numpy import ndarray

from . import cholesky
from .compile import helper, kernel
from .complex_lanes import (
    PAIR,
    conjugate,
    entry,
    everywhere,
    get,
    put,
    scaled,
    set_entry,
    times,
    times_plus,
)
from .lanes import LANES, keep_within, load, splat, total


@helper
def _to_lanes(values: ndarray, lanes: ndarray) -> ndarray:
    for i, value in enumerate(values):
        set_entry(lanes, i // LANES, i % LANES, value)
    return lanes


@helper
def _build(
    first: ndarray, step: ndarray, limits: ndarray, sizes: ndarray, roots: ndarray
) -> ndarray:
    count = -(-len(first) // LANES)
    a, bounds = cholesky.aligned_zeros(count, len(roots) * PAIR), np.zeros(count * LANES)
    starts, steps = (
        _to_lanes(first, np.zeros(count * PAIR)),
        _to_lanes(step, np.zeros(count * PAIR)),
    )
    for i, limit in enumerate(limits):
        bounds[i] = limit
    for block in range(count):
        power, limit = get(starts, block), load(bounds, block * LANES)
        for j, root in enumerate(roots):
            put(
                a[block],
                j,
                scaled(power, keep_within(splat(root), splat(np.float64(sizes[j])), limit)),
            )
            power = times(power, get(steps, block))
    return a


@helper
def _adjoint(a: ndarray, lanes: ndarray, result: ndarray) -> None:
    for j in range(len(result)):
        found = everywhere(0j)
        for block in range(len(a)):
            found = times_plus(conjugate(get(a[block], j)), get(lanes, block), found)
        result[j] = complex(total(found[0]), total(found[1]))


@helper
def _fill_toeplitz(column: ndarray, roots: ndarray, normal: ndarray) -> None:
    """The lower triangle of diag(roots) T diag(roots), from T's first column."""
    padded = np.zeros((3, (len(normal) + 1) * LANES))
    for j, value in enumerate(column):
        padded[0, LANES + j], padded[1, LANES + j], padded[2, j] = value.real, value.imag, roots[j]
    for j, root in enumerate(roots):
        for block in range(j // LANES, len(normal)):
            lag, scale = LANES + block * LANES - j, load(padded[2], block * LANES) * splat(root)
            put(normal[block], j, scaled((load(padded[0], lag), load(padded[1], lag)), scale))


@helper
def solve(
    first: ndarray,
    step: ndarray,
    limits: ndarray,
    sizes: ndarray,
    trace_weights: ndarray,
    weights: ndarray,
    damping: float,
    data: ndarray,
    probe: ndarray,
    model: ndarray,
) -> tuple[float, float, float]:
    """Minimize |trace_weights (A m - d)|^2 + damping m' W^-1 m, by Guitton's (23) or (24).

    A[i, j] is first[i] step[i]^j, but zero where sizes[j] > limits[i].
    Returns the residual's energy, m' W^-1 m, and the number of fitted dimensions as
    estimated with the phases `probe`, in turns.
    """
    rows, columns, roots = len(data), len(weights), np.sqrt(weights)
    a = _build(first * trace_weights, step, limits, sizes, roots)
    residual = _to_lanes(data * trace_weights, np.zeros(len(a) * PAIR))
    # Without a cut-off L'L is Toeplitz and costs nothing to form, which can outweigh its size.
    toeplitz = limits.min() >= sizes.max() and columns**3 < rows**2 * (rows + 3 * columns)
    size = columns if toeplitz else rows
    normal, phasors = cholesky.square(size), np.exp(2j * np.pi * probe[:size])
    sides = np.zeros((2, len(normal) * PAIR))
    _to_lanes(phasors, sides[1])
    if toeplitz:
        _adjoint(a, _to_lanes(first * trace_weights, np.zeros(len(a) * PAIR)), model)
        _fill_toeplitz(model / roots, roots, normal)
        _adjoint(a, residual, model)
        _to_lanes(model, sides[0])
        cholesky.solve(normal, damping, sides)
        for j in range(columns):
            model[j] = entry(sides[0], j // LANES, j % LANES)
    else:
        cholesky.fill_with_products(a, normal)
        _to_lanes(data * trace_weights, sides[0])
        cholesky.solve(normal, damping, sides)
        _adjoint(a, sides[0], model)
    misfit, model_size, fitted = 0.0, 0.0, float(size)
    for block in range(len(a)):
        left = get(residual, block)
        for j in range(columns):
            left = times_plus(get(a[block], j), everywhere(-model[j]), left)
        misfit += total(left[0] * left[0] + left[1] * left[1])
    for j in range(columns):
        model_size += model[j].real ** 2 + model[j].imag ** 2
        model[j] *= roots[j]
    for i in range(size):
        fitted -= damping * (phasors[i].conjugate() * entry(sides[1], i // LANES, i % LANES)).real
    return misfit, model_size, fitted


@helper
def powers(f: float, g: ndarray, p: ndarray) -> tuple[ndarray, ndarray]:
    """`first` and `step` of exp(-2 pi i f p g), for evenly spaced p."""
    dp = (p[-1] - p[0]) / max(len(p) - 1, 1)
    return np.exp(-2j * np.pi * f * p[0] * g), np.exp(-2j * np.pi * f * dp * g)


@kernel("void(c8[:,::1], f8[::1], f8[::1], f8[::1], f4[:,::1], f8[::1], f8[::1], c8[:,:])")
def solve_evenly(
    spectra: ndarray,
    hertz: ndarray,
    g: ndarray,
    p: ndarray,
    limits: ndarray,
    trace_weights: ndarray,
    damping: ndarray,
    model: ndarray,
) -> None:
    """`solve` with W = I, for a row of `spectra` and of `model` at each frequency."""
    sizes, ones = np.abs(p).astype(np.float32), np.ones(len(p))
    probe, solved = np.zeros(len(g) + len(p)), np.empty(len(p), np.complex128)
    for k, f in enumerate(hertz):
        first, step = powers(f, g, p)
        solve(
            first,
            step,
            limits[k],
            sizes,
            trace_weights,
            ones,
            damping[k],
            spectra[k],
            probe,
            solved,
        )
        for j, value in enumerate(solved):
            model[k, j] = value
