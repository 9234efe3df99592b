"""Each row of docs/migration.md, against the real program."""

import os
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import (
    DT,
    error,
    events,
    needs_madagascar,
    needs_su,
    read,
    records,
    ricker,
    shell,
    write,
)

X, TIME = 100 + 25.0 * np.arange(60), DT * np.arange(400)
SU = f"{os.environ.get('CWPROOT')}/bin"


def likeness(one, other):
    return np.vdot(one, other) / np.linalg.norm(one) / np.linalg.norm(other)


def peak(panel):
    return np.unravel_index(abs(panel).argmax(), panel.shape)


def su_samples(path):
    return np.fromfile(path, "f4").reshape(-1, 460)[:, 60:]


@pytest.fixture
def hyperbola():
    write("in.rsf", ricker(TIME - np.hypot(0.6, X[:, None] / 2000), 12), o2=100, d2=25)


@needs_madagascar
@pytest.mark.parametrize(
    ("theirs", "ours", "limit"),
    [("anti=0", "rho=y aa=n", 0.06), ("rho=n anti=0", "aa=n", 0.06), ("", "rho=y", 0.5)],
)
def test_sfslant(theirs, ours, limit):
    write(
        "in.rsf", events([(0.5, 0.1), (1, -0.1)], X, 400, 1, lambda t: ricker(t, 10)), o2=100, d2=25
    )
    axis = "np=41 p0=-2e-4 dp=1e-5"
    shell(f"sfslant adj=y {axis} {theirs} < in.rsf > a.rsf")
    shell(f"sfradonaa inv=n {axis} {ours} <in.rsf > b.rsf")
    # Its own antialiasing also raises steep slopes, up to twice.
    assert error(read("b.rsf"), read("a.rsf")) < limit
    assert likeness(read("b.rsf"), read("a.rsf")) > 0.98
    shell(f"sfslant x0=100 dx=25 nx=60 {theirs} < a.rsf > c.rsf")
    shell(f"sfradonaa adj=n ox=100 dx=25 nx=60 {ours} < a.rsf > d.rsf")
    assert likeness(read("d.rsf"), read("c.rsf")) > 0.98


@needs_madagascar
def test_sfhradon(hyperbola):
    if shell("command -v sfhradon", check=False).returncode:
        pytest.skip("Madagascar was built without sfhradon, which is in its user/ folder")
    axis = "nv=41 v0=1600 dv=20"
    shell(f"sfradonaa curve=hyperbolic {axis} inv=n interp=linear < in.rsf > ours.rsf")
    shell(f"sfhradon {axis} inv=n adj=y < in.rsf > h.rsf")
    assert likeness(read("ours.rsf"), read("h.rsf")) > 0.98


@needs_madagascar
def test_sfvscan_and_sfveltran(hyperbola):
    axis = "nv=41 v0=1600 dv=20"
    shell(f"sfradonaa curve=hyperbolic {axis} inv=n interp=linear < in.rsf > ours.rsf")
    shell(f"sfvscan half=n {axis} < in.rsf > v.rsf")
    assert peak(read("ours.rsf")) == peak(read("v.rsf")) == (20, 150)
    # sfveltran's axis is slowness squared, and starts at the last velocity.
    axis = "nv=21 v0=1600 dv=20"
    shell(f"sfveltran adj=y anti=0 {axis} < in.rsf > t.rsf")
    shell(f"sfradonaa curve=hyperbolic {axis} inv=n aa=n < in.rsf > ours.rsf")
    half_derivative = np.sqrt(1 - np.exp(2j * np.pi * np.fft.rfftfreq(400)))
    filtered = np.fft.irfft(np.fft.rfft(read("ours.rsf")[-1]) * half_derivative)
    assert likeness(filtered, read("t.rsf")[0]) > 0.98


@needs_madagascar
def test_sfradon3():
    table = Path(os.environ["RSFROOT"], "include/bfio.bin")
    if not table.exists() or "not installed" in shell("sfradon3", check=False).stderr:
        pytest.skip("Madagascar was built without user/jingwei, or without LAPACK")
    x, y = np.meshgrid(0.02 * np.arange(16), 0.02 * np.arange(16))
    arrival = 0.2 + 0.3 * x + 0.2 * y
    write("in.rsf", ricker(TIME[:128] - arrival[..., None], 12), o2=0, d2=0.02, o3=0, d3=0.02)
    points = " ".join(f"EPS{side}{i}=5" for side in "xk" for i in (1, 2, 3))
    # In one pipe, sfwindow may end before sffft3 has written what it leaves out.
    shell("sfrtoc < in.rsf | sffft3 axis=1 pad=1 > spectra.rsf")
    shell(
        f"cp {table} .; sfwindow < spectra.rsf f1=64 n1=24 | sfradon3 "
        "ntau=128 tau0=0 dtau=0.004 np=8 p0=0 dp=0.1 nq=8 q0=0 dq=0.1 fi=0 EL=0 N=16 "
        f"{points} | sfreal > a.rsf"
    )
    shell("sfradonaa inv=n aa=n np=8 p0=0 dp=0.1 npy=8 < in.rsf > b.rsf")
    assert likeness(read("a.rsf")[..., :100], read("b.rsf")[..., :100]) > 0.97


@needs_su
@pytest.mark.parametrize("option", [1, 2])
def test_sutaup(option):
    data = events([(0.5, 0.16), (1, -0.1)], X, 400, 1, lambda t: ricker(t, 12))
    records(data, {"offset": X}).tofile("in.su")
    shell(f"{SU}/sutaup option={option} dx=25 xmin=100 np=41 pmin=-2e-4 pmax=2e-4 < in.su > a.su")
    shell("sfradonaa inv=n aa=n np=41 p0=-2e-4 dp=1e-5 < in.su > b.su")
    assert likeness(su_samples("a.su"), su_samples("b.su")) > 0.98


