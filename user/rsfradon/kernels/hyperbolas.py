"""Reading traces along hyperbolas, for semblance and for NMO."""

import numpy as np
from numpy import ndarray

from .native.declaring import kernel


@kernel("c8:2 f4 f4 f4:1 f4:1 f4:2 f4 f4 f4:3")
def stack(
    signals: ndarray,
    first_time: float,
    step: float,
    offsets: ndarray,
    t0: ndarray,
    velocities: ndarray,
    narrow: float,
    wide: float,
    sums: ndarray,
) -> None:
    """Stack analytic `signals` (nx, nt) along t^2 = t0^2 + (x / v)^2, at the nearest samples.

    `velocities` are (t0, tried). A trace's weight falls from 1 to 0 as the stretch, t / t0 - 1,
    goes from `narrow` to `wide`. `sums` is (4, t0, tried), and gets the power of the stack, the
    power of the weighted traces, the sum of the weights, and that of the traces that are not zero.
    """
    one, zero, last = np.float32(1), np.float32(0), np.float32(signals.shape[1] - 1)
    count, origin = velocities.shape[1], first_time - step / np.float32(2)
    weights, places = np.empty(count, np.float32), np.empty(count, np.uint32)
    for i in range(len(t0)):
        slownesses, stacks = one / velocities[i], np.zeros(count, np.complex64)
        powers, folds, live_folds = sums[1, i], sums[2, i], sums[3, i]
        widest, fade = (one + wide) * t0[i], one / ((wide - narrow) * t0[i])
        for x in range(len(signals)):
            # This loop has no lookup, and so runs on vectors.
            for j in range(count):
                lag = offsets[x] * slownesses[j]
                time = np.sqrt(t0[i] * t0[i] + lag * lag)
                weights[j] = min(max((widest - time) * fade, zero), one)
                places[j] = np.uint32(min(max((time - origin) / step, zero), last))
                folds[j] += weights[j]
            for j in range(count):
                if weights[j] > 0:
                    value = signals[x, places[j]]
                    real, imaginary = value.real * weights[j], value.imag * weights[j]
                    stacks[j] += complex(real, imaginary)
                    powers[j] += real * real + imaginary * imaginary
                    live_folds[j] += weights[j] if value != 0 else zero
        for j in range(count):
            sums[0, i, j] = stacks[j].real * stacks[j].real + stacks[j].imag * stacks[j].imag


@kernel("f4:2 f8:2 f8 f8 f4:2")
def read_at(fine: ndarray, places: ndarray, rate: float, last: float, result: ndarray) -> None:
    """Interpolate each row of `fine` linearly at `rate` times its `places`, clipped to 0..last."""
    for row in range(len(places)):
        for i in range(places.shape[1]):
            place = rate * min(max(places[row, i], 0.0), last)
            below = np.uint64(place)
            before, after = fine[row, below], fine[row, below + np.uint64(1)]
            result[row, i] = before + (after - before) * np.float32(place - below)
