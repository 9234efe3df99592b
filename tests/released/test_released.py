"""What b21e520, 0f70992 and 369640c stored and offered. Add to this file; never take from it."""

import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import segyio

import rsfradon
from support import (
    AXIS,
    DT,
    WORDS,
    X,
    decibels,
    error,
    events,
    header,
    read,
    shell,
    small_gather,
    write,
)

RELEASED = Path(__file__).parent
open_su = partial(segyio.su.open, endian="little")
FUNCTIONS = {
    "sfradonaa": rsfradon.radonaa,
    "sfsteer": rsfradon.steer,
    "sfradonsparse": rsfradon.radonsparse,
    "sfdrt": rsfradon.drt,
}
COMMON = (
    "adj inv np p0 dp curve parab x0 depth vel offset nx ox dx eps fmin fmax aa result pcut tcut "
    "mask weight verb memsize io resume"
)
OWN = {
    "sfradonaa": "interp beta niter",
    "sfsteer": "interp power memory tpatch xpatches xspan wout niter",
    "sfradonsparse": "interp sparse penalty niter nouter focus spike order xspan prange prior",
    "sfdrt": "sigma ks kmin kmax pad phase amp template semblance cond inverse rcond",
}
VALUES = {
    "sfradonaa": {"beta": 0.1, "niter": 5, "interp": "sinc", "aa": False},
    "sfsteer": {"power": 1, "memory": 0.5, "tpatch": 0.4, "xpatches": 2, "xspan": (100, 2000)},
    "sfradonsparse": {"sparse": "taup", "penalty": "l1", "nouter": 9, "niter": 20, "focus": 1}
    | {"spike": False, "order": 2, "prange": [-0.04, 0.2], "prior": 0.5},
}


def test_a_panel_finds_the_velocities_that_were_written_with_it():
    for path in (RELEASED / "format3").glob("found*"):
        shutil.copy(path, ".")
    shell("sfradonaa adj=n < found-panel.rsf > back.rsf")
    assert error(read("back.rsf"), read("found-back.rsf")) < 1e-5


@pytest.mark.parametrize("name", ["aa", "drt", "hyperbolic", "offsets", "order", "patches"])
def test_stored_panels_give_their_gathers(name):
    shutil.copy(RELEASED / "offset.rsf", ".")
    program = header(RELEASED / f"{name}-panel.rsf")["radon_program"]
    assert not shell(f"{program} adj=n < {RELEASED}/{name}-panel.rsf > back.rsf").stderr
    assert error(read("back.rsf"), read(RELEASED / f"{name}-back.rsf")) < 1e-5
    ours, stored = header("back.rsf"), header(RELEASED / f"{name}-back.rsf")
    assert all(
        ours[key] == stored[key] for key in ["n1", "o1", "d1", "n2", "o2", "d2", "label2", "unit2"]
    )


@pytest.mark.parametrize("name", ["apex", "cube", "rho", "table", "tpad", "velocity"])
def test_stored_panels_of_format_2_give_their_gathers(name):
    for side in ("offset.rsf", "shape.txt"):
        shutil.copy(RELEASED / side, ".")
    program = header(RELEASED / f"{name}-panel.rsf")["radon_program"]
    assert not shell(f"{program} adj=n < {RELEASED}/{name}-panel.rsf > back.rsf").stderr
    assert error(read("back.rsf"), read(RELEASED / f"{name}-back.rsf")) < 1e-5


@pytest.mark.parametrize("name", ["depth", "half", "picks"])
def test_stored_panels_of_format_3_give_their_gathers(name):
    shutil.copy(RELEASED / "format3/velocity.txt", ".")
    panel = RELEASED / f"format3/{name}-panel.rsf"
    assert not shell(f"{header(panel)['radon_program']} adj=n < {panel} > back.rsf").stderr
    assert error(read("back.rsf"), read(RELEASED / f"format3/{name}-back.rsf")) < 1e-5


@pytest.mark.parametrize("folder", [RELEASED, RELEASED / "format3"], ids=["2", "3"])
@pytest.mark.parametrize(("kind", "start"), [("su", 0), ("sgy", 3600)])
def test_stored_trace_panels_give_their_gathers_and_headers(folder, kind, start):
    shutil.copy(RELEASED / "format3/velocity.txt", ".")
    shell(f"sfradonaa adj=n --input={folder}/traces-panel.{kind} --output=back")
    files = Path("back"), folder / f"traces-back.{kind}"
    opened = [partial(segyio.open, ignore_geometry=True), partial(open_su, ignore_geometry=True)]
    with opened[not start](files[0]) as ours, opened[not start](files[1]) as stored:
        assert error(ours.trace.raw[:], stored.trace.raw[:]) < 1e-5
        assert [dict(one) for one in ours.header] == [dict(one) for one in stored.header]
    assert files[0].read_bytes()[:start] == files[1].read_bytes()[:start]


@pytest.mark.parametrize("program", ["sfradonaa", "sfsteer", "sfradonsparse"])
def test_every_parameter_of_the_second_release_is_still_known(program):
    names = (
        "y0 moveout interoff rho nv v0 dv npy py0 dpy na a0 da tpad yoffset ny oy dy tfile key "
        "offkey vcut protect tstart zone robust adapt qc"
    )
    manual = shell(f"{program} --help").stdout
    assert [name for name in names.split() if f"  {name}=" not in manual] == []


@pytest.mark.parametrize("program", FUNCTIONS)
def test_every_parameter_is_still_known(program):
    names, manual = f"{COMMON} {OWN[program]}".split(), shell(f"{program} --help").stdout
    assert [name for name in names if f"  {name}=" not in manual] == []
    given = dict.fromkeys(names) | AXIS | {"offset": X}
    assert FUNCTIONS[program](small_gather(), DT, t0=0.0, **given).shape == (31, 200)


@pytest.mark.parametrize("program", VALUES)
def test_calls_and_commands_separate_alike(program):
    given = VALUES[program] | {"pcut": (0.04, 0.05), "tcut": [0, 1], "result": "signal"}
    given |= {"fmin": 1, "fmax": 90, "memsize": 900, "adj": True, "inv": "y"}
    primary = events([(0.3, 0)])
    data = primary + events([(0.45, 0.15)])
    result = FUNCTIONS[program](data=data, dt=DT, ox=100, dx=100, **AXIS, **given)
    assert result.dtype == np.float32 and decibels(result, primary) > 14
    write("in.rsf", data)
    words = (f"{key}={','.join(map(str, np.ravel(value)))}" for key, value in given.items())
    shell(f"{program} {WORDS} {' '.join(words)} < in.rsf > out.rsf")
    assert error(read("out.rsf"), result) < 1e-5


def test_side_results_follow_the_result_and_the_operator_keeps_its_attributes():
    panel, weights = rsfradon.steer(small_gather(), DT, offset=X, wout=True, **AXIS)
    assert (panel.shape, weights.shape) == ((31, 200), (31, 101))
    assert [a.shape for a in rsfradon.drt(small_gather(), cond=True, semblance=True)] == [
        (41, 200),
        (1, 101),
        (1, 41, 20),
    ]
    operator = rsfradon.Radon(nt=200, dt=DT, offset=X, t0=0.0, aa=False, fmax=60, **AXIS)
    assert (operator.dims, operator.dimsd, operator.p[5]) == ((31, 200), (20, 200), 0)
    assert issubclass(rsfradon.RadonError, ValueError)
