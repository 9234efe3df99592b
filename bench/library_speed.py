"""`Radon` beside PyLops's operators with Numba, in one process: python bench/library_speed.py."""

import os
import time
import warnings
from typing import Any

import numpy as np

import rsfradon
from common import ROUNDS, agreement, print_row, times_faster
from rsfradon_synthetic.workloads import DT, NT, OFFSETS, random_parabolas
from speed import SLOWNESS

FAST = {"engine": "numba", "dtype": "float32"}


def seconds(operator: Any, way: str, given: np.ndarray, repeat: int) -> float:
    began = time.perf_counter()
    for _ in range(repeat):
        getattr(operator, way)(given)
    return (time.perf_counter() - began) / repeat


def compare(name: str, ours: Any, theirs: Any, data: np.ndarray) -> None:
    for way, given in (("matvec", ours.rmatvec(data)), ("rmatvec", data)):
        same = agreement(getattr(ours, way)(given), getattr(theirs, way)(given), 0.05)
        pairs = [
            (seconds(ours, way, given, 5), seconds(theirs, way, given, 1)) for _ in range(ROUNDS)
        ]
        mine, other = 1e3 * np.transpose(pairs)
        medians = (f"{np.median(mine):.1f}", f"{np.median(other):.0f}")
        print_row(f"{name}, {way}", *medians, times_faster(mine, other), same)


def main() -> None:
    # PyLops reads this when it is imported, and uses one thread without it.
    os.environ.setdefault("NUMBA_NUM_THREADS", str(len(os.sched_getaffinity(0))))
    warnings.filterwarnings("ignore", module="numba")
    from pylops.signalprocessing import FourierRadon2D, FourierRadon3D, Radon2D

    print_row("operator", "ms", "peer's ms", "times faster", "difference", header=True)
    t, p, x, data = (
        DT * np.arange(NT),
        -0.2 + 0.005 * np.arange(161),
        OFFSETS,
        random_parabolas(0).ravel(),
    )
    compare(
        "parabolic",
        rsfradon.Radon(NT, DT, x, parab=True, x0=3075, np=161, p0=-0.2, dp=0.005, aa=False),
        FourierRadon2D(t, x / 3075, p, 1728, kind="parabolic", **FAST),
        data,
    )
    axis = {"np": 161, "p0": SLOWNESS[0], "dp": SLOWNESS[1] - SLOWNESS[0]}
    compare(
        "hyperbolic",
        rsfradon.Radon(NT, DT, x, curve="hyperbolic", interp="linear", **axis),
        # Radon2D takes velocity times (dt / dx)^2.
        Radon2D(t, x, (DT / 25) ** 2 / SLOWNESS, kind="hyperbolic", centeredh=False, **FAST),
        data,
    )
    x, p = 10.0 * (np.arange(64) - 32), 1e-5 * (np.arange(41) - 20)
    grid: Any = {"yoffset": np.repeat(x, 64), "np": 41, "npy": 41, "p0": p[0], "dp": 1e-5}
    compare(
        "3-D linear",
        rsfradon.Radon(500, DT, np.tile(x, 64), aa=False, **grid),
        FourierRadon3D(t[:500], x, x, p, p, 540, kind=("linear", "linear"), **FAST),
        np.tile(random_parabolas(0, x, 500, noise=0), (64, 1)).ravel(),
    )


if __name__ == "__main__":
    main()
