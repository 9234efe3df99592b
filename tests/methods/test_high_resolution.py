import numpy as np
import pytest

from rsfradon import radonaa, radonsparse, steer
from rsfradon_synthetic import gathers
from support import DT, SHARED, decibels, error, events, needs_shared, read, ricker

X = np.linspace(100.0, 3000.0, 48)
AXIS = {"offset": X, "parab": True, "x0": 3000, "np": 81, "p0": -0.1, "dp": 0.005}
DEMULTIPLE = AXIS | {"pcut": 0.04, "result": "signal"}


def scene(wavelet=ricker, gradient=0.0):
    random = np.random.default_rng(5)
    flat = [(tau, 0.001, random.uniform(-1, 1)) for tau in random.uniform(0.2, 1.7, 9)]
    bent = [(tau, random.uniform(0.08, 0.28), 0.7) for tau in random.uniform(0.2, 1.5, 9)]
    avo = 1 + gradient * (X[:, None] / 3000) ** 2
    return avo * events(flat, X, 500, wavelet=wavelet), events(bent, X, 500, wavelet=wavelet)


def score(method, primaries, multiples, **parameters):
    return decibels(method(primaries + multiples, DT, **DEMULTIPLE, **parameters), primaries)


def test_each_method_beats_the_one_before():
    scores = [score(method, *scene(), aa=False) for method in (radonaa, steer, radonsparse)]
    assert scores[0] + 8 < scores[1] < scores[2] and scores[2] > 36


@pytest.mark.parametrize(
    ("parameters", "least"),
    [
        ({"penalty": "l1"}, 30),
        ({"penalty": "cauchy"}, 26),
        ({"sparse": "p"}, 18),
        ({"interp": "linear"}, 25),
        ({"nouter": 3, "niter": 30}, 22),
        ({"nouter": 2}, 16),
    ],
)
def test_sparse_variants_separate(parameters, least):
    assert score(radonsparse, *scene(), **parameters) > least


@pytest.mark.parametrize("order", [2, 3])
def test_polynomials_keep_a_polarity_reversal(order):
    reversing = scene(gradient=-2)
    assert score(radonsparse, *reversing, order=order) > score(radonsparse, *reversing) + 2


def test_weak_late_events_are_separated_too():
    decay = np.exp(-2.5 * DT * np.arange(500))
    primaries = decay * scene()[0]
    multiples = events([(t, 0.15, np.exp(-2.5 * t)) for t in (0.3, 0.8, 1.2, 1.5)], X, 500)
    assert decibels(radonsparse(primaries + multiples, DT, **DEMULTIPLE) / decay, scene()[0]) > 25


@pytest.mark.parametrize("sparse", ["taup", "p"])
def test_muted_samples_are_predicted_not_fitted(sparse):
    whole = events([(0.6, 0), (0.9, 0.1), (1.4, 0)], X, 500)
    whole += 1e-4 * np.random.default_rng(0).standard_normal(whole.shape)
    muted = whole * (DT * np.arange(500) > X[:, None] / 3000)
    fit = radonsparse(muted, DT, result="fit", sparse=sparse, **AXIS)
    assert decibels(fit[muted == 0], whole[muted == 0]) > 10


@pytest.mark.parametrize("sparse", ["taup", "p"])
def test_prior_weights_hold_the_model_within_their_range(sparse):
    data = sum(scene())
    panel = radonsparse(data, DT, sparse=sparse, prange=(-0.02, 0.02), prior=0, **AXIS)
    assert np.flatnonzero(panel.any(axis=1)).tolist() == list(range(16, 25))


@pytest.mark.parametrize("method", [steer, radonsparse])
def test_hyperbolic_demultiple_needs_no_nmo(method):
    x, t = 40.0 * np.arange(30), DT * np.arange(300)
    primary, multiple = (ricker(t - np.hypot(0.5, x[:, None] / v)) for v in (2500, 1500))
    axis = {"curve": "hyperbolic", "np": 41, "p0": 3e-4, "dp": 1.25e-5, "pcut": 5.3e-4}
    assert decibels(method(primary + multiple, DT, offset=x, result="signal", **axis), primary) > 20


