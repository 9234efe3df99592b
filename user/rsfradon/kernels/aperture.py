"""How much of each curve's moveout the live traces show; see `separation.protection`."""

import numpy as np
from numpy import ndarray

from .compile import helper, kernel
from .room import take


@helper
def _span(tau: float, low: float, high: float, squared: bool) -> float:
    return float(np.sqrt(tau * tau + high) - np.sqrt(tau * tau + low)) if squared else high - low


@kernel("f8:2 i8:1 f8:1 f8 f8 b1 f8:1 f8:1 f4:2")
def seen(
    room: ndarray,
    moveouts: ndarray,
    traces: ndarray,
    tops: ndarray,
    origin: float,
    step: float,
    squared: bool,
    shares: ndarray,
    multiples: ndarray,
    result: ndarray,
) -> None:
    """Of each curve at the taus origin + i step, over the `traces` whose `tops` it lies below.

    That is multiplied by `multiples`, interpolated at its share of the whole moveout.
    """
    count = result.shape[1]
    lows, highs = take(room, count + 1, np.float64), take(room, count + 1, np.float64)
    for row in range(len(result)):
        for i in range(count + 1):
            lows[i], highs[i] = np.inf, -np.inf
        least, most = np.inf, -np.inf
        for k in range(len(traces)):
            moveout, top = moveouts[row, traces[k]], tops[k]
            first = top * abs(top) - moveout if squared else top - moveout
            if squared:
                first = np.sqrt(first) if first > 0 else -np.sqrt(-first)
            at = int(min(max((first - origin) / step, 0.0), count))
            lows[at], highs[at] = min(lows[at], moveout), max(highs[at], moveout)
            least, most = min(least, moveout), max(most, moveout)
        low, high, value = np.inf, -np.inf, 0.0
        for i in range(count):
            if lows[i] < low or highs[i] > high or (squared and low < high):
                low, high, tau = min(low, lows[i]), max(high, highs[i]), origin + step * i
                value = _span(tau, low, high, squared)
                share, multiple = value / (_span(tau, least, most, squared) + 1e-30), multiples[0]
                for k in range(1, len(shares)):
                    part = min(max((share - shares[k - 1]) / (shares[k] - shares[k - 1]), 0.0), 1.0)
                    multiple += part * (multiples[k] - multiples[k - 1])
                value *= multiple
            result[row, i] = value
