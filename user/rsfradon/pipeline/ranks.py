"""The processes of an MPI job. Without mpiexec, a job of one."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ..base.errors import RadonError, log
from ..base.threads import thread_count

Value = TypeVar("Value")


def _launched_as_several() -> bool:
    for name in ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE"):
        if name in os.environ:
            return os.environ[name] != "1"
    return "PMIX_RANK" in os.environ


class Ranks:
    def __init__(self, may_use_mpi: bool) -> None:
        self.rank, self.size = 0, 1
        self._world: Any = None
        if may_use_mpi and _launched_as_several():
            try:
                from mpi4py import MPI
            except (ImportError, RuntimeError):
                raise RadonError("mpiexec needs mpi4py: install rsfradon's mpi extra") from None
            self._world = MPI.COMM_WORLD
            self.rank, self.size = self._world.rank, self._world.size
            if self.size == 1 and "PMIX_RANK" not in os.environ:
                raise RadonError("mpi4py was built for another MPI than this mpiexec")
            self._share_cores()

    def gather(self, value: Value) -> list[Value]:
        """Every rank's value. All wait here for all."""
        return [value] if self._world is None else list(self._world.allgather(value))

    @contextmanager
    def collectively(self) -> Iterator[None]:
        """Work that all ranks do alike: one speaks, and all fail if one does."""
        level, failure = log.level, None
        log.setLevel(logging.ERROR if self.rank else level)
        try:
            yield
        except (RadonError, OSError) as error:
            failure = error
        finally:
            log.setLevel(level)
        failed = self.gather(failure is not None)
        if failure and failed.index(True) == self.rank:
            raise failure
        if any(failed):
            # The first rank that failed says why and exits, and the launcher ends the rest.
            self.gather(None)

    def _share_cores(self) -> None:
        """Ranks that may run on the same cores divide them."""
        if "OMP_NUM_THREADS" not in os.environ:
            cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else {0}
            host = os.uname().nodename
            rivals = sum(h == host and bool(c & cores) for h, c in self.gather((host, cores)))
            os.environ["OMP_NUM_THREADS"] = str(max(1, thread_count() // rivals))
