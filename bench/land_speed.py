"""The README's command for ground roll, timed beside `sfradon`: python bench/land_speed.py.

Our programs remove the ground roll from 48 shots, as whole processes. `sfradon` does its forward
transform alone, of two shots, with 241 slopes that reach 1/170 s/m on both sides.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from common import ROUNDS, ours, peer, print_row, run, times_faster, write
from rsfradon_synthetic import land

OUR_SHOTS, THEIR_SHOTS = 48, 2
JOB = ["curve=abs", f"vcut={land.VCUT}", "result=signal"]
AXIS = ["np=241", f"p0={-1 / 170}", f"dp={1 / 170 / 120}"]


def main(sfradon: str, folder: Path) -> None:
    shots = [land.make("usual", seed) for seed in range(4)]
    x = shots[0].offsets

    def seconds_a_shot(command: list[str], count: int) -> float:
        records = (shots[i % len(shots)].raw for i in range(count))
        source = write(folder / "in.rsf", records, d1=land.DT, o1=0, o2=x[0], d2=x[1] - x[0])
        return run(command, source, folder / "out.rsf") / count

    jobs = {"sfradon": ([sfradon, *AXIS], THEIR_SHOTS)}
    jobs |= {name: ([ours(name), *JOB], OUR_SHOTS) for name in ("sfsteer", "sfradonsparse")}
    rounds = [[1e3 * seconds_a_shot(*job) for job in jobs.values()] for _ in range(ROUNDS)]
    theirs, *own = np.transpose(rounds)
    print_row("program", "ms a shot", "peer's ms", "times faster", header=True)
    for name, times in zip(list(jobs)[1:], own, strict=True):
        medians = f"{np.median(times):.0f}", f"{np.median(theirs):.0f}"
        print_row(name, *medians, times_faster(times, theirs))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(peer("sfradon") or sys.exit("sfradon was not found through RSFROOT"), Path(name))
