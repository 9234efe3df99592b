"""The stacks, the report and the picks that a run writes can be used to sign off a line."""

import csv

from cases.folder import JOB, line
from rsfradon_synthetic.hyperbolas import DT, X, db, raw_gather


def test_stacks(folder):
    data, _, words = line([(X, *raw_gather(seed=i)) for i in range(3)], [11, 12, 13])
    folder.run(f"{JOB} stack=stack.su", data, **words)
    traces = folder.read("stack.su")
    assert list(traces["cdp"]) == [11] * 3 + [12] * 3 + [13] * 3
    before, after, removed = traces["data"][3:6]
    assert db(after + removed, before) * (abs(after[round(1.35 / DT)] - 0.5) < 0.08) >= 40


def test_worst_gathers_are_named(folder, bad=(23, 24, 51), factor=0.9):
    """Under a fixed cut and fixed picks, a few gathers are too slow, and lose their primaries."""
    parts = [(X, *raw_gather(factor=factor if i in bad else 1, seed=i)) for i in range(1, 65)]
    data, _, words = line(parts)
    folder.run(f"{JOB} refine=0 pcut=0.02 x0=2000 report=report.csv", data, **words)
    assert not (folder.status or not (folder.path / "report.csv").exists())
    table = list(csv.DictReader((folder.path / "report.csv").read_text().splitlines()))
    worst = sorted(table, key=lambda row: -float(row["leakage"]))[: len(bad)]
    is_told = any(str(cdp) in folder.said for cdp in bad)
    assert len({int(row["cdp"]) for row in worst} & set(bad)) + is_told >= len(bad) + 1


def test_picks_that_can_be_edited(folder):
    """The figure is the score of the second run, if there are at most 20 picks to a gather."""
    data, wanted, words = line([(X, *raw_gather(seed=i)) for i in range(4)])
    folder.run("sfradonsparse vnmo=auto vout=u.txt result=signal", data, **words)
    is_few = len((folder.path / "u.txt").read_text().splitlines()) <= 81
    assert is_few * db(folder.run(f"{JOB} vnmo=u.txt refine=0", data, **words), wanted) >= 26