FOSTER = np.hypot(500, X) / np.hypot(500, 1575)
SURADON = {
    "igopt=1": ((X / 1575) ** 2, "parab=y"),
    "igopt=1 interoff=-300": (((X + 300) / 1875) ** 2, "parab=y interoff=-300"),
    "igopt=2 depthref=500": (FOSTER, "curve=foster depth=500"),
    "igopt=3 interoff=400": ((X - 400) / 1175, "curve=linear interoff=400"),
    "igopt=4 interoff=600": (abs(X - 600) / 975, "curve=abs interoff=600"),
}


@needs_su
@pytest.mark.parametrize("theirs", SURADON)
def test_suradon(theirs):
    g, ours = SURADON[theirs]
    flat, bent = (ricker(TIME - tau - p * g[:, None], 20) for tau, p in ((0.5, 0), (0.8, 0.16)))
    records(flat + bent, {"offset": X, "cdp": 1}).tofile("in.su")
    # With igopt=2 its g is not zero at zero offset.
    share = 500 / np.hypot(500, 1575) * ("igopt=2" in theirs)
    scale = (1 - share) / 1000
    theirs = f"{SU}/suradon {theirs} offref=1575 pmin=-80 pmax=324 dp=8 pmula=96 pmulb=96 < in.su"
    ours = f"sfradonaa {ours} x0=1575 np=51 p0={-80 * scale} dp={8 * scale} pcut={92 * scale}"
    ours += " aa=n < in.su"
    for choose, result in enumerate(["model", "signal", "noise", "fit"]):
        shell(f"{theirs} choose={choose} > a.su; {ours} result={result} > b.su")
        one, other = su_samples("a.su"), su_samples("b.su")
        if choose:
            assert error(other, one) < 0.2
        else:
            (row, tau), (our_row, our_tau) = peak(one[22:]), peak(other[22:])
            assert row == our_row == 8 and abs(our_tau - tau - 0.16 * share / DT) < 1


@needs_su
def test_suradon_varies_its_cut_for_choose_1_only():
    early, late = events([(0.2, 0.12)], X, 400), events([(1.3, 0.12)], X, 400)
    records(early + late, {"offset": X, "cdp": 1}).tofile("in.su")
    theirs = f"{SU}/suradon offref=1575 pmin=-80 pmax=324 dp=8 pmula=40 pmulb=200 < in.su"
    ours = "sfradonaa parab=y x0=1575 np=51 p0=-0.08 dp=0.008 aa=n < in.su"
    for choose, words in (
        (1, "result=signal pcut=0.196,0.036 tcut=0,1.6"),
        (2, "result=noise pcut=0.036"),
    ):
        shell(f"{theirs} choose={choose} > a.su; {ours} {words} > b.su")
        assert error(su_samples("b.su"), su_samples("a.su")) < 0.17


def agree(ours, theirs, limit):
    """Both ways, on a smooth panel that stays clear of the record's ends."""
    panel = np.zeros(ours.dims, "f4")
    panel[..., :] = ricker(TIME[: ours.dims[-1]] - 0.2, 12) * np.random.default_rng(0).random(
        (*ours.dims[:-1], 1)
    )
    data = ours @ panel.ravel()
    return max(error(data, theirs @ panel.ravel()), error(ours.H @ data, theirs.H @ data)) < limit


@pytest.mark.parametrize("kind", ["linear", "parabolic", "hyperbolic"])
def test_pylops(kind):
    peers = pytest.importorskip("pylops").signalprocessing
    t, x, y = TIME[:128], 0.1 * np.arange(9), 0.1 * np.arange(7)
    p, py = 0.02 + 0.02 * np.arange(6), 0.03 + 0.03 * np.arange(5)
    axis = {"curve": kind, "np": 6, "p0": 0.02, "dp": 0.02, "aa": False}
    grid = {"offset": np.tile(x, 7), "yoffset": np.repeat(y, 9), "npy": 5, "py0": 0.03, "dpy": 0.03}
    if kind != "hyperbolic":
        assert agree(
            rsfradon.Radon(128, DT, x, **axis), peers.FourierRadon2D(t, x, p, 256, kind=kind), 1e-3
        )
        theirs = peers.FourierRadon3D(t, y, x, py, p, (256), kind=(kind, kind))
        assert agree(rsfradon.Radon(128, DT, **grid, **axis), theirs, 1e-3)
    # Radon2D and Radon3D take a velocity for hyperbolas, and scale by the steps.
    scaled = {
        "linear": lambda p: p,
        "parabolic": lambda p: p * 0.1,
        "hyperbolic": lambda p: (DT / 0.1) ** 2 / p,
    }[kind]
    axis |= {"interp": "linear"}
    assert agree(
        rsfradon.Radon(128, DT, x, **axis), peers.Radon2D(t, x, scaled(p), kind, False), 0.01
    )
    theirs = peers.Radon3D(t, y, x, scaled(py), scaled(p), kind, False)
    assert agree(rsfradon.Radon(128, DT, **grid, **axis), theirs, 0.01)


@pytest.mark.parametrize(
    ("word", "advice"), [("anti=0", "aa=n"), ("pmin=-200", "p0="), ("choose=1", "result=")]
)
def test_a_parameter_of_another_program_gets_its_translation(word, advice):
    write("in.rsf", np.ones((8, 50)))
    said = shell(f"sfradonaa {word} np=5 p0=0 dp=1e-5 inv=n < in.rsf > out.rsf").stderr
    assert advice in said and "did you mean" not in said
