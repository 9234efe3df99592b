"""Our programs beside the peers on this machine, as whole processes from file to file.

    python bench/speed.py [word ...]

runs the jobs whose names hold one of the words, or all. Peers are found through RSFROOT
and CWPROOT. Each round runs a peer and then the jobs that are held against it, so that
a ratio compares times that were taken within a minute of each other.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from common import (
    AXIS,
    agreement,
    line,
    ours,
    peer,
    print_row,
    read,
    run,
    su_bytes,
    times_faster,
    write,
)
from rsfradon_synthetic.workloads import DT, OFFSETS, field_like

# More than the other benchmarks take, since whole processes vary most.
ROUNDS = int(os.environ.get("ROUNDS", 7))
SLOWNESS = np.linspace(1 / 4600, 1 / 1400, 161)


class Run(NamedTuple):
    command: str
    gathers: int
    is_real: bool = False
    own_offsets: bool = False


class Job(NamedTuple):
    name: str
    ours: Run
    peer: Run
    comparable: bool = False


def real_jobs() -> list[Job]:
    axis = " ".join(AXIS)
    signal = f"{axis} pcut=0.04 result=signal"
    plain, spiky = (
        Run(f"sfradon {axis} spk=n", 8, True, True),
        Run(f"sfradon {axis}", 1, True, True),
    )
    su = Run(
        "suradon choose=1 offref=3075 pmin=-200 pmax=602 dp=5 pmula=45 pmulb=45", 2, True, True
    )
    own = Run(f"sfradonaa {signal}", 200, True, True)
    # These gathers repeat their events, so each is solved afresh. line_speed.py times follow=.
    sparse = Run(f"sfradonsparse {signal} follow=1", 32, True, True)
    return [
        Job("real: sfradonaa, own offsets", own, plain),
        Job("real: sfradonaa, one gather", own._replace(gathers=1), plain._replace(gathers=1)),
        Job("real: sfsteer", Run(f"sfsteer {signal}", 32, True, True), spiky),
        Job("real: sfradonsparse", sparse, spiky),
        Job("real: sfradonaa, beside suradon", own, su),
    ]


def panel_jobs() -> list[Job]:
    axis = " ".join(AXIS)
    plain, solve = f"sfradonaa {axis}", f"sfradonaa {axis} aa=n eps=1"
    theirs, spiky = Run(f"sfradon {axis} spk=n", 8), Run(f"sfradon {axis}", 1)
    own, one = theirs._replace(own_offsets=True), theirs._replace(gathers=1)
    return [
        Job("panel: least squares, aa=n eps=1", Run(solve, 500), theirs, True),
        Job("panel: least squares, defaults", Run(plain, 500), theirs),
        Job("panel: own offsets, defaults", Run(plain, 100, own_offsets=True), own),
        Job(
            "panel: adjoint",
            Run(f"{plain} aa=n inv=n", 500),
            Run(f"sfradon {axis} inv=n", 24),
            True,
        ),
        Job("panel: one gather, defaults", Run(plain, 1), one),
        Job("panel: sfsteer", Run(f"sfsteer {axis}", 32), spiky),
        Job("panel: sfradonsparse", Run(f"sfradonsparse {axis}", 32), spiky),
    ]


@cache
def inputs(folder: Path, count: int, is_real: bool, own_offsets: bool) -> tuple[Path, list[str]]:
    path = folder / f"{count}-{is_real}-{own_offsets}.rsf"
    if is_real:
        gathers, offsets = zip(*field_like(count, own_offsets), strict=True)
        write(path, gathers, d1=DT, o1=0, o2=OFFSETS[0], d2=25)
    else:
        line(path, count)
        offsets = tuple(OFFSETS + np.random.default_rng(0).uniform(-10, 10, (count, len(OFFSETS))))
    return path, [f"offset={write(path.with_suffix('.x'), offsets)}"] if own_offsets else []


def seconds_a_gather(what: Run, program: str, target: Path) -> float:
    name, *words = what.command.split()
    if name.startswith("sf"):
        source, more = inputs(target.parent, *what[1:])
        return run([program, *words, *more], source, target) / what.gathers
    gathers = enumerate(field_like(what.gathers, what.own_offsets), 1)
    given = b"".join(su_bytes(data, x, cdp) for cdp, (data, x) in gathers)
    began = time.perf_counter()
    subprocess.run([program, *words], input=given, stdout=-1, cwd=target.parent, check=True)
    return (time.perf_counter() - began) / what.gathers


def compare(theirs: Run, jobs: list[Job], folder: Path) -> None:
    program, times = peer(theirs.command.split()[0]), defaultdict(list)
    their_panel, our_panel, differences = folder / "peer.rsf", folder / "ours.rsf", {}
    their_times: list[float] = []
    for _ in range(ROUNDS):
        # A peer that takes so long averages over the machine's changes by itself.
        if program and max(their_times, default=0) < 20:
            their_times.append(seconds_a_gather(theirs, program, their_panel))
        for job in jobs:
            seconds = seconds_a_gather(job.ours, ours(job.ours.command.split()[0]), our_panel)
            times[job].append((seconds, their_times[-1] if program else np.nan))
            if job.comparable and program:
                # Noise reaches the ends of the traces, where the two pad differently.
                panels = (read(path)[:, 200:-200] for path in (our_panel, their_panel))
                differences[job] = agreement(next(panels), next(panels), 0.02)
    for job, pairs in times.items():
        mine, other = np.transpose(pairs)
        medians = (f"{1e3 * np.median(mine):.1f}", f"{1e3 * np.median(other):.0f}")
        ratio = times_faster(mine, other) if program else "no peer"
        print_row(job.name, job.ours.gathers, *medians, ratio, differences.get(job, ""))


def main(words: list[str]) -> None:
    jobs = [
        job for job in real_jobs() + panel_jobs() if not words or any(w in job.name for w in words)
    ]
    titles = ("job", "gathers", "ms a gather", "peer's ms", "times faster", "difference")
    print_row(*titles, header=True)
    with tempfile.TemporaryDirectory() as folder:
        for theirs, group in groupby(jobs, lambda job: job.peer):
            compare(theirs, list(group), Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
