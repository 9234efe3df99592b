"""Python's operators on lanes, real or complex. A scalar beside lanes takes their precision."""

import operator
from functools import partial

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate

from .. import LANES
from .lanes_type import Lanes, NumbaType, Operand, Write, Writer, common_lanes, define

# LLVM may fuse a product with the sum that takes it, and both products of a complex one.
_FUSED, _FUSED_TWICE = ("contract",), ("contract", "reassoc")
_WITH_LANES = (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)


def _define_arithmetic(name: str, write: Write) -> None:
    for symbol in (getattr(operator, name), getattr(operator, f"i{name}")):
        define(symbol, lambda a, b: common_lanes(a, b), write, *_WITH_LANES)


def _add(code: Writer, a: Operand, b: Operand, subtracts: bool = False) -> ir.Value:
    first, second = code.parts(a), code.parts(b)
    if subtracts:
        second = [code.builder.fneg(part) for part in second]
    flags = _FUSED_TWICE if code.result.is_complex else _FUSED
    sums = [code.builder.fadd(x, y, flags=flags) for x, y in zip(first, second, strict=False)]
    return code.joined(*sums, *first[len(sums) :], *second[len(sums) :])


def _multiply(code: Writer, a: Operand, b: Operand) -> ir.Value:
    times = partial(code.builder.fmul, flags=_FUSED)
    first, second = code.parts(a), code.parts(b)
    if len(first) == 1 or len(second) == 1:
        return code.joined(*(times(x, y) for x in first for y in second))
    (x, y), (u, v) = first, second
    times_plus = partial(code.call, f"llvm.fmuladd.v{LANES}f{code.result.part_type.bitwidth}")
    real = times_plus(code.builder.fneg(y), v, times(x, u))
    return code.joined(real, times_plus(y, u, times(x, v)))


def _divide(code: Writer, a: Operand, real: Operand) -> ir.Value:
    (divisor,) = code.parts(real)
    return code.joined(*(code.builder.fdiv(part, divisor) for part in code.parts(a)))


def _compare(symbol: str, code: Writer, a: Operand, b: Operand) -> ir.Value:
    like = common_lanes(a.kind, b.kind)
    return code.joined(
        code.builder.fcmp_ordered(symbol, *code.parts(a, like), *code.parts(b, like))
    )


def _both(code: Writer, a: Operand, b: Operand) -> ir.Value:
    return code.joined(code.builder.and_(*code.parts(a), *code.parts(b)))


def _negate(code: Writer, a: Operand) -> ir.Value:
    return code.joined(*map(code.builder.fneg, code.parts(a)))


def _absolute(code: Writer, real: Operand) -> ir.Value:
    return code.elementwise("fabs", real)


def _complex(code: Writer, real: Operand, imaginary: Operand) -> ir.Value:
    return code.joined(*code.parts(real), *code.parts(imaginary))


def _lane(code: Writer, lanes: Operand, number: Operand) -> ir.Value:
    parts = code.parts(lanes)
    return code.scalar(*(code.builder.extract_element(part, number.value) for part in parts))


def _mask(a: NumbaType, b: NumbaType) -> Lanes | None:
    return common_lanes(a, b) and Lanes(types.boolean)


_define_arithmetic("add", _add)
_define_arithmetic("sub", partial(_add, subtracts=True))
_define_arithmetic("mul", _multiply)
_define_arithmetic("truediv", _divide)
for _name, _symbol in {"lt": "<", "le": "<=", "eq": "==", "ge": ">=", "gt": ">"}.items():
    define(getattr(operator, _name), _mask, partial(_compare, _symbol), *_WITH_LANES)
define(operator.and_, _mask, _both, (Lanes, Lanes))
define(operator.neg, lambda a: common_lanes(a), _negate, (Lanes,))
define(abs, lambda a: common_lanes(a), _absolute, (Lanes,))
define(complex, lambda a, b: common_lanes(a, b, types.complex64), _complex, *_WITH_LANES)
define(operator.getitem, lambda a, i: common_lanes(a) and a.dtype, _lane, (Lanes, types.Integer))


@extending.infer_getattr
class _Parts(AttributeTemplate):
    key = Lanes

    def resolve_real(self, lanes: Lanes) -> Lanes:
        return Lanes(lanes.part_type)

    resolve_imag = resolve_real


@extending.lower_getattr_generic(Lanes)
def _part(_: object, builder: ir.IRBuilder, kind: Lanes, lanes: ir.Value, name: str) -> ir.Value:
    return cgutils.pack_array(builder, [builder.extract_value(lanes, int(name == "imag"))])
