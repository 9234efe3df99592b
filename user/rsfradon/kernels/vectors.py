"""The updates of conjugate gradients, each in one pass over memory."""

import numpy as np
from numpy import ndarray

from .compile import kernel
from .lanes import LANES, as_kind, fma, load, splat, store, total


@kernel("f4:1 f4 f4:1 f4 f8:1")
def blend(room: ndarray, y: ndarray, a: float, x: ndarray, b: float, sums: ndarray) -> None:
    """y becomes a y + b x, and `sums` the new y.y and y.x."""
    squares, products, whole = splat(0.0), splat(0.0), len(y) - len(y) % LANES
    for i in range(0, whole, LANES):
        new = fma(splat(a), load(y, i), splat(b) * load(x, i))
        store(y, i, new)
        wide = as_kind(new, np.float64)
        squares = fma(wide, wide, squares)
        products = fma(wide, as_kind(load(x, i), np.float64), products)
    sums[0], sums[1] = total(squares), total(products)
    for i in range(whole, len(y)):
        y[i] = a * y[i] + b * x[i]
        sums[0] += np.float64(y[i]) * y[i]
        sums[1] += np.float64(y[i]) * x[i]
