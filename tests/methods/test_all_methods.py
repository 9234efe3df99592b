"""What sfradonaa, sfsteer and sfradonsparse have in common, through the library."""

import numpy as np
import pytest

from rsfradon import RadonError, radonaa, radonsparse, steer
from support import AXIS, DT, X, decibels, error, events, line, small_gather

pytestmark = pytest.mark.parametrize("method", [radonaa, steer, radonsparse])


def run(method, data, **parameters):
    return method(data, DT, **({"offset": X, "aa": False} | AXIS | parameters))


def test_results_are_the_panel_masked_and_sent_back(method):
    data = small_gather()
    panel, beyond = run(method, data), (-0.04 + 0.008 * np.arange(31) > 0.041)[:, None]
    noise = run(method, data, result="noise", pcut=0.04, protect=False)
    # Not to rounding: these results also model the noise whose intercepts the panel lacks.
    # And least squares leaves out the band that holds noise alone.
    limit = 0.08 if method is radonaa else 0.03
    assert error(run(method, data, result="fit"), run(method, panel, adj=False)) < limit
    assert error(noise, run(method, panel * beyond, adj=False)) < 1.67 * limit
    assert error(noise, run(method, data, result="noise", mask=beyond * np.ones(200))) < 1e-6
    noise = run(method, data, result="noise", pcut=0.04)
    assert error(noise + run(method, data, result="signal", pcut=0.04), data) < 1e-6


def test_the_cut_can_vary_with_time(method):
    early, late = events([(0.15, 0.1)]), events([(0.55, 0.1)])
    cut = {"pcut": [0.2, 0.03], "tcut": [0.3, 0.4]}
    assert decibels(run(method, early + late, result="signal", **cut), early) > 14


def test_signal_keeps_mutes_dead_traces_and_what_is_out_of_band(method):
    hum = (
        np.sin(2 * np.pi * 100 * DT * np.arange(200))
        * np.hanning(200)
        * (-1) ** np.arange(20)[:, None]
    )
    data = small_gather()
    assert (
        error(
            run(method, data + hum, result="signal", pcut=0.04, fmax=70, eps=1) - hum,
            run(method, data, result="signal", pcut=0.04, fmax=70, eps=1),
        )
        < 0.05
    )
    data[12:, :90] = data[5] = 0
    assert not run(method, data, result="signal", pcut=0.04)[data == 0].any()


def test_dead_traces_are_filled_like_traces_of_no_weight(method):
    whole = events([(0.2, 0), (0.4, 0.1)])
    dead, spoilt, weights = whole.copy(), whole.copy(), np.ones(20)
    dead[[6, 11]], spoilt[[6, 11]], weights[[6, 11]] = 0, 50, 0
    filled = run(method, dead, result="fit")
    assert decibels(filled[[6, 11]], whole[[6, 11]]) > 18
    assert error(run(method, spoilt, result="fit", weight=weights), filled) < 1e-4


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_scale_and_units_change_nothing_else(method, scale):
    scaled = run(method, small_gather() * np.float32(scale), offset=X / 1000, x0=2)
    assert error(scaled / scale, run(method, small_gather())) < 1e-3


def test_order_and_sign_of_offsets_do_not_matter(method):
    order = np.random.default_rng(0).permutation(20)
    shuffled = run(method, small_gather()[order], offset=X[order] * (-1) ** order, aa=True)
    assert error(shuffled, run(method, small_gather(), aa=True)) < 1e-2


def test_each_gather_may_have_its_own_offsets_and_mask(method):
    offsets = X + np.array([[0], [17], [0], [-30]])
    masks = np.random.default_rng(0).random((4, 31, 200))
    data = line(4).reshape(2, 2, 20, 200)
    together = run(method, data, offset=offsets, mask=masks, result="noise")
    for i in range(4):
        alone = run(method, line(4)[i], offset=offsets[i], mask=masks[i], result="noise")
        assert error(together[i // 2, i % 2], alone) < 1e-5


@pytest.mark.parametrize("curve", [{}, {"parab": None, "curve": "hyperbolic", "p0": 0, "dp": 1e-5}])
def test_zeros_give_zeros_and_tiny_gathers_work(method, curve):
    assert not run(method, np.zeros((20, 200)), **curve).any()
    one = small_gather()[:1]
    assert decibels(run(method, one, offset=X[:1], result="fit", **curve), one) > 6
    for shape in ((20, 1), (2, 3)):
        assert np.isfinite(run(method, np.ones(shape), offset=X[: shape[0]], **curve)).all()


def test_the_default_p_axis_is_reported_and_fits(method, caplog):
    caplog.set_level("INFO")
    data = events([(0.2, 0), (0.4, 0.05)])
    assert decibels(method(data, DT, offset=X, parab=True, result="fit", verb=True), data) > 20
    assert "np=" in caplog.text


def test_the_input_is_left_alone_and_errors_are_value_errors(method):
    data = small_gather()
    data.flags.writeable = False
    run(method, data, result="signal", pcut=0.04)
    with pytest.raises(RadonError, match="did you mean pcut="):
        run(method, data, pcutt=0.04)
    with pytest.raises(ValueError, match="real numbers"):
        run(method, data * 1j)
