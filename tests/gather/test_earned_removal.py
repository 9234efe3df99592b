"""Primaries stay on any earth. Each step that sees to that has a test that fails without it."""

from functools import partial

import numpy as np
import pytest

import rsfradon
from cases import primaries
from cases.folder import Folder
from rsfradon.conditioning.apex import apex_of
from rsfradon.conditioning.balance import find_balance, wide_angle_gain
from rsfradon.conditioning.traces import Traces
from rsfradon.dsp.band import Band
from rsfradon.geometry import Axis, Gather
from rsfradon.separation.primaries import noise_confidence
from rsfradon.velocity.refine import without_folding
from rsfradon.velocity.sea_floor import find_sea_floor
from rsfradon.velocity.semblance import Scanner
from rsfradon_synthetic import basins, hyperbolas
from rsfradon_synthetic.experiments import basin_demultiple
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather
from support import DT, decibels, error, noise, ricker

TIME = DT * np.arange(600)
TRUE = np.interp(TIME, TIMES, SPEEDS)
FAR = np.linspace(100, 3000, 48)
BEND = (FAR[:, None] / 3000) ** 2
raw_job = partial(rsfradon.radonsparse, dt=DT, offset=X, vnmo=TRUE, result="signal")
flat_job = partial(rsfradon.radonsparse, dt=DT, offset=FAR, parab=True, result="signal")


def layered(late=0.0, moveout=0.0, seed=0, count=40):
    """Dense events after NMO, whose samples come `late`."""
    random = np.random.default_rng(seed)
    events = zip(random.uniform(0.2, 2.0, count), random.normal(size=count), strict=True)
    return sum(size * ricker(TIME - late - tau - moveout * BEND) for tau, size in events)


def as_gather(samples, x, start=0.0):
    return Gather(samples.astype("f4"), DT, x, t0=start)


# The least `score` and `kept` of each basin, in dB. With no picks, each may be 2 dB less.
FLOORS = {
    "slope": (16, 20),
    "abyss": (16, 20),
    "chalk": (7, 15),
    "shale": (4, 15),
    "short": (10.5, 20),
    "statics": (7, 15),
    "lens": (8, 15),
    "thin": (0, 20),
    "bank": (7, 15),
    "shelf": (3.5, 15),
}


@pytest.mark.parametrize("case", primaries.JOBS, ids=lambda case: case.__name__)
def test_the_jobs_do_no_harm(case):
    figure, floor = case(Folder("."))
    assert figure >= floor


@pytest.mark.long
@pytest.mark.parametrize("name", basins.CASES)
def test_every_basin_reaches_its_floors(name):
    for picks in basin_demultiple.PICKS:
        floors = np.array(FLOORS[name]) - 2 * (picks == "none")
        assert all(basin_demultiple.scores(name, picks, range(4)) >= floors), picks
    for program, more in ((rsfradon.steer, {}), (rsfradon.radonaa, {"trim": 0.03})):
        for one in (basins.make(name, seed) for seed in range(4)):
            given = {"offset": one.offsets, "vnmo": one.velocity, "result": "signal"} | more
            assert basins.kept(program(one.wanted, DT, **given), one) >= 10


SHIFTS = {
    "statics": 0.006 * noise(48, 1),
    "weak statics": 0.0006 * noise(48, 1),
    "wobble": 0.008 * np.sin(FAR[:, None] / 400 + TIME),
}


@pytest.mark.parametrize("kind", SHIFTS)
def test_statics_and_wobble_are_taken_out_and_put_back(kind):
    wanted = layered(SHIFTS[kind]) + 0.01 * noise(48, 600)
    data = wanted + 2 * layered(SHIFTS[kind], 0.3, seed=1)
    cut = {"x0": 3000, "pcut": 0.12}
    trimmed, plain = (decibels(flat_job(data, trim=trim, **cut), wanted) for trim in (None, 0))
    assert trimmed > max(20, plain + 3)


def test_sfradonaa_trims_no_further_than_asked():
    wanted = layered(SHIFTS["statics"]) + 0.01 * noise(48, 600)
    job = partial(rsfradon.radonaa, wanted, DT, offset=FAR, parab=True, x0=3000, pcut=0.12)
    kept = [decibels(job(result="signal", trim=one), wanted) for one in (0, 0.003, 0.03)]
    assert kept[0] + 1 < kept[1] < kept[2] - 4


