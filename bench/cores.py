"""How well one command uses two cores: python bench/cores.py [word ...].

It runs the rows whose names hold one of the words, or all. The yardstick is two independent
processes of one thread each, with half of the line each. The serial share is the processor time
of the parent process, less that of its start, over that of the whole run. It is read from /proc.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import rsfradon
from common import ROUNDS, ours, print_row, span, su_bytes
from rsfradon_synthetic import marine_line
from rsfradon_synthetic.workloads import random_parabolas

GIVEN = "parab=y x0=3125 np=181 p0=-0.1 dp=0.005 pcut=0.0625"
CHOSEN = "parab=y pcut=auto"
MODERN = "parab=y x0=8075 np=401 p0=-0.2 dp=0.003 pcut=0.04"
COPIES = {"sfradonsparse": 2, "sfsteer": 8, "sfradonaa": 8}


class Times(NamedTuple):
    """Seconds by the clock, and of processor time in the first parent and in its workers."""

    wall: float
    parent: float
    workers: float


def timed(command: str, sources: list[Path], is_piped: bool, threads: int) -> Times:
    """Run one process for each source, all at once."""
    began, running = time.perf_counter(), []
    for source in sources:
        line = f"exec {command} --input={source} --output={source}.out"
        if is_piped:
            line = f"exec {command} < <(cat {source}) > >(cat > {source}.out)"
        environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
        running.append(
            subprocess.Popen(["bash", "-c", line], env=environment, stderr=subprocess.DEVNULL)
        )
    for process in running:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    wall = time.perf_counter() - began
    fields = Path(f"/proc/{running[0].pid}/stat").read_text().rpartition(")")[2].split()
    ticks = np.array(fields[11:15], float) / os.sysconf("SC_CLK_TCK")
    if sum(abs(process.wait()) for process in running):
        sys.exit(f"failed: {command}")
    return Times(wall, ticks[:2].sum(), ticks[2:].sum())


def written(path: Path, data: Any, offsets: Any, dt: float = marine_line.DT) -> Path:
    with path.open("wb") as file:
        for cdp, (traces, x) in enumerate(zip(data, offsets, strict=True), 1):
            file.write(su_bytes(traces, x, cdp, dt))
    return path


def compare(name: str, command: str, files: list[Path], gathers: int, is_piped: bool) -> None:
    """`files` are the line, its two halves, and its first two gathers."""
    whole, *halves, short = files
    command = f"{ours(command.split()[0])} {command.partition(' ')[2]} result=signal"
    start = min(timed(command, [short], is_piped, 2).parent for _ in range(2))
    runs = [
        (timed(command, [whole], is_piped, 2), timed(command, halves, is_piped, 1))
        for _ in range(ROUNDS)
    ]
    serial = np.median([max(one.parent - start, 0) / (one.parent + one.workers) for one, _ in runs])
    each = 1e3 * np.median([one.wall for one, _ in runs]) / gathers
    ratios = span(one.wall / two.wall for one, two in runs)
    print_row(name, gathers, f"{each:.1f}", ratios, f"{serial:.1%}")


def files_of(folder: Path, data: Any, offsets: Any, dt: float = marine_line.DT) -> list[Path]:
    half = len(data) // 2
    parts = slice(None), slice(half), slice(half, None), slice(2)
    return [written(folder / f"{i}.su", data[at], offsets[at], dt) for i, at in enumerate(parts)]


def library_gain(program: str, line: marine_line.Line) -> str:
    method, count = getattr(rsfradon, program[2:]), 48 * COPIES[program]
    data, x = (np.resize(one, (count, *one.shape[1:])) for one in (line.data, line.offsets))
    given = {"parab": True, "x0": marine_line.FAR, "pcut": marine_line.PCUT, **marine_line.P_AXIS}

    def seconds(threads: int) -> float:
        os.environ["OMP_NUM_THREADS"], began = str(threads), time.perf_counter()
        method(data, marine_line.DT, offset=x, result="signal", **given)
        return time.perf_counter() - began

    seconds(2)
    return span(seconds(1) / seconds(2) for _ in range(ROUNDS))


def main(words: list[str]) -> None:
    def is_wanted(name: str) -> bool:
        return not words or any(word in name for word in words)

    line = marine_line.make("fold30")
    print_row("job", "gathers", "ms a gather", "time over two processes'", "serial", header=True)
    with tempfile.TemporaryDirectory() as name:
        for program, copies in COPIES.items():
            data, x = (np.concatenate([one] * copies) for one in (line.data, line.offsets))
            files = files_of(Path(name), data, x)
            for job, axis, is_piped in (("files", GIVEN, False), ("pipes, no axis", CHOSEN, True)):
                if is_wanted(title := f"{program}, {job}"):
                    compare(title, f"{program} {axis}", files, len(data), is_piped)
        if is_wanted(title := "sfradonsparse, 320 x 4000, np=401"):
            x = 100 + 25.0 * np.arange(320)
            # Taken at 2 ms, these events have half the moveouts and twice the frequencies.
            modern = [
                random_parabolas(seed, x, 4000, count=60, noise=0.05) for seed in range(2)
            ] * 2
            files = files_of(Path(name), modern, [x] * len(modern), 0.002)
            compare(title, f"sfradonsparse {MODERN} follow=1", files, len(modern), False)
    print()
    print_row("library", "gain from the second core", header=True)
    for program in COPIES:
        if is_wanted(f"library {program}"):
            print_row(program[2:], library_gain(program, line))


if __name__ == "__main__":
    main(sys.argv[1:])
