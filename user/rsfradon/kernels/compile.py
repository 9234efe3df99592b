"""Declare kernels, and turn one into an object file that runs without Numba."""

import ctypes
from collections.abc import Callable
from importlib import import_module
from itertools import count
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import types
from numpy import ndarray

from .loading import ENTRY, Compiled
from .room import build_array

Function = Callable[..., Any]

_njit: Any = numba.njit
# Without Numba's runtime there are no reference counts, and no arrays but those of `room.take`.
_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


class Kernel(NamedTuple):
    function: Function
    signature: str


def kernel(signature: str) -> Callable[[Function], Kernel]:
    """The function's first argument, `room`, is left out of the signature."""
    return lambda function: Kernel(function, signature)


def helper(function: Function) -> Function:
    """A short function that kernels call, and that LLVM inlines."""
    return cast(Function, _njit(forceinline=True, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A longer one, which is compiled once and not again in each caller."""
    return cast(Function, _njit(**_OPTIONS)(function))


def spliced(function: Function) -> Function:
    """One that calls subroutines. Compiled apart, it would have them all optimized once more."""
    return cast(Function, _njit(inline="always", **_OPTIONS)(function))


@helper
def clear(values: ndarray) -> None:
    for i in range(np.uint64(len(values))):
        values[i] = 0


def compiled_kernel(name: str) -> Compiled:
    module, attribute = name.split(".")
    function, signature = getattr(import_module(f".{module}", __package__), attribute)
    kinds = tuple(_numba_type(word) for word in ["i8:1", *signature.split()])
    dispatcher = _njit(types.void(*kinds), **_OPTIONS)(function)
    result = dispatcher.overloads[kinds]
    code = binding.parse_assembly(str(_entry(result.target_context, result.fndesc, kinds)))
    code.link_in(binding.parse_assembly(dispatcher.inspect_llvm(kinds)))
    triple, processor, features = result.target_context.codegen().magic_tuple()
    machine = binding.Target.from_triple(triple).create_target_machine(
        processor, features, opt=3, codemodel="jitdefault", jit=True
    )
    return Compiled(signature, machine.emit_object(code), _is_self_contained(code))


def _is_self_contained(code: Any) -> bool:
    """Whether it calls only the C library. Other versions of Numba may add calls to their own."""
    text, library = str(code), ctypes.CDLL(None)
    declared = [one.name for one in code.functions if one.is_declaration]
    called = [name for name in declared if text.count(f"@{name}(") > 1]
    return all(name.startswith("llvm.") or hasattr(library, name) for name in called)


def _numba_type(word: str) -> Any:
    kind, _, axes = word.partition(":")
    element = numba.from_dtype(np.dtype(kind))
    return types.Array(element, int(axes), "C") if axes else element


def _entry(context: Any, description: Any, kinds: tuple[Any, ...]) -> ir.Module:
    """Reads the arguments from their slots, and returns whether the kernel raised."""
    module, slot = context.create_module(ENTRY), ir.IntType(64)
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), [slot.as_pointer()]), ENTRY)
    builder, places = ir.IRBuilder(entry.append_basic_block()), count()

    def read() -> Any:
        return builder.load(builder.gep(entry.args[0], [slot(next(places))]))

    def word(address: Any, number: int) -> Any:
        return builder.load(
            builder.inttoptr(builder.add(address, slot(8 * number)), slot.as_pointer())
        )

    def argument(kind: Any) -> Any:
        if isinstance(kind, types.Array):
            # As NumPy's C interface lays an array out: its data, its axes, and their lengths.
            fields = builder.add(read(), slot(object.__basicsize__))
            lengths = word(fields, 2)
            shape = [word(lengths, axis) for axis in range(kind.ndim)]
            return build_array(context, builder, kind, word(fields, 0), shape)
        if isinstance(kind, types.Float):
            value = builder.bitcast(read(), ir.DoubleType())
            return builder.fptrunc(value, context.get_value_type(kind))
        return builder.trunc(read(), context.get_value_type(kind))

    callee = context.declare_function(module, description)
    arguments = [argument(kind) for kind in kinds]
    status, _ = context.call_conv.call_function(builder, callee, types.void, kinds, arguments)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module
