"""Gathers as they come out of ordinary processing separate as well as clean ones."""

import logging
from functools import partial

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.signal import butter, sosfiltfilt

import rsfradon
from cases import bad_inputs, near_misses, processed_gathers
from cases.near_misses import BENT, FLAT, USUAL, T, X, parabolas
from support import DT, SHARED, decibels, error, needs_shared, noise, read

each_method = pytest.mark.parametrize(
    "method", bad_inputs.METHODS.values(), ids=list(bad_inputs.METHODS)
)
PRIMARIES = parabolas(FLAT) + 0.003 * noise(30, 400)
DATA = PRIMARIES + parabolas(BENT)
MUTE_TIMES = 0.2013 + X / 9000
LIVE = MUTE_TIMES[:, None] <= T


@pytest.mark.long
@pytest.mark.parametrize("case", near_misses.FLOORS, ids=lambda case: case.__name__)
def test_the_cliffs_reach_their_floors(case):
    assert not bad_inputs.shortfalls({case: near_misses.FLOORS[case]})


@pytest.mark.long
def test_processed_gathers_do_nearly_as_well_as_mended_ones():
    assert not processed_gathers.shortfalls(processed_gathers.SWEEPS)


@needs_shared
@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse])
def test_the_field_gather_keeps_its_sea_floor_after_a_band_pass(method):
    data, x = read(SHARED / "data/gom.rsf"), read(SHARED / "data/gom-offset.rsf")
    data = sosfiltfilt(butter(5, (3, 90), "band", fs=250, output="sos"), data)
    axis = {"parab": True, "x0": 15993, "np": 180, "p0": -0.9, "dp": 0.0117}
    removed = method(data, DT, offset=x, pcut=0.05, result="noise", **axis)
    assert np.sum(removed[:, 450:520] ** 2) < 0.02 * np.sum(data[:, 450:520] ** 2)


@each_method
@pytest.mark.parametrize("dust", [1e-13, 1e-9, 1e-6])
def test_a_mute_given_by_times_passes_through_like_zeros(method, dust):
    dusty = (DATA * LIVE + dust * noise(30, 400, seed=1) * ~LIVE).astype("f4")
    result = method(dusty, DT, mute=MUTE_TIMES, **USUAL)
    assert np.array_equal(result[~LIVE], dusty[~LIVE])
    assert decibels(result, method(DATA * LIVE, DT, mute="zeros", **USUAL)) > 60


@each_method
@pytest.mark.parametrize("power", [0.5, 1, 2])
def test_balance_undoes_a_decay_with_offset(method, power):
    gain = (X[:, None] / X[0]) ** -power
    even = decibels(method(DATA, DT, **USUAL), PRIMARIES)
    decayed = decibels(method(DATA * gain, DT, balance=True, **USUAL) / gain, PRIMARIES)
    assert decayed > min(even - 3, 25)


@each_method
def test_the_silence_around_clean_events_is_no_mute(method):
    data, fit = parabolas([(0.3, 0), (0.5, 0.05)]), USUAL | {"pcut": None, "result": "fit"}
    assert error(method(data, DT, **fit), method(data, DT, mute="zeros", **fit)) < 1e-3


@each_method
def test_a_balanced_panel_still_gives_its_gather(method):
    data, axis = DATA * (X[:, None] / X[0]) ** -0.2, USUAL | {"pcut": None, "result": None}
    panel = method(data, DT, balance=True, **axis)
    assert decibels(method(panel, DT, adj=False, **axis), data) > 20


@each_method
def test_plow_and_reject_choose_the_sides_of_the_cuts(method):
    faster = parabolas([(0.55, -0.09), (1.0, -0.08)])
    run = partial(method, DATA + faster, DT, **USUAL | {"p0": -0.16, "np": 91})
    assert decibels(run(plow=-0.04), PRIMARIES) > 11
    assert decibels(run(plow=-0.04, reject="fast"), DATA + faster - PRIMARIES) > 11


def test_three_solves_part_clean_parabolas():
    primaries = parabolas(FLAT)
    result = rsfradon.radonsparse(primaries + parabolas(BENT), DT, nouter=3, **USUAL)
    assert decibels(result, primaries) > 38


def test_the_written_zone_holds_the_start_time():
    _, zone = rsfradon.steer(DATA, DT, tstart=0.8, zone=True, **USUAL)
    assert not zone[:, :190].any() and zone[-1, 230:300].min() > 0.9


@st.composite
def troubled_gathers(draw):
    """Data, and the primaries that they hold, after any mix of ordinary nuisances."""
    both, random = np.array([DATA, PRIMARIES]), np.random.default_rng(draw(st.integers(0, 99)))
    both *= (X[:, None] / X[0]) ** -draw(st.sampled_from([0, 0, 1]))
    both *= (T + 0.1) ** -draw(st.sampled_from([0, 0, 2]))
    both += draw(st.sampled_from([0, 0.1])) * both.std() * random.standard_normal(DATA.shape)
    both *= LIVE if draw(st.booleans()) else 1
    if band := draw(st.sampled_from([None, (3, 90), (10, 45)])):
        both = sosfiltfilt(butter(5, band, "band", fs=250, output="sos"), both)
    both[:, random.choice(30, draw(st.integers(0, 4)))] = 0
    spike = np.zeros(DATA.shape)
    spike[random.integers(30), 330] = draw(st.sampled_from([0, 0, 1e3, 1e7])) * both.std()
    return ((both + spike) * draw(st.sampled_from([1e-12, 1, 1e9]))).astype("f4")


OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "pcut": st.just("auto"),
        "p0": st.just(0.0),
        "np": st.just(41),
        "mute": st.just("zeros"),
        "adapt": st.booleans(),
        "tstart": st.just(0.45),
        "fmax": st.just(70),
    },
)


@pytest.mark.long
@settings(max_examples=40, phases=[Phase.generate])
@given(st.sampled_from(list(bad_inputs.METHODS.values())), troubled_gathers(), OPTIONS)
def test_any_mix_is_finite_harmless_and_unchanged_by_side_outputs(method, gathers, options):
    (data, primaries), given = gathers, USUAL | {"robust": True} | options
    logging.disable(logging.WARNING)
    try:
        result = method(data, DT, **given)
        with_sides, _ = method(data, DT, zone=True, verb=True, **given)
    finally:
        logging.disable(logging.NOTSET)
    assert np.isfinite(result).all() and np.array_equal(result, with_sides)
    assert error(result, primaries) < error(data, primaries)
