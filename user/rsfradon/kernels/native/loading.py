"""Call a kernel by its name, "module.function". Numba is imported only when the first is called."""

import mmap
import pickle
import threading
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from importlib import import_module
from typing import Any

from numpy import ndarray

from ...base.errors import log
from ...base.threads import at_fork

_loaded: dict[str, Callable[..., Any]] = {}
_loading = threading.RLock()
# This byte is set once the user has been told of the wait. Forked workers share it.
_has_announced = mmap.mmap(-1, 1)


def call(name: str, *arguments: object) -> Any:
    """Run a kernel. Other threads run meanwhile."""
    if name not in _loaded:
        load(name)
    try:
        return _loaded[name](*arguments)
    except TypeError:
        # To Numba, a read-only array is of another type.
        return _loaded[name](
            *[
                a.copy() if isinstance(a, ndarray) and not a.flags.writeable else a
                for a in arguments
            ]
        )


def load(name: str) -> str | None:
    """Load a kernel from Numba's cache, or compile it. Return the cache's folder, if it has one."""
    from filelock import FileLock

    _make_forks_wait()
    module, function = name.split(".")
    with _loading:
        config: Any = import_module("numba").config
        # NUMBA_DISABLE_JIT is meant for the user's own code. Lanes have no form in Python.
        was_disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
        try:
            dispatcher, types = getattr(import_module(f"..{module}", __package__), function)
            folder: str | None = dispatcher.stats.cache_path
            # Of processes that start together, one compiles, and the others then find its work.
            with FileLock(f"{folder}/{name}.lock") if folder else nullcontext():
                if not dispatcher.signatures:
                    _compile(dispatcher, types)
        finally:
            config.DISABLE_JIT = was_disabled
        _loaded[name] = dispatcher
    return folder


@cache
def _make_forks_wait() -> None:
    """Let a fork wait for a compilation to end, or the child inherits Numba's locks as taken.

    Call this after importing filelock. Hooks run in reverse order, and filelock's own hook
    would keep the compiling thread from giving up its file lock while ours waits for it.
    """
    release = _loading.release
    at_fork(before=_loading.acquire, after_in_parent=release, after_in_child=release)


def _compile(dispatcher: Any, types: tuple[Any, ...]) -> None:
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, _: object) -> None:
            if not _has_announced[0]:
                _has_announced[0] = 1
                log.info("compiling kernels for this processor; this takes some seconds, once")

        on_end = on_start

    with event.install_listener("numba:compile", Announcer()):
        try:
            dispatcher.compile(types)
        except (pickle.UnpicklingError, EOFError):
            # A file of the cache is damaged. Recompiling empties the cache of this kernel.
            dispatcher.recompile()
            dispatcher.compile(types)
    dispatcher.disable_compile()
