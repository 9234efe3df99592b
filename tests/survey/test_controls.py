"""A processor's controls: some gathers, the difference, and cuts that vary along the line."""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from cases import controls
from cases.folder import JOB as RAW_JOB
from cases.folder import Folder, rows
from cases.folder import line as raw_line
from rsfradon_synthetic import hyperbolas
from rsfradon_synthetic.hyperbolas import db
from support import (
    AXIS,
    DT,
    WORDS,
    X,
    decibels,
    error,
    events,
    header,
    line,
    needs_mpi,
    noise,
    read,
    read_segy,
    records,
    refusal,
    shell,
    survey,
    write,
    write_segy,
)

RADON = ("sfradonaa", "sfsteer", "sfradonsparse")
JOB = f"{WORDS} pcut=0.05 result=signal"
FOLDS = [12, 20, 9, 20, 16, 11, 20]


@pytest.fixture
def su():
    traces, headers = survey(FOLDS)
    (made := records(traces, headers)).tofile("in.su")
    return made


@pytest.mark.parametrize("case", controls.CONTROLS, ids=lambda case: case.__name__)
def test_the_jobs_reach_their_floors_in_silence(case):
    figure, floor = case(folder := Folder("."))
    assert figure >= floor
    assert "offsets" not in folder.said


@pytest.mark.parametrize(
    "way",
    [
        "{} < in.su > part.su",
        "cat in.su | {} | cat > part.su",
        "{} --input=in.su --output=part.su",
        pytest.param("mpiexec -n 2 {} --input=in.su --output=part.su", marks=needs_mpi),
    ],
)
@pytest.mark.parametrize("program", ["sfradonaa", "sfsteer", "sfradonsparse neighbours=1"])
@pytest.mark.long
def test_selected_gathers_are_those_of_the_whole_run(su, program, way):
    shell(f"{program} {JOB} < in.su > all.su")
    shell(way.format(f"{program} {JOB} select=8:12:2 noise=noise.su"))
    is_chosen = np.isin(su["cdp"], (8, 10, 12))
    whole, part, removed = (
        np.fromfile(f"{name}.su", su.dtype) for name in ("all", "part", "noise")
    )
    for one in (part, removed):
        assert np.array_equal(one["last"], su["last"][is_chosen])
    assert error(part["data"], whole["data"][is_chosen]) < 1e-3
    assert error(part["data"] + removed["data"], su["data"][is_chosen]) < 1e-6


@pytest.mark.parametrize("program", RADON)
def test_a_selection_of_a_cube_has_its_own_axis(program):
    write("in.rsf", line(7), o3=1, d3=1)
    shell(f"{program} {JOB} < in.rsf > all.rsf")
    shell(f"{program} {JOB} select=2:7:3 noise=noise.rsf < in.rsf > part.rsf")
    assert [float(header("part.rsf")[key]) for key in ("n3", "o3", "d3")] == [2, 2, 3]
    assert error(read("part.rsf"), read("all.rsf")[1::3]) < 1e-4
    assert error(read("part.rsf") + read("noise.rsf"), line(7)[1::3]) < 1e-6


def test_segy_is_selected_and_its_noise_has_its_headers():
    traces, headers = survey(FOLDS)
    write_segy("in.sgy", traces, headers, code=5)
    shell(f"sfsteer {JOB} select=9: noise=noise.sgy --input=in.sgy --output=out.sgy")
    (signal, kept), (removed, same) = read_segy("out.sgy"), read_segy("noise.sgy")
    assert kept == same == read_segy("in.sgy")[1][32:]
    assert error(signal + removed, traces[32:]) < 1e-6


def test_gathers_that_are_not_selected_are_not_read(su):
    su["data"][su["cdp"] == 9] = np.nan
    su.tofile("in.su")
    shell(f"sfsteer {JOB} select=8:12:2 --input=in.su --output=out.su")
    assert np.isfinite(np.fromfile("out.su", su.dtype)["data"]).all()


def test_a_selection_resumes_with_its_noise(su):
    job = f"sfsteer {JOB} select=8: noise=noise.su --input=in.su --output=out.su"
    shell(job)
    wanted = [np.fromfile(name, su.dtype)["data"] for name in ("out.su", "noise.su")]
    assert shell(f"rm out.su noise.su; ulimit -f 60; {job}", check=False).returncode
    assert os.path.exists("out.su.partial")
    shell(f"{job} resume=y")
    for name, one in zip(("out.su", "noise.su"), wanted, strict=True):
        assert error(np.fromfile(name, su.dtype)["data"], one) < 1e-4


