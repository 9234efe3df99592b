"""A vector of 16 floats as a Numba value.

Numba's own vectorizer keeps recurrences in memory. These values stay in
registers, and LLVM maps them onto whatever SIMD width the processor has.
Indices are flat, into C-contiguous arrays, and are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

LANES = 16
_INT = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    start = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(start, [index]), vector.as_pointer())


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INT, len(order)), order))


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature.args[0], *values), align=4)

    return Lanes(array.dtype)(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature.args[0], *values[:2]), 4)

    return types.void(array, types.intp, lanes), build


@intrinsic
def splat(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        return _shuffle(builder, builder.insert_element(empty, values[0], _INT(0)), empty, [0] * 16)

    return Lanes(value)(value), build


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, for lanes or scalars, rounded alike in both."""
    bits = getattr(a, "dtype", a).bitwidth
    name = f"llvm.fmuladd.v{LANES}f{bits}" if isinstance(a, Lanes) else f"llvm.fmuladd.f{bits}"

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        shape = ir.FunctionType(values[0].type, [values[0].type] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)

    return a(a, a, a), build


@intrinsic
def keep_within(_: Any, value: Any, size: Any, limit: Any) -> Any:
    """value where size <= limit, and zero elsewhere."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        inside = builder.fcmp_ordered("<=", values[1], values[2])
        return builder.select(inside, values[0], ir.Constant(values[0].type, None))

    return value(value, size, limit), build


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rest = values[0]
        for half in (8, 4, 2, 1):
            low = _shuffle(builder, rest, rest, list(range(half)))
            rest = builder.fadd(low, _shuffle(builder, rest, rest, list(range(half, 2 * half))))
        return builder.extract_element(rest, _INT(0))

    return lanes.dtype(lanes), build


def _rearrangement(first: list[int], second: list[int]) -> Any:
    @intrinsic
    def rearrange(_: Any, a: Any, b: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pair = [_shuffle(builder, values[0], values[1], order) for order in (first, second)]
            return context.make_tuple(builder, signature.return_type, pair)

        return types.UniTuple(a, 2)(a, b), build

    return rearrange


_WOVEN = [i // 2 + LANES * (i % 2) for i in range(2 * LANES)]
# Between 16 complex numbers as stored, and their real and imaginary parts.
unweave = _rearrangement(list(range(0, 2 * LANES, 2)), list(range(1, 2 * LANES, 2)))
weave = _rearrangement(_WOVEN[:LANES], _WOVEN[LANES:])


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda context, builder, _, values: getattr(builder, instruction)(*values)

    @overload(symbol)
    def choose(a, b):  # type: ignore[no-untyped-def]  # must match the lambda's signature
        return (lambda a, b: apply(a, b)) if isinstance(a, Lanes) and a == b else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def negative(_: Any, lanes: Any) -> Any:
    return lanes(lanes), lambda context, builder, _, values: builder.fneg(values[0])
