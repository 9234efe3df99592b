"""A gather's axes, its need of neighbours, and what its fit has lost, each alone."""

from dataclasses import replace

import numpy as np
import pytest

import rsfradon
from rsfradon.conditioning.traces import Traces
from rsfradon.dsp.band import Band
from rsfradon.gather.axes import Axes, geometry_for_user
from rsfradon.gather.default_axes import Request, Requests, with_default_axes
from rsfradon.gather.filling import _below_the_mute
from rsfradon.gather.neighbours import need_of_help
from rsfradon.gather.round_trip import lost_share
from rsfradon.gather.widening import _local_evidence
from rsfradon.geometry import Axis, Crossline, Curve, Gather, Geometry
from support import AXIS, DT, X, noise, ricker

TIME = Axis(600, 0, DT)
GEOMETRY = Geometry(TIME, Axis(41, -0.04, 0.005), Curve("parabolic", x0=2000), X)
OPEN = Requests(Request(), Request(), Request())
FLAT = np.tile(np.sqrt(2) * np.sin(0.6 * np.arange(600)), (20, 1))


def traces_of(data):
    data, order = data.astype("f4"), np.arange(len(data))
    band = Band.of(data, order, 0, np.inf)
    return Traces(data, np.ones_like(data), None, np.ones(len(data)), None, order, band)


def test_a_gathers_delay_counts_from_that_of_the_first():
    axes = Axes(replace(GEOMETRY, time=Axis(600, 0.3, DT)), OPEN, False, first_time=0.1)
    late = Gather(FLAT, DT, X, t0=0.5)
    assert geometry_for_user(late, axes).time.o == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("asked", "axis"), [(Request(), Axis(9, -1, 0.25)), (Request(5, 0.0, 0.5), Axis(5, 0, 0.5))]
)
def test_py_is_as_asked_and_otherwise_as_p(asked, axis):
    cube = replace(GEOMETRY, crossline=Crossline(p=GEOMETRY.p, curve=GEOMETRY.curve, y=X))
    requests = Requests(Request(9, -1.0, 0.25), asked, Request())
    assert with_default_axes(cube, requests, 20, True).crossline.p == axis


@pytest.mark.parametrize(("share", "steepest"), [(0.002, 0), (0.02, 2), (0.05, 2)])
@pytest.mark.parametrize("gain", [1e-2, 1e3])
def test_local_slopes_leave_out_a_hundredth_of_the_energy(share, steepest, gain):
    t, g = TIME.values, np.arange(20.0)
    data = ricker(t - 0.3 + 0 * g[:, None]) + share**0.5 * ricker(t - 1.5 - 2 * DT * g[:, None])
    traces = traces_of(gain * data)
    slopes, _ = _local_evidence(traces.data, g, TIME, traces.band)
    assert slopes.max() / DT == pytest.approx(steepest, abs=0.6)


@pytest.mark.parametrize(("power", "need"), [(0.002, 0), (0.016, 0.5), (0.1, 1)])
def test_the_need_of_neighbours_rises_with_the_noise(power, need):
    noisy = FLAT + np.sqrt(power) * noise(20, 600)
    assert need_of_help(traces_of(noisy)) == pytest.approx(need, abs=0.05)


@pytest.mark.parametrize("gain", [1e-2, 1e3])
def test_the_lost_share_is_that_of_the_events_which_a_fit_lacks(gain):
    clean = traces_of(gain * FLAT)
    partial = clean.data * (np.arange(600) < 400)
    assert 0.3 < lost_share(clean.data, partial, clean, GEOMETRY) < 0.45
    noisy = traces_of(gain * (FLAT + 0.5 * noise(20, 600)))
    assert lost_share(noisy.data, clean.data, noisy, GEOMETRY) == 0


def test_new_near_traces_start_earlier_in_proportion_to_their_offset():
    samples = (np.arange(600) >= X[:, None] / 5) * (X[:, None] >= 500)
    tops = _below_the_mute(Gather(samples.astype("f4"), DT, X)).argmax(axis=1)
    assert tops == pytest.approx(X / 5, abs=1)


def test_the_plain_adjoint_of_a_raw_gather_stacks_its_primary_at_no_moveout():
    raw = ricker(TIME.values - np.hypot(1.5, X[:, None] / 2000))
    panel = rsfradon.radonaa(raw, DT, offset=X, vnmo=2000, inv=False, aa=False, **AXIS)
    assert np.unravel_index(panel.argmax(), panel.shape) == (5, 375)
