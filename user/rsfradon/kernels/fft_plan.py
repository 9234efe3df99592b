"""What `fft.complex_fft` needs to know of a length."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from . import LANES

# The complex lanes that fit in the processor's first cache.
_CACHED = 2560 // LANES


class FftPlan(NamedTuple):
    """Bin k, from 0 to n, ends up at order[k]. `turns` holds exp(-2 pi i k / 2n) for k below 2n."""

    stages: ndarray
    order: ndarray
    turns: ndarray


@lru_cache(32)
def fft_plan(count: int) -> FftPlan:
    """Return the plan of an FFT, in which runs that fit in the cache are finished one at a time."""
    steps, gap, order, rest = [], count, np.zeros(count + 1, np.int64), np.arange(count + 1)
    while gap > 1:
        radix = next(radix for radix in (4, 2, 3, 5) if gap % radix == 0)
        gap //= radix
        steps.append((radix, gap))
        rest, digit = np.divmod(rest, radix)
        order += digit * gap
    stages = [(0, count, radix, gap) for radix, gap in steps if radix * gap > _CACHED]
    run, small = stages[-1][3] if stages else count, steps[len(stages) :]
    stages += [(at, at + run, *step) for at in range(0, count, run) for step in small]
    turns = np.exp(-1j * np.pi * np.arange(2 * count) / count).astype(np.complex64)
    return FftPlan(np.array(stages, np.int64).reshape(-1, 4), order, turns)
