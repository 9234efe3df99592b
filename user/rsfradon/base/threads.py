"""One pool of threads, for the gathers of the library and for the parts of one large gather.

BLAS is held to one thread and the kernels are serial, so the pool alone decides
how many cores are busy.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from .limits import asked_cores, cpu_quotas
from .portable import at_fork

Item = TypeVar("Item")
Result = TypeVar("Result")

_local = threading.local()


def thread_count(sharers: int = 1) -> int:
    """Return the cores that this process may use: its affinity, within any limit it is set.

    So many `sharers` divide the affinity and the quota. What the environment asks is each one's.
    """
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return min([max(1, min([cores, *cpu_quotas()]) // sharers), *asked_cores()])


def free_threads() -> int:
    """Return the number of threads that a `parallel_map` from here would use."""
    if getattr(_local, "in_pool", False):
        return 1
    # Each FFT asks, and to look at the limits anew would cost a twentieth of a solve.
    return serial_blas.threads or thread_count()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, initializer=setattr, initargs=(_local, "in_pool", True))


# A forked child inherits the pool but none of its threads.
at_fork(after_in_child=_pool.cache_clear)


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


class _SerialBlas:
    """BLAS's thread count belongs to the process, so the last caller out restores it.

    Meanwhile, `threads` are the cores that our own pool may use.
    """

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock, self._callers, self._limits = threading.Lock(), 0, ExitStack()
        self.threads = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._limits.enter_context(_libraries().limit(limits=1, user_api="blas"))
                self.threads = thread_count()
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limits.close()
                self.threads = 0


serial_blas = _SerialBlas()
at_fork(after_in_child=serial_blas.reset)


def parallel_map(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map over the pool. Only the outermost call with several items fans out."""
    items = list(items)
    if len(items) < 2 or free_threads() < 2:
        return [work(item) for item in items]
    return list(_pool(thread_count()).map(work, items))


def blocks(count: int, size: int) -> list[slice]:
    """Cover range(count) with slices of at most `size`."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def partition(count: int, pieces: int = 1) -> list[slice]:
    """Cover range(count) with `pieces` slices for each free thread."""
    return blocks(count, max(1, -(-count // (free_threads() * pieces))))


def threaded_map(
    work: Callable[[Item], Result], items: Iterable[Item], count: int
) -> Iterator[Result]:
    """Map in order, `count` items at a time on a thread each. One alone may use all the threads."""
    if count < 2 or free_threads() < 2:
        yield from map(work, items)
        return
    running, source = deque[Future[Result]](), iter(items)
    try:
        while True:
            try:
                running.append(_pool(count).submit(work, next(source)))
            except StopIteration:
                break
            except Exception:
                # What came before a bad item is still worth having.
                while running:
                    yield running.popleft().result()
                raise
            # More than the threads, so that none waits for a slow item, or for the next to be read.
            if len(running) > 2 * count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()
