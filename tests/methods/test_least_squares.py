import numpy as np
import pytest

from rsfradon import radonaa
from rsfradon.geometry import Axis, Curve, Geometry
from rsfradon.methods.least_squares.normal_equations import NormalEquations
from rsfradon.operators.bank import MatrixBank
from rsfradon.operators.shift import ShiftOperator
from support import (
    AXIS,
    DT,
    SHARED,
    X,
    decibels,
    error,
    events,
    line,
    needs_shared,
    noise,
    read,
    ricker,
    shell,
    small_gather,
)

REFERENCE = SHARED / "reference"
P = "np=41 p0=-0.1 dp=0.005 x0=1250 aa=n"


@pytest.mark.parametrize("slopes", [7, 31])
@pytest.mark.parametrize("aa", [False, True])
@pytest.mark.parametrize(("eps2", "beta"), [(1.0, None), (1e-3, None), (0.1, 0.3)])
def test_every_route_solves_the_same_normal_equations(slopes, aa, eps2, beta):
    x = np.append(X[:-1:2], [X[4], -X[7], X[-1]])
    geometry = Geometry(
        Axis(200, 0, DT), Axis(slopes, -0.04, 0.03), Curve("parabolic", 2000), x, aa
    )
    operator, weights = ShiftOperator(geometry), np.linspace(0, 1.5, len(x))
    spectra = operator.spectrum.analyse(small_gather(x=x)[None])
    matrices = operator.matrices(operator.spectrum.hertz, np.complex128) * weights[:, None]
    damping = eps2 + (beta or 0) * np.log(np.arange(len(matrices)) + 1)
    normal = matrices.conj().mT @ matrices + damping[:, None, None] * np.eye(slopes)
    expected = np.linalg.solve(normal, matrices.conj().mT @ (spectra[0].T * weights)[..., None]).T
    compiled, plain = (
        NormalEquations(ShiftOperator(geometry, c), weights, eps2, beta) for c in (True, False)
    )
    for route in (compiled.solve, plain.solve, MatrixBank(plain.inverses, (slopes, len(x))).apply):
        assert error(route(spectra), expected) < 3e-5


@pytest.mark.parametrize("aa", [False, True])
def test_a_line_equals_its_gathers_one_by_one(aa):
    data = line(200)
    data[3, 5] = 0
    data[7] += np.random.default_rng(0).standard_normal(data[7].shape)
    panels = radonaa(data, DT, offset=X, aa=aa, **AXIS)
    for i in (0, 3, 7, 199):
        assert error(panels[i], radonaa(data[i], DT, offset=X, aa=aa, **AXIS)) < 3e-5


def test_default_damping_follows_the_noise():
    clean = events([(0.2, 0), (0.4, 0.1)])
    noisy = clean + 0.3 * np.random.default_rng(0).standard_normal(clean.shape)
    fit = {"offset": X, "aa": False, "result": "fit", **AXIS}
    assert decibels(radonaa(clean, DT, **fit), clean) > 40
    assert error(radonaa(noisy, DT, **fit), clean) < 0.7 * error(
        radonaa(noisy, DT, eps=1, **fit), clean
    )


def test_no_damping_stays_finite_and_fits():
    data = events([(0.3, 0.05)])
    assert decibels(radonaa(data, DT, offset=X, aa=False, eps=0, result="fit", **AXIS), data) > 40


def test_hyperbolic_least_squares_fits_and_focuses():
    x = 25.0 * np.arange(30)
    data = ricker(DT * np.arange(200) - np.hypot(0.4, x[:, None] / 2000))
    axis = {"offset": x, "curve": "hyperbolic", "np": 21, "p0": 3e-4, "dp": 2e-5}
    panel = radonaa(data, DT, **axis)
    assert np.unravel_index(panel.argmax(), panel.shape) == (10, 100)
    assert decibels(radonaa(panel, DT, adj=False, **axis), data) > 25


@needs_shared
@pytest.mark.parametrize(
    ("source", "words", "expected"),
    [
        ("gather", f"{P} inv=n", "adjoint-linear"),
        (
            "gather",
            f"{P} inv=n parab=y offset={REFERENCE}/offset.rsf",
            "adjoint-parabolic-irregular",
        ),
        ("gather", f"{P} eps=1", "least-squares-linear"),
        ("least-squares-linear", "aa=n adj=n nx=24 ox=100 dx=50 x0=1250", "forward-linear"),
    ],
)
def test_matches_sfradon(source, words, expected):
    shell(f"sfradonaa < {REFERENCE}/{source}.rsf {words} > out.rsf")
    assert error(read("out.rsf"), read(REFERENCE / f"{expected}.rsf")) < 1e-4


@needs_shared
def test_field_gather_loses_its_multiples_and_keeps_its_mute():
    shell(
        f"sfradonaa < {SHARED}/data/gom.rsf offset={SHARED}/data/gom-offset.rsf parab=y x0=15993 "
        "np=180 p0=-0.9 dp=0.0117 pcut=0.05 result=signal > out.rsf"
    )
    before, after = read(SHARED / "data/gom.rsf"), read("out.rsf")
    assert not after[before == 0].any()
    assert np.sum(after[:, 950:1200] ** 2) < 0.3 * np.sum(before[:, 950:1200] ** 2)
    assert decibels(after[:50, 465:520], before[:50, 465:520]) > 6


@pytest.mark.parametrize("aa", [False, True])
def test_dead_traces_in_a_line_give_what_each_gather_gives_alone(aa):
    data, keys = line(40), {"offset": X, "aa": aa, "eps": 1, **AXIS}
    data[np.random.default_rng(0).random(data.shape[:2]) < 0.06] = 0
    alone = [radonaa(one, DT, **keys) for one in data]
    assert error(radonaa(data, DT, **keys), np.array(alone)) < 2e-3


@pytest.mark.parametrize("spread", ["end-on", "split"])
def test_a_long_line_is_demultipled_as_its_gathers_are_alone(spread):
    """Long enough for the kernels, and for a stored inverse above the cut-off."""
    x = 25.0 * (np.arange(48) + (4 if spread == "end-on" else -20))
    data = events([(0.25, 0), (0.5, 0.25)], x) + 0.02 * noise(80, 48, 200)
    data[noise(80, 48) > 1.9] = 0
    keys = {"offset": x, "parab": True, "x0": 1000, "np": 61, "p0": -0.1, "dp": 0.008, "aa": True}
    keys |= {"result": "signal", "pcut": 0.03}
    together = radonaa(data, DT, **keys)
    for i in (0, 41, 79):
        assert error(together[i], radonaa(data[i], DT, **keys)) < 1e-3


@pytest.mark.parametrize("cut", [0.04, "auto"])
def test_a_gather_of_zeros_passes_through_a_subtraction(cut):
    data = np.stack([small_gather(), 0 * small_gather()])
    signal = radonaa(data, DT, offset=X, pcut=cut, result="signal", **AXIS)
    assert signal[0].any() and not signal[1].any()
