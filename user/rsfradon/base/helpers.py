"""Helper interpreters for the library, whose threads would wait for each other in Python.

The caller's process is not forked. A helper starts afresh, knows nothing of the caller's script,
and ends with the call. If none can start, or one dies, the threads do its work.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from .threads import serial_blas

Item = TypeVar("Item")
Result = TypeVar("Result")

# Helpers take half a second to start. They are wanted if less than this share of the work is
# done after so many seconds.
_SHARE_DONE, _SECONDS = 0.1, 0.1
_LOST = OSError, EOFError, ValueError, pickle.PickleError


class Helpers(Generic[Item, Result]):
    """The helpers are other interpreters that do a share of the work.

    Within its `with`, calling it does `work` on an idle helper, or else on the caller's thread.
    There will be so many `items`, and at most `count` helpers. All is pickled to go to them.
    """

    def __init__(self, work: Callable[[Item], Result], items: int, count: int) -> None:
        self._work, self._items, self._count, self._done = work, items, count, 0
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle = SimpleQueue[subprocess.Popen[bytes]]()
        self._lock, self._is_over = threading.Lock(), False
        self._timer = threading.Timer(_SECONDS, self._start)

    def __enter__(self) -> "Helpers[Item, Result]":
        # Where Python is embedded, sys.executable may be the application itself.
        is_python = Path(sys.executable or "").name.startswith("python")
        if is_python and 0 < 2 * self._count < self._items - 2:
            self._pickled = pickle.dumps(self._work)
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        with self._lock:
            self._is_over = True
        for helper in self._started:
            with suppress(OSError), helper:
                helper.kill()

    def __call__(self, item: Item) -> Result:
        answers: list[Result] = []
        with suppress(Empty, *_LOST):
            helper = self._idle.get_nowait()
            answers = _ask(helper, item)
            self._idle.put(helper)
        # What has raised in a helper is done again here, and raises with its own traceback.
        result = answers[0] if answers else self._work(item)
        self._done += 1
        return result

    def _start(self) -> None:
        """Start the helpers and send them the work, unless the threads will soon be done."""
        command = [sys.executable, "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        environment["PYTHONPATH"] = os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])
        with self._lock, suppress(OSError):
            if self._is_over or self._done > _SHARE_DONE * self._items:
                return
            for _ in range(self._count):
                self._started.append(
                    subprocess.Popen(
                        command,
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                        cwd=Path(__file__).parents[2],
                        env=environment,
                    )
                )
        for helper in self._started:
            with suppress(*_LOST):
                _ask(helper, self._pickled)
                self._idle.put(helper)


def _ask(helper: subprocess.Popen[bytes], item: object) -> list[Result]:
    assert helper.stdin and helper.stdout
    pickle.dump(item, helper.stdin, pickle.HIGHEST_PROTOCOL)
    helper.stdin.flush()
    answers: list[Result] = pickle.load(helper.stdout)
    return answers


def serve() -> None:
    """Take the work from standard input, and then answer each item with [result], or with []."""
    work, answers = pickle.loads(pickle.load(sys.stdin.buffer)), list[object]()
    with serial_blas:
        while True:
            pickle.dump(answers, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
            sys.stdout.buffer.flush()
            item, answers = pickle.load(sys.stdin.buffer), []
            with suppress(Exception):
                answers = [work(item)]
