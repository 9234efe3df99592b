"""Each step of conditioning alone: what it finds, and that restoring undoes it."""

import numpy as np
import pytest

from rsfradon.conditioning.balance import find_balance
from rsfradon.conditioning.mute import find_mute
from rsfradon.conditioning.nmo import NormalMoveout, Velocity
from rsfradon.conditioning.statics import Statics, refine_statics
from rsfradon.geometry import Axis, Gather
from rsfradon.separation.harm import limit_energy_gain
from support import DT, error, noise, ricker

TIME, X, ORDER = Axis(600, 0.0, DT), np.linspace(100, 2000, 30), np.arange(30)
WAVELET = ricker(DT * np.arange(-20, 21))
RECORD = np.array([np.convolve(one, WAVELET, "same") for one in noise(30, 600)], "f4")
EVERYWHERE = np.ones(RECORD.shape, bool)


@pytest.mark.parametrize("dust", [1e-13, 1e-7, 1e-4])
@pytest.mark.parametrize("is_bottom", [False, True])
def test_a_mute_is_found_without_zeros(dust, is_bottom):
    live = np.arange(600) >= 50 + 5 * ORDER[:, None]
    live = live[:, ::-1] if is_bottom else live
    found = find_mute(RECORD * live + dust * noise(30, 600, seed=1), EVERYWHERE, ORDER).live
    assert np.mean((found > 0.5) != live) < 0.005


def test_a_quiet_stretch_of_a_live_record_is_no_mute():
    quiet = RECORD * np.where((np.arange(600) // 100) == 3, 0.02, 1).astype("f4")
    assert find_mute(quiet, EVERYWHERE, ORDER).live.min() == 1


@pytest.mark.parametrize("power", [0.5, 1, 3])
def test_balance_evens_a_decay_out_and_puts_it_back(power):
    data = (RECORD * (X[:, None] / X[0]) ** -power).astype("f4")
    balance = find_balance(data, EVERYWHERE * np.float32(1), X, TIME, 10)
    levels = balance.apply(data).std(axis=1)
    assert levels.max() / levels.min() < 1.6
    assert error(balance.restore(balance.apply(data)), data) < 1e-6


def test_balance_leaves_even_data_alone():
    balance = find_balance(RECORD, EVERYWHERE * np.float32(1), X, TIME, 10)
    assert np.array_equal(balance.apply(RECORD), RECORD)


def test_the_tails_of_a_few_events_are_no_decay():
    data = sum(np.sinc(30 * (TIME.values - t0 + 0 * X[:, None])) ** 2 for t0 in (0.5, 0.7))
    live = EVERYWHERE * (TIME.values > 0.45).astype("f4")
    assert find_balance((data * live).astype("f4"), live, X, TIME, 5).by_time.min() == 1


def test_statics_are_measured_against_a_prediction():
    delays = 0.4 * np.sin(ORDER * 2.0)
    none = Statics.none(30, limit=10)
    late = none.later_by(delays[:, None]).restore(RECORD)
    found = refine_statics(none, late, RECORD, EVERYWHERE * 1.0, ORDER, 10)
    assert np.ptp(found.delays[:, 0] - delays) < 0.12


def test_nmo_flattens_a_hyperbola_and_bends_it_back():
    raw = ricker(TIME.values - np.hypot(1.6, X[:, None] / 2000)).astype("f4")
    moveout = NormalMoveout(TIME, X, Velocity(np.full(600, 2000.0), 0.3))
    flat = moveout.apply(Gather(raw + np.float32(1e-9), DT, X)).samples
    assert set(flat.argmax(axis=1)) == {400}
    assert error(moveout.restore(flat), raw) < 0.01


@pytest.mark.parametrize("size", [10, 100, 10000])
def test_a_noise_model_that_would_add_energy_is_held_back(size):
    checked = limit_energy_gain(RECORD, size * noise(30, 600, seed=2), ORDER, 10)
    assert np.sum((RECORD - checked.noise) ** 2) < 2.2 * np.sum(RECORD**2)
    assert checked.held_back > 0.5
    assert np.array_equal(limit_energy_gain(RECORD, 0.7 * RECORD, ORDER, 10).noise, 0.7 * RECORD)
