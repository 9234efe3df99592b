"""The cuts, the protection and the check for harm, against the formulas of docs/methods.md."""

import numpy as np
import pytest

from rsfradon.geometry import Axis, Curve, Geometry
from rsfradon.separation.harm import limit_energy_gain
from rsfradon.separation.primaries import primary_spread_weights
from rsfradon.separation.protection import longest_periods, share_rejected
from rsfradon.separation.zones import _beyond, start_under
from support import DT, X, noise

GEOMETRY = Geometry(Axis(200, 0, DT), Axis(41, -0.1, 0.005), Curve("parabolic", x0=2000), X)
P = GEOMETRY.p.values[:, None]


def test_a_curve_on_a_cut_is_kept():
    beyond = _beyond(P, np.array([-0.05]), np.array([0.03]), GEOMETRY, is_soft=False)
    assert np.flatnonzero(beyond[:, 0] == 0).tolist() == list(range(10, 27))


def test_a_picked_cut_shares_the_row_that_it_crosses():
    beyond = _beyond(P, np.array([-np.inf]), np.array([0.031]), GEOMETRY, is_soft=True)
    assert beyond[26:29, 0] == pytest.approx([0, 0.8, 1], abs=1e-4)


def test_the_removal_is_whole_from_40_ms_above_the_first_multiple():
    assert start_under(500, Axis(200, 0, 4), 1e-3) == pytest.approx(1000 - 40 - 10 * 4)


def test_on_the_whole_spread_periods_up_to_6_and_a_half_moveouts_are_rejected():
    longest = longest_periods(GEOMETRY, np.ones((20, 200), bool), P, np.zeros(1), slice(40, 41))
    assert longest[0, -1] == pytest.approx(6.5 * 0.1 * (1 - 0.05**2) / DT, rel=1e-3)


@pytest.mark.parametrize(("longest", "share"), [(9, 0), (12, 0.5), (15, 1)])
def test_an_event_is_rejected_as_the_longest_period_passes_its_own(longest, share):
    assert share_rejected(np.full((1, 1), longest), 1, 10) == pytest.approx(share)


@pytest.mark.parametrize("ratio", [0.1, 0.3, 0.6])
def test_the_fast_side_of_the_primaries_holds_back_the_slow_side(ratio):
    planes = np.where(P < 0, np.sqrt(ratio), 1) * np.ones((1, 41, 200))
    weights = primary_spread_weights(planes, GEOMETRY, 10, np.zeros(200), is_linear=False)
    assert weights[30] == pytest.approx(1 - min(2.2 * ratio, 1) ** 4, abs=1e-3)


@pytest.mark.parametrize(("factor", "safe"), [(2, 2), (30, 1 + 2**0.5), (-1, 1 - 2**0.5)])
def test_a_subtraction_may_double_the_energy_at_most(factor, safe):
    data = noise(20, 200)
    checked = limit_energy_gain(data, factor * data, np.arange(20), 10)
    assert checked.noise == pytest.approx(safe * data, rel=0.01)