def test_flat_primaries_are_not_trimmed():
    data = layered() + layered(0, 0.3, seed=1) + 0.01 * noise(48, 600)
    job = partial(flat_job, data, x0=3000, pcut=0.12, adapt=False)
    assert np.array_equal(job(), job(trim=0))


@pytest.mark.parametrize("method", [rsfradon.radonsparse, rsfradon.steer])
def test_primaries_that_spread_across_a_picked_cut_stay(method):
    """Each wobbles in its own way, so no trim can flatten them all."""
    wobbles = (0.012 * np.sin(7 * BEND + 1.7 * seed) for seed in range(12))
    data = sum(layered(late, seed=seed, count=4) for seed, late in enumerate(wobbles))
    data += 0.01 * noise(48, 600)
    job = partial(method, data, DT, offset=FAR, parab=True, pcut="auto", result="signal")
    assert decibels(job(), data) > 20
    assert decibels(job(trim=0), data) > decibels(job(trim=0, protect=False), data) + 8


def share_earned(data, removed, fit):
    ones, order = np.ones(data.shape, "f4"), np.arange(len(data))
    band = Band.of(data, order, 0, 1)
    traces = Traces(data.astype("f4"), ones, None, ones[:, 0], None, order, band)
    return noise_confidence(removed.astype("f4"), fit.astype("f4"), traces)[:, 100:450].mean()


def test_noise_must_be_unlike_the_stack_and_present_and_above_the_residual():
    primaries, multiples, hiss = layered(), layered(0, 0.4, seed=1), noise(48, 600)
    both = primaries + multiples
    assert share_earned(both, multiples, both) > 0.95
    assert share_earned(primaries, 0.4 * BEND * primaries, primaries) < 0.05
    assert share_earned(primaries, multiples, primaries) < 0.05
    faint = primaries + 0.1 * multiples
    assert share_earned(faint + hiss, 0.1 * multiples, faint) < 0.05


@pytest.mark.parametrize("fold", [1, 2, 3])
def test_a_few_traces_establish_no_moveout(fold):
    data = raw_gather()[0][::12][:fold]
    assert error(raw_job(data, offset=X[::12][:fold]), data) < 1e-6


def test_nmo_does_not_fold_in_a_fast_bed_and_is_left_alone_elsewhere():
    kinked = np.interp(TIME, [0.5, 1.3, 1.55, 2.4], [1500, 1750, 2300, 2400])
    used = without_folding(kinked, TIME, 3000)
    assert (np.diff(np.hypot(TIME, 3000 / kinked))[325:] < 0).any()
    assert (np.diff(np.hypot(TIME, 3000 / used))[325:] > 0).all() and (
        used <= kinked * 1.0001
    ).all()
    assert error(without_folding(TRUE, TIME, 2000), TRUE) < 1e-9
    told = raw_job(noise(48, 600), offset=FAR, vnmo=kinked, refine=0, vout=True)[1]
    assert error(told, used) < 1e-5


def floor_of(samples, x=X, start=0.0):
    return find_sea_floor(Scanner(as_gather(samples, x, start), 1.0), (1.0, 1 / 0.3048))


@pytest.mark.parametrize("power", [-1, 0, 2])
@pytest.mark.parametrize("direct", [0, 10, 1000])
def test_the_sea_floor_is_found_under_any_gain_and_any_direct_wave(power, direct):
    wave = direct * ricker(TIME - X[:, None] / 1500) * (100 / X[:, None]) ** 2
    floor = floor_of((raw_gather()[0] + wave) * (TIME + 0.1) ** power)
    assert floor.certainty == 1 and abs(floor.time - 0.6) < 0.02 > abs(floor.velocity / 1500 - 1)


@pytest.mark.parametrize("start", [170, 220, 280, 320])
def test_a_record_that_starts_below_the_sea_floor_has_none(start):
    floor = floor_of(raw_gather()[0][:, start:], start=start * DT)
    assert floor is None or floor.certainty < 0.1


@pytest.mark.parametrize("factor", [0.75, 1.2, 2])
def test_a_first_reflection_at_another_velocity_is_no_sea_floor(factor):
    assert floor_of(raw_gather(factor=factor)[0]) is None


