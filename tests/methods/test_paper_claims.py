"""The numbers that the book quotes, on the book's experiments. Beylkin's have their own file."""

import numpy as np
import pytest

from rsfradon import radonaa, radonsparse, steer
from support import DT, decibels, ricker


def banded(traces, corners):
    gain = np.interp(np.fft.rfftfreq(4096, DT), corners, [0, 1, 1, 0])
    return np.fft.irfft(np.fft.rfft(traces, 4096) * gain)[..., : traces.shape[-1]]


def spikes(shape, rows, samples):
    panel = np.zeros(shape)
    panel[rows, samples] = 1
    return panel


def share(panel, where):
    return np.sum(panel[where] ** 2) / np.sum(panel**2)


def test_cary_antialiasing_removes_the_operators_pattern():
    flat = banded(spikes((41, 256), slice(None), 128), (5, 10, 80, 100))
    axis = {"ox": -500, "dx": 25, "x0": 500, "np": 201, "p0": -0.5, "dp": 0.005, "inv": False}
    p, tau = np.linspace(-0.5, 0.5, 201)[:, None], DT * (np.arange(256) - 128)
    between_arms = (abs(p) > 0.25) & (abs(tau) < abs(p) - 0.1)
    plain, clean = (radonaa(flat, DT, aa=aa, **axis)[between_arms] for aa in (False, True))
    assert 10 * np.log10(np.sum(plain**2) / np.sum(clean**2)) > 15


def test_cary_three_parabolas_come_out_at_three_p_values():
    axis = {"ox": 0, "dx": 75, "parab": True, "x0": 3000, "p0": -0.04, "dp": 0.002, "aa": False}
    rows, band = [15, 20, 25], (5, 10, 80, 100)
    truth = banded(spikes((41, 128), rows, 64), band)
    data = radonaa(truth, DT, adj=False, nx=41, **axis)
    squares = radonaa(data, DT, np=41, **axis)
    in_p = radonsparse(data, DT, np=41, sparse="p", **axis)
    spiky = radonsparse(data, DT, np=41, spike=True, fmin=10, fmax=80, **axis)
    assert share(squares, rows) < 0.25 and 0.55 < share(in_p, rows) < 0.8
    assert share(spiky, (rows, 64)) > 0.99 and decibels(banded(spiky, band), truth) > 25
    averaged = radonsparse(data, DT, np=41, sparse="trace", **axis)
    assert share(averaged, rows) > 0.99 and decibels(averaged, truth) > 30
    coarse = radonsparse(data, DT, sparse="p", **axis | {"np": 21, "p0": -0.1, "dp": 0.01})
    assert share(coarse, [9, 10, 11]) > 0.98
    for panel in (squares, in_p, banded(spiky, band)):
        assert decibels(radonaa(panel, DT, adj=False, nx=41, **axis), data) > 25


GUITTON = {"ox": 0, "dx": 100, "parab": True, "x0": 2400, "fmax": 70, "p0": -0.1, "dp": 0.01}
ROWS, SAMPLES = [10, 30, 55, 80], [100, 150, 200, 250]


def gather_and_zone(rows):
    model = banded(spikes((101, 500), rows, SAMPLES), (1, 5, 45, 68))
    near_events = np.zeros(model.shape, bool)
    for row, sample in zip(rows, SAMPLES, strict=True):
        near_events[row - 3 : row + 4, sample - 15 : sample + 16] = True
    return radonaa(model, DT, adj=False, nx=25, aa=False, **GUITTON), near_events


@pytest.fixture(scope="module")
def curvatures():
    return gather_and_zone(ROWS)


def test_guitton_the_cut_off_cleans_large_moveouts_and_can_be_inverted(curvatures):
    data, near_events = curvatures
    for how in ({"inv": False}, {"beta": 0.5}):
        plain, cut = (radonaa(data, DT, np=101, aa=aa, **how, **GUITTON) for aa in (False, True))
        assert np.sum(cut[90:, :150] ** 2) < 0.5 * np.sum(plain[90:, :150] ** 2)
    # These data are too aliased for it to focus better.
    assert share(cut, near_events) < share(plain, near_events)
    for aa in (False, True):
        fit = radonaa(data, DT, np=101, aa=aa, beta=0.5, result="fit", **GUITTON)
        assert decibels(fit, data) > 15


