"""demultiple, transform, interpolate and read_gathers, and the help of every public name."""

import doctest
import inspect
import re
import sys
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import rsfradon
from rsfradon import RadonError
from rsfradon_synthetic import hyperbolas
from support import (
    AXIS,
    DT,
    X,
    decibels,
    error,
    events,
    line,
    records,
    shell,
    small_gather,
    survey,
    write,
    write_segy,
)

METHODS = {"sparse": "radonsparse", "steer": "steer", "least_squares": "radonaa"}
FUNCTIONS = [*METHODS.values(), "drt"]
DOCUMENTED = [*FUNCTIONS, "Radon", "demultiple", "transform", "interpolate", "read_gathers"]
PICKS = {"time": hyperbolas.TIMES, "velocity": 1.04 * np.array(hyperbolas.SPEEDS)}


@pytest.fixture(autouse=True)
def no_screen():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_help_has_references_and_examples_that_run(name):
    text = getattr(rsfradon, name).__doc__
    assert re.search("Returns|Yields|Attributes", text) and not re.search(r"\b[yn]:|=[yn]\b", text)
    assert "References" in text or name == "read_gathers"
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_all_its_own_defaults(name):
    function = getattr(rsfradon, name)
    named = inspect.signature(function).parameters
    defaults = {key: one.default for key, one in named.items() if one.kind == one.KEYWORD_ONLY}
    given = {"offset": X, "result": "signal", "pcut": 0.04, **AXIS}
    expected = function(small_gather(), DT, **given)
    assert np.array_equal(function(small_gather(), DT, **defaults | given), expected)
    assert not {"io", "resume"} & named.keys()


@pytest.mark.parametrize("method", METHODS)
def test_a_demultiple_is_the_programs(method):
    result = rsfradon.demultiple(line(3), DT, X, method=method)
    program = getattr(rsfradon, METHODS[method])
    expected = program(line(3), DT, offset=X, parab=True, pcut="auto", result="signal")
    assert error(result.signal, expected) < 1e-6 and result.velocity is None
    assert error(result.signal + result.noise, line(3)) < 1e-6
    with pytest.raises(FrozenInstanceError):
        result.signal = expected


def test_a_cut_is_in_seconds_at_the_farthest_offset():
    flat, near, far = (events([one]) for one in [(0.2, 0), (0.35, 0.06), (0.5, 0.2)])
    assert decibels(rsfradon.demultiple(flat + near + far, DT, X, pcut=0.12).noise, far) > 25


@pytest.mark.parametrize("form", ["mapping", "rows", "samples", "path", "text", "auto"])
def test_a_raw_file_goes_to_plotted_primaries(form):
    data, wanted = hyperbolas.raw_gather()
    write_segy(
        "line.sgy", data.astype("f4"), {"cdp": 1 + 0 * hyperbolas.X, "offset": hyperbolas.X}, code=5
    )
    rows = np.column_stack(list(PICKS.values()))
    np.savetxt("picks.txt", rows)
    samples = np.interp(DT * np.arange(data.shape[1]), *rows.T)
    forms = {"mapping": PICKS, "rows": rows, "samples": samples, "path": Path("picks.txt")}
    velocity = (forms | {"text": "picks.txt", "auto": "auto"})[form]

    read = next(rsfradon.read_gathers("line.sgy"))
    result = rsfradon.demultiple(read.samples, read.dt, read.offsets, velocity, t0=read.t0)
    assert decibels(result.signal, wanted) > decibels(data, wanted) + 10
    assert result.velocity.shape == data.shape[1:]
    assert [axes.get_title() for axes in result.plot().axes] == ["Input", "Primaries", "Removed"]


def test_gathers_of_varying_fold_come_back_as_they_went_in(capsys):
    traces, headers = survey([20, 17, 19])
    records(traces, headers).tofile("line.su")
    read = list(rsfradon.read_gathers("line.su"))
    samples, offsets = [one.samples for one in read], [one.offsets for one in read]
    result = rsfradon.demultiple(samples, DT, offsets, progress=True)
    shell("sfradonsparse parab=y pcut=auto result=signal < line.su > out.su")
    for signal, written in zip(result.signal, rsfradon.read_gathers("out.su"), strict=True):
        assert error(signal, written.samples) < 1e-4
    assert "3/3" in capsys.readouterr().err and len(result.plot(1).axes) == 3


def test_a_gather_brings_its_headers_its_delay_and_its_unit_of_time():
    traces, headers = survey([5, 4])
    records(traces, headers | {"fldr": 3, "delrt": 200}).tofile("line.su")
    first, second = rsfradon.read_gathers(Path("line.su"))
    assert np.array_equal(second.samples, traces[5:]) and second.headers["cdp"].tolist() == [8] * 4
    assert np.array_equal(first.offsets, headers["offset"][:5]) and (first.dt, first.t0) == (
        DT,
        0.2,
    )
    assert [len(one.samples) for one in rsfradon.read_gathers("line.su", key="fldr")] == [9]
    write("cube.rsf", line(2), d1=4, o1=100, unit1="ms")
    last = list(rsfradon.read_gathers("cube.rsf"))[1]
    assert (last.dt, last.t0, last.headers) == (DT, 0.1, {}) and np.array_equal(last.offsets, X)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("more", [{}, {"t0": 1.0, "tpad": 0.1}, {"x0": 2000}], ids=str)
