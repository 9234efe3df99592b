"""The library takes a file to a file, and refuses a slip with its cause."""

from typing import Any

import numpy as np

import rsfradon
from cases.folder import line, rows
from rsfradon_synthetic.hyperbolas import DT, SPEEDS, TIMES, X, db, raw_gather


def refused_or(call: Any, wanted: Any, *causes: str) -> Any:
    try:
        return db(call(), wanted)
    except rsfradon.RadonError as error:
        return 99 * any(one in str(error) for one in causes)


def test_file_to_file(folder):
    """The picks vary by cdp, and only those of cdps 41 and 42 fit."""
    data, wanted, words = line([(X, *raw_gather())] * 2, [41, 42])
    folder.write("in.su", data, **words)
    factors = (1, 0.7), (41, 1), (50, 1)
    text = "".join(rows(cdp, TIMES, factor * SPEEDS) for cdp, factor in factors)
    (folder.path / "v.txt").write_text("cdp time velocity\n" + text)

    def call() -> Any:
        gathers = rsfradon.read_gathers(folder.path / "in.su")
        result = rsfradon.demultiple(gathers, velocity=folder.path / "v.txt")
        rsfradon.write_gathers(folder.path / "out.su", result.signal)
        return folder.read()["data"] * np.array_equal(folder.read()["cdp"], words["cdp"])

    assert refused_or(call, wanted) >= 26


def test_three_velocities_without_times(folder):
    data, wanted = raw_gather()

    def call() -> Any:
        return rsfradon.demultiple(data, DT, X, list(SPEEDS), refine=0).signal

    assert refused_or(call, wanted, "velocity") >= 26


def test_interval_in_milliseconds(folder):
    data, wanted = raw_gather()
    assert refused_or(lambda: rsfradon.demultiple(data, 4, X, "auto").signal, wanted, "dt") >= 26


def test_round_trip_at_the_defaults(folder):
    data = raw_gather()[0]
    assert db(rsfradon.transform(data, DT, X).inverse(), data) >= 25
