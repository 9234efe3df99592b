"""Entry points: whatever goes wrong ends as one line and an exit status."""

import logging
import os
import signal
import sys
from collections.abc import Callable
from typing import NoReturn

from ..errors import RadonError, log
from ..parameters import PROGRAMS


class Interrupted(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


def _interrupt(number: int, _frame: object) -> NoReturn:
    raise Interrupted(number)


def guarded(name: str, work: Callable[[], None]) -> int:
    """Run `work`, and return the exit status."""
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{name}: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _interrupt)
    try:
        work()
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except Interrupted as stop:
        log.error("interrupted by %s", signal.Signals(stop.number).name)
        return 128 + stop.number
    except Exception as error:
        if os.environ.get("RSFRADON_DEBUG"):
            raise
        log.error("%s", " ".join(_cause(error).split("\n")))
        return 1
    return 0


def _cause(error: Exception) -> str:
    if isinstance(error, RadonError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; give a smaller memsize= or np="
    if isinstance(error, OSError):
        return f"{error.filename or 'cannot read or write'}: {error.strerror or error}"
    return f"internal error, {type(error).__name__}: {error} (RSFRADON_DEBUG=1 shows where)"


def main(name: str) -> NoReturn:
    program, arguments = PROGRAMS[name], sys.argv[1:]

    def work() -> None:
        if {"-h", "--help"} & set(arguments) or (not arguments and os.isatty(0)):
            from ..manual import terminal_page

            print(terminal_page(program), flush=True)
            return
        # Our own threads share out the work, so BLAS need not start any.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        from .run import run

        run(program, arguments)

    status = guarded(name, work)
    if status:
        # Do not wait for threads, or for MPI ranks that will never finish.
        sys.stderr.flush()
        os._exit(status)
    sys.exit(0)


def radonaa() -> NoReturn:
    main("sfradonaa")


def radonsparse() -> NoReturn:
    main("sfradonsparse")


def steer() -> NoReturn:
    main("sfsteer")


def drt() -> NoReturn:
    main("sfdrt")