@pytest.mark.parametrize("picks", ["auto", 0.96, 1, 1.04])
@pytest.mark.parametrize(("lowest", "wobble"), [(1, 0), (5, 0), (5, 0.008)])
def test_velocities_are_unbiased_on_primaries_alone(picks, lowest, wobble):
    x, t0, t = 200 + 50.0 * np.arange(60), np.arange(0.8, 3.9, 0.11), DT * np.arange(1000)
    law = partial(np.interp, xp=[0.8, 2, 4], fp=[1500, 1950, 2500])
    late = wobble * np.cos(x / 250) * np.tanh(t0[:, None] - 0.8)
    arrivals = np.hypot(t0[:, None], x / law(t0)[:, None]) + late
    data = primaries.faint(primaries.banded(arrivals, np.cos(t0 * 90), [lowest, 8, 40, 55], 1000))
    found = rsfradon.demultiple(data, DT, x, "auto" if picks == "auto" else picks * law(t)).velocity
    assert abs(np.mean((found / law(t))[300:800]) - 1) < 0.01


def test_loud_wide_angles_are_evened_and_narrow_ones_are_not():
    narrow = np.ones((48, 600), "f4") * (FAR[:, None] < 2000)
    data = noise(48, 600) * (100 - 99 * narrow)
    gain = wide_angle_gain(data, np.ones_like(data), narrow, np.arange(48), 10)
    assert np.ptp(gain[:20]) < 0.3 and 1 < (data / gain)[40:].std() / (data / gain)[:20].std() < 2


def test_a_loud_top_on_the_near_traces_is_no_trend_with_offset():
    live = (FAR[:, None] / 3000 < TIME).astype("f4")
    data = noise(48, 600) * live * np.where(TIME < 0.4, 30, 1).astype("f4")
    by_trace = find_balance(data, live, FAR, Axis(600, 0, DT), 10, is_flat=True).by_trace
    assert by_trace.max() / by_trace.min() < 1.3


@pytest.mark.parametrize("loudness", [0.6, 60, 6000])
def test_no_low_frequencies_are_made_up(loudness):
    figure, floor = primaries.no_false_low_frequencies(Folder("."), loudness)
    assert figure >= floor


@pytest.mark.parametrize("shift", [0, -12.5, 50, 150])
def test_the_apex_of_a_split_spread_is_found(shift):
    x = 12.5 * (np.arange(64) - 20)
    data = sum(
        hyperbolas.hyperbola(x + shift, tau, 1000 + 500 * tau, 200) for tau in (0.2, 0.4, 0.6)
    )
    assert abs(apex_of(as_gather(data, x)) + shift) < 1.5
    assert apex_of(as_gather(noise(64, 200), x)) == 0


def test_a_given_cut_keeps_the_start_time_and_the_wide_angles():
    data, wanted = raw_gather()
    signal = raw_job(data, x0=2000, pcut=0.04)
    assert db(signal, wanted) > 28 and error(signal[:, :250], data[:, :250]) < 1e-4


@pytest.mark.parametrize(("factor", "is_told"), [(1, False), (0.93, False), (1.08, True)])
def test_picks_that_are_too_fast_for_a_given_cut_are_told(factor, is_told, caplog):
    raw_job(raw_gather()[0], vnmo=factor * TRUE, x0=2000, pcut=0.02, refine=0)
    assert ("beyond pcut=" in caplog.text) == is_told


@pytest.mark.long
def test_the_loud_far_traces_of_a_long_spread_leave_the_near_ones_their_say():
    assert basin_demultiple.scores("shale", "exact", [7])[0] > 0


@pytest.mark.long
@pytest.mark.parametrize("seed", [4, 11])
def test_the_axis_holds_the_first_multiple_beside_the_loud_top_of_a_fast_bed(seed):
    assert basin_demultiple.scores("chalk", "exact", [seed])[0] > 8


def test_the_flanks_of_a_peak_do_not_lengthen_the_axis():
    one = basins.make("slope", 0)
    panel = rsfradon.demultiple(one.raw, DT, one.offsets, one.velocity, panel=True).panel
    assert np.ptp(panel.p) * (one.offsets[-1] / panel.x0) ** 2 < 1.6


def test_early_noise_is_no_faint_sea_floor():
    for seed in range(12):
        hiss = np.random.default_rng(seed).normal(0, 0.003 * 3 ** (seed % 4), (39, 600))
        assert floor_of((raw_gather(factor=1.5, seed=seed)[0] + hiss).astype("f4")) is None


@pytest.mark.long
def test_an_alias_of_a_steep_multiple_gets_no_curves_among_the_primaries():
    assert basin_demultiple.scores("shale", "exact", [0])[0] > 7.5
