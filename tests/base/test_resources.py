"""Threads, memory, imports and the kernel cache."""

import os
import platform
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon.base.errors import PYTHON
from rsfradon.base.threads import parallel_map, thread_count
from rsfradon.dsp.spectra import Spectrum
from rsfradon.formats.dataset import ArrayDataset
from rsfradon.kernels.native.loading import call
from rsfradon.options.programs import RADONAA
from rsfradon.review.remarks import Tally
from rsfradon.survey.core import inputs_for, settings_for
from rsfradon.survey.inputs import SideInputs
from rsfradon.survey.lines.choose import open_line
from rsfradon.survey.memory import cgroup_limits
from support import AXIS, DT, WORDS, X, error, line, noise, read, shell, small_gather, write


def test_one_thread_means_the_callers(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert set(parallel_map(lambda _: threading.get_ident(), range(9))) == {threading.get_ident()}


def test_affinity_caps_the_threads():
    asks = "from rsfradon.base.threads import thread_count; print(thread_count())"
    command = f"taskset -c {min(os.sched_getaffinity(0))} {sys.executable} -c '{asks}'"
    assert shell(command, OMP_NUM_THREADS="64").stdout == "1\n"


@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse])
def test_threads_and_budget_do_not_change_the_result(method, monkeypatch):
    usual = method(line(5), DT, offset=X, **AXIS)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setenv("RSFMEMSIZE", "6")
    assert error(method(line(5), DT, offset=X, **AXIS), usual) < 1e-5


def test_a_smaller_budget_makes_smaller_batches():
    def gathers_that_fit(memsize):
        source, given = ArrayDataset("data", line(2), {"d1": DT}), {"offset": X, "memsize": memsize}
        inputs = inputs_for(RADONAA, given | AXIS, source, SideInputs(PYTHON), Tally())
        return 1 / settings_for(inputs, open_line(inputs)).batching.share(20)

    assert gathers_that_fit(60) < 48 < gathers_that_fit(900)


def test_a_short_run_imports_no_library_but_numpy():
    write("in.rsf", small_gather())
    imports = shell(f"sfradonaa {WORDS} < in.rsf > out.rsf", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "numpy" in imports
    assert not [
        name for name in ("numba", "scipy", "joblib", "psutil", "filelock") if name in imports
    ]


def test_a_kernel_takes_long_traces_on_any_thread():
    traces, spectrum = noise(3, 90_000), Spectrum.banded(90_000, DT, 90_000, 0, 99)
    with ThreadPoolExecutor(1) as fresh:
        found = fresh.submit(replace(spectrum, compiled=True).analyse, traces).result()
    assert error(found, spectrum.analyse(traces)) < 1e-5


@pytest.mark.parametrize("bell", [np.ones(3), np.ones(6, "f4")[::2], np.ones((1, 3), "f4")])
def test_a_kernel_refuses_an_array_that_it_would_misread(bell):
    with pytest.raises(TypeError, match="No matching definition"):
        call("filters.along_rows", noise(1, 9), bell, noise(1, 9))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 processor")
def test_kernels_for_a_plain_processor_agree_and_are_cached_apart():
    write("in.rsf", small_gather())
    command = f"NUMBA_CACHE_DIR=cache sfradonaa {WORDS} interp=linear inv=n < in.rsf"
    shell(f"{command} > own.rsf; NUMBA_CPU_NAME=generic {command} > plain.rsf")
    assert error(read("plain.rsf"), read("own.rsf")) < 1e-5
    assert len(list(Path("cache").rglob("linear.*.nbc"))) == 2


def copy_without_cache():
    shutil.copytree(
        Path(rsfradon.__file__).parent, "site/rsfradon", ignore=lambda *_: ["__pycache__"]
    )
    write("in.rsf", small_gather())
    program = f"{sys.executable} -c 'from rsfradon.cli.main import radonaa; radonaa()'"
    return f"NUMBA_CACHE_DIR= PYTHONPATH=site {program} {WORDS} interp=linear inv=n < in.rsf"


def test_first_runs_at_once_and_a_damaged_cache_do_no_harm():
    command = copy_without_cache()
    shell(f"for i in 1 2 3; do {command} > $i.rsf & done; wait")
    indexes = list(Path("site").rglob("*.nb[ic]"))
    assert indexes
    for index in indexes:
        index.write_bytes(index.read_bytes()[:-999])
    shell(f"{command} > 4.rsf")
    assert all(error(read(f"{i}.rsf"), read("4.rsf")) == 0 for i in (1, 2, 3))


def test_kernels_run_with_nowhere_to_cache_them():
    command = copy_without_cache()
    # Permissions do not bind root, but nobody can make a folder where a file is.
    Path("site/rsfradon/kernels/__pycache__").touch()
    shell(f"{command} > out.rsf", HOME="/dev/null", XDG_CACHE_HOME="/dev/null")
    expected = rsfradon.radonaa(small_gather(), DT, offset=X, interp="linear", inv=False, **AXIS)
    assert error(read("out.rsf"), expected) == 0


def test_a_read_only_install_caches_its_kernels_with_the_user():
    command = copy_without_cache()
    Path("site/rsfradon/kernels/__pycache__").touch()
    first, second = (shell(f"{command} > out.rsf", XDG_CACHE_HOME="mine").stderr for _ in "12")
    assert "compiling" in first and not second and list(Path("mine").rglob("*.nbc"))


def test_a_changed_helper_is_compiled_anew():
    command = copy_without_cache()
    shell(f"{command} > old.rsf")
    helpers = Path("site/rsfradon/kernels/curves.py")
    helpers.write_text(helpers.read_text().replace("full(1, lanes)", "full(-1, lanes)"))
    shell(f"{command} > new.rsf")
    assert error(read("new.rsf"), -read("old.rsf")) == 0


@pytest.mark.parametrize(
    ("membership", "files", "limits"),
    [
        (
            "0::/slurm/job/step",
            {"slurm/job/memory.max": 7, "slurm/job/step/memory.max": "max"},
            [7],
        ),
        (
            "5:cpu:/a\n4:memory:/a/b",
            {"memory/a/b/memory.limit_in_bytes": 5, "memory.max": 9},
            [5, 9],
        ),
    ],
)
def test_the_memory_limit_is_that_of_our_own_control_group(membership, files, limits):
    Path("member").write_text(membership)
    for name, limit in files.items():
        Path("root", name).parent.mkdir(parents=True, exist_ok=True)
        Path("root", name).write_text(f"{limit}\n")
    assert sorted(cgroup_limits(Path("member"), Path("root"))) == limits


def test_processes_that_start_together_compile_once_and_say_so():
    write("in.rsf", small_gather(), o2=100, d2=50)
    run = "sfradonaa curve=hyperbolic interp=linear inv=n np=5 p0=4e-4 dp=1e-5 < in.rsf > $i.rsf"
    said = shell(f"for i in 1 2 3; do NUMBA_CACHE_DIR=cache {run} & done; wait").stderr
    assert said.count("compiling kernels") == 1
    assert error(read("1.rsf"), read("3.rsf")) == 0


def test_slurm_limits_the_cores(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert thread_count() == 1
