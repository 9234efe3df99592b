"""Past a stated limit, a run is refused in one line that names the parameter."""

from pathlib import Path

import numpy as np
import pytest

from rsfradon.base import limits
from rsfradon.survey.tables.places import Places
from support import ROOT, WORDS, refusal, shell, small_gather, write

SMALL = "ulimit -v 1500000;"


@pytest.mark.parametrize("key", ["n1", "n2", "n3"])
def test_a_pipe_with_a_huge_axis(key):
    write("in.rsf", small_gather(), **{key: 2_000_000_000})
    assert f"{key}=2000000000" in refusal(f"{SMALL} cat in.rsf | sfradonaa {WORDS} > out.rsf")


@pytest.mark.parametrize("nx", [100_000_000, 900_000])
@pytest.mark.parametrize("job", ["adj=n < panel.rsf", f"{WORDS} result=filled < in.rsf"])
def test_too_many_new_traces(job, nx):
    write("in.rsf", small_gather())
    shell(f"sfradonaa {WORDS} < in.rsf > panel.rsf")
    said = refusal(f"{SMALL} sfradonaa nx={nx} ox=0 dx=0.001 {job} > out.rsf")
    assert "nx=" in said and "np=" not in said


def test_too_many_curves_and_rows():
    write("in.rsf", small_gather())
    assert "np=" in refusal(f"{SMALL} sfradonaa np=100000000 < in.rsf > out.rsf")
    Path("floor.txt").write_text("1 0.2\n" * (limits.MOST_ROWS + 1))
    job = f"sfradonaa {WORDS} pcut=0.04 result=signal seafloor=floor.txt"
    assert "seafloor=floor.txt has over" in refusal(f"{SMALL} {job} < in.rsf > out.rsf")


def test_a_large_horizon_is_interpolated_from_its_nearest_points():
    points = np.unique(np.random.default_rng(0).integers(0, 900, (30000, 2)), axis=0) * 1.0
    numbers, weights = Places(points).shares(at := np.array([451.0, 307.5]))
    assert np.allclose(weights @ points[numbers], at) and abs(points[numbers] - at).max() < 20


def test_the_manual_states_each_limit():
    page = (ROOT / "docs/files.md").read_text()
    values = [one for name, one in vars(limits).items() if name.startswith("MOST_")]
    assert all(f"| {one:,} |" in page for one in values)
