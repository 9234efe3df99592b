"""Named files, real MPI ranks, and resuming."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from support import (
    PROGRAMS,
    WORDS,
    X,
    environment,
    error,
    line,
    needs_mpi,
    read,
    records,
    refusal,
    shell,
    survey,
    write,
    write_segy,
)

FILES = "--input=in.rsf --output=out.rsf"


def write_survey(count):
    random = np.random.default_rng(0)
    write("in.rsf", line(count))
    write("x.rsf", X + random.uniform(-20, 20, (count, 20)))
    write("mask.rsf", random.random((count, 31, 200)))
    return f"{WORDS} offset=x.rsf mask=mask.rsf result=signal"


@needs_mpi
@pytest.mark.parametrize("program", PROGRAMS)
def test_ranks_give_the_serial_result(program):
    words = write_survey(7)
    side = {"sfsteer": "wout", "sfdrt": "cond"}.get(program)
    serial, parallel = (f"{side}={name}" if side else "" for name in ("a.rsf", "b.rsf"))
    shell(f"{program} {words} {serial} < in.rsf > serial.rsf")
    for ranks, budget in ((2, 900), (3, 25)):
        shell(f"mpiexec -n {ranks} {program} {words} {parallel} memsize={budget} {FILES}")
        assert error(read("out.rsf"), read("serial.rsf")) < 1e-5
        assert not side or error(read("b.rsf"), read("a.rsf")) < 1e-5
    assert not [*Path().glob("*.progress"), *Path().glob("*.partial")]


@needs_mpi
def test_more_ranks_than_gathers_and_one_voice_for_errors():
    write("in.rsf", line(1))
    done = shell(f"mpiexec -n 3 sfradonaa parab=y {FILES}; sfradonaa parab=y < in.rsf > one.rsf")
    assert error(read("out.rsf"), read("one.rsf")) < 1e-6 and done.stderr.count("p axis") == 2
    failed = shell(f"mpiexec -n 3 sfradonaa np=0 {FILES}", check=False)
    assert failed.returncode and failed.stderr.count("np=0") == 1


def finished():
    ledger = Path("out.rsf.progress")
    entries = ledger.read_bytes()[65:] if ledger.exists() else b""
    return np.frombuffer(entries, "<i8").reshape(-1, 3).any(axis=1)


def pid_of_rank_1():
    for process in Path("/proc").glob("[0-9]*"):
        try:
            ours = (process / "cwd").resolve() == Path.cwd()
            if ours and b"PMI_RANK=1" in (process / "environ").read_bytes().split(b"\0"):
                return int(process.name)
        except OSError:
            continue
    raise AssertionError("rank 1 is not running")


@needs_mpi
@pytest.mark.skipif(not Path("/proc/self").exists(), reason="finding a rank needs /proc")
def test_a_killed_rank_fails_the_job_and_resume_does_only_the_rest():
    command = f"sfradonsparse {write_survey(40)}"
    shell(f"{command} < in.rsf > serial.rsf; cp serial.rsf out.rsf")
    job = subprocess.Popen(f"mpiexec -n 2 {command} {FILES}".split(), env=environment())
    while job.poll() is None and not finished().any():
        time.sleep(0.005)
    os.kill(pid_of_rank_1(), signal.SIGKILL)
    assert job.wait(120) != 0 and Path("out.rsf").read_bytes() == Path("serial.rsf").read_bytes()
    done = finished()
    assert 0 < done.sum() < 40
    resumed = shell(f"mpiexec -n 3 {command} {FILES} resume=y verb=y").stderr
    assert abs(read("out.rsf") - read("serial.rsf")).max() < 1e-4
    assert f"{40 - done.sum()} of 40 gathers are left" in resumed
    again = {int(number) - 1 for number in re.findall(r"gather (\d+) of 40", resumed)}
    assert again == set(np.flatnonzero(~done))


def test_resume_works_alone_and_refuses_another_job():
    write("in.rsf", line(60))
    command = f"sfradonaa {WORDS} inv=n {FILES} resume=y"
    refusal(f"ulimit -f 1000; {command}")
    assert 0 < finished().sum() < 60
    assert "cannot resume" in refusal(f"{command} fmax=50")
    shell(f"{command}; sfradonaa {WORDS} inv=n < in.rsf > whole.rsf")
    assert error(read("out.rsf"), read("whole.rsf")) < 1e-6


@needs_mpi
@pytest.mark.parametrize("kind", ["su", "sgy"])
@pytest.mark.parametrize("result", ["signal", "model"])
@pytest.mark.long
def test_ranks_and_resuming_work_on_trace_files(kind, result):
    traces, headers = survey([20, 1, 33, 7, 20, 2, 20] * 20)
    records(traces, headers).tofile("in.su")
    write_segy("in.sgy", traces, headers)
    command = f"sfsteer {WORDS} pcut=0.04 result={result} --input=in.{kind}"
    shell(f"{command} > serial; mpiexec -n 3 {command} --output=ranks qc=qc.png")
    refusal(f"ulimit -f 1500; {command} --output=resumed")
    assert not Path("resumed").exists()
    assert " gathers are left" in shell(f"{command} --output=resumed resume=y").stderr
    assert Path("ranks").read_bytes() == Path("resumed").read_bytes() == Path("serial").read_bytes()
    assert Path("qc.png").exists() and not list(Path().glob("*.lock"))


def test_a_second_process_cannot_write_the_same_output():
    write("in.rsf", line(9))
    command, given = f"sfradonaa {WORDS} aa=n --output=out.rsf", Path("in.rsf").read_bytes()
    with subprocess.Popen(command.split(), stdin=subprocess.PIPE, env=environment()) as first:
        first.stdin.write(given[:-8])
        first.stdin.flush()
        while first.poll() is None and not Path("out.rsf.progress").exists():
            time.sleep(0.01)
        assert "another process is writing" in refusal(f"{command} --input=in.rsf")
        first.stdin.write(given[-8:])
    shell(f"sfradonaa {WORDS} aa=n < in.rsf > alone.rsf")
    assert first.returncode == 0 and error(read("out.rsf"), read("alone.rsf")) < 1e-6


@needs_mpi
@pytest.mark.parametrize(
    "launcher",
    ["SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0", "SLURM_PROCID=1", "OMPI_COMM_WORLD_SIZE=2"],
)
def test_tasks_that_mpi_does_not_join_are_refused(launcher):
    write("in.rsf", line(2))
    assert "MPI does not join them" in refusal(f"{launcher} sfradonaa {WORDS} {FILES}")
    assert not Path("out.rsf").exists()
    shell(f"SLURM_NTASKS=4 SLURM_PROCID=0 sfradonaa {WORDS} {FILES}")
    shell(f"RSFRADON_ALONE=1 {launcher} sfradonaa {WORDS} {FILES}")
