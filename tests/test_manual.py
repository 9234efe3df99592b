"""The manual's commands run as printed.

Blocks marked `sh` and `python` are run. Those marked `bash` or `py` need other software.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pytest

import scenes
from rsfradon_synthetic import hyperbolas
from rsfradon_synthetic.experiments import recipes
from support import (
    DT,
    ROOT,
    decibels,
    needs_madagascar,
    read,
    records,
    ricker,
    shell,
    write,
    write_segy,
)

JOBS = sorted(ROOT.glob("docs/jobs/*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md")), *JOBS]
X, TIME = 100.0 * np.arange(1, 31), DT * np.arange(400)

# The input of each recipe, and the score that it must reach.
RECIPES = {
    "land": (recipes.land_cmp, 22),
    "spread": (recipes.land_shot, 7),
    "image": (recipes.image_gather, 22),
    "angles": (recipes.angle_gather, 20),
    "vsp": (recipes.vsp, 22),
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.fixture
def samples():
    bend, axis = (X[:, None] / 3000) ** 2, {"o2": 100, "d2": 100}
    nmo = ricker(TIME - 0.5 + 0 * bend, 20) - ricker(TIME - 0.8 - 0.2 * bend, 20)
    write("nmo.rsf", nmo, **axis)
    write("raw.rsf", ricker(TIME - np.hypot(0.6, X[:, None] / 2500), 12), **axis)
    for name, (make, _) in RECIPES.items():
        one = make(0)
        write(f"{name}.rsf", one.data, d1=one.step, o2=one.x[0], d2=one.x[1] - one.x[0])
    write("x.rsf", X)
    Path("velocity.txt").write_text("time velocity\n0 2400\n2 2600\n")
    write("new.rsf", X - 50)
    write("shot.rsf", sum(scenes.surface_waves()[1:]), d1=0.001, o2=10, d2=2)
    x, y = np.meshgrid(10.0 * np.arange(8), 10.0 * np.arange(8))
    cube = ricker(TIME[:128] - 0.1 - (x + y)[..., None] / 900, 15)
    write("cube.rsf", cube, o2=0, d2=10, o3=0, d3=10)
    traces, headers = np.tile(nmo, (2, 1)), {"cdp": np.repeat([1, 2], 30), "offset": np.tile(X, 2)}
    write_segy("nmo.sgy", traces.astype("f4"), headers)
    write_segy("line.sgy", traces.astype("f4"), headers)
    records(traces, headers).tofile("line.su")
    write("traces.rsf", traces)
    table = np.zeros((60, 91), "i4")
    table[:, 5], table[:, 11] = headers["cdp"], headers["offset"]
    Path("headers.rsf@").write_bytes(table.tobytes())
    Path("headers.rsf").write_text("n1=91 n2=60 data_format=native_int esize=4 in=headers.rsf@")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda p: p.name)
def test_commands_run_and_write_what_they_name(page, samples):
    pytest.importorskip("matplotlib")
    script = "".join(blocks(page, "sh"))
    shell(f"set -e\n{script}")
    written = re.findall(r"(?:> |--output=|qc=)(\w+\.\w+)", script)
    assert written and all(Path(name).stat().st_size for name in written)


def test_the_librarys_examples_run(samples, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for page in ("README.md", "docs/library.md"):
        exec("".join(blocks(ROOT / page, "python")), names)
    assert names["primaries"].shape == names["gather"].shape
    assert np.allclose(names["same"], names["gather"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_recipes_separate(samples):
    Path("velocity.txt").write_text("time velocity\n0 2060\n3 4220\n")
    lines = "".join(block for page in JOBS for block in blocks(page, "sh")).splitlines()
    lines = list(filter(re.compile(rf"awk|sf\w+ < ({'|'.join(RECIPES)})\.rsf").match, lines))
    assert len(lines) == len(RECIPES) + 1
    for line in lines:
        assert not shell(line).stderr
        if found := re.search(r"< (\w+)\.rsf .*> (\S+)", line):
            make, floor = RECIPES[found[1]]
            assert decibels(read(found[2]), make(0).wanted) > floor, line


def test_the_table_of_cuts_is_read_as_printed(samples):
    Path("cuts.csv").write_text(blocks(ROOT / "docs/programs.md", "text")[0])
    job = "sfsteer parab=y x0=3000 result=signal < line.su"
    shell(f"{job} pcut=cuts.csv > a.su && {job} pcut=0.1,0.04 tcut=1,3 > b.su")
    assert Path("a.su").read_bytes() == Path("b.su").read_bytes()


@needs_madagascar
def test_the_readmes_flow_runs():
    gather, primaries = hyperbolas.raw_gather()
    write("cmps.rsf", gather, o2=100, d2=50)
    write("velocity.rsf", np.interp(DT * np.arange(600), hyperbolas.TIMES, hyperbolas.SPEEDS))
    Path("SConstruct").write_text(blocks(ROOT / "README.md", "py")[0])
    shell(f"{sys.executable} -m SCons -Q")
    assert decibels(read("primaries.rsf"), primaries) > 26
    assert Path("Fig/demultiple.vpl").stat().st_size
