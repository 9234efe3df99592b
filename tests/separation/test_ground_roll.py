"""Ground roll comes off raw shots, and a shot without any is kept."""

import numpy as np
import pytest

import rsfradon
from rsfradon_synthetic import land
from support import decibels, error, records, ricker, shell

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


def marine_shot(step, speed):
    """Return offsets, reflections, and linear noise that dips both ways."""
    x, rng = 100 + step * np.arange(96), np.random.default_rng(0)
    wanted = 0.02 * rng.standard_normal((96, land.NT))
    for t0 in np.linspace(0.4, 2.8, 25):
        wanted += rng.normal() * ricker(land.T - np.hypot(t0, x[:, None] / (1600 + 500 * t0)), 30)
    lines = (-0.5, 1), (0.3, 0.9), (1.2, 1.1), (2.6, -1), (3.4, -0.9)
    return x, wanted, sum(4 * ricker(land.T - t0 - k * x[:, None] / speed, 12) for t0, k in lines)


@pytest.mark.parametrize(("step", "speed", "floor"), [(12.5, 900, 30), (25, 340, 16)])
def test_marine_linear_noise_goes_even_if_it_is_aliased(step, speed, floor):
    x, wanted, noise = marine_shot(step, speed)
    result = rsfradon.radonsparse(wanted + noise, land.DT, offset=x, vcut=1300, result="signal")
    assert decibels(result, wanted) > floor


def test_an_open_axis_reaches_well_past_the_cut():
    x, wanted, _ = marine_shot(12.5, 900)
    panel = rsfradon.demultiple(wanted, land.DT, x, pcut=1.2, method="steer", panel=True).panel
    assert panel.p.max() > 2


def test_the_start_time_fades_the_removal_in_once():
    shot = land.make("end-on")
    whole, late = (shot.raw - signal(shot.raw, shot, **more) for more in ({}, {"tstart": 0.6}))
    assert not late[:, :150].any() and error(late[:, 155], whole[:, 155] / 2) < 0.01


@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer])
def test_the_quicker_programs_keep_a_shot_without_ground_roll(method):
    shot = land.make("aliased")
    kept = method(shot.wanted, land.DT, offset=shot.offsets, **JOB)
    assert land.score(kept, shot, ...) > 25
