"""Operators and kernels against plain statements of their formulas."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsfradon.dsp.spectra import Spectrum, fast_length, resampled
from rsfradon.geometry import FAMILIES, Axis, Curve, Geometry
from rsfradon.kernels import steering
from rsfradon.methods.steering.sweep import Sweep
from rsfradon.operators.choose import radon_operator
from rsfradon.operators.expanded import Basis, ExpandedOperator, tapers
from rsfradon.operators.shift import ShiftOperator
from rsfradon.options.methods import SteerOptions
from support import DT, X, error, events, noise

PARABOLAS = Geometry(Axis(200, 0, DT), Axis(31, -0.04, 0.008), Curve("parabolic", 2000), X)
HYPERBOLAS = replace(PARABOLAS, p=Axis(7, 1e-4, 6e-5), curve=Curve("hyperbolic"))


@st.composite
def geometries(draw):
    name, slopes = draw(st.sampled_from(list(FAMILIES))), draw(st.integers(1, 40))
    offsets = np.array(draw(st.lists(st.integers(-2000, 2000), min_size=1, max_size=23)), float)
    steps = {"hyperbolic": (0, 1e-5), "diffraction": (-500, 30)}.get(name, (-0.1, 0.007))
    time = Axis(draw(st.integers(1, 130)), draw(st.sampled_from([0, 0.5, -0.05])), DT)
    aa, linear = draw(st.sampled_from([(False, False), (True, False), (False, True)]))
    band = draw(st.sampled_from([(0, np.inf), (8, 70)]))
    return Geometry(time, Axis(slopes, *steps), Curve(name, 2000, 9000), offsets, aa, *band, linear)


@given(geometries(), st.booleans(), st.integers(1, 3), st.integers(0, 999))
def test_every_operator_passes_the_dot_test(geometry, compiled, order, seed):
    basis = Basis("legendre", order, (0, 2000))
    operator = ExpandedOperator(radon_operator(geometry, compiled), basis)
    model = noise(2, order, geometry.p.n, geometry.time.n, seed=seed)
    image = operator.forward(model).astype("f8")
    # Data that lean towards the image keep the products away from zero.
    data = (image + noise(*image.shape, seed=seed + 1)).astype("f4")
    back = operator.adjoint(data).astype("f8")
    assert np.vdot(image, data) == pytest.approx(np.vdot(model, back), rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("aa", [False, True])
def test_frequency_operator_is_guittons_6_with_his_cut_off_12(aa, compiled):
    operator = ShiftOperator(replace(PARABOLAS, antialias=aa), compiled)
    nfft, model = operator.spectrum.nfft, noise(1, 31, 200)
    f, q = np.fft.rfftfreq(nfft, DT)[:, None, None], PARABOLAS.p.values / 2000**2
    matrices = np.exp(-2j * np.pi * f * q * X[:, None] ** 2)
    if aa:
        matrices *= 4 * f * abs(q) * X[:, None] * 100 <= 1 + 1e-9
    spectra = np.einsum("fxp,pf->xf", matrices, np.fft.rfft(model[0].astype("f8"), nfft))
    assert error(operator.forward(model)[0], np.fft.irfft(spectra)[:, :200]) < 1e-5


def test_spacing_ignores_order_sign_and_repeats():
    x = np.array([400.0, -100, 200, 100, -800, 400])
    assert Curve("parabolic").spacing(x).tolist() == [300, 100, 150, 100, 400, 300]
    assert Curve("linear").spacing(x).tolist() == [200, 450, 150, 150, 700, 200]


@pytest.mark.parametrize(
    ("curve", "expected"),
    [("linear", -0.6), ("parabolic", 0.36), ("abs", 0.6), ("foster", 1 / (41**0.5 - 4))],
)
def test_curves_are_one_at_x0(curve, expected):
    assert Curve(curve, 5, 4).g(np.array([5.0, -3])) == pytest.approx([1, expected])


def test_a_shift_past_the_end_does_not_wrap_around():
    geometry = replace(PARABOLAS, p=Axis(1, 1.2, 1), offsets=np.array([2000.0]))
    assert abs(ShiftOperator(geometry).forward(events([(0.6, 0)])[None, :1])).max() < 1e-4


def curve_times(geometry):
    tau, p, x = geometry.time.values, geometry.p.values[:, None, None], geometry.offsets[:, None]
    if geometry.curve.name == "parabolic":
        return tau + p * (x / 2000) ** 2, 2 * p * x / 2000**2 + 0 * tau
    if geometry.curve.name == "hyperbolic":
        t = np.hypot(tau, p * x)
        return t, p * p * x / t
    t = np.sqrt(tau**2 + 4 * (p - x) ** 2 / 6000**2)
    return t, 4 * (x - p) / 6000**2 / t


DIFFRACTIONS = replace(PARABOLAS, p=Axis(7, 350, 200), curve=Curve("diffraction", 1, 6000))


@pytest.mark.parametrize("geometry", [HYPERBOLAS, DIFFRACTIONS, PARABOLAS])
def test_linear_kernel_is_linear_interpolation(geometry):
    geometry, data = replace(geometry, linear=True), noise(1, 20, 200)
    times, padded = curve_times(geometry)[0], np.pad(data[0], [(0, 0), (1, 1)])
    grid = DT * np.arange(-1, 201)
    expected = sum(np.interp(times[:, i], grid, trace) for i, trace in enumerate(padded))
    assert error(radon_operator(geometry).adjoint(data)[0], expected) < 1e-4


@pytest.mark.parametrize("aa", [False, True])
@pytest.mark.parametrize("geometry", [HYPERBOLAS, DIFFRACTIONS])
def test_sinc_kernel_is_carys_2(geometry, aa):
    x = 800 + 12.0 * np.arange(20)
    geometry = replace(geometry, antialias=aa, offsets=x if aa else X)
    data = events([(0.3, 0.02), (0.5, 0.1)], geometry.offsets).astype("f4")
    times, slopes = curve_times(geometry)
    q = np.minimum(1, DT / (12 * abs(slopes) + 1e-12))[..., None] if aa else 1
    taps = q * np.sinc(q * (times[..., None] / DT - np.arange(200)))
    expected = np.einsum("pxtj,xj->pt", taps, data)
    assert error(radon_operator(geometry).adjoint(data[None])[0], expected) < 0.01


def test_sinc_kernel_cuts_at_the_aliasing_frequency():
    # Steep enough that q is 1/4, so the cut-off is 31 Hz.
    geometry = Geometry(
        Axis(400, 0, DT), Axis(1, 0, 1), Curve("diffraction", 1, 2500), np.array([900.0, 920])
    )
    operator, t = radon_operator(replace(geometry, antialias=True)), geometry.time.values
    gains = {}
    for hertz in (10, 60):
        data = np.array([[np.sin(2 * np.pi * hertz * t), 0 * t]], "f4")
        gains[hertz] = abs(operator.adjoint(data)[0, 0, :100]).max()
    assert gains[10] == pytest.approx(1, abs=0.02) and gains[60] < 0.01


@pytest.mark.parametrize(("slopes", "aa"), [(9, False), (31, False), (70, False), (31, True)])
def test_steering_is_guittons_23_with_weights_20(slopes, aa, monkeypatch):
    monkeypatch.setattr("rsfradon.methods.steering.sweep.CELLS", 0)
    geometry = replace(PARABOLAS, p=Axis(slopes, -0.04, 0.008), antialias=aa)
    operator, data = ShiftOperator(geometry), noise(20, geometry.time.n)
    trust, options = np.linspace(0.5, 1, 20), SteerOptions(eps=1, power=1, memory=0)
    sweep = Sweep(geometry, trust, np.arange(20), np.inf, options, subtracts=False)
    panel, used = sweep.solve(operator, data)
    given, spectrum = operator.data_spectrum.analyse(data).T * trust, operator.spectrum
    weights, expected = np.ones(slopes), []
    for k, matrix in enumerate(operator.matrices(spectrum.hertz, np.complex128) * trust[:, None]):
        weights = weights / weights.max() + steering.FLOOR
        assert error(used[:, k], weights) < 0.01
        normal = matrix * weights @ matrix.conj().T + np.eye(20)
        expected.append(weights * (matrix.conj().T @ np.linalg.solve(normal, given[k])))
        left = np.mean(abs(given[k] - matrix @ expected[-1]) ** 2)
        weights = np.sqrt(abs(expected[-1]) ** 2 + steering.RESIDUAL_SHARE * left / slopes)
    assert error(panel, spectrum.synthesise(np.array(expected, "c8").T)) < 0.01


@given(st.integers(1, 9), st.floats(-2, 12))
def test_tapers_sum_to_one(count, position):
    assert tapers(np.array([position]), count).sum() == pytest.approx(1)


@given(st.integers(1, 10**6))
def test_fft_lengths_are_even_and_close(least):
    assert fast_length(least) % 2 == 0 and least <= fast_length(least) <= 1.34 * least + 2


def test_resampling_keeps_amplitudes():
    t = DT * np.arange(200)
    wave = np.exp(-(((t - 0.4) / 0.03) ** 2))
    assert (
        error(resampled(wave, Fraction(2, 3), 130), np.exp(-(((1.5 * t[:130] - 0.4) / 0.03) ** 2)))
        < 1e-6
    )


def test_band_edges_are_inclusive():
    assert Spectrum.banded(250, DT, 250, 10, 60).hertz[[0, -1]].tolist() == [10, 60]
