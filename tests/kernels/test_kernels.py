"""Each compiled route against a plain statement of what it computes."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

from rsfradon.dsp.smoothing import blurred
from rsfradon.dsp.spectra import Spectrum, fast_length
from rsfradon.geometry import Axis, Curve, Geometry
from rsfradon.geometry.layout import TAU_STEP as STEP
from rsfradon.methods.least_squares.normal_equations import NormalEquations
from rsfradon.methods.least_squares.recursions import Recursions
from rsfradon.operators import power_sums
from rsfradon.operators.base import Pair
from rsfradon.operators.curved import CurvedOperator
from rsfradon.operators.shift import ShiftOperator
from rsfradon.separation.protection import low_cut
from rsfradon.solvers.cg import conjugate_gradients
from support import DT, ROOT, error, noise, shell


@given(st.integers(1, 400), st.integers(0, 60), st.integers(1, 40), st.booleans())
def test_the_compiled_fft_equals_numpys(nt, padding, rows, is_banded):
    plain = Spectrum.banded(nt, DT, fast_length(nt + padding + 16), 0, 70 if is_banded else np.inf)
    compiled, traces = replace(plain, compiled=True), noise(rows, nt)
    spectra = plain.analyse(traces)
    assert error(compiled.analyse(traces), spectra) < 1e-5
    assert error(compiled.synthesise(spectra), plain.synthesise(spectra)) < 1e-5
    gain = noise(2 * plain.size, seed=1).view("c8")
    for one in (plain, compiled):
        assert error(one.analyse(traces, gain), spectra * gain) < 1e-5
        assert error(one.synthesise(spectra, gain), plain.synthesise(spectra * gain)) < 1e-5


@given(st.integers(1, 40), st.integers(1, 90), st.floats(0, 3), st.floats(0, 9))
def test_blurring_is_gaussian(rows, columns, down, across):
    values = noise(rows, columns) ** 2
    assert error(blurred(values, (down, across)), gaussian_filter(values, (down, across))) < 0.01


@given(st.integers(1, 200), st.integers(0, 99))
def test_the_low_cut_takes_off_a_triangle_of_a_third_of_the_period(count, seed):
    panel, periods = noise(2, count), 30 * abs(noise(2, -(-count // STEP), seed=seed))
    halves = np.repeat(np.clip(np.rint(periods / 3), 1, count), STEP, axis=1)[:, :count, None]
    lags = abs(np.arange(count) - np.arange(count)[:, None])
    smoothed = np.einsum("pij,pj->pi", np.maximum(halves - lags, 0) / halves**2, panel)
    for compiled in (False, True):
        assert abs(low_cut(panel, periods, compiled) - (panel - smoothed)).max() < 1e-4


@st.composite
def spreads(draw):
    """Wide enough for the non-uniform FFT, with p axes that fall, alias, or miss zero."""
    nx, slopes = draw(st.integers(41, 60)), draw(st.integers(41, 90))
    x = np.random.default_rng(draw(st.integers(0, 99))).uniform(-500, 2000, nx)
    if draw(st.booleans()):
        x[1] = -x[0] + draw(st.sampled_from([0, 1e-6, 1e-3]))
    p = Axis(
        slopes, draw(st.sampled_from([-0.1, 0.3])), draw(st.sampled_from([0.003, -0.004, 0.02]))
    )
    curve = Curve(draw(st.sampled_from(["linear", "parabolic"])), 2000)
    time, aa = Axis(draw(st.integers(5, 120)), 0, DT), draw(st.booleans())
    return Geometry(time, p, curve, x, aa, draw(st.sampled_from([0, 9])))


def spectra(operator, rows, seed=0):
    return noise(2, rows, 2 * operator.spectrum.size, seed=seed).view("c8")


@given(spreads(), st.booleans())
def test_the_sums_over_p_are_products_with_the_matrix(geometry, is_kept):
    operator = ShiftOperator(geometry)
    hertz, (nx, slopes) = operator.spectrum.hertz, operator.shape
    matrices, model, data = (
        operator.matrices(hertz, complex),
        spectra(operator, slopes),
        spectra(operator, nx),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(power_sums, "_MOST_KEPT", is_kept * 2**30)
        image = operator.forward_spectra(model)
    assert error(image.T, matrices @ model.T) < 1e-5
    assert error(operator.adjoint_spectra(data).T, matrices.conj().mT @ data.T) < 1e-5


@given(spreads(), st.sampled_from([1e-3, 0.1, 50]))
def test_recursions_and_inverses_solve_the_normal_equations(geometry, eps2):
    operator, nx = ShiftOperator(geometry), len(geometry.g)
    weights = np.resize([1, 0.5, 2, 1, 0, 1, 1], nx)
    problem, data = NormalEquations(operator, weights, eps2, None), spectra(operator, nx)
    matrices = operator.matrices(operator.spectrum.hertz, complex) * weights[:, None]
    duals = np.linalg.inv(matrices @ matrices.conj().mT + eps2 * np.eye(nx)) * weights
    inverses = matrices.conj().mT @ duals
    assert error(problem.solve(data).T, inverses @ data.T) < 1e-4
    at = slice(-12, None)
    found = problem.inverses_and_duals(at)
    assert error(found[0], inverses[at]) < 1e-4
    assert error(found[1], weights[:, None] * duals[at]) < 1e-4


@pytest.mark.parametrize(("twin", "is_quick"), [(-110.0, True), (-100.0, False)])
def test_schurs_recursion_is_left_to_distinct_traces(twin, is_quick):
    x = np.append(100 + 50.0 * np.arange(30), twin)
    operator = ShiftOperator(
        Geometry(Axis(99, 0, DT), Axis(41, 0, 0.005), Curve("parabolic", 2000), x)
    )
    assert (
        bool(Recursions(operator, np.ones(31), np.ones(operator.spectrum.size)).quick) == is_quick
    )


def hyperbolas(start=0.0, **changes):
    x, p = 37.0 * np.arange(45), Axis(9, 0, 9e-5)
    return Geometry(Axis(700, start, DT), p, Curve("hyperbolic"), x, **changes)


@pytest.mark.parametrize("start", [0, -0.1, 1.001])
def test_long_hyperbolas_are_interpolated_linearly_both_ways(start):
    geometry = hyperbolas(start, linear=True)
    operator, model, data = CurvedOperator(geometry), noise(1, 9, 700), noise(1, 45, 700)
    tau, stack, spread = geometry.time.values, np.zeros((9, 700)), np.zeros((45, 700))
    for (p, x), moveout in np.ndenumerate(geometry.moveouts):
        place = (np.sqrt(tau**2 + moveout) - start) / DT
        for sample in (np.floor(place).astype(int), np.floor(place).astype(int) + 1):
            weight = (1 - abs(place - sample)) * (sample < 700) * (tau > -1e-9)
            stack[p] += weight * data[0, x, np.minimum(sample, 699)]
            np.add.at(spread[x], np.minimum(sample, 699), weight * model[0, p])
    assert error(operator.adjoint(data)[0], stack) < 1e-4
    assert error(operator.forward(model)[0], spread) < 1e-4


@pytest.mark.parametrize("kind", [{"linear": True}, {}, {"antialias": True}])
def test_a_confined_operator_is_the_whole_one_between_two_masks(kind):
    whole, model, data = CurvedOperator(hyperbolas(**kind)), noise(1, 9, 700), noise(1, 45, 700)
    wanted, live = noise(9, 700) > 2.7, np.arange(45) % 4 > 0
    confined = whole.confined(np.flatnonzero(live), wanted, 10)
    support, live = confined.support, live[:, None]
    assert support[:, 10:][wanted[:, :-10]].all() and support[:, :-10][wanted[:, 10:]].all()
    assert support.mean() < 0.5
    assert error(confined.forward(model), whole.forward(model * support) * live) < 1e-6
    assert error(confined.adjoint(data), whole.adjoint(data * live) * support) < 1e-6


@pytest.mark.parametrize("columns", [1, 16, 37])
def test_conjugate_gradients_reach_the_damped_solution(columns):
    matrix, data = noise(50, columns), noise(50, seed=1)
    found = conjugate_gradients(Pair(matrix.dot, matrix.T.dot), data, 3.0, 60, noise(columns))
    assert (
        error(found, np.linalg.solve(matrix.T @ matrix + 3 * np.eye(columns), data @ matrix)) < 1e-5
    )


@pytest.mark.long
def test_the_kernels_pass_with_the_lanes_of_a_plainer_processor():
    tests = f"{ROOT}/tests/operators {ROOT}/tests/methods/test_least_squares.py"
    plainer = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": "kernels"}
    shell(f"{sys.executable} -m pytest -qx -p no:cacheprovider {tests}", **plainer)
