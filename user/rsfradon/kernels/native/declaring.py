"""The decorators that kernels are written with.

They use Numba's private options, so that the code can run without Numba. If that fails,
`plain.py` has this module imported anew with public options only.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from numpy import ndarray

from .. import LANES
from . import plain
from .lanes_array import as_lanes
from .lanes_type import NumbaType, Vector

Function = Callable[..., Any]

OPTIONS: dict[str, object] = {"error_model": "numpy"}
take: Function
if plain.is_in_use:
    take = numba.njit(lambda room, shape, element: np.zeros(shape, element))
else:
    from . import room

    # Without Numba's runtime there are no reference counts, and no arrays but those of `take`.
    OPTIONS |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    take = room.take

_njit: Any = numba.njit


class DeclaredKernel(NamedTuple):
    function: Function
    signature: str

    def compiled(self, **options: object) -> tuple[NumbaType, tuple[NumbaType, ...]]:
        """Return Numba's dispatcher, and the types of its arguments."""
        kinds = tuple(_numba_type(word) for word in ["i8:1", *self.signature.split()])
        return _njit(numba.void(*kinds), **OPTIONS, **options)(self.function), kinds


def kernel(signature: str) -> Callable[[Function], DeclaredKernel]:
    """Declare a kernel. Its first argument, `room`, is left out of the signature."""
    return lambda function: DeclaredKernel(function, signature)


def helper(function: Function) -> Function:
    """Declare a short function that kernels call, and that LLVM inlines."""
    return cast(Function, _njit(forceinline=True, **OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Declare a longer one, which is compiled once and not again in each caller."""
    return cast(Function, _njit(**OPTIONS)(function))


def spliced(function: Function) -> Function:
    """Declare one whose text is put into its callers.

    Only such a function can return an array. Its subroutines are not optimized a second time.
    """
    return cast(Function, _njit(inline="always", **OPTIONS)(function))


@spliced
def take_lanes(room: ndarray, count: int, kind: type) -> ndarray:
    """Return an array of so many lanes, which hold zeros."""
    return as_lanes(take(room, count * LANES, kind), kind)


@spliced
def take_rows(room: ndarray, rows: int, count: int, kind: type) -> ndarray:
    """Return so many rows of `count` lanes, which hold zeros."""
    return as_lanes(take(room, (rows, count * LANES), kind), kind)


@helper
def fill(values: ndarray, value: Vector) -> None:
    """Do values[:] = value, which Numba is far slower to compile."""
    for i in range(len(values)):
        values[i] = value


def _numba_type(word: str) -> NumbaType:
    kind, _, axes = word.partition(":")
    element = numba.from_dtype(np.dtype(kind))
    return numba.types.Array(element, int(axes), "C") if axes else element
