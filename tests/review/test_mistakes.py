"""Likely mistakes get one line; typed side files and other units are understood."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import rsfradon
from rsfradon.formats.registry import side_file
from support import (
    AXIS,
    DT,
    PROGRAMS,
    WORDS,
    X,
    error,
    header,
    line,
    read,
    records,
    refusal,
    shell,
    small_gather,
    survey,
    write,
)

JOB = f"sfradonaa {WORDS} aa=n pcut=0.04 result=signal"


@pytest.mark.parametrize(
    ("keys", "words", "cause"),
    [
        ({"o2": 0.1, "d2": 0.1}, "", "m or km"),
        ({"o2": 0, "d2": 1}, "", "give offset="),
        ({"o2": '""', "d2": '""'}, "x0=19", "no o2 and d2"),
        ({"o2": 0, "d2": 1, "head": "t.rsf"}, "", "tfile=t.rsf"),
        ({}, "pcut=40", "not in ms"),
        ({}, "parab=n x0=1 p0=-0.5 dp=0.03", "not s/km with m"),
        ({}, "parab=n x0=1 p0=0 dp=0.0005 pcut=0.004", "not s/km with m"),
        ({}, "parab=n curve=hyperbolic p0=0.2 dp=0.02 pcut=0.5", "not s/km with m"),
        ({"o2": 0.1, "d2": 0.1}, "parab=n x0=1 p0=0 dp=2e-5 pcut=1e-4", "share a unit"),
    ],
)
def test_a_mistake_gets_one_line(keys, words, cause):
    write("in.rsf", line(2), **keys)
    (message,) = shell(f"{JOB} {words} < in.rsf > out.rsf", check=False).stderr.splitlines()
    assert cause in message


def test_a_header_without_a_format_is_read_as_xdr_and_says_so():
    write("in.rsf", small_gather(), '""', ">f4")
    assert "data_format=native_float" in shell(f"{JOB} < in.rsf > out.rsf").stderr
    assert error(read("out.rsf"), small_gather()) < 0.8


def test_a_list_of_gathers_without_its_tfile_is_noticed(caplog):
    traces, headers = survey([20, 13, 20, 9])
    rsfradon.radonaa(traces, DT, offset=headers["offset"], aa=False, **AXIS)
    assert len(caplog.messages) == 1 and "tfile=" in caplog.text
    caplog.clear()
    order = np.random.default_rng(0).permutation(60)
    x = np.linspace(-2000, 2000, 60)
    for offsets in (x, x[order]):
        rsfradon.radonaa(small_gather(x=offsets), DT, offset=offsets, aa=False, **AXIS)
    assert not caplog.text


@pytest.mark.parametrize(("unit", "per_second"), [("ms", 1e3), ("us", 1e6), ("ns", 1e9)])
def test_frequencies_are_in_hertz_whatever_the_time_unit(unit, per_second):
    write("s.rsf", small_gather())
    write("in.rsf", small_gather(), d1=DT * per_second, unit1=unit)
    command, axis = (
        f"sfsteer {WORDS} fmin=3 fmax=60",
        f"p0={-0.04 * per_second} dp={0.008 * per_second}",
    )
    shell(f"{command} < s.rsf | sfsteer adj=n > a.rsf")
    shell(f"{command} {axis} wout=w.rsf < in.rsf | sfsteer adj=n > b.rsf")
    assert error(read("b.rsf"), read("a.rsf")) < 1e-4
    assert float(header("w.rsf")["d1"]) == pytest.approx(1.25)
    assert "Nyquist is 125 Hz" in refusal(f"sfsteer {WORDS} {axis} fmin=200 < in.rsf > c.rsf")


def test_a_band_in_cycles_per_millisecond_still_works():
    write("in.rsf", small_gather(), d1=4, unit1="ms")
    command = f"sfradonaa {WORDS} p0=-40 dp=8 aa=n < in.rsf"
    assert "per ms" in shell(f"{command} fmax=0.06 > a.rsf; {command} fmax=60 > b.rsf").stderr
    assert error(read("a.rsf"), read("b.rsf")) < 1e-6


def test_madagascars_lists_and_its_order_of_out():
    write("in.rsf", small_gather())
    shell(f"{JOB} pcut='2*0.06,1x0.03' tcut=0,0.3,0.5 out=a --out=b < in.rsf > a.rsf")
    shell(f"{JOB} pcut=0.06,0.06,0.03 tcut=0,0.3,0.5 < in.rsf > b.rsf")
    assert error(read("a.rsf"), read("b.rsf")) == 0 and header("a.rsf")["in"] == "a"


@pytest.mark.parametrize("program", [*PROGRAMS, "rsfradon-demo"])
def test_version(program):
    assert rsfradon.__version__ in shell(f"{program} --version").stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "100\n212.5\n-1300\n",
        "100, 212.5, -1300",
        "# Déport\r\n100 2.125e2\r\n\r\n-1300 # far\r\n",
        "Offset (m)\n100\n212,5\n-1300",
        "Line 7 geometry\ntrace,offset,elev\n1,100,3\n2,212.5,3\n3,-1300,4\n,,\n",
        'sep=;\n"Trace";"Offset"\n1;100\n2;212,5\n3;"-1.300,0"',
        "0\t100\n1\t212.5\n2\t-1300",
    ],
)
def test_side_files_as_people_save_them(text, encoding):
    Path("x.csv").write_bytes(text.encode(encoding))
    file = side_file("offset", "x.csv")
    assert file.read(0, file.size).tolist() == [100, 212.5, -1300]
    file.close()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("900\n1,200\n", "line 2: the comma"),
        ("1\n2 m\n", "line 2: 'm'"),
        ("a,b\n5,1\n9,2", "none is named"),
    ],
)
def test_unclear_side_files_are_refused(text, cause):
    Path("x.csv").write_text(text)
    with pytest.raises(rsfradon.RadonError, match=cause):
        side_file("offset", "x.csv")


def test_a_panel_remembers_typed_offsets():
    write("in.rsf", small_gather(x=X + 30))
    np.savetxt("x.txt", X + 30)
    shell(f"sfradonaa {WORDS} aa=n offset=x.txt < in.rsf | sfradonaa adj=n > back.rsf")
    assert error(read("back.rsf"), small_gather(x=X + 30)) < 0.1


@pytest.mark.parametrize("words", ["pcut=auto result=signal", "result=model"])
def test_qc_draws_and_changes_nothing(words):
    records(*survey([1, 5, 20, 20, 9, 20, 20, 3])).tofile("in.su")
    command = f"cat in.su | sfsteer {WORDS} {words}"
    shell(f"{command} qc=qc.png > a.su; {command} > b.su")
    assert Path("a.su").read_bytes() == Path("b.su").read_bytes()
    assert imread("qc.png").shape[0] > 1200 and imread("qc.png").std() > 0.1


def test_qc_is_checked_before_the_run_and_serves_the_library():
    write("in.rsf", small_gather())
    assert ".png or .pdf" in refusal(f"{JOB} qc=qc.jpg < in.rsf > out.rsf")
    assert "cannot write" in refusal(f"{JOB} qc=none/qc.png < in.rsf > out.rsf")
    rsfradon.radonaa(line(3), DT, offset=X, pcut=0.04, qc=Path("qc.pdf"), **AXIS)
    assert Path("qc.pdf").read_bytes().startswith(b"%PDF")
