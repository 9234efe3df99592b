"""The processes of an MPI job. Without mpiexec, a job of one."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from ...base.errors import RadonError, log
from ...base.threads import thread_count

Value = TypeVar("Value")


# How launchers tell a task the size of its job, and its own number.
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS")
_NUMBERS = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID")
_FAILED = "this rank has failed"


def _tasks_launched() -> int:
    """Return the least number of tasks that were launched.

    A batch script has SLURM_NTASKS too, but runs once.
    """
    step = os.environ.get("SLURM_STEP_ID") or os.environ.get("SLURM_STEPID") or ""
    in_step = step.isdecimal() and int(step) < 2**31
    sizes = (*_SIZES, "SLURM_NTASKS") if in_step else _SIZES
    for names, more in ((sizes, 0), (_NUMBERS, 1)):
        for name in names:
            if os.environ.get(name, "").isdecimal():
                return int(os.environ[name]) + more
    return 1


class Ranks:
    """The ranks of a job can do work once for all, and fail together."""

    def __init__(self, may_use_mpi: bool) -> None:
        self.rank, self.size = 0, 1
        self._world: Any = None
        tasks = _tasks_launched()
        if not may_use_mpi or os.environ.get("RSFRADON_ALONE"):
            return
        if tasks > 1 or "PMIX_RANK" in os.environ:
            try:
                from mpi4py import MPI
            except (ImportError, RuntimeError):
                if tasks == 1:
                    return
                raise RadonError(
                    "several tasks need mpi4py: install rsfradon's mpi extra"
                ) from None
            self._world = MPI.COMM_WORLD
            self.rank, self.size = self._world.rank, self._world.size
            if self.size < tasks:
                raise RadonError(
                    f"{tasks} tasks were started, but MPI does not join them; use srun --mpi=pmix "
                    "or --mpi=pmi2, or the mpiexec of the MPI that mpi4py was built for"
                )
            self._share_cores()

    @property
    def uses_mpi(self) -> bool:
        return self._world is not None

    def once(self, work: Callable[[], Value]) -> Value:
        """Return the first rank's result to all. Call it within `collectively`."""
        results = self.gather(None if self.rank else work())
        if any(isinstance(result, str) and result == _FAILED for result in results):
            self._wait_to_be_ended()
        return cast(Value, results[0])

    def gather(self, value: Value) -> list[Value]:
        """Return every rank's value. All wait here for all."""
        return [value] if self._world is None else list(self._world.allgather(value))

    @contextmanager
    def collectively(self) -> Iterator[None]:
        """Do work that all ranks do alike. Only the first logs. If one fails, all do."""
        level, failure = log.level, None
        log.setLevel(logging.ERROR if self.rank else level)
        try:
            yield
        except (RadonError, OSError) as error:
            failure = error
        finally:
            log.setLevel(level)
        said = self.gather(_FAILED if failure else None)
        failed = [isinstance(one, str) and one == _FAILED for one in said]
        if failure and failed.index(True) == self.rank:
            raise failure
        if any(failed):
            self._wait_to_be_ended()

    def _wait_to_be_ended(self) -> None:
        """Wait for the launcher to end this rank, once the first that failed has said why."""
        self.gather(None)

    def _share_cores(self) -> None:
        """Divide the cores among the ranks that may run on them."""
        if "OMP_NUM_THREADS" not in os.environ:
            cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else {0}
            host = os.uname().nodename
            rivals = sum(h == host and bool(c & cores) for h, c in self.gather((host, cores)))
            os.environ["OMP_NUM_THREADS"] = str(thread_count(sharers=rivals))
