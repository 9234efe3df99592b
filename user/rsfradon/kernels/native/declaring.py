"""The decorators that kernels are written with, and their work arrays."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy import ndarray

from .. import LANES, arguments
from .lanes_array import as_lanes
from .lanes_type import NumbaType, Vector

Function = Callable[..., Any]
_njit: Any = numba.njit
_CACHE_LINE_BYTES = 64
# Numba watches only the file that defines a kernel, and would miss an edit of a helper elsewhere.
# A checksum of all the kernels' sources is therefore part of each name in its cache.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
_CHECKSUM = zlib.crc32(_SOURCES, LANES)

# A short function that kernels call, and that LLVM inlines.
helper: Callable[[Function], Function] = _njit(forceinline=True, error_model="numpy")
# A longer one, which is compiled once and not again in each caller.
subroutine: Callable[[Function], Function] = _njit(error_model="numpy")
# One whose text is put into its callers. Its subroutines are not optimized a second time.
spliced: Callable[[Function], Function] = _njit(inline="always", error_model="numpy")


class Kernel(NamedTuple):
    """Numba's `dispatcher` of a function, and the only argument `types` that it may be given."""

    dispatcher: Any
    types: tuple[NumbaType, ...]


def kernel(signature: str) -> Callable[[Function], Kernel]:
    """Declare a function that Python calls, and that Numba compiles and caches on first use.

    The signature has a word for each argument: "f8" is a double, and "f4:2" is a C-contiguous
    array of floats with two axes. "Name(f8,f4:2)" is a named tuple of `kernels.arguments`.
    """

    def declare(function: Function) -> Kernel:
        function.__qualname__ = f"{function.__name__}_{zlib.crc32(signature.encode(), _CHECKSUM):x}"
        dispatcher = _njit(nogil=True, error_model="numpy")(function)
        # Numba raises this if no folder can be written to. Every run then compiles.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
        return Kernel(dispatcher, tuple(map(_numba_type, signature.split())))

    return declare


@subroutine
def aligned_zeros(count: int, kind: type) -> ndarray:
    """Return zeros that start on a cache line, so that no vector straddles two lines."""
    spare: ndarray = np.zeros(count + _CACHE_LINE_BYTES, kind)
    skipped = -np.int64(spare.ctypes.data) % _CACHE_LINE_BYTES // spare.itemsize
    return spare[skipped : skipped + count]


@spliced
def zero_lanes(count: int, kind: type) -> ndarray:
    """Return an array of `count` lanes, which hold zeros."""
    return as_lanes(aligned_zeros(count * LANES, kind), kind)


@spliced
def zero_rows(rows: int, count: int, kind: type) -> ndarray:
    """Return an array of (rows, count) lanes, which hold zeros."""
    return as_lanes(aligned_zeros(rows * count * LANES, kind).reshape(rows, count * LANES), kind)


@helper
def fill(values: ndarray, value: Vector) -> None:
    """Do values[:] = value, which Numba is far slower to compile."""
    for i in range(len(values)):
        values[i] = value


def _numba_type(word: str) -> NumbaType:
    if "(" in word:
        name, fields = word[:-1].split("(")
        members = [_numba_type(one) for one in fields.split(",")]
        return numba.types.BaseTuple.from_types(members, getattr(arguments, name))
    kind, _, axes = word.partition(":")
    element = numba.from_dtype(np.dtype(kind))
    return numba.types.Array(element, int(axes), "C") if axes else element
