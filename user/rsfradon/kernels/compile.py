"""Compile a kernel on its first call, once for all processes, with a cache that may be unusable."""

import fcntl
import os
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numba
from numba.core import event

from ..base.errors import log

Kernel = Callable[..., Any]

# For each kernel that was imported, a call that compiles or loads it.
KERNELS: list[Callable[[], Kernel]] = []
_compiling = threading.Lock()
_njit: Any = numba.njit
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _sources_digest() -> int:
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return zlib.crc32(sources)


class _Announcement(event.Listener):
    """Numba tells of a compilation, and not of a load from its cache."""

    is_made = False

    def on_start(self, _: event.Event) -> None:
        if not _Announcement.is_made:
            log.info("compiling kernels for this processor; this takes some seconds, once")
        _Announcement.is_made = True

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def _alone_in(folder: str) -> Iterator[None]:
    """Other processes wait here, and then find the kernel in the cache."""
    with ExitStack() as held:
        with suppress(OSError):
            file = held.enter_context(open(os.path.join(folder, "kernels.lock"), "a"))
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _built(function: Kernel, signature: str, cached: bool) -> Kernel:
    compiled: Any = _njit(cache=cached, nogil=True, **_OPTIONS)(function)
    with ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compile", _Announcement()))
        folder = compiled.stats.cache_path
        if cached and not any(Path(folder).glob(f"*.{function.__qualname__}-*.nbc")):
            stack.enter_context(_alone_in(folder))
        compiled.compile(signature)
    compiled.disable_compile()
    built: Kernel = compiled
    return built


def kernel(signature: str) -> Callable[[Kernel], Kernel]:
    """One signature per kernel, so that racing first runs write the same cache files."""

    def decorate(function: Kernel) -> Kernel:
        # Numba looks at a kernel's own file only, but names its cache after the function.
        name, function = function.__name__, FunctionType(function.__code__, function.__globals__)
        function.__qualname__ = f"{name}_{zlib.crc32(signature.encode(), _sources_digest()):08x}"
        compiled: list[Kernel] = []

        def ready() -> Kernel:
            with _compiling:
                if not compiled:
                    try:
                        compiled.append(_built(function, signature, cached=True))
                    except Exception:  # nowhere to write, or a damaged cache file
                        compiled.append(_built(function, signature, cached=False))
            return compiled[0]

        @wraps(function)
        def call(*arguments: Any) -> Any:
            # A kernel that is ready must not wait while another compiles.
            return (compiled[0] if compiled else ready())(*arguments)

        KERNELS.append(ready)
        return call

    return decorate


def helper(function: Kernel) -> Kernel:
    """A short function that kernels call, and that LLVM inlines."""
    return cast(Kernel, _njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def subroutine(function: Kernel) -> Kernel:
    """A longer one, which is compiled once and not again in each caller."""
    return cast(Kernel, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))
