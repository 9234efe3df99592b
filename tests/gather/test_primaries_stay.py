"""Every way to ask for a demultiple keeps the primaries, and a good guide is used in full."""

import numpy as np
import pytest
from scipy.signal import hilbert

import rsfradon
from rsfradon_synthetic import basins
from support import DT, decibels, read, refusal, ricker, shell, write

T, X = DT * np.arange(650), 100.0 + 45 * np.arange(44)
PICKS = np.array([[0, 1500], [0.5, 1500], [2.6, 2600]])
BEND = (X[:, None] / X[-1]) ** 2


def speed(t0):
    return np.interp(t0, *PICKS.T)


def hyperbolas(events, x=X):
    return sum(a * ricker(T - np.hypot(t0, x[:, None] / v), 25) for t0, v, a in events)


def noisy(gather):
    return gather + 0.003 * np.random.default_rng(0).standard_normal(gather.shape)


def marine(x=X, factor=1.0):
    """Return a gather, and the same without its multiples."""
    sizes = {0.5: 1, 0.85: 0.4, 1.2: -0.4, 1.7: 0.3, 2.15: -0.3}
    primaries = noisy(hyperbolas([(t, factor * speed(t), a) for t, a in sizes.items()], x))
    multiples = [(1.0, 1500, -0.6), (1.5, 1500, 0.4), (2.0, 1500, -0.3)]
    return primaries + hyperbolas([(t, factor * v, a) for t, v, a in multiples], x), primaries


def signal(gather, x=X, method=rsfradon.radonsparse, **given):
    return method(gather, DT, offset=x, result="signal", **{"vnmo": PICKS} | given)


def test_a_raw_gather_that_is_given_as_corrected_loses_nothing():
    raw = marine()[1]
    assert decibels(signal(raw, vnmo=None, parab=True, pcut="auto") * 1.0001, raw) > 30


def test_the_cut_follows_residual_moveout():
    rng = np.random.default_rng(3)

    def events(times, lags):
        moveouts = 0.14 * np.sin(1.1 * times) ** 2 + lags
        parts = zip(rng.normal(size=len(times)), times, moveouts, strict=True)
        return sum(a * ricker(T - tau - p * BEND, 25) for a, tau, p in parts)

    wanted = noisy(events(np.linspace(0.3, 2.3, 27), 0))
    gather = wanted + events(np.linspace(1.03, 2.1, 7), 0.25)
    assert decibels(signal(gather, vnmo=None, parab=True, pcut="auto"), wanted) > 20


@pytest.mark.parametrize("cut", [{"pcut": 0.04, "x0": 2000}, {"vcut": "93%"}])
def test_a_given_cut_refines_picks_that_are_too_fast(cut):
    gather, wanted = marine(factor=0.94)
    assert decibels(signal(gather, **cut), wanted) > 22


def test_a_cut_by_share_keeps_what_is_faster_than_it():
    slower = hyperbolas([(1.45, 0.88 * speed(1.45), 0.5)])
    wanted = marine()[1]
    kept, removed = (signal(wanted + slower, vcut=cut, refine=0) for cut in ("80%", "95%"))
    assert decibels(kept, wanted + slower) > 25 and decibels(removed, wanted) > 22


def land(factor, count, seed):
    sizes = np.random.default_rng(seed).normal(size=count)
    times = np.linspace(0.7, 2.3, count) + 0.013 * seed
    return hyperbolas([(t, factor * 1.6 * speed(t), a) for t, a in zip(times, sizes, strict=True)])


def test_a_search_looks_beyond_its_bound():
    gather = noisy(land(0.83, 30, 0))
    assert decibels(signal(gather, vnmo=PICKS * [1, 1.6]) * 1.0001, gather) > 22


def test_what_stacks_on_the_picks_stays_beside_faster_primaries():
    gather = noisy(land(1, 22, 0) + 1.5 * land(1.12, 10, 1))
    assert decibels(signal(gather, vnmo=PICKS * [1, 1.6]) * 1.0001, gather) > 20


def test_half_offsets_are_refused_unless_they_are_declared():
    gather, wanted = marine()
    with pytest.raises(rsfradon.RadonError, match="half"):
        signal(gather, X / 2)
    assert decibels(signal(gather, X / 2, half=True), wanted) > 24


def test_a_deaf_channel_harms_no_neighbour_and_gets_no_multiples():
    gather, wanted = marine()
    gather[25] = np.random.default_rng(1).normal(0, 0.003, len(T))
    result, beside = signal(gather), np.r_[21:25, 26:30]
    assert decibels(result[beside], wanted[beside]) > 24 and result[25].std() < 0.004


def test_hum_on_the_first_gather_changes_no_unit():
    gather, wanted = marine()
    line = np.stack([gather + np.sin(2 * np.pi * 50 * T), gather])
    assert decibels(signal(line, follow=1)[1], wanted) > 24


def test_a_sea_floor_that_is_far_too_shallow_gives_way_to_the_real_one():
    gather, wanted = marine()
    assert decibels(signal(gather, method=rsfradon.steer, seafloor=0.05), wanted) > 22


def test_a_high_fold_scores_as_a_usual_one():
    x = np.linspace(X[0], X[-1], 500)
    (usual, wanted), (dense, dense_wanted) = marine(), marine(x)
    assert decibels(signal(dense, x), dense_wanted) > decibels(signal(usual), wanted) - 5


