"""Pipes, mutes, cuts and resumed runs give the result of the plain job."""

import os
from typing import Any

import numpy as np
import pytest

from cases.folder import JOB, line
from rsfradon_synthetic.hyperbolas import X, db, raw_gather


@pytest.mark.long
def test_pipe_equals_file(folder):
    """The fold rolls on slowly, as at the start of any line."""
    folds = [fold for fold in range(1, 14) for _ in range(24)] + [len(X)]
    data, _, words = line([(X[:n], *(one[:n] for one in raw_gather())) for n in folds])
    job = "sfradonaa vnmo=v.txt result=signal"
    piped = folder.run(f"cat in.su | {job} > out.su", data, **words)
    assert db(piped[-len(X) :], folder.run(job, data, **words)[-len(X) :]) >= 80


def test_last_gather_is_all_muted(folder):
    data, _, words = line([(x, *raw_gather(x)) for x in (X, X[-8:], X[-1:])])
    files = {"mute.txt": "offset time\n0 0\n1000 0.7\n2000 2.5\n"}
    assert db(folder.run(f"{JOB} mute=mute.txt", data, files, **words)[-1], data[-1]) >= 80


def test_raw_samples_above_the_mute(folder):
    data, _ = raw_gather()
    assert db(folder.run(f"{JOB} mute=header", data, mute=1300)[:, :324], data[:, :324]) >= 100


def test_cut_in_seconds_without_x0(folder):
    """Right, or refused with the cause."""
    data, wanted = raw_gather()
    result = db(folder.run(f"{JOB} plow=-0.03 pcut=0.03", data), wanted)
    assert (folder.status and "x0" in folder.said) or result >= 20


def test_resuming_a_shortened_file(folder):
    """The lost gathers are done again, or the run is refused."""
    data, _, words = line([(X[::2], *raw_gather(X[::2]))] * 12)
    job = "sfsteer vnmo=v.txt result=signal --input=in.su --output=out.su"
    whole = folder.run(job, data, **words).copy()
    folder.shell(f"rm out.su; ulimit -f 450; {job}")
    os.truncate(folder.path / "out.su.partial", 100_000)
    folder.shell(f"{job} resume=y")
    assert (folder.status) or db(folder.read()["data"], whole) >= 80


def six_gathers() -> tuple[Any, Any, dict[str, Any]]:
    return line([(X, *raw_gather(seed=i)) for i in range(6)], 10 + np.arange(6))


def test_some_gathers(folder):
    data, wanted, words = six_gathers()
    folder.run(f"{JOB} select=11:15:2", data, **words)
    is_chosen = words["cdp"] % 2 == 1
    is_right = np.array_equal(folder.read()["cdp"], words["cdp"][is_chosen])
    assert is_right
    assert db(folder.read()["data"], wanted[is_chosen]) >= 26


def test_noise_beside_the_signal(folder):
    data, _, words = six_gathers()
    signal = folder.run(f"{JOB} noise=noise.su", data, **words)
    assert len(folder.read("noise.su"))
    assert db(signal + folder.read("noise.su")["data"], data) >= 100


def test_cut_that_varies_along_the_line(folder):
    """At the last cdp it lies beyond every multiple."""
    data, wanted, words = six_gathers()
    files = {"cut.csv": "cdp,time,p\n10,0,0.04\n12,0,0.04\n15,0,3\n"}
    signal, n = folder.run(f"{JOB} x0=2000 pcut=cut.csv", data, files, **words), len(X)
    assert min(db(signal[: 3 * n], wanted[: 3 * n]), db(signal[-n:], data[-n:])) >= 24
