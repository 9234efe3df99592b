"""The layers keep their order, and docs/architecture.md's recipes work."""

import ast
import graphlib
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import DT, ROOT, WORDS, X, decibels, error, read, ricker, shell, small_gather, write

PACKAGE = Path(rsfradon.__file__).parent
# Each may import those before it. api and cli are siblings.
LAYERS = "base geometry kernels dsp options formats operators solvers"
LAYERS += " conditioning velocity methods separation gather review survey"
SURVEY = ["lines", "tables", "planning", "jobs", "running"]


@pytest.mark.parametrize("layer", [*LAYERS.split(), "api", "cli"])
def test_a_layer_imports_only_those_below(layer):
    order = LAYERS.split()
    allowed = set(order[: order.index(layer)] if layer in order else order) | {layer}
    allowed -= {"formats"} if layer in order[order.index("operators") : -2] else set()
    for path in (PACKAGE / layer).rglob("*.py"):
        depth = len(path.relative_to(PACKAGE).parts)
        imports = (
            n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)
        )
        used = {
            node.module.split(".")[0] for node in imports if node.level == depth and node.module
        }
        assert used <= allowed, path


@pytest.mark.parametrize("folder", SURVEY)
def test_the_folders_of_a_survey_import_only_those_before_them(folder):
    later = "|".join(SURVEY[SURVEY.index(folder) + 1 :]) or "api|cli"
    for path in (PACKAGE / "survey" / folder).glob("*.py"):
        assert not re.search(rf"from \.\.({later})\b", path.read_text()), path


def test_no_imports_go_in_a_circle():
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        graph[path.with_suffix("")] = used = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                used |= {source, *(source / alias.name for alias in node.names)}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > 100


@pytest.fixture
def extended():
    """A copy of the package with the page's files and lines added, and a way to run it."""
    shutil.copytree(PACKAGE, "site/rsfradon")
    page = (ROOT / "docs/architecture.md").read_text()
    for name, code in re.findall(r"```python\n# (?:at the end of )?(\S+)\n(.*?)```", page, re.S):
        with Path("site/rsfradon", name).open("a") as file:
            file.write(code)
    return f"PYTHONPATH=site {sys.executable} -m rsfradon"


def test_a_curve_a_method_and_a_format_are_each_one_class_and_one_line(extended):
    data = ricker(DT * np.arange(200) - 0.3 - 0.1 * (X[:, None] / 2000) ** 4)
    write("in.rsf", data)
    shell(f"{extended} sfradonaa curve=quartic x0=2000 np=21 p0=0 dp=0.01 aa=n < in.rsf > a.rsf")
    assert np.unravel_index(read("a.rsf").argmax(), (21, 200)) == (10, 75)
    shell(f"{extended} sfcg {WORDS} niter=40 result=fit < in.rsf > b.rsf")
    assert decibels(read("b.rsf"), data) > 15
    np.save("in.npy", small_gather())
    shell(f"{extended} sfradonaa np=9 p0=0 dp=0.1 inv=n aa=n < in.npy > c.rsf")
    expected = rsfradon.radonaa(small_gather(), 1, dx=1, np=9, p0=0, dp=0.1, inv=False, aa=False)
    assert error(read("c.rsf"), expected) < 1e-6
