"""Worker processes, and the kernels while they compile."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon.base.threads import thread_count
from support import (
    AXIS,
    DT,
    WORDS,
    X,
    environment,
    error,
    line,
    read,
    records,
    shell,
    small_gather,
    survey,
    write,
)

needs_two_cores = pytest.mark.skipif(thread_count() < 2, reason="there is one core")
needs_proc = pytest.mark.skipif(not Path("/proc/self").exists(), reason="there is no /proc")
LINEAR = f"{WORDS} interp=linear inv=n < in.rsf"


@pytest.mark.parametrize("program", ["sfradonaa", "sfsteer", "sfradonsparse"])
def test_workers_give_the_serial_result_from_files_and_pipes(program):
    records(*survey([20, 7, 33, 20] * 8)).tofile("in.su")
    command = f"{program} parab=y x0=2000 pcut=0.04 result=signal"
    alone = shell(f"{command} < in.su > serial", OMP_NUM_THREADS="1").stderr
    shared = shell(f"{command} --input=in.su --output=files").stderr
    shell(f"cat in.su | {command} | cat > pipes; cat in.su | OMP_NUM_THREADS=1 {command} > piped")
    assert Path("files").read_bytes() == Path("serial").read_bytes() and shared == alone
    assert Path("pipes").read_bytes() == Path("piped").read_bytes()


def started_with_workers():
    write("in.rsf", line(400))
    command = f"sfradonsparse {WORDS} --input=in.rsf --output=out.rsf".split()
    job = subprocess.Popen(
        command,
        env=environment(),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    children = Path(f"/proc/{job.pid}/task/{job.pid}/children")
    while job.poll() is None and len(workers := children.read_text().split()) < 2:
        time.sleep(0.01)
    return job, [int(one) for one in workers]


@needs_two_cores
@needs_proc
def test_a_killed_worker_ends_the_run_with_one_line():
    job, workers = started_with_workers()
    os.kill(workers[0], signal.SIGKILL)
    (said,) = job.communicate(timeout=60)[1].splitlines()
    assert job.returncode == 1 and "worker" in said and not Path("out.rsf").exists()


@needs_two_cores
@needs_proc
def test_ctrl_c_leaves_no_process_behind():
    job, workers = started_with_workers()
    os.killpg(job.pid, signal.SIGINT)
    (said,) = job.communicate(timeout=60)[1].splitlines()
    assert job.returncode == 130 and "SIGINT" in said
    assert not any(Path(f"/proc/{one}").exists() for one in workers)


@needs_two_cores
@needs_proc
def test_no_worker_outlives_a_run_that_is_killed():
    job, workers = started_with_workers()
    job.kill()
    # The workers hold the other end of this pipe.
    job.communicate(timeout=60)
    time.sleep(0.2)
    for status in (Path(f"/proc/{one}/status") for one in workers):
        assert not status.exists() or "zombie" in status.read_text()


def test_the_library_does_not_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert rsfradon.steer(line(6), DT, offset=X, **AXIS).shape == (6, 31, 200)


@needs_two_cores
@pytest.mark.parametrize("executable", [sys.executable, "/bin/false"])
def test_a_long_line_in_the_library_is_the_same_with_helpers_or_without(executable, monkeypatch):
    data = np.tile(line(6), (10, 1, 1))
    monkeypatch.setattr(sys, "executable", executable)
    for name in ("_TRIAL_SECONDS", "_WORTH_PROCESSES_SECONDS"):
        monkeypatch.setattr(f"rsfradon.base.workers.{name}", 0)
    panels = rsfradon.radonsparse(data, DT, offset=X, **AXIS)
    assert np.array_equal(panels, np.tile(panels[:6], (10, 1, 1)))


@pytest.mark.long
def test_numba_disable_jit_is_no_error():
    write("in.rsf", small_gather())
    shell(f"sfradonaa {LINEAR} > a.rsf")
    shell(f"sfradonaa {LINEAR} > b.rsf", NUMBA_DISABLE_JIT="1", NUMBA_CACHE_DIR="cache")
    assert error(read("b.rsf"), read("a.rsf")) < 1e-6


FORK_WHILE_COMPILING = """
import os, threading, time
from rsfradon.kernels.native.loading import load
thread = threading.Thread(target=load, args=("shift.tabulate",))
thread.start()
time.sleep(0.5)
child = os.fork()
load("gridded.tabulate")
if not child:
    os._exit(0)
thread.join()
print(os.waitpid(child, 0)[1])
"""


@pytest.mark.long
def test_a_fork_during_compilation_hangs_neither_side():
    Path("fork.py").write_text(FORK_WHILE_COMPILING)
    assert shell(f"timeout 120 {sys.executable} fork.py", NUMBA_CACHE_DIR="cache").stdout == "0\n"


def test_one_command_readies_every_kernel():
    assert "kernels are ready" in shell("rsfradon-compile").stdout
