"""3-D, apex-shifted, by velocity, the user's own curve, and dispersion images."""

import numpy as np
import pytest

import rsfradon
import scenes
from rsfradon import RadonError, radonaa, radonsparse, steer
from scenes import GRID_X, GRID_Y, SCENES, TIME
from support import DT, decibels, error, header, read, records, ricker, shell, write

each_scene = pytest.mark.parametrize("name", SCENES)
PER_TRACE = ("offset", "yoffset", "moveout")


def curves_of(given):
    return {key: value for key, value in given.items() if key not in ("pcut", "vcut")}


def times_of(given):
    """(axis 3, axis 2, traces) arrival times of tau = 0.4 s, by the manual's formulas."""
    x, curve = given["offset"], given["curve"]
    if "nv" in given:
        p = 1 / (given["v0"] + given["dv"] * np.arange(given["nv"]))[:, None]
    else:
        p = given["p0"] + given["dp"] * np.arange(given["np"])[:, None]
    if "na" in given:
        x = x - (given["a0"] + given["da"] * np.arange(given["na"]))[:, None, None]
    y, py = given.get("yoffset", 0), 0
    if "npy" in given:
        py = given.get("py0", given["p0"]) + given["dp"] * np.arange(given["npy"])[:, None, None]
    if curve == "hyperbolic":
        return np.sqrt(0.16 + (p * x) ** 2 + (py * y) ** 2)
    if curve == "parabolic":
        return 0.4 + p * (x / given["x0"]) ** 2 + py * (y / given.get("y0", 1)) ** 2
    return 0.4 + p * given.get("moveout", x) + py * y


@each_scene
@pytest.mark.parametrize("more", [{"aa": False}, {"aa": True, "rho": True}, {"interp": "linear"}])
def test_the_operator_passes_the_dot_test(name, more):
    operator = rsfradon.Radon(90, DT, **curves_of(SCENES[name][0]), **more)
    model, data = (np.random.default_rng(0).standard_normal(n) for n in operator.shape[::-1])
    data += operator @ model
    assert (operator @ model) @ data == pytest.approx(model @ (operator.H @ data), rel=1e-5)


