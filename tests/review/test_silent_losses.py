"""Inputs that users bring: each gets the right answer, or a line that says why not."""

import re

import numpy as np
import pytest

from cases import bad_inputs
from cases.bad_inputs import DEMULTIPLE, cmp_gather, event, noisy
from rsfradon import radonaa, radonsparse, steer
from support import DT, decibels, error, header, read, shell, write

METHODS = list(bad_inputs.METHODS.values())
each_method = pytest.mark.parametrize("method", METHODS, ids=list(bad_inputs.METHODS))
each_robust_method = pytest.mark.parametrize("method", [steer, radonsparse])
TIME = DT * np.arange(500)


@pytest.mark.parametrize("case", bad_inputs.FLOORS)
def test_the_faults_reach_their_floors_in_silence(case, caplog):
    assert not bad_inputs.shortfalls({case: bad_inputs.FLOORS[case]})
    assert not caplog.text


@each_method
@pytest.mark.parametrize("origin", [0, 5e4, -3e6])
def test_the_origin_of_the_offsets_does_not_matter(method, origin):
    x = 10.0 * np.arange(40)
    up, down = event(TIME, 1.2 - x / 2000, 25), event(TIME, 0.1 + x / 1500, 25)
    axis = {"np": 61, "p0": -9e-4, "dp": 3e-5, "pcut": 0, "result": "signal"}
    assert decibels(method(noisy(up + down, 1e-3), DT, offset=x + origin, **axis), up) > 16


@each_method
@pytest.mark.parametrize("curve", ["parabolic", "hyperbolic"])
def test_a_window_keeps_events_whose_intercepts_lie_above_it(method, curve):
    x = np.linspace(1500, 3000, 50)
    axis = {"x0": 3000, "np": 41, "p0": 0, "dp": 0.02}
    arrivals = 0.85 + 0.6 * (x / 3000) ** 2
    if curve == "hyperbolic":
        axis, arrivals = {"np": 41, "p0": 3e-4, "dp": 1e-5}, np.hypot(0.7, x / 1800)
    data = event(0.9 + TIME[:300], arrivals, 20)
    fit = method(noisy(data, 1e-3), DT, t0=0.9, offset=x, curve=curve, result="fit", **axis)
    assert decibels(fit, data) > 17


@pytest.mark.parametrize("program", bad_inputs.METHODS)
@pytest.mark.parametrize("mend", ["tpad=0.7", "tpad=0.7,0", "interoff=1200"])
def test_a_panel_warns_of_lost_intercepts_and_takes_a_mend(program, mend):
    x = 1000 + 10.0 * np.arange(40)
    data = event(TIME, -0.5 + 8e-4 * x, 25)
    write("in.rsf", noisy(data, 1e-3), o2=1000, d2=10)
    command = f"{program} np=41 p0=4e-4 dp=2e-5 aa=n < in.rsf"
    (warning,) = shell(f"{command} > lost.rsf").stderr.splitlines()
    assert "tpad=" in warning and header("lost.rsf")["radon_format"] == "1"
    assert not shell(f"{command} {mend} > m.rsf; sfradonaa adj=n < m.rsf > back.rsf").stderr
    assert decibels(read("back.rsf"), data) > 20 and header("m.rsf")["radon_format"] == "2"
    assert float(header("back.rsf")["o1"]) == pytest.approx(0, abs=1e-9)


@each_robust_method
@pytest.mark.parametrize("bad", [[0], [47], [20, 21, 22], [3, 17, 30, 44]])
def test_bursts_do_not_reach_the_other_traces(method, bad, caplog):
    caplog.set_level("INFO")
    x, data, primaries = cmp_gather()
    swell = np.fft.irfft(np.fft.rfft(noisy(0 * data, 1))[:, :30], 500) * np.hanning(500) ** 8
    data[bad] += 40 * swell[bad]
    others = np.delete(np.arange(48), bad)
    result = method(data, DT, offset=x, verb=True, **DEMULTIPLE)
    assert decibels(result[others], primaries[others]) > 24
    assert f"distrusted traces {' '.join(str(trace + 1) for trace in bad)}\n" in caplog.text


