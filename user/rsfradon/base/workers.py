"""An ordered map over an executor, whose workers never outlive it.

Threads wait for each other in Python, so a long line needs processes. The programs fork theirs,
which then have the run as it was planned, open files and all. The library must not fork its
caller, so it starts fresh interpreters through joblib's loky, and sends them the work.
"""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from itertools import chain
from typing import Any, TypeVar

from .errors import Message, RadonError
from .threads import serial_blas, thread_count, thread_pool

Item = TypeVar("Item")
Result = TypeVar("Result")

# Fresh interpreters take about a second to start. They take over from threads that have worked
# for the first of these times, if the rest would take longer than the second.
_TRIAL_SECONDS, _WORTH_PROCESSES_SECONDS = 1.0, 4.0
# How often the parent and its workers look whether the other is still alive.
_POLL_SECONDS = 0.2
_KILLED = Message("a worker process was killed; if memory ran out, give a smaller {memsize}")
# In a worker process, this holds the function that it applies to each item.
_work: list[Callable[[Any], Any]] = []


def forked_map(
    work: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result, None, None]:
    """Map in order over forked processes. Items and results are pickled, but `work` is not."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    start = work, os.getpid(), max(1, thread_count() // workers)
    pool = ProcessPoolExecutor(workers, get_context("fork"), _start_forked_worker, start)
    # Ctrl-C reaches every process of the job, and the parent alone must answer it. The workers are
    # forked by the first submission, and keep SIGINT and SIGHUP blocked for good.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGHUP, signal.SIGTERM])
    try:
        pool.submit(int)
        processes = active_children()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for future in _submitted(pool, _do, items, workers):
            # The pool does not notice a worker that is killed while it sends its result.
            while wait([future], _POLL_SECONDS).not_done:
                if any(one.exitcode for one in processes):
                    raise BrokenExecutor
            yield future.result()
    except BrokenExecutor:
        raise RadonError(_KILLED) from None
    finally:
        for one in active_children():
            one.kill()
            one.join()
        pool.shutdown(wait=False)


def unforked_map(
    work: Callable[[Item], Result], items: Iterable[Item], workers: int, expected: int
) -> Generator[Result, None, None]:
    """Map in order over threads, and go on with fresh interpreters if much work is left.

    `expected` is about the number of items, or 0 if `work` cannot be pickled.
    """
    from multiprocessing import current_process

    from joblib.externals.loky import ProcessPoolExecutor

    began, items = time.monotonic(), iter(items)
    # Where Python is embedded, sys.executable may be the application itself.
    is_python = os.path.basename(sys.executable or "").startswith("python")
    expected *= is_python and not current_process().daemon

    def while_short() -> Iterator[Item]:
        for done, item in enumerate(items, 1):
            yield item
            spent = time.monotonic() - began
            if spent > _TRIAL_SECONDS and spent * (expected / done - 1) > _WORTH_PROCESSES_SECONDS:
                return

    threads = thread_pool(workers)
    try:
        futures = _submitted(threads, work, while_short(), workers)
        yield from (future.result() for future in futures)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
    for item in items:
        start, serial = (work, os.getpid(), 1), {"OPENBLAS_NUM_THREADS": "1"}
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=start, env=serial)
        try:
            futures = _submitted(pool, _do, chain([item], items), workers)
            yield from (future.result() for future in futures)
        except BrokenExecutor:
            raise RadonError(_KILLED) from None
        finally:
            pool.shutdown(kill_workers=True)


def _submitted(
    pool: Executor, work: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Iterator[Future[Result]]:
    """Yield each item's future in order, with two more items under way for each worker."""
    running = deque[Future[Result]]()
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > 2 * workers:
                yield running.popleft()
    except Exception:
        # What came before a bad item is still worth having.
        yield from running
        raise
    yield from running


def _start_worker(work: Callable[[Any], Any], parent: int, threads: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()
    os.environ["OMP_NUM_THREADS"] = str(threads)
    _work.append(work)


def _start_forked_worker(work: Callable[[Any], Any], parent: int, threads: int) -> None:
    """Start a worker, and accept SIGTERM only once the parent's handler for it is gone."""
    _start_worker(work, parent, threads)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])


def _do(item: Any) -> Any:
    with serial_blas:
        return _work[-1](item)