def test_least_squares_balances_and_trims_by_default():
    delays = 0.004 * np.random.default_rng(2).standard_normal((len(X), 1))

    def event(tau, p):
        return ricker(T - delays - tau - p * BEND, 25) / (1 + X[:, None] / 300)

    wanted = event(0.5, 0) + event(1.1, 0) - event(1.8, 0)
    gather = wanted + event(0.8, 0.25) + event(1.4, 0.3)
    job = {"vnmo": None, "parab": True, "x0": X[-1], "pcut": 0.06, "method": rsfradon.radonaa}
    usual, *lacking = (
        signal(gather, **job, **off) for off in ({}, {"trim": 0}, {"balance": False})
    )
    assert all(decibels(usual, wanted) > decibels(one, wanted) + 2 for one in lacking)


def test_a_guide_removes_multiples_that_have_no_moveout_of_their_own(caplog):
    x, rows = 15.0 * np.arange(36), [(0.1, 1500, 1), (0.33, 1600, 0.5), (0.58, 1700, -0.4)]
    wanted = noisy(hyperbolas(rows, x))
    bounces = [(t + 0.1 * n, v, a * (-0.4) ** n) for t, v, a in rows for n in (1, 2)]
    multiples = hyperbolas(bounces, x)
    guide = 50 * np.real(hilbert(multiples) * np.exp(0.8j))
    result = signal(wanted + multiples, x, vnmo=np.array(rows)[:, :2], guide=guide)
    assert decibels(result, wanted) > 22 and "removed" not in caplog.text


def test_a_guide_that_holds_some_primaries_does_no_harm():
    gather, wanted = marine()
    guided, plain = signal(gather, guide=gather - 0.75 * wanted), signal(gather)
    assert decibels(guided, wanted) > decibels(plain, wanted) - 0.5


def test_a_node_takes_its_water_depth_from_the_headers():
    """The water is 600 m deep, so the direct wave comes at 0.4 s, and its multiple at 1.2 s."""
    picks = np.array([[0.4, 1490], [2.6, 2600]])
    rows = [
        (t, np.interp(t, *picks.T), a) for t, a in ((0.403, 1), (0.9, 0.4), (1.4, 0.3), (1.8, 0.3))
    ]
    wanted = noisy(hyperbolas(rows))
    gather = wanted + hyperbolas([(1.208, 1490, -0.6), (2.013, 1490, 0.4)])
    headers = {"cdp": 1, "offset": X, "gwdep": 600, "gelev": -600}
    headers = {name: np.broadcast_to(one, X.shape).astype(int) for name, one in headers.items()}
    rsfradon.write_gathers("in.sgy", rsfradon.RecordedGather(gather, DT, X, headers))
    np.savetxt("v.txt", picks)
    shell("sfradonsparse vnmo=v.txt seafloor=gwdep result=signal < in.sgy > out.sgy")
    assert decibels(next(rsfradon.read_gathers("out.sgy")).samples, wanted) > 22


def test_select_takes_a_list():
    write("in.rsf", np.arange(1, 8)[:, None, None] * marine()[0], o2=X[0], d2=45)
    job = "sfradonaa parab=y x0=2000 np=11 p0=0 dp=0.01 inv=n < in.rsf"
    shell(f"{job} > all.rsf && {job} select=6,1:2 > some.rsf")
    assert np.allclose(read("some.rsf"), read("all.rsf")[[0, 1, 5]], atol=1e-3)
    assert "vnmo" in refusal(f"{job} vcut=90% result=signal > out.rsf")


def soft_sea_floor(seed):
    """Return a gather, its primaries, and their velocities. The first reflections are faint."""
    times = np.arange(0.24, 2.5, 0.02)
    sizes = np.random.default_rng(seed).standard_normal(len(times)) ** 3
    sizes *= np.where(times < 0.4, 0.1, 1)
    speeds = 1500 + 900 * (times - times[0])

    def bounced(count):
        rows = zip(sizes * (-0.5) ** count, times, speeds, strict=True)
        return sum(a * ricker(T - 0.24 * count - np.hypot(t, X[:, None] / v)) for a, t, v in rows)

    wanted = bounced(0) * (X[:, None] / 1500 < T)
    return wanted + bounced(1) + bounced(2), wanted, np.column_stack([times, speeds])


@pytest.mark.parametrize(("seed", "metres"), [(0, 1), (1, 0.3048), (2, 1), (3, 0.3048)])
def test_velocities_are_found_under_a_faint_sea_floor(seed, metres):
    gather, wanted, picks = soft_sea_floor(seed)
    found, picked = signal(gather, X / metres, vnmo="auto"), signal(gather, vnmo=picks)
    assert decibels(found, wanted) > max(decibels(picked, wanted) - 3, decibels(gather, wanted) + 6)


@pytest.mark.long
def test_the_tail_of_the_direct_wave_is_no_faint_sea_floor():
    one = basins.make("statics", 7)
    assert basins.kept(signal(one.wanted, one.offsets, vnmo="auto"), one) > 40


@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer])
def test_a_raw_gather_of_a_short_spread_is_not_cut(method, caplog):
    raw = basins.make("short", 1)
    job = {"vnmo": None, "parab": True, "pcut": "auto", "method": method}
    assert decibels(signal(raw.raw, raw.offsets, **job) * 1.0001, raw.raw) > 30
    assert "uncorrected" in caplog.text
