"""Switch off each rule in turn, and see what it gains: python bench/ablation.py [all] [WORD ...].

tests/rules/ lists the rules and their jobs. This prints the table of docs/rules.md:
what each rule gains on the job that needs it. With `all`, each runs on every generator and job,
which takes a minute a rule. A row then gives the job that gains most, the one that loses most, the
mean gain of those that change, and the time with the rule over that without. WORDs choose rules
by their module or name. LINE_CACHE may name a folder that keeps the modelled records.
"""

import logging
import os
import sys
import time
from functools import cache
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from common import print_row

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from rules.gains import gain, without
from rules.jobs import JOBS
from rules.switches import RULES


def on_its_job(number: int) -> list[str]:
    rule = RULES[number]
    return [rule.job.replace("_", " "), f"{gain(rule):.1f}"]


def all_figures() -> tuple[np.ndarray, float]:
    began = time.process_time()
    return np.array([job() for job in JOBS.values()]), time.process_time() - began


@cache
def baseline() -> tuple[np.ndarray, float]:
    # The first pass also models the gathers.
    all_figures()
    return all_figures()


def on_all_jobs(number: int) -> list[str]:
    before, seconds = baseline()
    with without(RULES[number]):
        after, seconds_without = all_figures()
    gains, names = before - after, list(JOBS)
    ends = (f"{gains[at]:+.1f}: {names[at]}" for at in (gains.argmax(), gains.argmin()))
    mean = gains.sum() / max(np.count_nonzero(gains), 1)
    return [*ends, f"{mean:+.2f}", f"{seconds / seconds_without:.2f}"]


def main(words: list[str]) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    logging.getLogger("rsfradon").addHandler(logging.NullHandler())
    measure, columns = on_its_job, ["job", "gain in dB"]
    if words[:1] == ["all"]:
        measure, columns = on_all_jobs, ["best", "worst", "mean gain", "time"]
        words = words[1:]
    chosen = [
        number
        for number, rule in enumerate(RULES)
        if any(word in f"{rule.module} {rule.name}" for word in words or [""])
    ]
    print_row("file", "rule", *columns, header=True)
    with get_context("fork").Pool() as pool:
        for number, cells in zip(chosen, pool.imap(measure, chosen), strict=True):
            print_row(f"`{RULES[number].module.replace('.', '/')}`", RULES[number].name, *cells)


if __name__ == "__main__":
    main(sys.argv[1:])
