"""A vector of 16 floats as a Numba value.

Numba's own vectorizer keeps recurrences in memory. These values stay in
registers, and LLVM maps them onto whatever SIMD width the processor has.
Indices are flat, into C-contiguous arrays, and are not checked.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.cpu import CPUContext
from numba.core.typing import Signature
from numba.extending import models, register_model

from .. import LANES

# Typed loosely, because callers omit the typing context that a definition takes first.
intrinsic: Callable[[Any], Any] = extending.intrinsic

# A value of `Lanes` in a kernel, and the type of an argument while a kernel is compiled. Python
# never sees the first, and Numba declares no types for the second.
Vector = Any
NumbaType = Any
# What an intrinsic returns: its signature, and the function that writes its code.
Intrinsic = tuple[Signature, Callable[..., ir.Value]]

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


def _address(
    context: CPUContext, builder: ir.IRBuilder, array_type: Any, array: Any, index: Any
) -> ir.Value:
    start = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(start, [index]), vector.as_pointer())


def _shuffle(builder: ir.IRBuilder, a: Any, b: Any, order: list[int]) -> ir.Value:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INT, len(order)), order))


@intrinsic
def load(_: object, array: NumbaType, index: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.load(_address(context, builder, signature.args[0], *values), align=4)

    return Lanes(array.dtype)(array, types.intp), build


@intrinsic
def store(_: object, array: NumbaType, index: NumbaType, lanes: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> None:
        builder.store(values[2], _address(context, builder, signature.args[0], *values[:2]), 4)

    return types.void(array, types.intp, lanes), build


@intrinsic
def splat(_: object, value: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        return _shuffle(
            builder, builder.insert_element(empty, values[0], _INT(0)), empty, [0] * LANES
        )

    return Lanes(value)(value), build


def _call(builder: ir.IRBuilder, name: str, kind: Any, values: Sequence[ir.Value]) -> ir.Value:
    """Call an LLVM intrinsic whose arguments and result are all of one kind."""
    suffix = f"v{LANES}f{kind.dtype.bitwidth}" if isinstance(kind, Lanes) else f"f{kind.bitwidth}"
    return _named(builder, f"llvm.{name}.{suffix}", values)


@intrinsic
def fma(_: object, a: NumbaType, b: NumbaType, c: NumbaType) -> Intrinsic:
    """Return a * b + c, for lanes or scalars."""
    return a(a, a, a), lambda context, builder, _, values: _call(builder, "fmuladd", a, values)


@intrinsic
def keep_within(_: object, value: NumbaType, size: NumbaType, limit: NumbaType) -> Intrinsic:
    """Return the value where size <= limit, and zero elsewhere."""

    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        inside = builder.fcmp_ordered("<=", values[1], values[2])
        return builder.select(inside, values[0], ir.Constant(values[0].type, None))

    return value(value, size, limit), build


@intrinsic
def total(_: object, lanes: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        rest = values[0]
        for half in (8, 4, 2, 1):
            low = _shuffle(builder, rest, rest, list(range(half)))
            rest = builder.fadd(low, _shuffle(builder, rest, rest, list(range(half, 2 * half))))
        return builder.extract_element(rest, _INT(0))

    return lanes.dtype(lanes), build


def _rearrangement(first: list[int], second: list[int]) -> Any:
    @intrinsic
    def rearrange(_: object, a: NumbaType, b: NumbaType) -> Intrinsic:
        def build(
            context: CPUContext,
            builder: ir.IRBuilder,
            signature: Signature,
            values: Sequence[ir.Value],
        ) -> Any:
            pair = [_shuffle(builder, values[0], values[1], order) for order in (first, second)]
            return context.make_tuple(builder, signature.return_type, pair)

        return types.UniTuple(a, 2)(a, b), build

    return rearrange


_WOVEN = [i // 2 + LANES * (i % 2) for i in range(2 * LANES)]
# Between 16 complex numbers as stored, and their real and imaginary parts.
unweave = _rearrangement(list(range(0, 2 * LANES, 2)), list(range(1, 2 * LANES, 2)))
weave = _rearrangement(_WOVEN[:LANES], _WOVEN[LANES:])


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Define an operation in LLVM's terms. An overload would be compiled as a function."""

    @extending.type_callable(symbol)
    def typing(_: object) -> Any:
        return lambda a, b: a if isinstance(a, Lanes) and a == b else None

    @extending.lower_builtin(symbol, Lanes, Lanes)
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return getattr(builder, instruction)(*values)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def negative(_: object, lanes: NumbaType) -> Intrinsic:
    return lanes(lanes), lambda context, builder, _, values: builder.fneg(values[0])


