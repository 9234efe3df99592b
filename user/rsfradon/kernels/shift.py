"""d[x] = sum over j of c[x] z[x]^j m[j], and its adjoint, 16 frequencies at a time.

`phases` holds c and z as (block, trace, 2) pairs, and `limits` the largest abs(p)
that is not aliased as (block, trace) lanes. Traces go in fours, which hides the
latency of the recurrence; the tables are padded to suit. Models and data have a plane for each
gather, and the tables begin at their block number `start`.
"""

import numpy as np
from numpy import ndarray

from .native.complex_lanes import (
    PAIR,
    Pair,
    block_hertz,
    conjugate,
    get,
    in_kind,
    pack,
    phasors,
    plus,
    put,
    times,
    times_plus,
    unpack,
)
from .native.declaring import clear, helper, kernel, take
from .native.lanes import LANES, Vector, keep_within, load, splat

_SIGNATURE = "f4:3 f4:3 f4:3 f4:3 f4:1 b1 i8"


@kernel("f8:1 f8 f8 f8 f8 f4:3")
def tabulate(
    room: ndarray, g: ndarray, p0: float, dp: float, f0: float, df: float, phases: ndarray
) -> None:
    for block in range(len(phases)):
        hertz = block_hertz(f0, df, block)
        for slot in range(2 * len(g)):
            turns = hertz * splat(g[slot // 2] * (dp if slot % 2 else p0))
            put(phases[block], slot, in_kind(phasors(turns), np.float32))


@helper
def _unaliased(a: Pair, size: Vector, limit: Vector) -> Pair:
    return keep_within(a[0], size, limit), keep_within(a[1], size, limit)


@helper
def _four(phases: ndarray, trace: int, which: int) -> tuple[Pair, Pair, Pair, Pair]:
    at = 2 * trace + which
    return get(phases, at), get(phases, at + 2), get(phases, at + 4), get(phases, at + 6)


@helper
def _four_limits(limits: ndarray, trace: int) -> tuple[Vector, Vector, Vector, Vector]:
    at = trace * LANES
    return load(limits, at), load(limits, at + 16), load(limits, at + 32), load(limits, at + 48)


@kernel(_SIGNATURE)
def forward(
    room: ndarray,
    model: ndarray,
    data: ndarray,
    phases: ndarray,
    limits: ndarray,
    sizes: ndarray,
    antialias: bool,
    start: int,
) -> None:
    slopes, traces = model.shape[1], phases.shape[1]
    m, d = take(room, slopes * PAIR, np.float32), take(room, traces * PAIR, np.float32)
    zero = splat(np.float32(0))
    for turn in range(len(model) * len(phases)):
        gather, block = divmod(turn, len(phases))
        pack(model[gather], start + block, m)
        for x in range(0, traces, 4):
            z0, z1, z2, z3 = _four(phases, block * traces + x, 1)
            s0 = s1 = s2 = s3 = (zero, zero)
            if antialias:
                l0, l1, l2, l3 = _four_limits(limits, block * traces + x)
                for j in range(slopes - 1, -1, -1):
                    value, size = get(m, j), splat(sizes[j])
                    s0 = times_plus(s0, z0, _unaliased(value, size, l0))
                    s1 = times_plus(s1, z1, _unaliased(value, size, l1))
                    s2 = times_plus(s2, z2, _unaliased(value, size, l2))
                    s3 = times_plus(s3, z3, _unaliased(value, size, l3))
            else:
                for j in range(slopes - 1, -1, -1):
                    value = get(m, j)
                    s0, s1 = times_plus(s0, z0, value), times_plus(s1, z1, value)
                    s2, s3 = times_plus(s2, z2, value), times_plus(s3, z3, value)
            c0, c1, c2, c3 = _four(phases, block * traces + x, 0)
            put(d, x, times(s0, c0))
            put(d, x + 1, times(s1, c1))
            put(d, x + 2, times(s2, c2))
            put(d, x + 3, times(s3, c3))
        unpack(d, start + block, data[gather])


@kernel(_SIGNATURE)
def adjoint(
    room: ndarray,
    model: ndarray,
    data: ndarray,
    phases: ndarray,
    limits: ndarray,
    sizes: ndarray,
    antialias: bool,
    start: int,
) -> None:
    slopes, traces = model.shape[1], phases.shape[1]
    m, d = take(room, slopes * PAIR, np.float32), take(room, traces * PAIR, np.float32)
    for turn in range(len(model) * len(phases)):
        gather, block = divmod(turn, len(phases))
        pack(data[gather], start + block, d)
        clear(m)
        for x in range(0, traces, 4):
            c0, c1, c2, c3 = _four(phases, block * traces + x, 0)
            s0, s1 = times(get(d, x), conjugate(c0)), times(get(d, x + 1), conjugate(c1))
            s2, s3 = times(get(d, x + 2), conjugate(c2)), times(get(d, x + 3), conjugate(c3))
            z0, z1, z2, z3 = _four(phases, block * traces + x, 1)
            l0, l1, l2, l3 = _four_limits(limits, block * traces + x)
            for j in range(slopes):
                if antialias:
                    size = splat(sizes[j])
                    near = plus(_unaliased(s0, size, l0), _unaliased(s1, size, l1))
                    far = plus(_unaliased(s2, size, l2), _unaliased(s3, size, l3))
                else:
                    near, far = plus(s0, s1), plus(s2, s3)
                put(m, j, plus(get(m, j), plus(near, far)))
                s0, s1 = times(s0, conjugate(z0)), times(s1, conjugate(z1))
                s2, s3 = times(s2, conjugate(z2)), times(s3, conjugate(z3))
        unpack(m, start + block, model[gather])
