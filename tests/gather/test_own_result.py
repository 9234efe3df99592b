"""A gather's result is its own: of its live traces, its band and its events."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

import rsfradon
from cases import awkward_gathers
from cases.folder import JOB, Folder
from cases.folder import line as raw_line
from rsfradon.methods.sparse.schedule import schedule
from rsfradon.options.methods import SparseOptions
from rsfradon_synthetic import earth, hyperbolas
from rsfradon_synthetic.experiments import neighbours, raw_gathers
from rsfradon_synthetic.hyperbolas import X, db, hyperbola, raw_gather
from support import DT, decibels, line, needs_su, noise, records, refusal, shell, write, write_segy

VELOCITY = np.interp(DT * np.arange(600), hyperbolas.TIMES, hyperbolas.SPEEDS)
demultiple = partial(rsfradon.radonsparse, dt=DT, offset=X, vnmo=VELOCITY, result="signal")


def filtered(traces, hertz, kind):
    return sosfiltfilt(butter(6, hertz, kind, fs=1 / DT, output="sos"), traces)


@pytest.mark.parametrize("case", awkward_gathers.JOBS, ids=lambda case: case.__name__)
@pytest.mark.long
def test_the_jobs_reach_their_floors(case):
    figure, floor = case(Folder("."))
    assert figure >= floor


@pytest.mark.parametrize("level", [0.03, 0.3, 3000])
@pytest.mark.parametrize("kind", ["plain", "muted", "shared", "half", "fmin"])
def test_swell_of_any_strength_leaves_the_band_above_it_alone(level, kind):
    data, wanted = raw_gather()
    swell = filtered(noise(len(X), 3000), 3, "low")[:, 1200:1800]
    swell = {"shared": swell[:1], "half": swell * (X[:, None] > 1000)}.get(kind, swell)
    live = (DT * np.arange(600) > X[:, None] / 3000) | (kind != "muted")
    given = (data + level * swell / swell.std()) * live
    removed = given - demultiple(given, fmin=8 * (kind == "fmin"))
    result, wanted = (
        filtered(one * live, 10, "high")[:, 50:550] for one in (data - removed, wanted)
    )
    assert db(result, wanted) > 24


@pytest.mark.parametrize(("level", "fmax"), [(1, None), (300, None), (1, 70), (300, 70)])
def test_noise_above_the_band_steers_nothing(level, fmax):
    data, wanted = raw_gather()
    hiss = filtered(filtered(noise(len(X), 3000), 105, "high"), 105, "high")[:, 1200:1800]
    hiss = level * hiss / hiss.std() * np.hanning(600) ** 0.25
    signal = demultiple(data + hiss, fmax=fmax) - hiss
    # No filter can part the last samples from hiss that is 300 times as loud, and is cut off there.
    assert db(signal[:, :-30], wanted[:, :-30]) > 30
    assert db(signal, wanted) > (24 if level == 1 else 22)


@pytest.mark.parametrize("wild", [6000, 6e7])
@pytest.mark.parametrize("axis", ["", "x0=2000 np=101 p0=-0.1 dp=0.005"])
@pytest.mark.parametrize("result", ["signal", "fit"])
def test_a_dead_trace_may_have_any_offset(wild, axis, result):
    (data, wanted), is_live = raw_gather(), np.arange(len(X)) != 5
    words = {"offset": np.where(is_live, X, wild), "trid": np.where(is_live, 1, 2)}
    found = Folder(".").run(f"{JOB} {axis} result={result}", data * is_live[:, None], **words)
    assert db(found[is_live], (wanted if result == "signal" else data)[is_live]) > 24


@pytest.mark.parametrize("method", [rsfradon.steer, rsfradon.radonsparse])
@pytest.mark.parametrize("case", neighbours.CASES)
def test_neighbours_never_do_harm(method, case):
    alone, together = neighbours.scores(method, neighbours.CASES[case])
    assert together > alone + (1 if case in ("alike", "30 times stronger", "noisy") else -0.5)


def test_a_piped_panel_has_the_axis_of_its_later_gathers_too():
    folds = [3] * 700 + [20]
    x = np.hstack([100.0 * np.arange(1, n + 1) for n in folds])
    headers = {"cdp": np.repeat(1 + np.arange(len(folds)), folds), "offset": x}
    records(noise(len(x), 64), headers).tofile("in.su")
    shell("cat in.su | sfradonaa parab=y > a.su && sfradonaa parab=y < in.su > b.su")
    assert Path("a.su").read_bytes() == Path("b.su").read_bytes()


@pytest.mark.parametrize("cut", ["pcut=0.003", "pcut=0.3", "plow=-0.03 pcut=auto"])
def test_a_cut_in_seconds_needs_x0(cut):
    write("in.rsf", line(1))
    assert "give x0=2000" in refusal(f"sfsteer parab=y {cut} result=signal < in.rsf > out.rsf")


@pytest.mark.parametrize("damage", ["cut", "overwritten", "longer", "header"])
def test_resuming_trusts_only_the_bytes_that_are_there(damage):
    data, _, words = raw_line([(X[::2], *raw_gather(X[::2], seed=i)) for i in range(12)])
    write_segy("in.sgy", data.astype("f4"), words)
    job = "sfsteer parab=y pcut=auto result=signal --input=in.sgy"
    shell(f"{job} --output=whole; ulimit -f 450; {job} --output=out", check=False)
    held = bytearray(Path("out.partial").read_bytes())
    places = {"overwritten": slice(90_000, 90_004), "header": slice(3200, 3300)}
    held[places.get(damage, slice(100_000, None))] = {
        "cut": b"",
        "overwritten": b"junk",
        "longer": held[100_000:] + b"x" * 900_000,
        "header": bytes(100),
    }[damage]
    Path("out.partial").write_bytes(held)
    assert "gathers are left" in shell(f"{job} --output=out resume=y").stderr
    assert Path("out").read_bytes() == Path("whole").read_bytes()


@pytest.mark.parametrize("top", [0, 300])
def test_a_bottom_mute_in_the_header_is_no_top_mute(top):
    data, wanted = (one * (np.arange(600) < 500) for one in raw_gather())
    assert db(Folder(".").run(f"{JOB} mute=header", data, mute=2000 - top / 150), wanted) > 24


@needs_su
def test_mutes_as_sumute_records_them():
    folder, (data, wanted) = Folder("."), raw_gather()
    su = "$CWPROOT/bin/sumute key=offset xmute=0,2000"
    mutes = f"{su} tmute=0.1,0.5 < in.su | {su} tmute=2,2.2 mode=1 ntaper=10 | tee muted.su"
    result = folder.run(f"{mutes} | {JOB} mute=header > out.su", data)
    gain = np.divide(folder.read("muted.su")["data"], data.astype("f4"))
    assert db(result, wanted * gain) > 24


def shot(spreading):
    """Shallow water, unmuted: the offsets and the record."""
    x = 100 + 25.0 * np.arange(96)
    events = [(0.12 * (k + 1), 1500, (-0.6) ** k) for k in range(12)]
    events += [
        (t, 1500 + 500 * t, 0.3 * (-1) ** i) for i, t in enumerate(np.arange(0.5, 2.8, 0.21))
    ]
    data = sum(
        size * hyperbola(x, t, v, 750) / np.hypot(t, x[:, None] / v) ** spreading
        for t, v, size in events
    )
    return x, data + 1e-4 * noise(96, 750)


@pytest.mark.parametrize("spreading", [1, 2])
def test_a_panel_gives_back_the_near_offsets_of_a_shot_or_says_so(spreading, caplog):
    x, data = shot(spreading)
    job = partial(rsfradon.radonsparse, dt=DT, offset=x, np=201, p0=0, dp=3.5e-6)
    back, near = job(job(data), adj=False), np.s_[:12, 125:250]
    assert decibels(back, data) > 20 and (decibels(back[near], data[near]) > 15 or caplog.text)


@pytest.mark.parametrize("spreading", [1, 2])
def test_the_quiet_above_first_breaks_is_no_mute(spreading):
    x, data = shot(spreading)
    fit = rsfradon.radonsparse(data, DT, offset=x, np=201, p0=0, dp=3.5e-6, result="fit")
    above = DT * np.arange(750) < x[:, None] / 2600 - 0.05
    assert fit[above].std() < 0.02 * data.std()


@pytest.mark.parametrize("method", [rsfradon.steer, rsfradon.radonsparse])
@pytest.mark.parametrize(("velocity", "size"), [(410, 1.5), (450, 1.5), (450, 10), (520, 3)])
def test_a_mode_beyond_the_axis_does_not_take_the_picks(method, velocity, size):
    x, hertz = 10 + 2.0 * np.arange(24), np.fft.rfftfreq(1000, 0.001)
    true, source = 150 + 120 * np.exp(-hertz / 20), hertz**2 * np.exp(-((hertz / 25) ** 2))
    slow, fast = (
        np.fft.irfft(source * np.exp(-2j * np.pi * hertz * (0.1 + x[:, None] / v)))
        for v in (true, velocity)
    )
    data = slow + size * fast + 0.002 * slow.max() * noise(24, 1000)
    image = method(data, 0.001, offset=x, nv=76, v0=100, dv=4, fmax=90, result="spectrum")
    at = [15, 25, 35]
    assert abs((100 + 4 * image.argmax(axis=0)[at]) / true[at] - 1).max() < 0.08


@pytest.mark.parametrize("sparse", ["taup", "p", "trace"])
def test_more_solves_are_more_work(sparse):
    tables = [schedule(SparseOptions(nouter=count, sparse=sparse)) for count in range(1, 16)]
    assert (np.diff([sum(solve.steps for solve in table) for table in tables]) > 0).all()
    assert sparse == "trace" or [len(table) for table in tables] == list(range(1, 16))


def test_a_path_object_in_sys_path_is_no_error():
    script = (
        "import pathlib, sys, numpy, rsfradon\n"
        "sys.path.append(pathlib.Path('.'))\n"
        "data = numpy.random.default_rng(0).standard_normal((40, 20, 200))\n"
        "print(rsfradon.radonsparse(data, 0.004, dx=50, np=31, p0=0, dp=1e-5).shape)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("(40, 31, 200)\n", "")


@pytest.mark.long
def test_bursts_on_a_few_traces_do_not_pass_for_swell():
    one = earth.make("swell", 1)
    job = earth.P_AXIS | {"parab": True, "x0": earth.FAR, "pcut": earth.PCUT, "result": "signal"}
    assert earth.score(rsfradon.radonsparse(one.data, DT, offset=one.offsets, **job), one) > 23.5


@pytest.mark.long
def test_hyperbolas_need_not_fit_the_quiet_above_the_first_breaks():
    one = earth.make("coarse", 0)
    job = raw_gathers.VELOCITIES | {"vcut": 0.9 * one.velocity}
    assert raw_gathers.figures(one, True, **job)[0] > 13.5


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 2])
def test_bursts_on_a_raw_gather_steer_no_gain(seed):
    one = earth.make("swell", seed)
    assert raw_gathers.figures(one, True, vnmo=one.velocity, **raw_gathers.PARABOLAS)[0] > 21
