"""Against a real Madagascar, found through RSFROOT."""

import os
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import (
    PROGRAMS,
    ROOT,
    WORDS,
    X,
    error,
    header,
    line,
    needs_madagascar,
    read,
    refusal,
    shell,
    small_gather,
    write,
)

pytestmark = needs_madagascar
SCONS = f"{sys.executable} -m SCons -Q"
BACK = "nx=20 ox=100 dx=100"


@pytest.mark.parametrize(
    "command",
    [
        f"sfradonaa {WORDS}",
        f"sfradonaa {WORDS} aa=n fmax=60 weight=x.rsf offset=x.rsf",
        "sfradonaa curve=foster depth=800 x0=2000 np=31 p0=0 dp=0.01",
        "sfradonaa curve=hyperbolic np=31 p0=0 dp=2e-5",
        "sfradonaa curve=diffraction vel=4000 np=31 p0=0 dp=60 interp=linear",
        f"sfsteer {WORDS} xpatches=2",
        f"sfradonsparse {WORDS} order=2",
        "sfdrt",
        "sfdrt sigma=0.5 pad=10",
        f"sfdrt {WORDS}",
    ],
)
@pytest.mark.parametrize("bare", [False, True])
def test_sfdottest(command, bare):
    write("dat.rsf", small_gather())
    write("x.rsf", X + 30)
    shell(f"{command} inv=n < dat.rsf > mod.rsf")
    if bare:
        keys = {key: value for key, value in header("mod.rsf").items() if key in ("o2", "d2")}
        write("mod.rsf", read("mod.rsf"), **keys)
    done = shell(f"sfdottest {command} inv=n {BACK * bare} mod=mod.rsf dat=dat.rsf")
    one, other = map(float, re.findall(r"\*[dm]=([-+.\de]+)", done.stderr))
    assert one == pytest.approx(other, rel=1e-5) and "unknown" not in done.stderr


def test_sfconjgrad_fits_the_data():
    write("packed.rsf", small_gather())
    # sfconjgrad hangs on an input whose samples follow its header.
    shell("sfcp < packed.rsf > dat.rsf")
    shell(
        f"sfradonaa {WORDS} inv=n aa=n < dat.rsf > mod.rsf; "
        f"sfconjgrad sfradonaa {WORDS} inv=n aa=n mod=mod.rsf niter=8 < dat.rsf | "
        "sfradonaa adj=n > fit.rsf"
    )
    assert error(read("fit.rsf"), small_gather()) < 0.3


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.long
def test_sfomp_and_madagascars_own_api_give_the_same(program):
    write("in.rsf", line(5))
    words = f"{WORDS} dp=0.00812345678"
    shell(f"{program} {words} < in.rsf > own.rsf; sfomp {program} {words} < in.rsf > omp.rsf")
    shell(f"sfcp < in.rsf | {program} {words} io=rsf > api.rsf")
    shell(f"{program} < api.rsf adj=n io=rsf | sfcp > back-api.rsf")
    shell(f"{program} < own.rsf adj=n > back.rsf")
    assert error(read("omp.rsf"), read("own.rsf")) < 1e-5
    assert (
        error(read("api.rsf"), read("own.rsf"))
        == 0
        == error(read("back-api.rsf"), read("back.rsf"))
    )
    assert shell("sfget d2 parform=n < api.rsf").stdout.strip() == "0.00812345678"


def test_the_api_without_its_binding_reads_right_or_refuses():
    Path("c_m8r.py").write_text("raise ImportError")
    command = f"PYTHONPATH=.:$PYTHONPATH sfradonaa {WORDS} io=rsf < in.rsf > api.rsf"
    write("in.rsf", small_gather())
    shell(f"{command}; sfradonaa {WORDS} < in.rsf > own.rsf")
    assert error(read("api.rsf"), read("own.rsf")) == 0
    write("in.rsf", small_gather(), "xdr_float", ">f4")
    assert "io=own" in refusal(command)
    write("in.rsf", small_gather(), title="v=1500")
    assert "io=own" in refusal(command)


def test_sfdrt_goes_back_after_sfmutter_and_sfmul():
    write("in.rsf", small_gather())
    shell(
        "sfdrt < in.rsf > panel.rsf; sfmath < panel.rsf output=2 > two.rsf; "
        "sfmutter < panel.rsf t0=-9 | sfmul two.rsf | sfwindow | sfdrt adj=n > back.rsf"
    )
    assert error(read("back.rsf"), 2 * small_gather()) < 1e-5


