"""The demultiple at its defaults on gathers like the field's."""

import numpy as np
import pytest

import trials
from rsfradon import radonaa, radonsparse, steer
from support import DT, SHARED, needs_shared, read

# (score, kept) for sfradonsparse, for that with pcut=auto, and for sfsteer.
TARGETS = {
    "deep": [(23, 30), (22, 30), (16.7, 20)],
    "shallow": [(9, 30), (14, 30), (8.2, 20)],
    "coarse": [(16, 30), (15, 30), (9.7, 20)],
    "mispicked": [(15, 20), (17, 20), (13.5, 20)],
    "rough": [(9.5, 22), (9, 22), (5, 20)],
    "swell": [(19, 30), (18, 30), (14, 20)],
}


@pytest.mark.slow
def test_marine_gathers_reach_their_targets_in_silence(caplog):
    """One test, since the cases share the modelling, which is most of the work."""
    short = []
    for case, targets in TARGETS.items():
        group = [trials.wave_equation(case, seed) for seed in trials.SEEDS]
        runs = [(radonsparse, group[0].pcut), (radonsparse, "auto"), (steer, group[0].pcut)]
        for (method, pcut), target in zip(runs, targets, strict=True):
            given = {"offset": group[0].offsets, "pcut": pcut, **group[0].axis}
            results = method([trial.data for trial in group], DT, result="signal", **given)
            figures = np.mean([t.measure(r) for t, r in zip(group, results, strict=True)], axis=0)
            short += [(case, method.__name__, pcut, figures)] * bool((figures < target).any())
    assert not short and not caplog.text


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