@each_scene
def test_a_row_of_the_panel_is_its_curve(name):
    given = curves_of(SCENES[name][0])
    operator, times = rsfradon.Radon(250, DT, aa=False, **given), times_of(given)
    panel, row = np.zeros(operator.dims), tuple(n * 2 // 3 for n in operator.dims[:-1])
    panel[row] = ricker(TIME - 0.4, 15)
    peaks = TIME[(operator @ panel.ravel()).reshape(operator.dimsd).argmax(axis=1)]
    assert abs(peaks - times[row]).max() < 0.6 * DT


@each_scene
def test_withheld_traces_are_predicted(name):
    given, signal, noise = SCENES[name]
    withheld = np.random.default_rng(0).permutation(len(signal))[: len(signal) // 3]
    data = signal + noise
    data[withheld] = 0
    fit = radonsparse(data, DT, result="fit", **given)
    assert decibels(fit[withheld], (signal + noise)[withheld]) > 20


@each_scene
@pytest.mark.parametrize(("method", "least"), [(radonaa, 8), (steer, 15)])
@pytest.mark.long
def test_the_other_methods_separate_in_silence(name, method, least, caplog):
    given, signal, noise = SCENES[name]
    result, zone = method(signal + noise, DT, aa=False, result="signal", zone=True, **given)
    assert decibels(result, signal) > least and not caplog.text
    assert zone.shape[:-1] == times_of(given).shape[:-1]


@each_scene
def test_the_header_remembers_the_transform(name):
    given, signal, noise = SCENES[name]
    given = curves_of(given) | {"aa": False}
    write("in.rsf", [signal, noise], o3=5)
    for key in PER_TRACE:
        write(f"{key}.rsf", given.get(key, 0))
    words = " ".join(f"{k}={k}.rsf" if k in PER_TRACE else f"{k}={v}" for k, v in given.items())
    shell(f"sfradonaa {words} inv=n < in.rsf > m.rsf; sfsteer adj=n < m.rsf > back.rsf")
    shell("sfsteer adj=n result=spectrum < m.rsf > image.rsf")
    expected = radonaa(radonaa(noise, DT, inv=False, **given), DT, adj=False, **given)
    assert error(read("back.rsf")[1], expected) < 1e-4 and header("back.rsf")["o3"] == "5"
    assert header("m.rsf")["radon_format"] == "2"
    assert read("image.rsf").shape == (*read("m.rsf").shape[:-1], 126)


def test_a_cube_takes_x_and_y_from_its_axes_and_comes_back():
    given, signal, noise = SCENES["parabolic on a grid"]
    given = {key: value for key, value in given.items() if key not in PER_TRACE} | {"aa": False}
    cube, words = (
        (signal + noise).reshape(12, 14, -1),
        " ".join(f"{k}={v}" for k, v in given.items()),
    )
    write("in.rsf", [cube] * 2, o2=-150, d2=25, o3=-150, d3=30, label3="Y")
    shell(f"sfradonaa {words} result=signal < in.rsf > signal.rsf")
    shell(f"sfradonaa {words} < in.rsf > m.rsf; sfradonaa adj=n dy=15 < m.rsf > fine.rsf")
    listed = radonaa(signal + noise, DT, offset=GRID_X, yoffset=GRID_Y, result="signal", **given)
    gridded = radonaa(cube, DT, ox=-150, dx=25, oy=-150, dy=30, result="signal", **given)
    assert error(read("signal.rsf")[1], gridded) < 1e-5 > error(gridded.reshape(168, -1), listed)
    assert read("m.rsf").shape == (2, 14, 15, 250) and header("fine.rsf")["label3"] == "Y"
    assert decibels(read("fine.rsf")[1, ::2], cube) > 20


def test_a_grid_may_have_holes_and_any_order():
    given, chosen = (
        curves_of(SCENES["linear on a grid"][0]),
        np.random.default_rng(0).permutation(168)[:120],
    )
    panel = np.random.default_rng(1).standard_normal((17, 21, 60))
    part = given | {"offset": GRID_X[chosen], "yoffset": GRID_Y[chosen]}
    whole, some = (radonaa(panel, DT, adj=False, aa=False, **one) for one in (given, part))
    assert error(some, whole[chosen]) < 1e-5


def test_apexes_in_an_su_panel_come_back():
    given, signal, noise = SCENES["parabolic with apexes"]
    traces = records(signal + noise, {"offset": scenes.X})
    traces.tofile("in.su")
    words = " ".join(f"{k}={v}" for k, v in curves_of(given).items() if k != "offset")
    shell(f"sfradonaa {words} aa=n < in.su | sfradonaa adj=n > back.su")
    assert decibels(np.fromfile("back.su", traces.dtype)["data"], signal + noise) > 20


def test_apexes_gain_10_db_on_diffracted_multiples():
    given, signal, noise = SCENES["parabolic with apexes"]
    plain = {key: value for key, value in given.items() if key not in ("na", "a0", "da")}
    with_them, without = (
        decibels(radonsparse(signal + noise, DT, result="signal", **one), signal)
        for one in (given, plain)
    )
    assert with_them > without + 10


def test_velocities_come_as_a_list_a_trace_or_a_table():
    given, signal, noise = SCENES["hyperbolic by velocity"]
    given = curves_of(given) | {"aa": False, "niter": 5, "result": "signal"}
    listed = radonaa(signal + noise, DT, vcut=[5000, 6000], tcut=[0, 1], **given)
    assert error(radonaa(signal + noise, DT, vcut=5000 + 1000 * TIME, **given), listed) < 1e-6
    write("in.rsf", signal + noise, o2=100, d2=50)
    write("v.rsf", [5000, 5500, 6000], d1=0.5)
    np.savetxt("v.txt", [[0, 5000], [1, 6000]], header="t v")
    words = " ".join(f"{k}={v}" for k, v in given.items() if k != "offset")
    for cut in ("v.rsf", "v.txt", "5000,6000 tcut=0,1"):
        shell(f"sfradonaa {words} vcut={cut} < in.rsf > out.rsf")
        assert error(read("out.rsf"), listed) < 1e-6


def test_vcut_takes_a_cone_out_of_a_split_spread():
    flat, cone = (
        scenes.arrivals(0.5 + 0 * scenes.X),
        scenes.arrivals(0.45 + scenes.X / 4500, 0.5 - scenes.X / 4500),
    )
    axis = {"offset": scenes.X, "np": 121, "p0": -3e-4, "dp": 5e-6}
    assert decibels(steer(flat + cone, DT, vcut=9000, result="signal", **axis), flat) > 25


def test_the_curve_may_be_a_function_of_offset():
    given, signal, noise = SCENES["table"]
    function = given | {"moveout": lambda x: np.interp(x, scenes.X, scenes.OWN_G)}
    results = [
        steer(signal + noise, DT, result="signal", **one)
        for one in (given, function, given | {"offset": None})
    ]
    assert error(results[1], results[0]) < 1e-6 > error(results[2], results[0])


@pytest.mark.parametrize("method", [steer, radonsparse])
def test_dispersion_peaks_are_true_and_sharp_and_a_mask_parts_the_modes(method):
    x, fundamental, higher = scenes.surface_waves()
    given, v = {"offset": x, "nv": 301, "v0": 100, "dv": 2, "fmax": 90}, 100 + 2 * np.arange(301)
    hertz, truth = np.arange(20, 70), scenes.phase_velocities(np.arange(501.0))
    image = method(fundamental + higher, 0.001, result="spectrum", **given)
    faster = v[:, None] > np.sqrt(truth[0] * truth[1])
    for velocities, side in zip(truth, (~faster, faster), strict=True):
        assert abs(v[(image * side).argmax(axis=0)] / velocities - 1)[hertz].max() < 0.02
    phases = np.exp(1j * np.angle(np.fft.rfft(fundamental + higher)[:, hertz]))
    shifted = abs(
        np.einsum("xf,vxf->vf", phases, np.exp(2j * np.pi * hertz * (x / v[:, None])[..., None]))
    )
    wide = np.count_nonzero((shifted > shifted.max(axis=0) / 2) & ~faster[:, hertz])
    assert np.count_nonzero(((image > 0.5) & ~faster)[:, hertz]) < wide / 2
    assert image[:, hertz].max(axis=0) == pytest.approx(1) and not image[:, 91:].any()
    one = method(fundamental + higher, 0.001, mask=faster, result="signal", **given)
    assert decibels(one, fundamental) > 20


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"nv": 3, "v0": 1, "dv": 1, "parab": True}, "has no velocity"),
        ({"nv": 3, "v0": -1, "dv": 1}, "must not hold zero"),
        ({"nv": 3, "v0": 1, "dv": 1, "np": 3}, "give one axis"),
        ({"na": 3}, "no apex"),
        ({"na": 3, "parab": True, "order": 2}, "axis 3"),
        ({"npy": 3}, "yoffset="),
        ({"curve": "table"}, "needs moveout="),
        ({"curve": "table", "moveout": [1, 2]}, "holds 2 values"),
        ({"rho": True}, "inv=False"),
        ({"vcut": [1, 2, 3], "result": "signal"}, "tcut="),
    ],
)
def test_what_does_not_go_together_is_refused(given, cause):
    with pytest.raises(RadonError, match=cause):
        radonsparse(np.ones((61, 50)), DT, offset=scenes.X, **given)
