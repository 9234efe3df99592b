"""The demultiple of a streamer line at fold 60, timed beside `sfradon` as whole processes.

    python bench/line_speed.py [word ...]

runs the jobs whose names hold one of the words, or all. `sfradon` is found through RSFROOT, and
does its forward transform alone, on a few gathers. Each round runs the peers and then our jobs.
"""

import os
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from common import ours, peer, print_row, run, times_faster, write
from rsfradon_synthetic import marine_line
from rsfradon_synthetic.workloads import DT

ROUNDS = int(os.environ.get("ROUNDS", 5))
AXIS = " ".join(f"{k}={v}" for k, v in {"x0": marine_line.FAR, **marine_line.P_AXIS}.items())
SIGNAL = f"parab=y {AXIS} pcut={marine_line.PCUT} result=signal"


class Run(NamedTuple):
    """The line of 96 gathers is repeated to make up more, as the quicker programs need."""

    command: str
    gathers: int
    is_raw: bool = False


SFRADON, PLAIN_SFRADON = Run(f"sfradon parab=y {AXIS}", 1), Run(f"sfradon parab=y {AXIS} spk=n", 12)
AFRESH = Run(f"sfradonsparse {SIGNAL} follow=1", 96)
JOBS = {
    "sfradonsparse, over follow=1": (Run(f"sfradonsparse {SIGNAL}", 96), AFRESH),
    "sfradonsparse": (Run(f"sfradonsparse {SIGNAL}", 96), SFRADON),
    "the README's command": (Run("sfradonsparse result=signal", 96, is_raw=True), SFRADON),
    "sfsteer": (Run(f"sfsteer {SIGNAL}", 384), SFRADON),
    "sfradonaa, over spk=n": (Run(f"sfradonaa {SIGNAL}", 768), PLAIN_SFRADON),
}


def seconds_a_gather(what: Run, line: marine_line.Line, folder: Path) -> float:
    name, *words = what.command.split()
    if not (program := peer(name) if name == "sfradon" else ours(name)):
        return np.nan
    chosen = np.arange(what.gathers) % len(line.data)
    source = write(folder / "in.rsf", (line.raw if what.is_raw else line.data)[chosen], d1=DT, o1=0)
    words.append(f"offset={write(folder / 'x.rsf', line.offsets[chosen])}")
    if what.is_raw:
        words.append(f"vnmo={write(folder / 'v.rsf', [line.velocity], d1=DT, o1=0)}")
    return run([program, *words], source, folder / "out.rsf") / what.gathers


def main(words: list[str]) -> None:
    jobs = {name: pair for name, pair in JOBS.items() if any(w in name for w in words or [""])}
    line, times = marine_line.make("fold60"), defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(ROUNDS):
            for what in dict.fromkeys(one for pair in jobs.values() for one in pair[::-1]):
                times[what].append(1e3 * seconds_a_gather(what, line, Path(folder)))
    print_row("job", "gathers", "ms a gather", "peer's ms", "times faster", header=True)
    for name, (own, other) in jobs.items():
        medians = f"{np.median(times[own]):.2f}", f"{np.median(times[other]):.0f}"
        print_row(name, own.gathers, *medians, times_faster(times[own], times[other]))


if __name__ == "__main__":
    main(sys.argv[1:])
