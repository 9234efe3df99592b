"""Ground roll comes off raw shots, and a shot without any is kept."""

import numpy as np
import pytest

import land
import rsfradon
from support import decibels, records, shell

JOB = {"curve": "abs", "vcut": land.VCUT, "result": "signal"}


def signal(traces, shot, **given):
    return rsfradon.radonsparse(traces, land.DT, offset=shot.offsets, **JOB | given)


@pytest.mark.long
@pytest.mark.parametrize("name", land.CASES)
def test_each_kind_of_shot_reaches_its_floors(name):
    shots, (floor, kept) = [land.make(name, seed) for seed in range(3)], land.FLOORS[name]
    assert np.mean([land.score(signal(one.raw, one), one) for one in shots]) > floor
    assert land.score(signal(shots[0].wanted, shots[0]), shots[0], ...) > kept


def test_a_cut_that_spares_a_loud_cone_is_told(caplog):
    shot = land.make("end-on")
    signal(shot.raw, shot)
    signal(shot.wanted, shot)
    assert "cone" not in caplog.text
    signal(shot.raw, shot, vcut=120)
    assert "loud cone" in caplog.text


def test_a_file_of_shots_needs_no_key():
    shot = land.make("end-on")
    x, numbers = np.tile(shot.offsets, 2), np.repeat([5, 6], len(shot.offsets))
    headers = {"fldr": numbers, "offset": x, "cdp": numbers + x // 25}
    records(np.tile(shot.raw, (2, 1)), headers).tofile("in.su")
    job = "sfradonsparse curve=abs vcut=1000 result=signal"
    assert "key=fldr" in shell(f"{job} < in.su > a.su && cat in.su | {job} > b.su").stderr
    for name in ("a.su", "b.su"):
        last = list(rsfradon.read_gathers(name, key="fldr"))[1].samples
        assert land.score(last, shot) > 10 and decibels(last * 1.0001, signal(shot.raw, shot)) > 40