def test_the_library_selects():
    job = partial(rsfradon.steer, line(5), DT, offset=X, pcut=0.05, result="signal", **AXIS)
    assert error(job(select="2:4:2"), job()[1::2]) < 1e-4


@pytest.mark.parametrize(
    ("text", "cause"),
    [("90:99", "7:13"), ("9:8", "rising"), ("8:9:0", "step"), ("a", "first"), ("1,2", "7:13")],
)
@pytest.mark.parametrize("way", ["{} < in.su > out.su", "cat in.su | {} > out.su"])
def test_a_selection_that_holds_nothing_is_refused(su, text, cause, way):
    assert cause in refusal(way.format(f"sfsteer {JOB} select={text}"))


def two_gathers(**words):
    data, wanted, headers = raw_line([(hyperbolas.X, *hyperbolas.raw_gather())] * 2)
    return data, wanted, headers | {k: np.repeat(v, len(hyperbolas.X)) for k, v in words.items()}


@pytest.mark.parametrize(
    ("words", "table"),
    [
        ("tstart=t.csv", "cdp,time\n1,0.9\n2,3\n"),
        ("tstart=t.csv key=iline,xline", "iline,xline,time\n4,1,.9\n4,9,.9\n6,1,3\n6,9,3\n"),
        ("seafloor=t.csv", "cdp,time\n1,0.6\n2,1.4\n"),
        ("x0=2000 pcut=t.csv key=iline,xline", "iline,xline,time,p\n4,5,0,.04\n6,5,0,3\n"),
    ],
)
def test_a_table_moves_the_zone_along_the_line(words, table):
    data, wanted, headers = two_gathers(iline=[4, 6], xline=[5, 5])
    signal = Folder(".").run(f"{RAW_JOB} {words}", data, {"t.csv": table}, **headers)
    first, second = np.split(signal, 2)
    assert db(first, wanted[: len(first)]) > 24 and db(second, data[len(first) :]) > 40


def test_3d_takes_x_and_y_from_the_coordinates():
    x, y = np.rint(np.random.default_rng(0).uniform(-900, 900, (2, 40)))
    data = noise(40, 100)
    made = records(data, {"cdp": 1, "sx": 5000})
    made.view("<i4").reshape(40, -1)[:, 19:22] = np.c_[7000 + 0 * x, 5000 + x, 7000 + y]
    made.tofile("in.su")
    write("x.rsf", x), write("y.rsf", y)
    job = "sfradonaa np=5 p0=-2e-4 dp=1e-4 npy=3 py0=-1e-4 dpy=1e-4 result=fit < in.su"
    shell(f"{job} offkey=xy > a.su; {job} offset=x.rsf yoffset=y.rsf > b.su")
    assert error(*(np.fromfile(name, made.dtype)["data"] for name in ("a.su", "b.su"))) < 1e-4


def test_a_curve_by_angle_serves_gathers_of_any_fold():
    angles = [np.arange(0.0, last, 2) for last in (40, 30, 46)]

    def scene(pairs, at):
        g = np.append(np.tan(np.radians(at)) ** 2, 1)
        return events(pairs, g, power=1)[:-1]

    wanted = np.vstack([scene([(0.2, 0), (0.5, 0)], at) for at in angles])
    data = wanted + np.vstack([scene([(0.3, 0.3)], at) for at in angles])
    cdp = np.repeat([1, 2, 3], [len(at) for at in angles])
    (made := records(data, {"cdp": cdp, "offset": np.hstack(angles)})).tofile("in.su")
    knots = np.arange(46.0)
    Path("g.txt").write_text("angle moveout\n" + rows(knots, np.tan(np.radians(knots)) ** 2))
    job = "sfradonsparse curve=table moveout=g.txt np=61 p0=-0.1 dp=0.01 pcut=0.15 result=signal"
    shell(f"{job} < in.su > out.su")
    assert decibels(np.fromfile("out.su", made.dtype)["data"], wanted) > 25
    Path("g.txt").write_text("angle moveout\n0 0\n30 0.33\n")
    assert "runs from 0 to 30" in refusal(f"{job} < in.su > out.su")