def test_least_squares_agrees_with_sfradon():
    write("in.rsf", small_gather() * (abs(small_gather()) > 0.1))
    shell(f"sfradon {WORDS} spk=n < in.rsf > a.rsf; sfradonaa {WORDS} aa=n eps=1 < in.rsf > b.rsf")
    assert error(read("b.rsf"), read("a.rsf")) < 1e-2


def test_flows_use_bare_names_split_and_rerun_when_the_program_changes():
    shutil.copytree(Path(rsfradon.__file__).parent, "site/rsfradon")
    write("cmp.rsf", line(4))
    Path("SConstruct").write_text(
        "from rsf.proj import *\nimport rsfradon.flows\n"
        f"Flow('taup', 'cmp', 'radonaa {WORDS}')\n"
        f"Flow('split', 'cmp', 'radonaa {WORDS}', split=[3, 4])\n"
        f"Flow('omp', 'cmp', 'radonaa {WORDS}', split=[3, 'omp'])\n"
        "Flow('same', 'cmp', 'drt | drt adj=n')\nEnd()\n"
    )
    scons = f"PYTHONPATH=$PWD/site:$PYTHONPATH {SCONS} -j2 taup.rsf split.rsf omp.rsf same.rsf"
    shell(scons)
    assert (
        error(read("split.rsf"), read("taup.rsf")) < 1e-5 > error(read("omp.rsf"), read("taup.rsf"))
    )
    assert error(read("same.rsf"), line(4)) < 1e-5 and "sfradonaa" not in shell(scons).stdout
    with open("site/rsfradon/dsp/spectra.py", "a") as source:
        source.write("# changed\n")
    assert "sfradonaa" in shell(scons).stdout


def test_the_library_takes_and_returns_m8r_files():
    write("in.rsf", small_gather())
    Path("use.py").write_text(
        "import m8r, numpy, rsfradon\n"
        "axis = dict(parab=True, x0=2000, np=31, p0=-0.04, dp=0.008)\n"
        "x = numpy.linspace(100, 2000, 20)\n"
        "panel, weights = rsfradon.steer(m8r.File('in.rsf'), wout=True, offset=x, **axis)\n"
        "fit = rsfradon.radonaa(panel, adj=False)\n"
        "assert isinstance(fit, m8r.File) and weights.shape() == (31, 101)\n"
        "fit[:].tofile('fit.bin')\n"
        "result = rsfradon.demultiple(m8r.File('in.rsf'), method='steer')\n"
        "assert result.signal.samples.shape == (20, 200) and result.noise.samples.any()\n"
        "moved = dict(t0=1.0, ox=300, dx=50, inv=False, **axis)\n"
        "file = rsfradon.radonaa(m8r.File('in.rsf'), 0.002, **moved)\n"
        "array = rsfradon.radonaa(m8r.File('in.rsf')[:], 0.002, **moved)\n"
        "assert (file[:] == array).all() and (file.float('o1'), file.float('d1')) == (1, 0.002)\n"
    )
    shell(f"{sys.executable} use.py; sfsteer {WORDS} < in.rsf | sfsteer adj=n > fit.rsf")
    assert error(np.fromfile("fit.bin", "f4"), read("fit.rsf").ravel()) < 1e-5


def test_the_self_documentation_passes_through_madagascars_writers():
    Path("use.py").write_text(
        "import rsfradon.flows, rsf.doc\n"
        "program = rsf.doc.progs['sfsteer']\n"
        "program.spec('.'), program.text('.'), program.html('.', ''), program.latex('.')\n"
    )
    shell(f"{sys.executable} use.py")
    spec = Path("sfsteer.spec").read_text()
    assert all(f"Port:   {name} rsf w" in spec for name in ("wout", "stack", "noise", "vout"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is absent")
@pytest.mark.long
def test_the_book_builds_without_field_data():
    home = os.environ.get("TEXMFHOME") or "/nowhere"
    if shell("kpsewhich geophysics.cls", check=False, TEXMFHOME=home).returncode:
        pytest.skip("SEGTeX is not in TEXMFHOME")
    for path in (ROOT / "book").rglob("*"):
        if path.suffix == ".py" or path.name in ("SConstruct", "paper.tex", "common.tex"):
            Path(path.parent.relative_to(ROOT)).mkdir(parents=True, exist_ok=True)
            shutil.copy(path, path.relative_to(ROOT))
    assert "synthetic" in shell(f"{sys.executable} book/build.py", seconds=1800).stdout
    assert len(list(Path("book").glob("*/paper.pdf"))) == 7
