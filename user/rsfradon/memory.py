"""The memory budget, and how many gathers fit in it."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from .errors import RadonError

MB = 2**20
DEFAULT_MB = 900
# What Python and the libraries take before any array.
_PYTHON, _NUMBA = 50 * MB, 150 * MB


class Budget:
    """A budget that the user set is a limit. The default yields to one large gather."""

    def __init__(self, memsize: int | None) -> None:
        self.origin = f"memsize={memsize}"
        if memsize is None and (text := os.environ.get("RSFMEMSIZE", "").strip()):
            if not text.isdecimal() or int(text) < 1:
                raise RadonError(f"RSFMEMSIZE={text}: expected a whole number of MB")
            memsize, self.origin = int(text), f"RSFMEMSIZE={text}"
        self.is_set = memsize is not None
        self.total = min((memsize or DEFAULT_MB) * MB, machine_bytes())
        self.affords_numba = self.total > 1.25 * (_PYTHON + _NUMBA)

    def for_arrays(self, with_numba: bool) -> int:
        return max(self.total - _PYTHON - with_numba * _NUMBA, 0)

    def require(self, needed: float, advice: str) -> None:
        """Refuse, before anything is allocated, a gather that cannot fit."""
        size = f"one gather needs about {needed / MB:,.0f} MB of memory"
        if needed > machine_bytes():
            raise RadonError(f"{size}, and there are {machine_bytes() // MB:,} MB; {advice}")
        if self.is_set and needed > self.total:
            raise RadonError(f"{size}, more than {self.origin}; raise it, or {advice}")


def machine_bytes() -> int:
    """Physical memory, or less under a container's or a shell's limit."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limit for limit in limits if limit > 0)
