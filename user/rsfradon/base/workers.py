"""Worker processes for the programs. Threads would wait for each other in Python.

The workers are forked, so they have the job as it was planned. The library never starts any.
"""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar, cast

from .errors import RadonError
from .threads import thread_count

Item = TypeVar("Item")
Result = TypeVar("Result")

_STOPS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_END = object()


def forked_map(
    work: Callable[[Item], Result], items: Iterable[Item], count: int, waiting: int
) -> Generator[Result, None, None]:
    """Map in order over `count` processes, which share the cores. Items and results are pickled.

    At most `waiting` results wait for an earlier one.
    An item's exception, or that of the iterable, is raised after the results before it.
    """
    with _workers(work, count) as workers:
        idle, busy = deque(workers), dict[Connection, int]()
        answers: dict[int, tuple[Result, BaseException | None]] = {}
        source, sent, given = _guarded(items), 0, 0
        upcoming = next(source)
        while upcoming is not _END or given < sent:
            if upcoming is not _END and idle and sent < given + count + waiting:
                if isinstance(upcoming, Exception):
                    answers[sent] = cast(Result, None), upcoming
                else:
                    busy[worker := idle.popleft()] = sent
                    with _alive(workers[worker]):
                        worker.send(upcoming)
                sent, upcoming = sent + 1, next(source)
            elif given in answers:
                result, error = answers.pop(given)
                if error:
                    raise error
                given += 1
                yield result
            else:
                # An idle worker is heard only if it has died.
                for worker in cast(list[Connection], wait(list(workers))):
                    with _alive(workers[worker]):
                        answers[busy.pop(worker, -1)] = worker.recv()
                    idle.append(worker)


def _guarded(items: Iterable[object]) -> Iterator[object]:
    """Yield the items, then the exception that ended them if one did, and then _END."""
    try:
        yield from items
    except Exception as error:
        yield error
    yield _END


@contextmanager
def _alive(process: BaseProcess) -> Iterator[None]:
    """Turn a broken connection into one line on how its worker ended."""
    try:
        yield
    except (EOFError, OSError):
        process.join(5)
        status = process.exitcode or 0
        cause = signal.Signals(-status).name if status < 0 else f"status {status}"
        hint = "; if memory ran out, give a smaller memsize=" if status == -signal.SIGKILL else ""
        raise RadonError(f"a worker process was ended by {cause}{hint}") from None


@contextmanager
def _workers(work: Callable[[Item], object], count: int) -> Iterator[dict[Connection, BaseProcess]]:
    """Give so many forked workers by their connections, and end them afterwards."""
    context, threads = get_context("fork"), max(1, thread_count() // count)
    workers: dict[Connection, BaseProcess] = {}
    # Nothing is sent on this pipe. The workers see it close when we end, however that happens.
    lifeline, held = context.Pipe(duplex=False)
    try:
        # A signal must not reach a new worker before it has dropped our handlers.
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
        try:
            for _ in range(count):
                ours, theirs = context.Pipe()
                arguments = work, theirs, lifeline, [held, ours, *workers], threads
                process = context.Process(target=_serve, args=arguments, daemon=True)
                process.start()
                workers[ours] = process
                theirs.close()
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
        yield workers
    finally:
        for worker in workers.values():
            worker.kill()
        for connection, worker in workers.items():
            worker.join()
            connection.close()
        held.close()
        lifeline.close()


def _serve(
    work: Callable[[Item], object],
    connection: Connection,
    lifeline: Connection,
    not_ours: list[Connection],
    threads: int,
) -> None:
    """Answer each item that comes on the connection. This is all that a worker does."""
    # Ctrl-C reaches every process of the job, and the parent alone answers it.
    for number in _STOPS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    for other in not_ours:
        other.close()
    os.environ["OMP_NUM_THREADS"] = str(threads)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            connection.send(_answer(work, connection.recv()))
    os._exit(1)


def _answer(work: Callable[[Item], object], item: Item) -> tuple[object, Exception | None]:
    try:
        return work(item), None
    except Exception as error:
        if os.environ.get("RSFRADON_DEBUG"):
            import traceback

            traceback.print_exc()
        return None, error


def _end_with_parent(lifeline: Connection) -> None:
    wait([lifeline])
    os._exit(1)