@intrinsic
def floor(_: object, lanes: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return _call(builder, "floor", lanes, values)

    return lanes(lanes), build


@intrinsic
def minimum(_: object, a: NumbaType, b: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.select(builder.fcmp_ordered("<", *values), *values)

    return a(a, b), build


@intrinsic
def maximum(_: object, a: NumbaType, b: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.select(builder.fcmp_ordered(">", *values), *values)

    return a(a, b), build


@intrinsic
def root(_: object, lanes: NumbaType) -> Intrinsic:
    return lanes(lanes), lambda context, builder, _, values: _call(builder, "sqrt", lanes, values)


@intrinsic
def as_kind(_: object, lanes: NumbaType, element: NumbaType) -> Intrinsic:
    """Return the lanes in another precision, or cut to whole numbers."""
    kind = Lanes(element.dtype)

    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        if kind == lanes:
            return values[0]
        change = builder.fpext if kind.dtype.bitwidth == 64 else builder.fptrunc
        change = builder.fptosi if isinstance(kind.dtype, types.Integer) else change
        return change(values[0], context.get_value_type(kind))

    return kind(lanes, element), build


@intrinsic
def ramp(_: object, element: NumbaType) -> Intrinsic:
    """Return the lanes 0, 1, ... 15."""
    kind = Lanes(element.dtype)
    numbers = [float(lane) for lane in range(LANES)]
    return kind(element), lambda context, *_: ir.Constant(context.get_value_type(kind), numbers)


@intrinsic
def first_lane(_: object, lanes: NumbaType) -> Intrinsic:
    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        return builder.extract_element(values[0], _INT(0))

    return lanes.dtype(lanes), build


@intrinsic
def absolute(_: object, lanes: NumbaType) -> Intrinsic:
    return lanes(lanes), lambda context, builder, _, values: _call(builder, "fabs", lanes, values)


def polynomial(coefficients: list[float]) -> Any:
    """Return a polynomial as a function of lanes. The coefficients start with the constant."""

    @intrinsic
    def evaluate(_: object, lanes: NumbaType) -> Intrinsic:
        def build(
            context: CPUContext,
            builder: ir.IRBuilder,
            signature: Signature,
            values: Sequence[ir.Value],
        ) -> Any:
            value, *rest = (ir.Constant(values[0].type, [c] * LANES) for c in coefficients[::-1])
            for constant in rest:
                value = _call(builder, "fmuladd", lanes, [value, values[0], constant])
            return value

        return lanes(lanes), build

    return evaluate


def _named(builder: ir.IRBuilder, name: str, values: Sequence[ir.Value]) -> ir.Value:
    shape = ir.FunctionType(values[0].type, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)


def _features(context: CPUContext) -> list[str]:
    """Return the features of the processor that is compiled for, or none if Numba will not say."""
    try:
        return list(context.codegen().magic_tuple()[2].split(","))
    except (AttributeError, IndexError):
        return []


def _pick_by_halves(builder: ir.IRBuilder, lanes: Any, where: Any) -> Any:
    halves = [list(range(8)), list(range(8, 16))]
    sources, results = [_shuffle(builder, lanes, lanes, half) for half in halves], []
    for half in halves:
        places = _shuffle(builder, where, where, half)
        low, high = (_named(builder, "llvm.x86.avx2.permps", [s, places]) for s in sources)
        is_low = builder.icmp_signed("<", places, ir.Constant(places.type, [8] * 8))
        results.append(builder.select(is_low, low, high))
    return _shuffle(builder, results[0], results[1], list(range(LANES)))


@intrinsic
def pick(_: object, lanes: NumbaType, places: NumbaType) -> Intrinsic:
    """Return single-precision lanes[places], the places being cut to whole numbers, modulo 16.

    LLVM has no portable permute by a variable, and does not reliably find one.
    """

    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        where = builder.fptosi(values[1], ir.VectorType(_INT, LANES))
        features = _features(context)
        if "+avx512f" in features:
            return _named(builder, "llvm.x86.avx512.permvar.sf.512", [values[0], where])
        where = builder.and_(where, ir.Constant(where.type, [LANES - 1] * LANES))
        if "+avx2" in features:
            return _pick_by_halves(builder, values[0], where)
        result = ir.Constant(values[0].type, ir.Undefined)
        for lane in map(_INT, range(LANES)):
            value = builder.extract_element(values[0], builder.extract_element(where, lane))
            result = builder.insert_element(result, value, lane)
        return result

    return lanes(lanes, places), build
