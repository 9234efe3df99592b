"""Compile a kernel on its first call, with a disk cache that may be unusable."""

import threading
import zlib
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba

Kernel = Callable[..., Any]

_compiling = threading.Lock()


@cache
def _sources_digest() -> str:
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return f"{zlib.crc32(sources):08x}"


def kernel(signature: str) -> Callable[[Kernel], Kernel]:
    """One signature per kernel, so that racing first runs write the same cache files."""

    def decorate(function: Kernel) -> Kernel:
        # Numba looks at a kernel's own file only, but names its cache after the function.
        function.__qualname__ += f"_{_sources_digest()}"
        compiled: list[Kernel] = []

        def build(cache: bool) -> Kernel:
            return numba.njit(signature, cache=cache, nogil=True, error_model="numpy")(function)

        @wraps(function)
        def call(*arguments: Any) -> Any:
            with _compiling:
                if not compiled:
                    try:
                        compiled.append(build(cache=True))
                    except Exception:  # nowhere to write, or a damaged cache file
                        compiled.append(build(cache=False))
            return compiled[0](*arguments)

        return call

    return decorate


def helper(function: Kernel) -> Kernel:
    """A function that kernels call, and that LLVM inlines."""
    return numba.njit(forceinline=True, error_model="numpy")(function)
