"""A panel gives its gather back at the defaults, or the run says what it lacks."""

from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import DT, decibels, read, records, ricker, shell, write

T, X = DT * np.arange(500), 100.0 + 40 * np.arange(48)
BEND = (X[:, None] / 2000) ** 2
AXIS = "parab=y x0=2000 np=101 p0=-0.1 dp=0.005"
PROGRAMS = "sfradonaa", "sfsteer", "sfradonsparse"


def noisy(gather, seed=0):
    return gather + 0.001 * np.random.default_rng(seed).standard_normal(gather.shape)


def raw(slowest=1600):
    events = (0.4, slowest), (0.8, 2000), (1.2, 2500)
    return noisy(sum(ricker(T - np.hypot(t0, X[:, None] / v), 20) for t0, v in events))


def parabolas(*events, delays=0.0):
    return sum(ricker(T - delays - tau - p * BEND, 25) for tau, p in events)


def through(command, gather, **axes):
    write("in.rsf", gather, o2=X[0], d2=40, **axes)
    said = shell(f"set -o pipefail; ({command}) < in.rsf > out.rsf").stderr
    return read("out.rsf"), said


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("curve", ["linear", "parabolic"])
def test_a_raw_gather_comes_back(program, curve):
    back, _ = through(f"{program} curve={curve} | {program} adj=n", raw())
    assert decibels(back, raw()) > 22


def test_hyperbolas_reach_the_slowest_event():
    panel = rsfradon.transform(raw(), DT, X, curve="hyperbolic", method="least_squares")
    assert 1 / 1600 < panel.p[-1] < 1.5 / 1600


def test_tau_holds_intercepts_outside_the_record():
    gather = noisy(ricker(T + 0.4 - X[:, None] / 1500, 15) + ricker(T - 2.3 + X[:, None] / 2e3, 15))
    back, _ = through("sfsteer | sfsteer adj=n", gather)
    assert decibels(back, gather) > 17


def test_a_pipe_gives_the_axis_that_its_last_gather_needs():
    line = np.concatenate([*[noisy(parabolas((0.5, 0)))] * 49, raw()]).astype("f4")
    headers = {"cdp": np.repeat(np.arange(1, 51), len(X)), "offset": np.tile(X, 50)}
    records(line, headers).tofile("line.su")
    shell("sfradonaa < line.su > file.su && cat line.su | sfradonaa > pipe.su")
    assert Path("file.su").read_bytes() == Path("pipe.su").read_bytes()
    shell("sfradonaa adj=n < pipe.su > back.su")
    back = np.fromfile("back.su", "f4").reshape(len(line), -1)[-len(X) :, 60:]
    assert decibels(back, raw()) > 22


def test_a_mask_from_one_programs_panel_fits_anothers_job():
    gather = noisy(parabolas((0.5, 0), (1.0, 0.3)))
    panel, _ = through("sfradonaa parab=y", gather)
    write("mask.rsf", np.ones_like(panel))
    noise, _ = through("sfsteer parab=y mask=mask.rsf result=noise", gather)
    assert decibels(noise, gather) > 20


def test_a_given_axis_keeps_the_times_and_tells_of_lost_intercepts():
    gather = noisy(parabolas((-0.1, 0.35), (0.5, 0), (0.9, 0), (1.2, 0.2), (1.5, 0), (1.7, 0.1)))
    panel, said = through(f"sfradonsparse {AXIS}", gather)
    assert panel.shape[-1] == len(T) and "tpad=" in said


@pytest.mark.parametrize("statics", [0, 0.004])
def test_statics_are_told(statics):
    delays = statics * np.random.default_rng(1).standard_normal((len(X), 1))
    gather = noisy(parabolas((0.5, 0), (0.9, 0.2), (1.4, 0), delays=delays))
    assert ("statics" in through(f"sfradonsparse {AXIS}", gather)[1]) == bool(statics)