def test_steering_survives_a_band_that_starts_in_noise():
    primaries, multiples = scene(lambda t: np.exp(-((t / 0.03) ** 2)) * np.cos(300 * t))
    primaries += 0.01 * np.random.default_rng(0).standard_normal(primaries.shape)
    assert score(steer, primaries, multiples) > 24


@pytest.mark.parametrize("level", [0, 0.003])
def test_steering_survives_a_notch(level):
    notch = np.clip(abs(np.fft.rfftfreq(500, DT) - 28) / 3 - 1, 0, 1)
    primaries, multiples = (np.fft.irfft(np.fft.rfft(part) * notch) for part in scene())
    primaries += level * np.random.default_rng(0).standard_normal(primaries.shape)
    assert score(steer, primaries, multiples) > 22


@pytest.mark.parametrize(
    "patches", [{"tpatch": 0.6}, {"xpatches": 3}, {"tpatch": 1, "xpatches": 2}]
)
def test_patches_add_up_to_the_gather(patches):
    data = sum(scene())
    panel = steer(data, DT, **AXIS, **patches)
    assert error(steer(panel, DT, adj=False, **AXIS, **patches), data) < 0.02
    assert score(steer, *scene(), **patches) > 20


# For sfsteer and sfradonsparse: within 1.5 dB of docs/figures.md on its seeds, and then on others.
TARGETS = {
    "separated": [(35.6, 51.5), (30, 38)],
    "close": [(16.9, 29.8), (15, 28)],
    "aliased": [(22, 44.7), (18, 36)],
    "irregular": [(33.1, 49.1), (28, 38)],
    "avo": [(28.5, 40.8), (24, 35)],
    "noisy": [(15.2, 23.7), (11, 21)],
}


@pytest.mark.parametrize("case", TARGETS)
@pytest.mark.parametrize("seeds", [(0, 1, 2), (11, 12, 13)])
def test_exact_parabolas_reach_their_targets(case, seeds):
    given = {"parab": True, "x0": 3000, "pcut": gathers.CASES[case].pcut, **gathers.P_AXIS}
    made = [gathers.make(case, seed) for seed in seeds]
    for method, target in zip((steer, radonsparse), TARGETS[case][0 not in seeds], strict=True):
        results = [(method(d, DT, offset=x, result="signal", **given), w) for x, d, w in made]
        assert np.mean([gathers.score(*pair) for pair in results]) > target


@needs_shared
@pytest.mark.parametrize(("method", "target"), [(steer, 8.25), (radonsparse, 9.4)])
def test_field_traces_are_predicted(method, target):
    data, x = (
        read(SHARED / "data/gom.rsf")[:91, 900:1500],
        read(SHARED / "data/gom-offset.rsf")[:91],
    )
    kept, axis = np.arange(91) % 3 == 0, {"parab": True, "x0": 15993, "p0": -0.6, "dp": 0.01}
    panel = method(data[kept], DT, offset=x[kept], np=181, **axis)
    assert decibels(method(panel, DT, adj=False, offset=x[~kept], **axis), data[~kept]) > target


@needs_shared
def test_nearly_flat_field_traces_are_predicted_as_well_as_by_their_neighbours():
    data, x = read(SHARED / "data/gom.rsf")[:91, 450:900], read(SHARED / "data/gom-offset.rsf")[:91]
    kept, axis = np.arange(91) % 3 == 0, {"parab": True, "x0": 15993, "p0": -0.6, "dp": 0.01}
    fit = radonsparse(data * kept[:, None], DT, offset=x, np=181, result="fit", **axis)
    linear = np.array([np.interp(-x, -x[kept], samples[kept]) for samples in data.T]).T
    ours, theirs = (decibels((one * (data != 0))[~kept], data[~kept]) for one in (fit, linear))
    assert ours > theirs
