"""One pool of threads, for the parts of one large gather.

BLAS is held to one thread and the kernels are serial, so the pool alone decides
how many cores are busy.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_local = threading.local()
# Windows cannot fork, and needs no such hooks.
at_fork: Callable[..., None] = getattr(os, "register_at_fork", lambda **hooks: None)


@cache
def _usable_cores() -> int:
    """Return the cores within this process's CPU affinity and its container's quota."""
    from joblib import cpu_count

    return int(cpu_count())


def thread_count(sharers: int = 1) -> int:
    """Return the number of cores that this process may use.

    `sharers` is the number of processes that divide the machine's cores. OMP_NUM_THREADS and
    SLURM_CPUS_PER_TASK limit each of them.
    """
    texts = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"))
    firsts = (text.split(",")[0].strip() for text in texts)
    asked = [int(text) for text in firsts if text.isdecimal() and int(text) > 0]
    return min([max(1, _usable_cores() // sharers), *asked])


def free_threads() -> int:
    """Return the number of threads that a `parallel_map` from here would use."""
    return 1 if getattr(_local, "is_serial", False) else thread_count()


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep every `parallel_map` within this block on the calling thread."""
    before, _local.is_serial = getattr(_local, "is_serial", False), True
    try:
        yield
    finally:
        _local.is_serial = before


def thread_pool(threads: int) -> ThreadPoolExecutor:
    """Return a pool whose threads do not fan out any further."""
    return ThreadPoolExecutor(threads, initializer=setattr, initargs=(_local, "is_serial", True))


_shared_pool, _libraries = cache(thread_pool), cache(ThreadpoolController)


class _SerialBlas:
    """BLAS's thread count belongs to the process, so the last caller out restores it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock, self._callers, self._limits = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._limits.enter_context(_libraries().limit(limits=1, user_api="blas"))
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limits.close()


serial_blas = _SerialBlas()
# A forked child inherits the pool and the lock, but none of the threads that use them.
at_fork(after_in_child=_shared_pool.cache_clear)
at_fork(after_in_child=serial_blas.reset)


def parallel_map(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map over the pool. Only the outermost call with several items fans out."""
    items = list(items)
    if len(items) < 2 or (threads := free_threads()) < 2:
        return [work(item) for item in items]
    return list(_shared_pool(threads).map(work, items))


def blocks(count: int, size: int) -> list[slice]:
    """Cover range(count) with slices of at most `size`."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def partition(count: int, pieces: int = 1) -> list[slice]:
    """Cover range(count) with `pieces` slices for each free thread."""
    return blocks(count, max(1, -(-count // (free_threads() * pieces))))
