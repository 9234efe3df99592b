"""Entry points: whatever goes wrong ends as one line and an exit status."""

import gc
import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import NoReturn

from .. import __version__
from ..base.errors import RadonError, log


def _on_signals(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)


def _interrupt(number: int, _frame: object) -> NoReturn:
    _on_signals(signal.SIG_DFL)
    raise KeyboardInterrupt(number)


def guarded(name: str, work: Callable[[], None]) -> int:
    """Run `work`, and return the exit status."""
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{name}: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    # An overflow is reported once, when the result is checked.
    warnings.simplefilter("ignore", RuntimeWarning)
    try:
        try:
            _on_signals(_interrupt)
            work()
        finally:
            _on_signals(signal.SIG_DFL)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt as stop:
        log.error("interrupted by %s", signal.Signals(stop.args[0]).name)
        return 128 + stop.args[0]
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


def _keep_freed_memory() -> None:
    """Have glibc keep freed megabytes, which it would otherwise fault in again at each step."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        trim_threshold, mmap_max, arena_max = -1, -4, -8
        for option, value in {trim_threshold: 2**30, mmap_max: 0, arena_max: 1}.items():
            mallopt(option, value)


def main(name: str) -> NoReturn:
    """Run the program of this name on the command line, and exit."""
    arguments = sys.argv[1:]

    def work() -> None:
        if "--version" in arguments:
            print(f"{name} (rsfradon) {__version__}", flush=True)
            return
        # Our own threads share out the work, so BLAS need not start any.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        _keep_freed_memory()
        # Imports make many objects and no garbage; collecting slows them by a fifth.
        gc.set_threshold(200_000)
        from ..options.programs import PROGRAMS

        if name not in PROGRAMS:
            raise RadonError(f"no such program; there are {', '.join(PROGRAMS)}")
        if {"-h", "--help"} & set(arguments) or (not arguments and os.isatty(0)):
            from ..options.manual import terminal_page

            print(terminal_page(PROGRAMS[name]), flush=True)
        else:
            from .run import run

            run(PROGRAMS[name], arguments)

    status = guarded(name, work)
    if status or not {"mpi4py", "rsf"} & sys.modules.keys():
        # Do not wait for threads, for ranks that will never finish, or for Python's clean-up.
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
