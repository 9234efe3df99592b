"""Peak memory and time as the line, the gather and the budget change: python bench/growth.py."""

import re
import subprocess
import sys
import tempfile
import time
import timeit
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

import rsfradon
from common import AXIS, line, ours, peer, print_row, start, write
from rsfradon_synthetic.workloads import DT, random_parabolas


def kilobytes(pid: object, file: str, name: str) -> int:
    found = re.search(rf"{name}:\s*(\d+)", Path(f"/proc/{pid}/{file}").read_text())
    return int(found[1]) if found else 0


def watch(process: subprocess.Popen[bytes]) -> tuple[float, float]:
    """Return the seconds and the peak resident MB of a process with its workers.

    Pages that they share count once. It is read from /proc, as getrusage would count us too.
    """
    began, peak, pid = time.perf_counter(), 0, process.pid
    while process.poll() is None:
        with suppress(OSError):
            peak = max(peak, kilobytes(pid, "status", "VmHWM"))
            if workers := Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                shares = (kilobytes(one, "smaps_rollup", "Pss") for one in (pid, *workers))
                peak = max(peak, sum(shares))
                time.sleep(0.05)
        time.sleep(0.005)
    if process.returncode:
        sys.exit(f"failed: {process.args!r}")
    return time.perf_counter() - began, peak / 1024


def main(folder: Path) -> None:
    sources = {count: line(folder / f"{count}.rsf", count) for count in (4, 40, 100, 200, 1000)}
    out, base = folder / "out.rsf", None
    if program := peer("sfradon"):
        base = watch(start([program, *AXIS, "spk=n"], sources[4], out))[1]
    print_row("command", "input", "seconds", "peak MB", "times sfradon's MB", header=True)

    def report(words: str, source: Path, what: str, axis: list[str] = AXIS) -> None:
        name, *more = words.split()
        Path(f"{out}@").unlink(missing_ok=True)
        seconds, megabytes = watch(start([ours(name), *axis, *more], source, out))
        ratio = f"{megabytes / base:.0f}" if base and axis is AXIS else ""
        print_row(f"`{words}`", what, f"{seconds:.1f}", f"{megabytes:.0f}", ratio)

    for words, counts in {
        "sfradonaa": (100, 1000),
        "sfradonaa result=signal pcut=0.04": (200,),
        "sfradonaa memsize=100 aa=n": (40,),
        "sfsteer": (4, 40),
        "sfradonsparse": (4, 40),
    }.items():
        for count in counts:
            report(words, sources[count], f"{count} gathers")
    for words in ("sfdrt", "sfdrt memsize=600"):
        report(words, sources[200], "200 gathers", [])
    big = write(
        folder / "big.rsf",
        [random_parabolas(0, 100 + 25.0 * np.arange(1000), 6000)],
        d1=DT,
        o2=100,
        d2=25,
    )
    for words in ("sfradonaa", "sfsteer", "sfradonsparse", "sfdrt"):
        report(
            words,
            big,
            "1000 x 6000, np=500",
            ["parab=y", "x0=25075", "np=500", "p0=-0.5", "dp=0.008"],
        )
    x = 10.0 * (np.arange(64) - 32)
    cube = np.tile(random_parabolas(0, x, 500), (64, 1, 1))
    source = write(folder / "cube.rsf", cube, d1=DT, o2=x[0], d2=10, o3=x[0], d3=10)
    report(
        "sfradonsparse",
        source,
        "64 x 64 x 500, 41 x 41 slopes",
        ["np=41", "npy=41", "p0=-2e-4", "dp=1e-5"],
    )


def growth_with_samples() -> None:
    """Print the processor time of a demultiple with the default axis, as the traces grow."""
    x = 100 + 50.0 * np.arange(60)
    gathers = [random_parabolas(0, x, nt, nt // 50, 0.05) for nt in (1000, 10_000)]
    print_row("function", "ms at 1000 samples", "at 10,000", "ratio", header=True)
    for method in (rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse):
        job = partial(method, dt=DT, offset=x, parab=True, pcut="auto", result="signal")
        short, long = (
            1e3 * min(timeit.repeat(partial(job, one), timer=time.process_time, number=1))
            for one in gathers
        )
        print_row(method.__name__, f"{short:.0f}", f"{long:.0f}", f"{long / short:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
    growth_with_samples()