def test_sfradonaa_is_robust_in_a_demultiple(caplog):
    x, data, primaries = cmp_gather()
    data[20, 250] += 100
    others = np.arange(48) != 20
    robust = radonaa(data, DT, offset=x, aa=False, robust=True, **DEMULTIPLE)
    assert decibels(robust[others], primaries[others]) > 15 and not caplog.text
    usual = radonaa(data, DT, offset=x, **DEMULTIPLE)
    assert decibels(usual[others], primaries[others]) > 15 and not caplog.text


@each_robust_method
def test_strong_events_on_few_traces_are_no_outliers(method, caplog):
    caplog.set_level("INFO")
    x = 25.0 * np.arange(60)
    steep = (
        50 * event(TIME, 1.7 + x / 400, 10) + 30 * event(TIME, 0.3 + 0 * x, 25) * (x < 110)[:, None]
    )
    data = noisy(steep + event(TIME, 1 + 0 * x, 25), 0.01)
    method(data, DT, offset=x, np=141, p0=-1e-4, dp=2e-5, result="fit", verb=True)
    assert "distrusted" not in caplog.text


@each_robust_method
def test_gains_and_statics_are_allowed_for(method):
    x, random = cmp_gather()[0], np.random.default_rng(1)
    statics, gains = 0.002 * random.standard_normal(48), 1 + 0.2 * random.standard_normal((48, 1))
    primaries, multiples = (
        gains * sum(event(TIME, tau + statics + p * (x / 3000) ** 2, 25) for tau in taus)
        for p, taus in ((0, (0.3, 0.7, 1.1, 1.6)), (0.2, (0.5, 0.9, 1.3)))
    )
    scores = [
        decibels(method(primaries + multiples, DT, offset=x, adapt=adapt, **DEMULTIPLE), primaries)
        for adapt in (False, None)
    ]
    assert scores[1] > scores[0] + 4


@each_method
def test_a_bias_that_differs_by_trace_stays_in_the_signal(method):
    x, data, _ = cmp_gather()
    live = x[:, None] / 4000 < TIME
    bias = np.random.default_rng(2).uniform(-5, 20, (48, 1)) * live
    plain, biased = (method(data * live + b, DT, offset=x, **DEMULTIPLE) for b in (0, bias))
    assert error(biased - bias, plain) < 0.02


@each_method
def test_an_axis_that_misses_the_events_names_one_that_will_do(method, caplog):
    x = 262 + 25 * np.arange(120.0)
    floor = event(DT * np.arange(750), np.hypot(0.5, x / 1500), 25)
    assert method(floor, DT, offset=x, np=401, p0=-4.6e-4, dp=2.3e-6).shape == (401, 750)
    (message,) = caplog.messages
    axis = {key: float(value) for key, value in re.findall(r"(x0|np|p0|dp)=(\S+)", message)}
    assert decibels(method(floor, DT, offset=x, result="fit", **axis), floor) > 18


@each_method
def test_a_fit_that_explains_little_says_so_once(method, caplog):
    x = 12.5 * np.arange(60)
    data = noisy(event(TIME, 0.3 + x / 900, 25) + event(TIME, 0.7 + x / 1100, 25), 0.05)
    method([data] * 3, DT, offset=x, np=21, p0=-1e-4, dp=1e-5, pcut=0, result="signal")
    message, count = caplog.messages
    assert message.startswith("gather 1: ") and "beyond the p axis" in message
    assert count.startswith("3 gathers")


@each_method
@pytest.mark.parametrize("level", [0.3, 1, 30])
@pytest.mark.parametrize("result", ["model", "signal"])
def test_a_sound_run_is_quiet_however_noisy(method, level, result, caplog):
    x, data, _ = cmp_gather()
    noise = np.fft.irfft(np.fft.rfft(noisy(0 * data, 1)) * np.hanning(502)[251:] ** 8)
    method(data + level * noise / noise.std(), DT, offset=x, **DEMULTIPLE | {"result": result})
    assert not caplog.text


def test_the_default_cut_off_says_when_it_takes_much(caplog):
    x, t = np.linspace(0, 1200, 25), 0.05 * np.arange(1200)
    array, axis = event(t, 10 + 0.02 * x, 2), {"np": 81, "p0": 0, "dp": 5e-4, "inv": False}
    radonaa(array, 0.05, offset=x, aa=True, **axis)
    radonaa(event(t, 10 + 0 * x, 2), 0.05, offset=x, **axis)
    assert not caplog.text
    radonaa(array, 0.05, offset=x, **axis)
    assert len(caplog.messages) == 1 and "aa=False" in caplog.text