def test_guitton_the_antialiased_inverse_focuses_mild_curvatures_better():
    data, near_events = gather_and_zone([10, 15, 20, 25])
    plain, cut = (radonaa(data, DT, np=101, aa=aa, beta=0.5, **GUITTON) for aa in (False, True))
    assert share(cut, near_events) > 0.8 and share(plain, near_events) < 0.7


def test_guitton_steering_focuses_on_four_stripes(curvatures):
    data, near_events = curvatures
    panel, weights = steer(data, DT, np=101, wout=True, **GUITTON)
    squares = radonaa(data, DT, np=101, aa=False, beta=0.5, **GUITTON)
    assert share(panel, near_events) > 0.95 and share(squares, near_events) < 0.7
    assert sorted(np.argsort(weights[:, 100])[-4:]) == ROWS and not weights[:, 141:].any()
    assert weights[ROWS, 100].min() > 0.45 and np.delete(weights[:, 100], ROWS).max() < 0.5


def test_geoconvention_time_weights_part_events_of_equal_moveout():
    axis = {"ox": 50, "dx": 50, "parab": True, "x0": 2000, "p0": -0.1, "dp": 0.005}
    model, box = np.zeros((61, 250)), np.zeros((61, 250))
    for row, sample in ((20, 75), (20, 90), (32, 105), (44, 150)):
        model[row] += ricker(DT * (np.arange(250) - sample))
    box[17:24, 83:99] = 1
    data = radonsparse(model, DT, adj=False, nx=40, **axis)
    second = np.tile(ricker(DT * (np.arange(250) - 90)), (40, 1))
    scores = {}
    for sparse in ("p", "taup"):
        panel = radonsparse(data, DT, np=61, sparse=sparse, nouter=5, niter=15, **axis)
        kept = radonsparse(panel * (1 - box), DT, adj=False, nx=40, **axis)
        scores[sparse] = decibels(data - kept, second)
    assert scores["taup"] > scores["p"] + 5


STEP, DISTANCE = 0.00025, 10 + 2.0 * np.arange(24)[:, None]
TIME, MOVEOUT = STEP * np.arange(400), -0.05 + 0.001 * np.arange(121)[:, None]
LIU = {"ox": 10, "dx": 2, "x0": 100, "p0": -0.05, "dp": 0.001, "aa": False}


def reflection(distance, dip):
    path = DISTANCE**2 + 4 * distance * (distance - DISTANCE) * np.sin(np.radians(dip)) ** 2
    return ricker(TIME - np.sqrt(path) / 4000, 300)


def test_liu_both_reflections_come_out_of_the_tunnel_record():
    near, far = 0.4 * reflection(90, 80), -0.12 * reflection(150, 70)
    record = near + far + 0.01 * np.random.default_rng(0).standard_normal(near.shape)
    record += ricker(TIME - 0.008 - DISTANCE / 4000, 300)
    record += 1.5 * ricker(TIME - 0.008 - DISTANCE / 2100, 150)
    squares, sparse = (
        m(record, STEP, np=121, **LIU) * (MOVEOUT < -0.0055) for m in (radonaa, radonsparse)
    )

    def back(panel):
        return radonaa(panel, STEP, adj=False, nx=24, **LIU)

    assert decibels(back(sparse), near + far) > decibels(back(squares), near + far) + 6
    assert decibels(back(sparse * (TIME > 0.06)), far) > 12


def test_liu_a_steeper_interface_focuses_better():
    panels = [radonsparse(reflection(90, dip), STEP, np=121, **LIU) for dip in (90, 50, 25)]
    best = [np.max(np.sum(panel**2, axis=1)) / np.sum(panel**2) for panel in panels]
    assert best[0] > 0.9 and best[0] > best[1] > best[2]