def test_only_the_stack_is_antialiased_by_default():
    axis = {"offset": X, "np": 81, "p0": -2e-4, "dp": 1.2e-5}
    for job, aa in ({}, False), ({"inv": False}, True):
        given = rsfradon.radonaa(raw(), DT, aa=aa, **axis, **job)
        assert np.array_equal(rsfradon.radonaa(raw(), DT, **axis, **job), given)
    model = given.ravel()
    usual, plain = (rsfradon.Radon(len(T), DT, **axis, **more) for more in ({}, {"aa": False}))
    assert np.array_equal(usual @ model, plain @ model)


def test_a_least_squares_panel_resists_spikes():
    gather = noisy(parabolas((0.5, 0), (1.0, 0.2), (1.4, 0)))
    spiked = gather.copy()
    spiked[17, 300] = 60
    back, _ = through(f"sfradonaa {AXIS} | sfradonaa adj=n", spiked)
    assert decibels(back, gather) > 25


def test_an_exact_panel_survives_an_edit_and_stays_exact_without_one():
    flat, curved = parabolas((0.5, 0), (1.3, 0)), parabolas((0.9, 0.3))
    axis = {"offset": X, "parab": True, "x0": 2000, "np": 101, "p0": -0.1, "dp": 0.005}
    panel = rsfradon.drt(flat + curved, DT, **axis)
    assert decibels(rsfradon.drt(panel, DT, adj=False, **axis), flat + curved) > 40
    panel[45:] = 0
    assert decibels(rsfradon.drt(panel, DT, adj=False, **axis), flat) > 5


@pytest.mark.parametrize("cut", ["pcut=1.2", "pcut=1,1.4 tcut=0,2"])
def test_a_cut_on_the_exact_lines_means_the_events_slope(cut):
    traces = np.arange(len(X))[:, None] - 24
    fast, slow = (ricker(T - tau - s * DT * traces, 20) for tau, s in ((0.6, 0.5), (1.1, 2)))
    assert decibels(through(f"sfdrt {cut} result=signal", fast + slow)[0], fast) > 12


@pytest.mark.parametrize(
    ("gather", "floor"),
    [
        (noisy(parabolas((0.5, 0), (0.9, 0.25), (1.4, 0))), 28),
        (
            noisy(ricker(T - 0.2 - X[:, None] / 2500, 20) + ricker(T - 1.6 + X[:, None] / 4e3, 20)),
            28,
        ),
        (raw(), 20),
    ],
    ids=["parabolas", "lines", "hyperbolas"],
)
def test_filling_chooses_a_curve_that_predicts(gather, floor):
    is_gone = np.arange(len(X)) % 3 == 1
    filled = rsfradon.interpolate(gather * ~is_gone[:, None], DT, X)
    assert decibels(filled[is_gone], gather[is_gone]) > floor


def test_filled_traces_are_no_worse_than_zeros():
    """The traces have nothing in common."""
    delays = np.random.default_rng(2).uniform(-0.2, 0.2, (len(X), 1))
    gather = noisy(parabolas((0.5, 0), (1.2, 0), delays=delays))
    is_gone = np.arange(len(X)) % 7 == 3
    filled, said = through("sfradonaa result=filled curve=linear", gather * ~is_gone[:, None])
    assert decibels(filled[is_gone], gather[is_gone]) > -0.2 and "withheld" in said


def test_the_tails_of_an_ormsby_wavelet_are_no_mute():
    def ormsby(tau, p):
        a, b, c, d = ((f * np.sinc(f * (T - tau - p * BEND))) ** 2 for f in (4, 9, 35, 50))
        return ((d - c) / 15 - (b - a) / 5) / 72

    flat = ormsby(0.6, 0) + ormsby(1.2, 0)
    job = f"sfradonsparse {AXIS} pcut=0.05 result=signal"
    assert decibels(through(job, flat + ormsby(0.9, 0.2) + ormsby(1.4, 0.3))[0], flat) > 38


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_focused_gather_comes_back_with_no_mute_and_is_told_of_without(program):
    gather = np.zeros((len(X), len(T)))
    gather[20:23] = np.outer([0.2, 1, 0.3], ricker(T - 1, 20))
    job = f"{program} np=201 p0=-0.002 dp=0.00002 tpad=4"
    assert "mute=none" in through(job, gather)[1]
    assert decibels(through(f"{job} mute=none | {program} adj=n", gather)[0], gather) > 22
