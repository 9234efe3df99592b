"""Protection, tstart=, pcut=auto and zone=."""

import numpy as np
import pytest

from rsfradon import RadonError, radonaa, radonsparse, steer
from support import DT, WORDS, decibels, error, events, header, line, read, ricker, shell, write

X = np.linspace(100.0, 3000.0, 48)
AXIS = {"offset": X, "parab": True, "x0": 3000, "np": 81, "p0": -0.1, "dp": 0.006, "aa": False}
TIME = DT * np.arange(500)
each_method = pytest.mark.parametrize("method", [radonaa, steer, radonsparse])


def scene(flat=(0.3, 0.62, 0.95, 1.3, 1.6), moveout=0.0):
    primaries = events([(tau, moveout) for tau in flat], X, 500)
    primaries += 0.003 * np.random.default_rng(0).standard_normal(primaries.shape)
    return primaries, events([(1.1, 0.2), (1.45, 0.16)], X, 500)


def signal(method, data, **more):
    return method(data, DT, **AXIS | {"result": "signal", "pcut": 0.04} | more)


@each_method
def test_primaries_under_a_mute_are_kept(method):
    primaries, multiples = (part * (X[:, None] / 2500 < TIME) for part in scene())
    kept, plain = (signal(method, primaries + multiples, protect=p) for p in (True, False))
    shallow = np.s_[:, :110]
    assert (
        decibels(kept[shallow], primaries[shallow])
        > 30
        > decibels(plain[shallow], primaries[shallow])
    )
    assert decibels(kept, primaries) > 17


@each_method
@pytest.mark.parametrize("fold", [1, 2, 3, 6])
def test_a_few_near_traces_come_through_whole(method, fold):
    primaries = scene()[0]
    primaries[fold:] = 0
    assert error(signal(method, primaries), primaries) < 0.03


@each_method
def test_a_flat_event_of_low_frequency_is_kept(method):
    flat = events([(1.0, 0)], X, 500, wavelet=lambda t: ricker(t, 3.0))
    assert decibels(signal(method, flat, pcut=0.02), flat) > 13


def test_sfradonaa_is_linear_with_its_protection_while_it_does_no_harm():
    one, other = (
        part * (X[:, None] / 2500 < TIME) for part in (sum(scene()), scene((0.5,))[0] + 3)
    )
    parts = [signal(radonaa, part, eps=1, robust=False) for part in (one, other, one + other)]
    # Not exactly, since each gather's events set how far its axis is widened.
    assert error(parts[0] + parts[1], parts[2]) < 1e-3


@each_method
def test_nothing_is_removed_above_tstart(method):
    data = np.stack([sum(scene())] * 2).astype("f4")
    whole, late = signal(method, data), signal(method, data, tstart=[1.38, 0])
    assert (late[0, :, :345] == data[0, :, :345]).all() and (late[1] == whole[1]).all()
    assert (late[0, :, 360:] == whole[0, :, 360:]).all()
    assert (signal(method, data, tstart=1.38)[0] == late[0]).all()


@pytest.mark.parametrize("method", [steer, radonsparse])
def test_the_automatic_cut_follows_primaries_that_are_not_flat(method):
    primaries, multiples = scene(np.arange(0.2, 1.8, 0.11), moveout=0.05)
    assert decibels(signal(method, primaries + multiples, pcut="auto"), primaries) > 25
    assert decibels(signal(method, primaries + multiples), primaries) < 5


@pytest.mark.parametrize(("method", "limit"), [(radonaa, 0.05), (steer, 0.01), (radonsparse, 0.01)])
@pytest.mark.parametrize("pcut", [0.04, "auto"])
def test_the_zone_serves_as_a_mask(method, limit, pcut):
    data = sum(scene()) * (X[:, None] / 2500 < TIME)
    result, zone = signal(method, data, pcut=pcut, zone=True)
    assert zone.shape == (81, 500) and not zone[:18].any() and zone[60:, 350:].min() == 1
    assert error(signal(method, data, pcut=None, mask=zone), result) < limit


def test_the_programs_take_tstart_and_zone_as_files():
    write("in.rsf", line(2))
    write("start.rsf", [9, 0])
    command = f"sfsteer {WORDS} result=noise < in.rsf"
    shell(f"{command} pcut=auto tstart=start.rsf zone=z.rsf > a.rsf; {command} mask=z.rsf > b.rsf")
    assert not read("a.rsf")[0].any() and error(read("a.rsf")[1], read("b.rsf")[1]) < 0.05
    assert [header("z.rsf")[key] for key in ("n1", "n2", "n3", "d2")] == ["200", "31", "2", "0.008"]


def test_the_automatic_cut_needs_flat_primaries_and_no_times():
    with pytest.raises(RadonError, match="NMO"):
        signal(steer, scene()[0], pcut="auto", parab=None, curve="hyperbolic", p0=0, dp=1e-5)
    with pytest.raises(RadonError, match="exclude"):
        signal(steer, scene()[0], pcut="auto", tcut=1)
