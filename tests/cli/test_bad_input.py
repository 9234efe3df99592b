"""One line, a non-zero exit, and nothing that reads as a result."""

import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from support import BIN, PROGRAMS, WORDS, X, line, read, refusal, shell, small_gather, write


@pytest.mark.parametrize(
    ("prepare", "cause"),
    [
        (": > in.rsf", "is empty"),
        ("head -c 5000 g.rsf > in.rsf", "truncated"),
        ("tail -c 5000 g.rsf > in.rsf", "not an RSF file"),
        ("echo n1=5 d1=1 in=gone > in.rsf", "cannot open gone"),
        ("echo n1=5 d1=1 > in.rsf", "no in="),
        ("echo n1=five in=g.rsf > in.rsf", "n1=five"),
        ("echo n1=5 n2=0 in=g.rsf > in.rsf", "n2=0"),
        ("echo n1=5 in=g.rsf > in.rsf", "no d1="),
        ("echo n1=5 d1=0 in=g.rsf > in.rsf", "d1=0"),
        ("echo n1=5 d1=1 in=g.rsf data_format=native_complex > in.rsf", "complex"),
        ("echo 1 2,5 > t; echo n1=2 d1=1 in=t data_format=ascii_float > in.rsf", "2,5"),
    ],
)
def test_bad_files(prepare, cause):
    write("g.rsf", small_gather())
    assert cause in refusal(f"{prepare}; sfradonaa {WORDS} < in.rsf > out.rsf")
    assert Path("out.rsf").read_bytes() == b"" and not list(Path().glob("out.rsf@*"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("np=ten", "np=ten: expected a whole number"),
        ("np=0", "at least 1"),
        ("dp=0", "must not be zero"),
        ("eps=nan", "expected a number"),
        ("eps=", "expected a number"),
        ("aa=maybe", "y or n"),
        ("curve=round", "one of linear"),
        ("curve=linear", "contradicts"),
        ("parab=n curve=foster", "needs depth="),
        ("fmin=60 fmax=10", "below fmax"),
        ("fmin=200", "Nyquist is 125"),
        ("result=signal", "pcut= or mask="),
        ("result=noise pcut=0,1", "tcut="),
        ("result=noise mask=x.rsf", "mask=x.rsf holds 19"),
        ("offset=x.rsf", "offset=x.rsf holds 19 values; expected 20"),
        ("offset=none.rsf", "cannot open offset=none.rsf"),
        ("weight=w.rsf", "negative"),
        ("interp=linear aa=y", "cannot antialias"),
        ("adj=n", "needs nx= ox= dx="),
        ("x0=1", "give x0=2000"),
        ("np=2000000000 dp=1e-12", "np="),
        ("np=5000 dp=1e-5 memsize=10", "more than memsize=10"),
        ("adj=n nx=2000000000 ox=0 dx=1", "nx="),
        ("parab=n curve=hyperbolic p0=1500 dp=20", "slowness"),
        ("par=none.par", "cannot open par="),
        ("np = 5", "not key=value"),
        ("datapath=none/", "cannot write none/"),
        ("resume=y", "needs --input="),
    ],
)
def test_bad_parameters(words, cause):
    write("in.rsf", small_gather())
    write("x.rsf", X[1:])
    write("w.rsf", -X)
    assert cause in refusal(f"sfradonaa {WORDS} {words} < in.rsf > out.rsf")


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("packed", ["", "--out=stdout"])
def test_a_nan_is_located(program, packed):
    data = line(3)
    data[2, 6, 10] = np.nan
    write("in.rsf", data)
    assert "gather 3, trace 7" in refusal(f"{program} {WORDS} {packed} < in.rsf > out.rsf")
    assert Path("out.rsf").read_bytes() == b""


def test_a_run_that_fails_at_once_does_not_report_its_p_axis():
    write("in.rsf", small_gather() * np.inf)
    assert "gather 1, trace 1" in refusal("sfradonaa < in.rsf > out.rsf")


def test_a_truncated_pipe_fails():
    write("in.rsf", line(40))
    assert "truncated" in refusal(f"head -c 600000 in.rsf | sfradonaa {WORDS} inv=n > out.rsf")


def test_a_misspelt_parameter_gets_the_nearest_name():
    write("in.rsf", small_gather())
    done = shell(f"sfradonaa {WORDS} esp=1 < in.rsf > out.rsf")
    assert done.stderr == "sfradonaa: unknown parameter esp= (did you mean eps=?); ignored\n"


@pytest.mark.parametrize(
    "how", ["ulimit -f 40; {} > out.rsf", "{} > /dev/full", "{} --out=/dev/full > out.rsf"]
)
def test_a_full_disk_leaves_no_result(how):
    write("in.rsf", line(9))
    message = refusal(how.format(f"sfradonaa {WORDS} < in.rsf"))
    assert "No space" in message or "too large" in message
    assert not any(path.stat().st_size for path in Path().glob("out.rsf*"))


def test_a_closed_pipe_ends_quietly():
    write("in.rsf", line(60))
    assert shell(f"sfradonaa {WORDS} < in.rsf | head -c 10", check=False).stderr == ""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_result(number):
    write("in.rsf", line(2))
    with (
        open("out.rsf", "wb") as out,
        subprocess.Popen(
            [BIN / "sfradonaa", *WORDS.split()],
            stdin=subprocess.PIPE,
            stdout=out,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
    ):
        process.stdin.write(Path("in.rsf").read_bytes()[:-8])
        process.stdin.flush()
        while process.poll() is None and not Path("out.rsf@.partial").exists():
            time.sleep(0.02)
        time.sleep(0.2)
        process.send_signal(number)
        assert process.wait(60) != 0 and len(process.stderr.readlines()) <= 1
    assert Path("out.rsf").read_bytes() == b"" and not Path("out.rsf@").exists()
    assert Path("out.rsf@.partial").exists() == (number == signal.SIGKILL)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_terminal_and_no_arguments_give_the_manual(program):
    ours, theirs = pty.openpty()
    page = subprocess.run([BIN / program], stdin=theirs, capture_output=True, text=True, check=True)
    os.close(ours)
    os.close(theirs)
    assert f"EXAMPLE\n  {program} " in page.stdout and "pcut=" in page.stdout


def test_verbose_runs_report_the_misfit_and_change_nothing():
    write("in.rsf", line(2))
    done = shell(f"sfsteer {WORDS} verb=y < in.rsf > a.rsf; sfsteer {WORDS} < in.rsf > b.rsf")
    assert "gather 2 of 2: relative misfit 0.0" in done.stderr
    assert (read("a.rsf") == read("b.rsf")).all()
