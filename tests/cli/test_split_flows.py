"""A flow under scons -j2 equals the whole run or is refused, and knows the files that it reads."""

import sys
from pathlib import Path

import numpy as np
import pytest

from support import WORDS, error, line, needs_madagascar, read, shell, write

pytestmark = needs_madagascar
SCONS = f"{sys.executable} -m SCons -Q -j2"
SIGNAL = f"{WORDS} pcut=0.04 result=signal"
# Each flow has its targets, and the word by which it is refused without rsfradon.flows.
FLOWS = {
    f"scale dscale=2 | sfradonaa {SIGNAL} select=1:1": ("a", "select="),
    f"scale dscale=2 | sfradonaa {SIGNAL} report=r.csv": ("a", "report="),
    f"sfradonaa {SIGNAL} stack=${{TARGETS[1]}}": ("a b", "stack="),
    "sfradonaa vnmo=9000 result=signal vout=${TARGETS[1]}": ("a b", "vout="),
    f"sfradonsparse {WORDS} order=2 nouter=2 | scale dscale=2": ("a", "axis 4"),
    f"sfsteer {SIGNAL} neighbours=2": ("a", "neighbours="),
}


def sconstruct(*flows, imports="import rsfradon.flows"):
    Path("SConstruct").write_text("\n".join(["from rsf.proj import *", imports, *flows, "End()"]))


@pytest.mark.parametrize("flow", [*FLOWS, f"sfradonsparse {SIGNAL}"])
def test_a_split_flow_equals_the_whole_one(flow):
    write("in.rsf", line(6)[:, ::2], d2=200)
    split = FLOWS.get(flow, "a")[0].split()
    whole = [f"whole-{name}" for name in split]
    sconstruct(
        f"Flow({split}, 'in', {flow!r}, split=[3, 6])",
        f"Flow({whole}, 'in', {flow.replace('r.csv', 'w.csv')!r})",
    )
    shell(f"{SCONS} a.rsf whole-a.rsf")
    for one, other in zip(split, whole, strict=True):
        assert error(read(f"{one}.rsf"), read(f"{other}.rsf")) < 1e-5


@pytest.mark.parametrize("flow", FLOWS)
def test_without_our_import_it_is_refused(flow):
    write("in.rsf", line(6))
    targets, word = FLOWS[flow]
    folder = Path(sys.executable).parent
    named = flow.replace("sfradon", f"{folder}/sfradon").replace("sfsteer", f"{folder}/sfsteer")
    sconstruct(f"Flow({targets!r}, 'in', {named!r}, split=[3, 6])", imports="")
    done = shell(f"{SCONS} a.rsf", check=False)
    assert done.returncode and word in done.stderr and "Flow(split=)" in done.stderr


@pytest.mark.parametrize("words", ["vnmo=v.txt", "par=job.par"])
def test_an_edit_of_the_picks_reruns_the_flow(words):
    write("in.rsf", line(1))
    Path("job.par").write_text("vnmo=v.txt # picks\n")
    np.savetxt("v.txt", [[0, 9000], [1, 9500]])
    sconstruct(f"Flow('a', 'in', 'radonaa {words} pcut=0.04 x0=2000 result=signal')")
    shell(f"{SCONS} a.rsf")
    assert "up to date" in shell(f"{SCONS} a.rsf").stdout
    np.savetxt("v.txt", [[0, 9000], [1, 9900]])
    assert "sfradonaa" in shell(f"{SCONS} a.rsf").stdout
