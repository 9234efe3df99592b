"""A kernel whose answer is known, to check the way that kernels are compiled and called."""

import numpy as np
from numpy import ndarray

from . import LANES
from .native.declaring import kernel, take
from .native.lanes import load, store


@kernel("f4:2 i8 f8 f4 b1 c8:3")
def echo(
    room: ndarray, rows: ndarray, row: int, scale: float, shift: float, flag: bool, out: ndarray
) -> None:
    """The last line of `out` becomes a row times `scale` plus `shift`, and i if `flag` is set."""
    line = take(room, LANES, np.float32)
    store(line, 0, load(rows[row], 0) * scale + shift)
    for i in range(out.shape[2]):
        out[len(out) - 1, out.shape[1] - 1, i] = complex(line[i], 1.0 if flag else 0.0)
