"""The memory budget, and how many gathers fit in it."""

import os

from ..base.errors import RadonError
from ..base.limits import cgroup_limits
from ..base.portable import address_space, physical_memory
from ..base.threads import thread_count

MB = 2**20
# The default budget, and what it grows by with each core beyond two.
DEFAULT_MB, _MB_PER_CORE = 900, 450
# What Python and the libraries take before any array, and what each worker adds to that.
_PYTHON, _NUMBA, WORKER_BYTES = 50 * MB, 150 * MB, 60 * MB


class Budget:
    """A budget that the user set is a limit. The default yields to one large gather."""

    def __init__(self, memsize: int | None) -> None:
        self.machine = machine_bytes()
        self.origin = f"memsize={memsize}"
        if memsize is None and (text := os.environ.get("RSFMEMSIZE", "").strip()):
            if not text.isdecimal() or int(text) < 1:
                raise RadonError(f"RSFMEMSIZE={text}: expected a whole number of MB")
            memsize, self.origin = int(text), f"RSFMEMSIZE={text}"
        self.is_set = memsize is not None
        default = max(DEFAULT_MB * MB, min(_MB_PER_CORE * thread_count() * MB, self.machine // 2))
        self.total = min(memsize * MB if memsize else default, self.machine)
        self.affords_numba = self.total > 1.25 * (_PYTHON + _NUMBA)

    def for_arrays(self, with_numba: bool) -> int:
        return max(self.total - _PYTHON - with_numba * _NUMBA, 0)

    def require(self, needed: float, advice: str) -> None:
        """Refuse, before anything is allocated, a gather that cannot fit."""
        size = f"one gather needs about {needed / MB:,.0f} MB of memory"
        if needed > self.machine:
            raise RadonError(f"{size}, and there are {self.machine // MB:,} MB; {advice}")
        if self.is_set and needed > self.total:
            raise RadonError(f"{size}, more than {self.origin}; raise it, or {advice}")


def machine_bytes() -> int:
    """Return the physical memory, or less under a container's or a shell's limit."""
    limits = physical_memory(), address_space()
    return min(limit for limit in [*limits, *cgroup_limits()] if limit > 0)
