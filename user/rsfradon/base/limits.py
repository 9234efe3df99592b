"""What a container or a batch system allows this process."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import permutations
from pathlib import Path

_MEMBERSHIP, _ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def cgroup_limits(membership: Path = _MEMBERSHIP, root: Path = _ROOT) -> Iterator[int]:
    """Yield the memory limits of this process's control group, and of those above it."""
    for folder, is_version_1 in _folders("memory", membership, root):
        with suppress(OSError, ValueError):
            yield int(
                (folder / ("memory.limit_in_bytes" if is_version_1 else "memory.max")).read_text()
            )


@cache
def cpu_quotas(membership: Path = _MEMBERSHIP, root: Path = _ROOT) -> tuple[int, ...]:
    """Return the same for processor time, in whole cores."""
    quotas = []
    for folder, is_version_1 in _folders("cpu", membership, root):
        names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if is_version_1 else ("cpu.max",)
        with suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = " ".join((folder / name).read_text() for name in names).split()
            quotas.append(math.ceil(int(quota) / int(period)))
    return tuple(quota for quota in quotas if quota > 0)


def asked_cores() -> list[int]:
    """Return the numbers of cores that the environment names."""
    texts = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"))
    firsts = (text.split(",")[0].strip() for text in texts)
    return [int(text) for text in firsts if text.isdecimal() and int(text) > 0]


def _folders(controller: str, membership: Path, root: Path) -> Iterator[tuple[Path, bool]]:
    """Yield the folders of our group and those above it, and whether each is of version 1."""
    groups = {"": "/"}
    with suppress(OSError, ValueError):
        groups |= dict(line.split(":", 2)[1:] for line in membership.read_text().splitlines())
    for controllers, group in groups.items():
        if not controllers or controller in controllers.split(","):
            # Controllers that share a mount may be listed in another order than its name has.
            for order in permutations(controllers.split(",")):
                for folder in (Path(group), *Path(group).parents):
                    yield root / ",".join(order) / folder.relative_to("/"), bool(controllers)
