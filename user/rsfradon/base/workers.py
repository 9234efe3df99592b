"""Worker processes, since threads would wait for each other in Python.

The programs fork theirs, which then have the job as it was planned, open files and all. The
library must not fork its caller, so it starts fresh interpreters and sends them the work. All else
is the same: a thread hands each item to an idle worker, and does it itself if there is none.
"""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Generic, NoReturn, TypeVar

from .errors import RadonError
from .threads import serial_blas, thread_count, threaded_map

Item = TypeVar("Item")
Result = TypeVar("Result")
# A fresh interpreter takes half a second to start. It is wanted if less than this share of the
# items is done after so many seconds.
_SHARE_DONE, _SECONDS = 0.1, 0.1
_LOST = OSError, EOFError, ValueError, pickle.PickleError


def worker_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    count: int,
    expected: int = 0,
    forks: bool = False,
) -> Generator[Result, None, None]:
    """Map in order, `count` items at a time. Items and results are pickled.

    Without `forks`, processes are started only for enough `expected` items, and `work` is pickled.
    """
    pool = _Pool(work)
    try:
        if forks and count > 1:
            pool.fork(count)
        elif 0 < 2 * (count - 1) < expected - 2:
            pool.spawn_soon(count - 1, expected)
        yield from threaded_map(pool.do, items, count)
    finally:
        pool.end()


class _Worker:
    """A worker answers each pickled item with its result, or with the error that it raised."""

    def __init__(
        self, pid: int, requests: IO[bytes], answers: IO[bytes], wait: Callable[[], int]
    ) -> None:
        self._pid, self._wait, self.pipes = pid, wait, (requests, answers)
        self._status: int | None = None
        self._lock = threading.Lock()

    def ask(self, item: object) -> Any:
        try:
            _send(item, self.pipes[0])
            result, error = pickle.load(self.pipes[1])
        except _LOST:
            raise RadonError(f"a worker process was ended by {_cause(self.end())}") from None
        if error:
            raise error
        return result

    def end(self) -> int:
        """End the process, and return its status. One that has died keeps its own."""
        with self._lock:
            if self._status is None:
                with suppress(OSError):
                    os.kill(self._pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                self._status = self._wait()
                for pipe in self.pipes:
                    with suppress(OSError):
                        pipe.close()
            return self._status


class _Pool(Generic[Item, Result]):
    def __init__(self, work: Callable[[Item], Result]) -> None:
        self._work, self._done, self._is_over = work, 0, False
        self._started: list[_Worker] = []
        self._idle, self._lock = SimpleQueue[_Worker](), threading.Lock()
        self._lifeline: tuple[int, ...] = ()

    def do(self, item: Item) -> Result:
        try:
            worker = self._idle.get_nowait()
        except Empty:
            result = self._work(item)
        else:
            try:
                result = worker.ask(item)
            finally:
                self._idle.put(worker)
        self._done += 1
        return result

    def end(self) -> None:
        with self._lock:
            self._is_over = True
        for worker in self._started:
            worker.end()
        for descriptor in self._lifeline:
            os.close(descriptor)

    def fork(self, count: int) -> None:
        stops = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
        # Nothing is sent on this pipe. The workers see it close when we end, however that happens.
        self._lifeline = os.pipe()
        # A signal must not reach a new worker before it has dropped our handlers.
        signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        try:
            for _ in range(count):
                self._started.append(worker := self._forked(stops, max(1, thread_count() // count)))
                self._idle.put(worker)
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)

    def spawn_soon(self, count: int, expected: int) -> None:
        # Where Python is embedded, sys.executable may be the application itself.
        if Path(sys.executable or "").name.startswith("python"):
            timer = threading.Timer(
                _SECONDS, self._spawn, (pickle.dumps(self._work), count, expected)
            )
            timer.daemon = True
            timer.start()

    def _forked(self, stops: tuple[signal.Signals, ...], threads: int) -> _Worker:
        requests, answers = os.pipe(), os.pipe()
        if pid := os.fork():
            os.close(requests[0])
            os.close(answers[1])
            pipes = os.fdopen(requests[1], "wb"), os.fdopen(answers[0], "rb")
            return _Worker(pid, *pipes, lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
        # Ctrl-C reaches every process of the job, and the parent alone answers it.
        for number in stops:
            signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
        os.close(self._lifeline[1])
        os.environ["OMP_NUM_THREADS"] = str(threads)
        threading.Thread(target=_end_with_parent, args=self._lifeline[:1], daemon=True).start()
        _serve(self._work, os.fdopen(requests[0], "rb"), os.fdopen(answers[1], "wb"))

    def _spawn(self, work: bytes, count: int, expected: int) -> None:
        """Start fresh interpreters, unless the threads will soon be done. Any may fail to start."""
        from subprocess import DEVNULL, PIPE, Popen

        root = Path(__file__).parents[2]
        command = [sys.executable, "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        environment["PYTHONPATH"] = os.pathsep.join(map(str, [root, *sys.path]))
        with self._lock, suppress(OSError):
            for _ in range(0 if self._is_over or self._done > _SHARE_DONE * expected else count):
                child = Popen(command, -1, None, PIPE, PIPE, DEVNULL, cwd=root, env=environment)
                assert child.stdin and child.stdout
                self._started.append(_Worker(child.pid, child.stdin, child.stdout, child.wait))
        for worker in self._started:
            with suppress(RadonError):
                worker.ask(work)
                self._idle.put(worker)


def serve() -> NoReturn:
    """Be a fresh worker: take the work from standard input, and say that it has come."""
    work = pickle.loads(pickle.load(sys.stdin.buffer))
    _send((None, None), sys.stdout.buffer)
    _serve(work, sys.stdin.buffer, sys.stdout.buffer)


def _serve(work: Callable[[Item], object], requests: IO[bytes], answers: IO[bytes]) -> NoReturn:
    try:
        with serial_blas:
            while True:
                _send(_answer(work, pickle.load(requests)), answers)
    finally:
        os._exit(1)


def _answer(work: Callable[[Item], object], item: Item) -> tuple[object, Exception | None]:
    try:
        return work(item), None
    except Exception as error:
        if os.environ.get("RSFRADON_DEBUG"):
            import traceback

            traceback.print_exc()
        return None, error


def _send(value: object, pipe: IO[bytes]) -> None:
    pickle.dump(value, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _cause(status: int) -> str:
    if status >= 0:
        return f"status {status}"
    name = signal.Signals(-status).name
    return name + ("; if memory ran out, give a smaller memsize=" if name == "SIGKILL" else "")


def _end_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(1)
