"""The paper's statements, and sfdrt."""

import re

import numpy as np
import pytest

from rsfradon import drt
from rsfradon.methods.beylkin.matrices import centred, from_phases
from support import (
    AXIS,
    DT,
    SHARED,
    X,
    decibels,
    error,
    events,
    header,
    line,
    needs_shared,
    read,
    refusal,
    ricker,
    shell,
    small_gather,
    write,
)

EXAMPLE_2 = {"np": 61, "ks": 199, "kmin": 1, "kmax": 200}


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def example_2():
    spectra = np.fft.rfft(noise(21, 600))
    spectra[:, 0] = spectra[:, 201:] = 0
    return np.fft.irfft(spectra)


def direct_sum(templates, x):
    lags = centred(len(templates))
    return sum(matrix @ np.roll(x, -m, axis=1) for m, matrix in zip(lags, templates, strict=True))


def test_the_three_trace_example_entry_by_entry():
    paper = {
        -1: [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        0: [[0, 1, 0], [1, 1, 1], [0, 1, 0]],
        1: [[1, 0, 0], [0, 0, 0], [0, 0, 1]],
    }
    spikes = np.eye(3)[:, :, None] * (np.arange(8) == 4)
    responses = drt(spikes, sigma=1, np=3)
    for m in range(-3, 5):
        assert (
            pytest.approx(np.array(paper.get(m, [[0] * 3] * 3)), abs=1e-14)
            == responses[:, :, 4 - m].T
        )


@pytest.mark.parametrize(("traces", "slopes", "length"), [(5, 7, 32), (4, 6, 33), (1, 1, 5)])
def test_the_fast_transform_is_the_direct_sum(traces, slopes, length):
    x, templates = noise(traces, length), noise(5, slopes, traces)
    assert error(drt(x, template=templates), direct_sum(templates, x)) < 1e-13
    assert error(drt(drt(x, template=templates), adj=False, template=templates), x) < 1e-10
    lines = np.outer(centred(slopes), centred(traces)) == centred(21)[:, None, None]
    assert error(drt(x, sigma=1, np=slopes), direct_sum(lines, x)) < 1e-13


@pytest.mark.parametrize("k", [3, 17, 40])
def test_h_is_the_prolate_matrix(k):
    sigma, slopes, length = 0.13, 15, 100
    r = from_phases(sigma * np.outer(centred(slopes), centred(9))[None], np.array([k]), length)[0]
    alpha, lag = sigma * k * slopes / length, np.subtract.outer(np.arange(9), np.arange(9))
    prolate = alpha * np.sinc(alpha * lag) / np.sinc(alpha * lag / slopes)
    assert error(alpha / slopes * r.conj().T @ r, prolate) < 1e-13


def test_parsevals_identity():
    x = example_2()
    y, k = np.fft.rfft(drt(x, **EXAMPLE_2)).T[1:201], np.arange(1, 201)
    r = from_phases(600 / 61 / 199 * np.outer(centred(61), centred(21))[None], k, 600, 199)
    weighted = np.einsum("ki,kij,kj", y.conj(), np.linalg.pinv(r @ r.conj().mT, 1e-9), y)
    assert 2 * weighted.real / 600 == pytest.approx(np.sum(x**2), rel=1e-12)


def test_example_2_inverts_exactly_where_the_rho_filter_does_not(caplog):
    x = example_2()
    y, condition = drt(x, cond=True, **EXAMPLE_2)
    errors = {
        how: error(drt(y, adj=False, nx=21, inverse=how, **EXAMPLE_2), x)
        for how in ("exact", "dual", "rho")
    }
    assert errors["exact"] < 1e-12 and errors["dual"] < 1e-12 and 1e-2 < errors["rho"] < 0.3
    assert condition.shape == (1, 200) and condition.max() < 1.5 and not caplog.text


def test_example_2_through_files():
    write("x.rsf", example_2())
    done = shell("sfdrt < x.rsf np=61 ks=199 kmin=1 kmax=200 cond=c.rsf | sfdrt adj=n > back.rsf")
    assert error(read("back.rsf"), example_2()) < 1e-5 and "singular" not in done.stderr
    assert read("c.rsf").shape == (200,) and header("c.rsf")["unit1"] == "Hz"


@pytest.mark.parametrize(("slope", "least", "most"), [(2, 0, 3e-3), (1.5, 0.1, 1)])
def test_example_1_errs_in_the_third_digit_for_events_of_whole_slope(slope, least, most):
    lags = 0.004 * (np.arange(100) - slope * np.arange(11)[:, None] - 30)
    x = ricker(lags, 30).astype("f4")
    back = drt(drt(x, sigma=1, np=11), adj=False, sigma=1, nx=11, rcond=1e-7)
    assert least <= error(back, x) < most


def test_example_1_loses_and_reports_its_singular_frequencies(caplog):
    x = noise(11, 100)
    y, condition = drt(x, sigma=1, np=11, cond=True)
    lost = abs(np.fft.rfft(drt(y, adj=False, sigma=1, nx=11) - x)).max(axis=0) > 1e-3
    assert np.flatnonzero(lost).tolist() == [0, 1, 10, 20, 25, 30, 40, 50]
    assert "k=0,1,10,20,25,30,40,50 " in caplog.text
    assert condition[0, 1] == pytest.approx(5e11, rel=0.1)


def test_floats_never_return_amplified_rounding():
    write("x.rsf", noise(11, 100))
    done = shell("sfdrt < x.rsf sigma=1 | sfdrt adj=n > back.rsf")
    assert re.search(r"singular.*k=0-4,10,20,25,30,40,50 ", done.stderr)
    assert np.linalg.norm(read("back.rsf")) < np.linalg.norm(noise(11, 100))


@pytest.mark.parametrize("shape", [(1, 7), (2, 64), (24, 101), (3, 20, 50)])
def test_no_parameters_return_any_gather(shape):
    write("x.rsf", noise(*shape) + 3, label2='"Depth"', unit2='"m"')
    shell("sfdrt < x.rsf | sfdrt adj=n > back.rsf")
    assert error(read("back.rsf"), read("x.rsf")) < 1e-6
    assert [header("back.rsf")[key] for key in ("o2", "d2", "label2")] == ["100", "100", "Depth"]


@needs_shared
def test_no_parameters_return_the_field_gather():
    shell(f"sfdrt < {SHARED}/data/gom.rsf | sfdrt adj=n > back.rsf")
    assert error(read("back.rsf"), read(SHARED / "data/gom.rsf")) < 1e-5


@pytest.mark.parametrize("depth", [1, 17])
def test_phases_and_weights_from_arrays(depth):
    x, phase, amp = noise(4, 33), 5 * noise(depth, 9, 4), 1 + noise(depth, 9, 4) ** 2
    kernel = amp * np.exp(2j * np.pi * phase * np.arange(17)[:, None, None] / 33)
    expected = np.fft.irfft(np.einsum("kjl,lk->jk", kernel, np.fft.rfft(x)), 33)
    assert error(drt(x, phase=phase, amp=amp), expected) < 1e-13
    assert error(drt(expected, adj=False, phase=phase, amp=amp), x) < 1e-11


@pytest.mark.parametrize(
    "words",
    [
        "pad=37",
        "semblance=s.rsf",
        "weight=w.rsf",
        "phase=phase.rsf amp=amp.rsf",
        "template=templates.rsf",
        "offset=offsets.rsf np=61 p0=-0.00007 dp=0.0000023 ks=60",
        "x0=2000 np=61 p0=-0.135 dp=0.0045 ks=60",
    ],
)
def test_the_header_alone_carries_the_kernel_through_a_pipe(words):
    write("x.rsf", line(2))
    write("w.rsf", 1 + X / 2000)
    write("offsets.rsf", X + np.array([[0], [9]]) * np.cos(X))
    write("phase.rsf", 30 * noise(40, 20))
    write("amp.rsf", noise(40, 20))
    write("templates.rsf", noise(3, 40, 20))
    shell(f"sfdrt < x.rsf {words} | sfdrt adj=n > back.rsf")
    assert error(read("back.rsf"), line(2)) < 1e-5


def test_a_changed_kernel_file_or_a_windowed_panel_is_refused():
    write("x.rsf", small_gather())
    write("amp.rsf", noise(41, 20))
    shell("sfdrt < x.rsf amp=amp.rsf > y.rsf; (cat y.rsf; echo n2=40) > cut.rsf")
    assert "do not window" in refusal("sfdrt < cut.rsf adj=n > back.rsf")
    assert "sfdrt adj=n" in refusal("sfradonaa < y.rsf adj=n > back.rsf")
    write("amp.rsf", 2 * noise(41, 20))
    assert "gone or changed; give amp=" in refusal("sfdrt < y.rsf adj=n > back.rsf")


def test_semblance_peaks_on_the_events_slope():
    x = events([(0.3, 19 * 2 * DT)], np.arange(20.0), power=1)
    weights = drt(x, sigma=1, np=11, semblance=True)[1][0]
    assert (weights.argmax(axis=0) == 7).all() and weights.max() == pytest.approx(1)


@pytest.mark.parametrize(
    "kernel", [{}, {"sigma": 0.3, "pad": 9}, {"offset": X, "aa": True, **AXIS}]
)
def test_the_adjoint_passes_the_dot_test(kernel):
    x = noise(20, 64)
    y = drt(x, DT, **kernel)
    other = np.roll(y, 1) + 1
    back = drt(other, DT, adj=False, inv=False, nx=20, **kernel)
    assert np.vdot(y, other) == pytest.approx(np.vdot(x, back), rel=1e-12)


def test_the_backprojection_can_be_inverted_too():
    x = noise(6, 40)
    assert error(drt(drt(x, inv=True), adj=False, inv=False, nx=6), x) < 1e-12


def test_pcut_separates_upgoing_from_downgoing_waves():
    depth = np.arange(41.0)
    down, up = (events([pair], depth, 300, power=1) for pair in ((0.3, 0.32), (0.8, -0.32)))
    assert decibels(drt(down + up, DT, pcut=0, result="signal"), up) > 15
    assert error(drt(down + up, DT, result="fit"), down + up) < 1e-12


def test_a_mask_does_not_blow_up_an_ill_conditioned_kernel(caplog):
    signal = drt(small_gather(), DT, offset=X, pcut=0.05, result="signal", **AXIS)
    assert decibels(signal, events([(0.2, 0), (0.55, 0)])) > 3 and "singular" in caplog.text