def test_a_panel_brings_the_axis_that_was_chosen_and_goes_back(method, more):
    data = events([(0.3, 0.05)])
    panel = rsfradon.transform(data, DT, X, curve="parabolic", method=method, **more)
    row, column = np.unravel_index(panel.values.argmax(), (len(panel.p), len(panel.tau)))
    assert panel.p[row] * (2000 / panel.x0) ** 2 == pytest.approx(0.05, abs=0.008)
    assert panel.tau[column] == pytest.approx(0.3 + more.get("t0", 0), abs=1.1 * DT)
    assert decibels(panel.inverse(), data) > 30 and len(panel.plot().axes) == 1
    assert decibels(panel.inverse(X[3::4]), data[3::4]) > 30


@pytest.mark.parametrize("curve", ["linear", "hyperbolic"])
def test_a_changed_copy_of_a_panel_filters_the_gather(curve):
    def arrival(slowness):
        times = 0.2 + slowness * X if curve == "linear" else np.hypot(0.2, slowness * X)
        return np.array([events([(time, 0)])[0] for time in times])

    fast, slow = arrival(4e-5), arrival(1.6e-4)
    panel = rsfradon.transform(fast + slow, DT, X, curve=curve, p=np.linspace(0, 2e-4, 61))
    kept = replace(panel, values=panel.values * (panel.p[:, None] < 1e-4))
    assert decibels(kept.inverse(), fast) > 15


def test_dead_traces_and_uneven_new_offsets_are_filled():
    pairs, is_dead = [(0.2, 0), (0.4, 0.15)], np.arange(20) % 3 == 1
    whole = events(pairs).astype("f4")
    filled = rsfradon.interpolate(whole * ~is_dead[:, None], DT, X)
    assert np.array_equal(filled[~is_dead], whole[~is_dead]) and decibels(filled, whole) > 30
    new = np.array([2000, 130, 777, 1410])
    both = rsfradon.interpolate([whole, -whole], DT, X, new)
    assert decibels(both[1], -events(pairs, new)) > 30 and np.array_equal(both[0, 0], whole[-1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rsfradon.demultiple(small_gather(), DT, X, method="best"), "sparse, steer"),
        (lambda: rsfradon.demultiple(small_gather(), DT, X[1:]), "19 values"),
        (lambda: rsfradon.demultiple(small_gather(), DT, X, "none.txt"), "none.txt"),
        (lambda: rsfradon.demultiple([small_gather(), small_gather()[1:]], DT, X), "offsets each"),
        (
            lambda: rsfradon.demultiple([small_gather(), small_gather()[:, 1:]], DT, X),
            "number of samples",
        ),
        (lambda: rsfradon.demultiple(small_gather(), DT, X).plot(1), "0 to 0"),
        (lambda: rsfradon.transform(small_gather(), DT, X, p=[0, 1e-4, 3e-4]), "evenly"),
        (lambda: rsfradon.interpolate(small_gather(), DT, X, [100, np.nan]), "NaN"),
        (lambda: next(rsfradon.read_gathers("none.sgy")), "none.sgy"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(RadonError, match=cause):
        call()


WITHOUT_POSIX = """
import os, signal, sys
import filelock, joblib, matplotlib.figure, numba, numpy as np, psutil, scipy.sparse.linalg
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios"]))
for name in (
    "fork register_at_fork sysconf sched_getaffinity geteuid getuid uname pread preadv pwrite "
    "fchmod O_NOFOLLOW mkfifo statvfs"
).split():
    delattr(os, name)
for name in "signal SIGKILL SIGHUP SIGPIPE SIGALRM pthread_sigmask alarm".split():
    delattr(signal, name)
import rsfradon
one = next(rsfradon.read_gathers("line.su"))
given = one.samples, one.dt, one.offsets
np.save("signal.npy", rsfradon.demultiple([one.samples] * 3, *given[1:]).signal[0])
rsfradon.transform(*given, method="steer").inverse(), rsfradon.interpolate(*given)
rsfradon.radonaa(*given[:2], offset=one.offsets, parab=True, qc="qc.png")
rsfradon.drt(one.samples), rsfradon.Radon(200, one.dt, one.offsets).H @ one.samples.ravel()
"""


@pytest.mark.parametrize("threads", ["1", "2"])
def test_the_library_needs_no_call_of_posix(threads):
    records(small_gather(), {"offset": X}).tofile("line.su")
    Path("script.py").write_text(WITHOUT_POSIX)
    shell(f"{sys.executable} script.py", OMP_NUM_THREADS=threads)
    assert error(np.load("signal.npy"), rsfradon.demultiple(small_gather(), DT, X).signal) < 1e-4
    assert Path("qc.png").read_bytes().startswith(b"\x89PNG")
