"""The demultiple at its defaults on gathers like the field's."""

from itertools import product

import numpy as np
import pytest

from rsfradon import radonaa, radonsparse, steer
from rsfradon_synthetic.experiments import trials
from support import AXIS, DT, SHARED, X, error, needs_shared, read, small_gather

# Each is within 1.5 dB of docs/figures.md: (score, kept) for sfradonsparse, for that with
# pcut=auto, for sfsteer and for sfradonaa. Primaries that are kept to 50 dB are kept.
TARGETS = {
    "deep": [(23, 41), (23, 41), (16.7, 31), (13.5, 25)],
    "shallow": [(9, 50), (14.6, 50), (8.2, 50), (7.5, 46)],
    "coarse": [(17.7, 50), (17.7, 50), (9.9, 34), (5.7, 22)],
    "mispicked": [(18.1, 41), (21, 41), (14.1, 29), (12.5, 23)],
    "rough": [(9.7, 50), (9.7, 50), (7.9, 22), (4, 18)],
    "swell": [(22.5, 40), (22.5, 40), (16.2, 30), (11.1, 24)],
}


def figures(case, method, **more):
    """The mean over the seeds. Each is another earth, so none follows the last."""
    group = [trials.wave_equation(case, seed) for seed in trials.SEEDS]
    given = {"offset": group[0].offsets, "pcut": group[0].pcut, **group[0].axis, **more}
    results = method([trial.data for trial in group], DT, result="signal", **given)
    return np.mean([t.measure(r) for t, r in zip(group, results, strict=True)], axis=0)


@pytest.mark.long
def test_marine_gathers_reach_their_targets_in_silence_and_no_damping_does_no_harm(caplog):
    """One test, since the cases share the modelling, which is most of the work."""
    short = []
    runs = [(radonsparse, {}), (radonsparse, {"pcut": "auto"}), (steer, {}), (radonaa, {})]
    for case, targets in TARGETS.items():
        for (method, more), target in zip(runs, targets, strict=True):
            found = figures(case, method, **more)
            short += [(case, method.__name__, more, found)] * bool((found < target).any())
    assert not short and not caplog.text
    for case, method, eps in product(TARGETS, (radonaa, steer), (0, 0.01)):
        assert figures(case, method, eps=eps)[0] > 4


def test_sfradonaa_inverts_with_antialiasing_only_where_it_is_asked_to():
    given = {"offset": X, "pcut": 0.04, **AXIS}
    for result, usual in {"model": False, "signal": False, "fit": False}.items():
        plain, same, other = (
            radonaa(small_gather(), DT, result=result, aa=aa, **given)
            for aa in (None, usual, not usual)
        )
        # Both operators fit this gather, so their fits differ least.
        assert np.array_equal(plain, same)
        assert error(plain, other) > (0.003 if result == "fit" else 0.01)


@needs_shared
@pytest.mark.parametrize("method", [radonaa, steer, radonsparse])
@pytest.mark.parametrize("pcut", [0.05, "auto"])
def test_the_field_gather_keeps_its_sea_floor_and_loses_its_multiples(method, pcut, caplog):
    data, x = read(SHARED / "data/gom.rsf"), read(SHARED / "data/gom-offset.rsf")
    axis = {"parab": True, "x0": 15993, "np": 180, "p0": -0.9, "dp": 0.0117}
    noise = method(data, DT, offset=x, pcut=pcut, result="noise", **axis)
    assert np.sum(noise[:, 450:520] ** 2) < 0.02 * np.sum(data[:, 450:520] ** 2)
    assert np.sum((data - noise)[:, 930:1200] ** 2) < 0.4 * np.sum(data[:, 930:1200] ** 2)
    assert not caplog.text
