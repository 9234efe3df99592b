"""The memory budget."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..base.errors import Message, RadonError, Text
from ..base.threads import thread_count

MB = 2**20
# The default budget, and what it grows by with each core beyond two.
_DEFAULT, _PER_CORE = 900 * MB, 450 * MB
# What Python and the libraries take before any array, and what each worker adds to that.
_PYTHON, _NUMBA, WORKER_BYTES = 50 * MB, 150 * MB, 60 * MB


class Budget:
    """A budget that the user set is a limit. The default yields to one large gather."""

    def __init__(self, memsize: int | None) -> None:
        self._origin: Text = Message("{memsize}{}", memsize)
        if memsize is None and (text := os.environ.get("RSFMEMSIZE", "").strip()):
            if not text.isdecimal() or int(text) < 1:
                raise RadonError(f"RSFMEMSIZE={text}: expected a whole number of MB")
            memsize, self._origin = int(text), f"RSFMEMSIZE={text}"
        self._given = memsize and memsize * MB

    @property
    def affords_numba(self) -> bool:
        return self._total() > 1.25 * (_PYTHON + _NUMBA)

    def for_arrays(self, with_numba: bool, is_small: bool = False) -> int:
        """Return the bytes that arrays may take. A small job need not ask the machine."""
        total = self._given or _DEFAULT if is_small else self._total()
        return max(total - _PYTHON - with_numba * _NUMBA, 0)

    def require(self, needed: float, advice: Text) -> None:
        """Refuse, before anything is allocated, a gather that cannot fit."""
        size = f"one gather needs about {needed / MB:,.0f} MB of memory"
        if needed > _PYTHON and needed > machine_bytes():
            raise RadonError(
                Message("{}, and there are {:,} MB; {}", size, machine_bytes() // MB, advice)
            )
        if self._given and needed > self._given:
            raise RadonError(
                Message("{}, more than {}; raise it, or {}", size, self._origin, advice)
            )

    def _total(self) -> int:
        default = max(_DEFAULT, min(_PER_CORE * thread_count(), machine_bytes() // 2))
        return min(self._given or default, machine_bytes())


@cache
def machine_bytes() -> int:
    """Return the physical memory, or less under a shell's or a container's limit."""
    import psutil

    limits = [psutil.virtual_memory().total]
    if psutil.LINUX:
        limits += [psutil.Process().rlimit(psutil.RLIMIT_AS)[0], *cgroup_limits()]
    return int(min(limit for limit in limits if limit > 0))


def cgroup_limits(
    membership: Path = Path("/proc/self/cgroup"), root: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """Yield the memory limits of this process's control groups, which psutil does not read."""
    lines = membership.read_text().splitlines() if membership.exists() else []
    groups = dict(line.split(":", 2)[1:] for line in lines)
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        group = Path(groups.get(controller, "/").lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):
                yield int((root / controller / folder / name).read_text())
