"""The sparse method's table of solves, its weights and its grids, each alone."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from rsfradon.dsp.spectra import Spectrum
from rsfradon.geometry import Axis, Curve, Geometry
from rsfradon.methods.base import Solution, WarmStart
from rsfradon.methods.priors import Style, TauPrior
from rsfradon.methods.sparse.following import _blend, align_events, explained_share, regrid_panel
from rsfradon.methods.sparse.schedule import BROAD, SHARP, VARIANTS, schedule, variant
from rsfradon.methods.sparse.time_gain import along_curves, time_gain
from rsfradon.methods.sparse.weighted_fit import Part, WeightedFit
from rsfradon.operators.choose import OperatorCache
from rsfradon.options.methods import SparseOptions
from support import DT, X, decibels, error, events, noise, ricker

GEOMETRY = Geometry(Axis(200, 0, DT), Axis(41, -0.04, 0.005), Curve("parabolic", x0=2000), X)
PERIOD = 10.0
PRIOR = TauPrior(GEOMETRY, Spectrum.padded(GEOMETRY), PERIOD)
UNSMOOTHED = Style(periods=0, cells=0, event_cells=0, exponent=1, noise_floor=0, damping=1)
ORDER = ["none", "broad", "sharp", "blend", "final"]


def model_of(*rows):
    """A wavelet at each (row of p, tau, amplitude)."""
    model = np.zeros((1, 41, 200), "f4")
    for row, tau, amplitude in rows:
        model[0, row] += amplitude * ricker(DT * np.arange(200) - tau)
    return model


def fit_of(data):
    operator, weights = OperatorCache().of(GEOMETRY), np.ones(data.shape, "f4")
    return WeightedFit(
        operator, data.astype("f4"), weights, PERIOD, 1.0, np.ones((41, 1), "f4"), TauPrior
    )


@pytest.mark.parametrize("nouter", range(1, 20))
def test_a_schedule_has_so_many_solves_and_goes_from_plain_to_final(nouter):
    solves = schedule(SparseOptions(nouter=nouter))
    stages = [ORDER.index(solve.weights) for solve in solves]
    assert len(solves) == nouter and stages == sorted(stages) and stages.count(0) == 1
    assert nouter == 1 or solves[-1].weights == "final"
    assert all(solve.weights == "blend" for solve in solves if solve.revises)


def test_a_longer_schedule_takes_more_steps():
    steps = [sum(one.steps for one in schedule(SparseOptions(nouter=n))) for n in range(1, 20)]
    assert all(fewer < more for fewer, more in pairwise(steps))


def test_the_options_choose_the_variant_and_a_penalty_its_exponent():
    assert variant(SparseOptions()) is VARIANTS["taup"]
    assert variant(SparseOptions(nouter=3)) is VARIANTS["short"]
    assert variant(SparseOptions(spike=True, sparse="p")) is VARIANTS["spike"]
    for penalty, exponent in {"cauchy": 1, "l1": 0.5}.items():
        row = variant(SparseOptions(penalty=penalty))
        assert {row.early.exponent, row.last.exponent, row.broad.exponent} == {exponent}


@pytest.mark.parametrize("exponent", [1.0, 0.5, 0.3])
def test_from_event_to_event_the_variance_is_the_power_to_the_exponent(exponent):
    power = PRIOR.power(model_of((8, 0.2, 1), (30, 0.6, 0.1)))
    variance = PRIOR.variance(power, 0, replace(UNSMOOTHED, exponent=exponent))
    assert variance.sum() == pytest.approx(1, rel=1e-4)
    assert variance[0, 30, 150] / variance[0, 8, 50] == pytest.approx(0.01**exponent, rel=0.01)


def test_under_the_noise_floor_the_variance_is_the_power_again():
    power = PRIOR.power(model_of((8, 0.2, 1), (20, 0.4, 1e-3), (30, 0.6, 1e-4)))
    variance = PRIOR.variance(power, 1e-3, replace(UNSMOOTHED, exponent=0.5, noise_floor=10))
    assert variance[0, 30, 150] / variance[0, 20, 100] == pytest.approx(0.01, rel=0.02)


def test_the_weights_follow_the_envelope_and_broad_ones_spread_in_p():
    power = PRIOR.power(model_of((20, 0.4, 1)))
    sharp, broad = (PRIOR.variance(power, 0, style)[0] for style in (SHARP, BROAD))
    assert np.all(np.diff(sharp[20, 92:101]) > 0)
    assert sharp[21, 100] < 1e-6 * sharp[20, 100] and broad[21, 100] > 0.8 * broad[20, 100]


def test_the_damping_is_proportional_to_the_noise():
    fit, model = fit_of(events([(0.4, 0.06)])), model_of((20, 0.4, 1))
    weak, strong = (fit.weighting(model, [Part(1, BROAD, level)]) for level in (1e-4, 1e-2))
    assert weak.variance.max() == 1 and strong.damping == pytest.approx(100 * weak.damping)


def test_right_weights_give_an_event_its_own_row():
    fit, model = fit_of(events([(0.4, 0.06)])), model_of((20, 0.4, 1))
    plain = fit.solve(None, None, 0.1, 30)
    weighted = fit.solve(None, *fit.weighting(model, [Part(1, SHARP, 1e-6)]), 30)
    assert decibels(plain, model) < 3 and decibels(weighted, model) > 30


def test_the_gain_in_time_lifts_a_decay_and_leaves_steady_noise():
    steady, weights = noise(20, 1000), np.ones((20, 1000), "f4")
    assert np.allclose(time_gain(steady, weights, PERIOD), 1)
    decay = np.exp(-np.arange(1000) / 200)
    level = decay * time_gain(steady * decay, weights, PERIOD)
    assert level[300:900] == pytest.approx(level[600], rel=0.1)


@pytest.mark.parametrize(
    "axes",
    [
        {},
        {"p": Axis(60, -0.061, 0.0041)},
        {"p": Axis(35, 0.17, -0.006), "g_origin": 0.2, "lead": 16},
    ],
    ids=str,
)
def test_a_panel_on_other_axes_predicts_the_same_gather(axes):
    model, other = model_of((12, 0.3, 1), (27, 0.5, -0.5)), replace(GEOMETRY, **axes)
    moved = regrid_panel(model, GEOMETRY, other, top=np.inf)
    assert (
        error(
            OperatorCache().of(other).forward(moved[None]),
            OperatorCache().of(GEOMETRY).forward(model[None]),
        )
        < 0.01
    )


def test_alignment_gives_each_event_its_own_delay_and_gain():
    fit = fit_of(events([(0.302, 0.02, 1.3), (0.498, 0.095, -0.4)]))
    model = model_of((12, 0.3, 1), (27, 0.5, -0.5))
    assert 0.8 < explained_share(fit, model) < 0.9 and fit.misfit(align_events(fit, model)) < 0.02
    assert explained_share(fit, model_of((12, 0.65, 1))) < 0.01


def test_a_blend_goes_from_the_fresh_solution_to_the_followed_one():
    def solution(value):
        model = np.full((1, 2, 3), value)
        return Solution(model, warm_start=WarmStart(model, GEOMETRY, *[value] * 5))

    blend = _blend(solution(1.0), solution(5.0), 0.25)
    assert (blend.panel == 2).all() and (blend.warm_start.model == 2).all()
    assert blend.warm_start.noise == 2


def test_a_curve_gets_the_geometric_mean_of_the_gain_along_it():
    found = along_curves(np.exp(5 * GEOMETRY.time.values), GEOMETRY, PERIOD)
    lag = np.mean(0.16 * (X[[0, 4, 9, 14, 19]] / 2000) ** 2)
    assert np.log(found[-1, :150]) / 5 == pytest.approx(DT * np.arange(150) + lag, abs=2.5 * DT)


def test_pruning_takes_out_what_lies_under_the_typical_variance():
    variance = np.resize(np.float32([1, 0.25]), (1, 41, 200))
    pruned = fit_of(noise(20, 200)).pruned(np.ones_like(variance), variance, 3)
    assert pruned == pytest.approx(variance / (variance + 3 * (1 + 0.25**2) / 1.25))


def test_white_noise_is_incoherent_and_a_flat_event_is_not():
    data = 0.1 * noise(20, 200) + ricker(DT * np.arange(200) - 0.4)
    fit = fit_of(noise(20, 200))
    assert fit.incoherent_power(data, np.arange(20)) == pytest.approx(0.01, rel=0.2)
