"""Threads, imports and the kernel cache."""

import os
import platform
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon.api.arrays import array_job
from rsfradon.base.limits import cgroup_limits, cpu_quotas
from rsfradon.base.threads import parallel_map, thread_count, threaded_map
from rsfradon.dsp.spectra import Spectrum
from rsfradon.kernels.native.loading import call
from rsfradon.options.programs import RADONAA
from support import AXIS, DT, WORDS, X, error, gather, line, noise, read, shell, write


def test_one_thread_means_the_callers(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    for run in (parallel_map, partial(threaded_map, count=4)):
        assert set(run(lambda _: threading.get_ident(), range(9))) == {threading.get_ident()}


def test_affinity_caps_the_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "64")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 5, 6}, raising=False)
    assert thread_count() == 3


@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse])
def test_threads_and_budget_do_not_change_the_result(method, monkeypatch):
    usual = method(line(5), DT, offset=X, **AXIS)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setenv("RSFMEMSIZE", "6")
    assert error(method(line(5), DT, offset=X, **AXIS), usual) < 1e-5


def test_a_smaller_budget_makes_smaller_batches():
    jobs = [
        array_job(RADONAA, line(2), DT, 0, {"offset": X, "memsize": mb, **AXIS}) for mb in (60, 900)
    ]
    assert 1 / jobs[0].cost(20) < 48 < 1 / jobs[1].cost(20)


def test_a_short_run_imports_neither_numba_nor_scipy():
    write("in.rsf", gather())
    imports = shell(f"sfradonaa {WORDS} < in.rsf > out.rsf", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "numpy" in imports and "numba" not in imports and "scipy" not in imports


def test_cached_kernels_run_without_numba():
    write("in.rsf", gather())
    imports = shell(f"sfsteer {WORDS} < in.rsf > out.rsf", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "llvmlite" in imports and "numba" not in imports


def test_a_kernel_gets_the_room_that_it_needs():
    traces, spectrum = noise(3, 90_000), Spectrum.banded(90_000, DT, 90_000, 0, 99)
    with ThreadPoolExecutor(1) as fresh:
        found = fresh.submit(replace(spectrum, compiled=True).analyse, traces).result()
    assert error(found, spectrum.analyse(traces)) < 1e-5


@pytest.mark.parametrize("bell", [np.ones(3), np.ones(6, "f4")[::2], np.ones((1, 3), "f4")])
def test_a_kernel_refuses_an_array_that_it_would_misread(bell):
    with pytest.raises(TypeError, match="contiguous float32 array of 1 axes"):
        call("filters.along_rows", noise(1, 9), bell, noise(1, 9))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 processor")
def test_kernels_for_a_plain_processor_agree_and_are_cached_apart():
    write("in.rsf", gather())
    command = f"NUMBA_CACHE_DIR=cache sfradonaa {WORDS} interp=linear inv=n < in.rsf"
    shell(f"{command} > own.rsf; NUMBA_CPU_NAME=generic {command} > plain.rsf")
    assert error(read("plain.rsf"), read("own.rsf")) < 1e-5
    assert len(list(Path("cache").rglob("linear.*.kernel"))) == 2


def test_with_nowhere_to_cache_them_one_gather_does_not_wait_for_kernels():
    write("in.rsf", noise(100, 1000), d2=20)
    command = "sfradonaa parab=y x0=2000 np=150 p0=0 dp=0.002 aa=n < in.rsf"
    said = shell(f"{command} > a.rsf; NUMBA_CACHE_DIR=/dev/null {command} > b.rsf").stderr
    assert "compiling" not in said and 0 < error(read("a.rsf"), read("b.rsf")) < 1e-3


def copy_without_cache():
    shutil.copytree(
        Path(rsfradon.__file__).parent, "site/rsfradon", ignore=lambda *_: ["__pycache__"]
    )
    write("in.rsf", gather())
    program = f"{sys.executable} -c 'from rsfradon.cli.main import radonaa; radonaa()'"
    return f"NUMBA_CACHE_DIR= PYTHONPATH=site {program} {WORDS} interp=linear inv=n < in.rsf"


def test_first_runs_at_once_and_a_damaged_cache_do_no_harm():
    command = copy_without_cache()
    shell(f"for i in 1 2 3; do {command} > $i.rsf & done; wait")
    indexes = list(Path("site").rglob("*.kernel"))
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
    expected = rsfradon.radonaa(gather(), DT, offset=X, interp="linear", inv=False, **AXIS)
    assert error(read("out.rsf"), expected) == 0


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
    write("in.rsf", gather(), o2=100, d2=50)
    run = "sfradonaa curve=hyperbolic interp=linear inv=n np=5 p0=4e-4 dp=1e-5 < in.rsf > $i.rsf"
    said = shell(f"for i in 1 2 3; do NUMBA_CACHE_DIR=cache {run} & done; wait").stderr
    assert said.count("compiling kernels") == 1
    assert error(read("1.rsf"), read("3.rsf")) == 0


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/job", {"job/cpu.max": "250000 100000", "cpu.max": "max 100000"}, (3,)),
        ("3:cpu,cpuacct:/", {"cpu.cfs_quota_us": "50000", "cpu.cfs_period_us": "100000"}, (1,)),
        ("3:cpu,cpuacct:/", {"cpu.cfs_quota_us": "-1", "cpu.cfs_period_us": "100000"}, ()),
    ],
)
def test_a_containers_cpu_quota_is_read(tmp_path, groups, files, cores):
    (tmp_path / "membership").write_text(groups)
    for name, text in files.items():
        path = tmp_path / groups.split(":")[1] / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    assert cpu_quotas(tmp_path / "membership", tmp_path) == cores


def test_slurm_limits_the_cores(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert thread_count() == 1
