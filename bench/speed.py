"""Our programs and operators beside the peers on this machine.

    python bench/speed.py [word ...]

runs the jobs whose names hold one of the words, or all. Madagascar is found through
RSFROOT. A line of gathers is timed as a whole process, file to file, best of three.
"""

import os
import subprocess
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import rsfradon
from common import (
    AXIS,
    DT,
    NT,
    OFFSETS,
    difference,
    gather,
    line,
    ours,
    peer,
    print_row,
    read,
    run,
    write,
)

NX, NP, NFFT = len(OFFSETS), 161, 1728
PRODUCT = 8 * NX * NP * (NFFT // 2)
CHOLESKY = 8 * (NX * NX * NP / 2 + NX**3 / 6) * (NFFT // 2)
SLOWNESS = np.linspace(1 / 4600, 1 / 1400, NP)


@dataclass(frozen=True)
class Job:
    """`ffts` and `flops` are the least work for a gather; a double's flop counts twice."""

    name: str
    gathers: int
    command: list[str]
    peer_gathers: int
    peer_command: list[str]
    ffts: float
    flops: float
    comparable: bool = False
    own_offsets: bool = False


def jobs() -> list[Job]:
    plain, their_plain = ["sfradonaa", *AXIS], ["sfradon", *AXIS, "spk=n"]
    hyperbolic = ["curve=hyperbolic", "interp=linear", f"np={NP}", f"p0={SLOWNESS[0]}"]
    hyperbolic += [f"dp={SLOWNESS[1] - SLOWNESS[0]}", "nouter=5", "niter=30"]
    their_hyperbolic = ["sfhradon", f"nv={NP}", "v0=1400", "dv=20", "N1=30", "N2=5"]
    solve, sparse = [*plain, "aa=n", "eps=1"], ["sfradonsparse", *AXIS]
    adjoint = [*plain, "aa=n", "inv=n"]
    levinson = 2 * (2 * PRODUCT + 16 * NP**2 * (NFFT // 2))
    return [
        Job("least squares, aa=n eps=1", 500, solve, 8, their_plain, 1, PRODUCT, True),
        Job("least squares, defaults (aa=y)", 500, plain, 8, their_plain, 1, PRODUCT),
        Job("least squares, own offsets", 100, solve, 8, their_plain, 1, levinson, True, True),
        Job(
            "least squares, own offsets, aa=y", 100, plain, 8, their_plain, 1, CHOLESKY, False, True
        ),
        Job("adjoint", 500, adjoint, 24, ["sfradon", *AXIS, "inv=n"], 1, PRODUCT, True),
        Job("one gather, aa=n eps=1", 1, solve, 1, their_plain, 1, levinson, True),
        Job("one gather, defaults (aa=y)", 1, plain, 1, their_plain, 1, CHOLESKY),
        Job("sfsteer", 32, ["sfsteer", *AXIS], 1, ["sfradon", *AXIS], 1, 8 * NP**3 / 3 * NFFT / 2),
        Job("sfradonsparse", 32, sparse, 1, ["sfradon", *AXIS], 270, 270 * PRODUCT),
        Job(
            "hyperbolic sparse",
            16,
            ["sfradonsparse", *hyperbolic],
            1,
            their_hyperbolic,
            170,
            300 * 4 * NX * NP * NT,
        ),
    ]


def best(work: Callable[[], object], repeat: int = 9) -> float:
    work()
    return min(timeit.repeat(work, number=1, repeat=repeat))


@cache
def machine() -> tuple[float, float, float]:
    """Seconds on one core: to start NumPy, for a gather's and a panel's FFT, for a flop."""
    start = best(partial(subprocess.run, [sys.executable, "-c", "import numpy"]), 3)
    traces = np.ones((NX + NP, NFFT), np.float32)
    square = np.ones((1000, 1000), np.complex64)
    with threadpool_limits(1):
        flop = best(lambda: square @ square) / 8e9
    return start, best(lambda: np.fft.rfft(traces, norm="ortho")), flop


@cache
def input_words(folder: Path, count: int, own_offsets: bool) -> tuple[Path, tuple[str, ...]]:
    if not own_offsets:
        return line(folder / f"line{count}.rsf", count), ()
    jitter = np.random.default_rng(0).uniform(-10, 10, (count, NX))
    offsets = write(folder / f"offsets{count}.rsf", OFFSETS + jitter)
    return input_words(folder, count, False)[0], (f"offset={offsets}",)


@cache
def peer_run(
    folder: Path, count: int, own_offsets: bool, *command: str
) -> tuple[float, np.ndarray]:
    """Seconds per gather, and the first panel."""
    source, more = input_words(folder, count, own_offsets)
    times = [run([*command, *more], source, folder / "peer.rsf")]
    if times[0] < 5:
        times += [run([*command, *more], source, folder / "peer.rsf") for _ in range(2)]
    return min(times) / count, read(folder / "peer.rsf")


def time_job(job: Job, folder: Path) -> None:
    source, more = input_words(folder, job.gathers, job.own_offsets)
    command, target = [ours(job.command[0]), *job.command[1:], *more], folder / "ours.rsf"
    seconds = min(run(command, source, target) for _ in range(3)) / job.gathers
    alone = min(run(command, source, target, threads=1) for _ in range(2)) / job.gathers
    start, fft, flop = machine()
    floor = start / job.gathers + (job.ffts * fft + job.flops * flop) / len(os.sched_getaffinity(0))
    compared = ["no peer", "", "", ""]
    if program := peer(job.peer_command[0]):
        words = (program, *job.peer_command[1:])
        theirs, panel = peer_run(folder, job.peer_gathers, job.own_offsets, *words)
        compared = [f"{1e3 * theirs:.0f}", f"{theirs / seconds:.3g}", f"{theirs / alone:.3g}", ""]
        if job.comparable:
            # Noise reaches the ends of the traces, where the two pad differently.
            compared[3] = agreement(read(target)[:, 200:-200], panel[:, 200:-200], 0.02)
    print_row(job.name, job.gathers, f"{1e3 * seconds:.1f}", *compared, f"{seconds / floor:.1f}")


def agreement(result: np.ndarray, reference: np.ndarray, limit: float) -> str:
    error = difference(result, reference)
    if not error < limit:
        sys.exit(f"the results differ by {error:.2g}")
    return f"{error:.0e}"


def time_operators() -> None:
    warnings.filterwarnings("ignore", module="numba")
    try:
        from pylops.signalprocessing import FourierRadon2D, Radon2D
    except ImportError:
        print("PyLops is not installed, so the library is not compared.")
        return
    t, p, x = DT * np.arange(NT), -0.2 + 0.005 * np.arange(NP), OFFSETS
    fourier = rsfradon.Radon(NT, DT, x, parab=True, x0=3075, np=NP, p0=-0.2, dp=0.005, aa=False)
    axis = {"np": NP, "p0": SLOWNESS[0], "dp": SLOWNESS[1] - SLOWNESS[0]}
    curved = rsfradon.Radon(NT, DT, x, curve="hyperbolic", interp="linear", **axis)
    fast = {"engine": "numba", "dtype": "float32"}
    their_fourier = FourierRadon2D(t, x / 3075, p, NFFT, kind="parabolic", **fast)
    # Radon2D takes velocity times (dt / dx)^2.
    velocities = (DT / 25) ** 2 / SLOWNESS
    their_curved = Radon2D(t, x, velocities, kind="hyperbolic", centeredh=False, **fast)
    data = gather(0).ravel()
    panel, (_, fft, flop) = fourier.rmatvec(data), machine()
    for name, one, other, floor in (
        ("Fourier", fourier, their_fourier, fft + PRODUCT * flop),
        ("hyperbolic", curved, their_curved, 4 * NX * NP * NT * flop),
    ):
        for way, given in (("matvec", panel), ("rmatvec", data)):
            work, their_work = (partial(getattr(op, way), given) for op in (one, other))
            theirs, seconds = best(their_work), best(work, 30)
            with_all = os.environ.copy()
            os.environ["OMP_NUM_THREADS"] = "1"
            alone = best(work, 30)
            os.environ.clear()
            os.environ.update(with_all)
            ratios = (f"{theirs / seconds:.3g}", f"{theirs / alone:.3g}")
            same = agreement(work(), their_work(), 0.05)
            over = f"{seconds / floor * len(os.sched_getaffinity(0)):.1f}"
            times = (f"{1e3 * seconds:.1f}", f"{1e3 * theirs:.0f}")
            print_row(f"library, {name} {way}", 1, *times, *ratios, same, over)


def main(words: list[str]) -> None:
    # PyLops reads this when it is imported, and uses one thread without it.
    os.environ.setdefault("NUMBA_NUM_THREADS", str(len(os.sched_getaffinity(0))))
    titles = ("job", "gathers", "ms a gather", "peer's ms", "times faster", "on one thread")
    print_row(*titles, "difference", "times its floor", header=True)
    with tempfile.TemporaryDirectory() as folder:
        for job in jobs():
            if not words or any(word in job.name for word in words):
                time_job(job, Path(folder))
    if not words or "library" in words:
        time_operators()


if __name__ == "__main__":
    main(sys.argv[1:])
