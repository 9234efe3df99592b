"""Panels that Madagascar's programs cut, join or remake, and lines that they read and write."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import (
    AXIS,
    BIN,
    DT,
    WORDS,
    X,
    error,
    line,
    needs_madagascar,
    read,
    read_segy,
    refusal,
    shell,
    small_gather,
    survey,
    write,
    write_segy,
)

pytestmark = needs_madagascar
SCONS = f"{sys.executable} -m SCons -Q"
OFFSETS = X * np.array([[1], [0.9], [0.8], [0.7]])
PANEL = f"sfradonaa {WORDS} aa=n"


@pytest.fixture
def data():
    gathers = np.stack([small_gather(i, np.append(x, 2000))[:-1] for i, x in enumerate(OFFSETS)])
    write("cmp.rsf", gathers)
    write("x.rsf", OFFSETS[:, None])
    return gathers


def test_a_line_goes_from_sfsegyread_to_sfsegywrite_in_one_pipe():
    traces, headers = survey([2, 20, 31, 20] * 30)
    write_segy("in.sgy", traces, headers)
    traces = read_segy("in.sgy")[0]
    shell(
        f"sfsegyread < in.sgy tfile=t.rsf hfile=h bfile=b | {PANEL} tfile=t.rsf pcut=0.04 "
        "result=signal | sfsegywrite tfile=t.rsf hfile=h bfile=b > out.sgy"
    )
    expected = rsfradon.radonaa(
        traces, DT, tfile=headers, aa=False, pcut=0.04, result="signal", **AXIS
    )
    assert error(read_segy("out.sgy")[0], expected) < 1e-4
    assert "tfile=" in shell(f"sfsegyread < in.sgy tfile=t.rsf | {PANEL} inv=n > m.rsf").stderr


@pytest.mark.parametrize(("window", "chosen"), [("n3=1 f3=2", 2), ("f3=1 j3=2", np.s_[1::2])])
def test_a_window_of_panels_finds_its_own_offsets(data, window, chosen):
    shell(f"{PANEL} offset=x.rsf < cmp.rsf > all.rsf")
    shell(f"sfwindow {window} < all.rsf | sfradonaa adj=n > back.rsf")
    assert error(read("back.rsf"), data[chosen]) < 0.1


@pytest.mark.parametrize("size", [1, 2])
def test_joined_panels_do_not_take_the_first_ones_offsets(data, size):
    for i in (0, size):
        window = f"sfwindow n3={size} f3={i} squeeze=n"
        shell(
            f"{window} < x.rsf > x{i}.rsf; {window} < cmp.rsf | {PANEL} offset=x{i}.rsf > m{i}.rsf"
        )
    shell(f"sfcat axis=3 m0.rsf m{size}.rsf > m.rsf; sfwindow n3={2 * size} < x.rsf > both.rsf")
    assert "give offset=" in refusal("sfradonaa adj=n < m.rsf > back.rsf")
    shell("sfradonaa adj=n offset=both.rsf < m.rsf > back.rsf")
    assert error(read("back.rsf"), data[: 2 * size]) < 0.1


def test_split_flows_join_their_panels_rightly_from_a_path_with_a_space():
    write("cmp.rsf", line(4))
    write("x.rsf", X)
    shutil.copytree(Path(rsfradon.__file__).parent, "my place/site/rsfradon")
    Path("my place/bin").mkdir()
    shutil.copy(BIN / "sfradonsparse", "my place/bin")
    flow = f"radonsparse {WORDS} order=2 nouter=2 offset=${{SOURCES[1]}}"
    Path("SConstruct").write_text(
        "from rsf.proj import *\nimport rsfradon.flows\n"
        f"Flow('whole', 'cmp x', '{flow}')\n"
        f"Flow('split', 'cmp x', '{flow}', split=[3, 4, [0]])\n"
        f"Flow('omp', 'cmp x', '{flow}', split=[3, 'omp', []])\n"
        "Flow('back', 'split', 'radonsparse adj=n')\nEnd()\n"
    )
    done = shell(
        f'PYTHONPATH="$PWD/my place/site:$PYTHONPATH" {SCONS} -j4 back.rsf omp.rsf whole.rsf'
    )
    assert "my place" in done.stdout and error(read("back.rsf"), line(4)) < 0.2
    assert (
        error(read("split.rsf"), read("whole.rsf"))
        < 1e-4
        > error(read("omp.rsf"), read("whole.rsf"))
    )


def test_sfomp_is_told_the_axis_to_join_on():
    write("in.rsf", line(4))
    command = f"sfradonsparse {WORDS} order=2 nouter=2"
    failed = shell(f"sfomp {command} split=3 < in.rsf > wrong.rsf", check=False)
    assert failed.returncode and "join=4" in failed.stderr
    shell(f"sfomp {command} split=3 join=4 < in.rsf > a.rsf; {command} < in.rsf > b.rsf")
    assert error(read("a.rsf"), read("b.rsf")) < 1e-4


def test_our_keys_lapse_when_sfradon_remakes_the_panel():
    write("in.rsf", small_gather())
    back, lines = "adj=n nx=20 ox=100 dx=100 x0=2000", "np=31 p0=-0.04 dp=0.008 x0=2000 spk=n"
    shell(f"{PANEL} < in.rsf | sfradon {back} parab=y | sfradon {lines} > m.rsf")
    assert "sfradon has remade it" in refusal("sfradonaa adj=n < m.rsf > out.rsf")
    shell(f"sfradonaa {back} aa=n < m.rsf > a.rsf; sfradon {back} < m.rsf > b.rsf")
    assert error(read("a.rsf"), read("b.rsf")) < 0.01
